//! The documents that an index is built from.

use tersa_bits::memory::huge_zeroed;
use tersa_bits::{parallel, width_of};
use tersa_sa_construct::Symbol;
use tersa_sa_construct::internal::{Letter, PackedText};
use tersa_store::Array;

use crate::TASK_LEN;
use crate::alphabet::{Alphabet, FIRST_SYMBOL, SEPARATOR};
use crate::merge::TextSource;

/// Documents end to end, each with a separator after it.
///
/// A string, slice or vector converts to a text of one document, and an iterator of them collects
/// to one of many. A build takes the text over, so that it can free it early.
///
/// ```
/// let text: tersa_csa::Text = ["ab", "c"].into_iter().collect();
/// assert_eq!(text.len(), 5);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text<S = u8> {
    /// A separator's place holds a zero.
    symbols: Vec<S>,
    separators: Vec<usize>,
}

/// A text as it is sorted: each letter is a code less one, so that all separators are 0.
#[derive(Debug, Clone)]
pub(crate) enum Letters {
    U8(Array<u8>),
    U16(Array<u16>),
    U32(Array<u32>),
}

impl Letters {
    /// The bytes that a letter needs for the symbols of `alphabet` and the separator.
    pub(crate) fn width_for<S: Symbol>(alphabet: &Alphabet<S>) -> usize {
        match alphabet.code_count() - SEPARATOR {
            ..=0x100 => 1,
            0x101..=0x1_0000 => 2,
            _ => 4,
        }
    }
}

/// Evaluates `|letters| body` with the typed array inside [`Letters`].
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

    /// Like [`push`](Self::push), but takes the first document over without a copy, and grows by
    /// small steps. That suits documents that fill much of the memory.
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

    /// A copy in which each document is reversed, in linear time. An index of it extends patterns at their
    /// ends.
    pub fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        let mut start = 0;
        for &separator in &self.separators {
            reversed.symbols[start..separator].reverse();
            start = separator + 1;
        }
        reversed
    }

    /// The text with these `symbols`, which have a zero at each of the `separators`.
    #[doc(hidden)]
    pub fn of_parts(symbols: Vec<S>, separators: Vec<usize>) -> Self {
        Self { symbols, separators }
    }

    /// All positions. That of a separator holds a zero.
    #[doc(hidden)]
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// The positions of the separators.
    #[doc(hidden)]
    pub fn separators(&self) -> &[usize] {
        &self.separators
    }

    fn end_document(&mut self) {
        self.separators.push(self.symbols.len());
        self.symbols.push(S::zeroed());
    }

    /// All positions, and those of the separators.
    pub(crate) fn into_parts(self) -> (Vec<S>, Vec<usize>) {
        (self.symbols, self.separators)
    }

    /// A text of bytes as the source of a merge.
    pub(crate) fn lend(&self) -> TextSource<'_> {
        let symbols = bytemuck::cast_slice::<S, u8>(&self.symbols).into();
        TextSource { symbols, separators: &self.separators }
    }

    /// The text in the narrowest letters that hold its `alphabet` and the separator.
    pub(crate) fn into_letters(self, alphabet: &Alphabet<S>) -> Letters {
        match Letters::width_for(alphabet) {
            1 => Letters::U8(self.translate(alphabet)),
            2 => Letters::U16(self.translate(alphabet)),
            _ => Letters::U32(self.translate(alphabet)),
        }
    }

    /// The text in as few bits per letter as hold its `alphabet`.
    pub(crate) fn into_packed(self, alphabet: &Alphabet<S>) -> PackedText {
        let width = width_of((alphabet.code_count() - FIRST_SYMBOL) as u64);
        let mut packed =
            PackedText::consuming(self.symbols, width, |symbol| alphabet.letter(symbol));
        for &separator in &self.separators {
            packed.clear(separator);
        }
        packed
    }

    fn translate<L: Letter>(self, alphabet: &Alphabet<S>) -> Array<L> {
        let mut letters: Vec<L> = huge_zeroed(self.symbols.len());
        let tasks = letters.chunks_mut(TASK_LEN).zip(self.symbols.chunks(TASK_LEN));
        parallel::for_each(tasks, |(letters, symbols)| {
            for (letter, &symbol) in letters.iter_mut().zip(symbols) {
                *letter = L::from_index(alphabet.letter(symbol));
            }
        });
        for &separator in &self.separators {
            letters[separator] = L::zeroed();
        }
        letters.into()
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

impl<S: Symbol> From<&Vec<S>> for Text<S> {
    fn from(document: &Vec<S>) -> Self {
        Self::from_iter([document])
    }
}

impl From<String> for Text {
    fn from(document: String) -> Self {
        document.into_bytes().into()
    }
}

impl From<&String> for Text {
    fn from(document: &String) -> Self {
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
        text.extend(documents);
        text
    }
}

impl<S: Symbol, D: AsRef<[S]>> Extend<D> for Text<S> {
    fn extend<I: IntoIterator<Item = D>>(&mut self, documents: I) {
        for document in documents {
            self.push(document);
        }
    }
}
