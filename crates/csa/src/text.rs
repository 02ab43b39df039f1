//! The documents that an index is built from.

use rayon::prelude::*;
use tersa_bits::memory::huge_zeroed;
use tersa_bits::width_of;
use tersa_sa_construct::Symbol;
use tersa_sa_construct::internal::{Letter, PackedText};

use crate::alphabet::{Alphabet, FIRST_SYMBOL, SEPARATOR};

/// Documents end to end, each with a separator after it.
///
/// A string, slice or vector converts to a text of one document, and an iterator of them collects
/// to one of many. A build takes the text over, so that it can free it early.
///
/// ```
/// let text: tersa_csa::Text = ["ab", "c"].into_iter().collect();
/// assert_eq!(text.len(), 5);
/// ```
#[derive(Debug, Clone)]
pub struct Text<S = u8> {
    /// A separator's place holds a zero.
    symbols: Vec<S>,
    separators: Vec<usize>,
}

/// A text as it is sorted: each letter is a code less one, so that all separators are 0.
#[derive(Debug)]
pub(crate) enum Letters {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
}

/// Evaluates `|letters| body` with the typed vector inside [`Letters`].
macro_rules! with_letters {
    ($text:expr, |$letters:ident| $body:expr) => {
        match $text {
            $crate::text::Letters::U8($letters) => $body,
            $crate::text::Letters::U16($letters) => $body,
            $crate::text::Letters::U32($letters) => $body,
        }
    };
}
pub(crate) use with_letters;

impl<S: Symbol> Text<S> {
    /// A text without documents. O(1).
    pub fn new() -> Self {
        Self { symbols: Vec::new(), separators: Vec::new() }
    }

    /// Appends a copy of `document`, in amortized time linear in its length.
    pub fn push(&mut self, document: impl AsRef<[S]>) {
        self.symbols.extend_from_slice(document.as_ref());
        self.end_document();
    }

    /// Appends `document`. It is not copied if it is the first.
    #[doc(hidden)]
    pub fn push_owned(&mut self, document: Vec<S>) {
        if self.is_empty() {
            self.symbols = document;
            self.symbols.reserve_exact(1);
            self.end_document();
        } else {
            // Doubling would reserve more addresses than a limit on them may allow.
            if self.symbols.capacity() - self.symbols.len() <= document.len() {
                self.symbols.reserve_exact(document.len() + 1 + self.symbols.len() / 8);
            }
            self.push(document);
        }
    }

    /// The number of symbols and separators. O(1).
    pub fn len(&self) -> u64 {
        self.symbols.len() as u64
    }

    /// Whether there are no documents. O(1).
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The documents in order, in O(1) time each.
    pub fn documents(&self) -> impl ExactSizeIterator<Item = &[S]> {
        (0..self.separators.len()).map(|number| {
            let start = number.checked_sub(1).map_or(0, |last| self.separators[last] + 1);
            &self.symbols[start..self.separators[number]]
        })
    }

    pub(crate) fn separators(&self) -> &[usize] {
        &self.separators
    }

    fn end_document(&mut self) {
        self.separators.push(self.symbols.len());
        self.symbols.push(S::zeroed());
    }

    /// The alphabet, and the text in the narrowest letters that hold it and the separator.
    pub(crate) fn into_letters(self) -> (Alphabet<S>, Letters) {
        let alphabet = Alphabet::of(&self.symbols, self.separators.len());
        let letters = match alphabet.code_count() - SEPARATOR {
            ..=0x100 => Letters::U8(self.translate(&alphabet)),
            0x101..=0x1_0000 => Letters::U16(self.translate(&alphabet)),
            _ => Letters::U32(self.translate(&alphabet)),
        };
        (alphabet, letters)
    }

    /// The alphabet, and the text in as few bits per letter as hold it.
    pub(crate) fn into_packed(self) -> (Alphabet<S>, PackedText) {
        let alphabet = Alphabet::of(&self.symbols, self.separators.len());
        let width = width_of((alphabet.code_count() - FIRST_SYMBOL) as u64);
        let mut packed =
            PackedText::consuming(self.symbols, width, |symbol| alphabet.letter(symbol));
        self.separators.iter().for_each(|&separator| packed.clear(separator));
        (alphabet, packed)
    }

    fn translate<L: Letter>(self, alphabet: &Alphabet<S>) -> Vec<L> {
        const TASK_LEN: usize = 1 << 16;
        let mut letters: Vec<L> = huge_zeroed(self.symbols.len());
        let tasks = letters.par_chunks_mut(TASK_LEN).zip(self.symbols.par_chunks(TASK_LEN));
        tasks.for_each(|(letters, symbols)| {
            for (letter, &symbol) in letters.iter_mut().zip(symbols) {
                *letter = L::from_index(alphabet.letter(symbol));
            }
        });
        self.separators.iter().for_each(|&separator| letters[separator] = L::zeroed());
        letters
    }
}

impl<S: Symbol> Default for Text<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> From<Vec<S>> for Text<S> {
    fn from(document: Vec<S>) -> Self {
        let mut text = Self::new();
        text.push_owned(document);
        text
    }
}

impl<S: Symbol> From<&[S]> for Text<S> {
    fn from(document: &[S]) -> Self {
        Self::from_iter([document])
    }
}

impl<S: Symbol, const N: usize> From<&[S; N]> for Text<S> {
    fn from(document: &[S; N]) -> Self {
        Self::from_iter([document])
    }
}

impl From<&str> for Text {
    fn from(document: &str) -> Self {
        Self::from_iter([document])
    }
}

impl<S: Symbol, D: AsRef<[S]>> FromIterator<D> for Text<S> {
    fn from_iter<I: IntoIterator<Item = D>>(documents: I) -> Self {
        let mut text = Self::new();
        documents.into_iter().for_each(|document| text.push(document));
        text
    }
}
