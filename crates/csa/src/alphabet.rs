//! The dense codes that stand for a text's symbols.
//!
//! The text's last separator has code 0 and all others have code 1. The symbols that occur follow
//! in order: for `banana`, `a` is 2, `b` is 3 and `n` is 4. With a code of its own, the last
//! separator closes the text into a ring on which Ψ and LF are permutations.

use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::{in_pool, thread_count};
use tersa_bits::parallel;
use tersa_sa_construct::Symbol;
use tersa_store::{Array, Persist, Sections, Source};

use crate::TASK_LEN;

pub(crate) const TERMINATOR: usize = 0;
pub(crate) const SEPARATOR: usize = 1;
pub(crate) const FIRST_SYMBOL: usize = 2;

/// The symbols of a text in order.
#[derive(Debug, Clone)]
pub struct Alphabet<S: Symbol> {
    symbols: Array<S>,
    /// The codes of the symbols below 256, or 0.
    small_codes: Box<[u16; 256]>,
}

impl<S: Symbol> Alphabet<S> {
    /// The alphabet of `text`, in which `separators` of the zeros only hold the places of separators.
    pub(crate) fn of(text: &[S], separators: usize) -> Self {
        let mut symbols = distinct(text);
        let count_zeros = |task: &[S]| task.iter().filter(|symbol| symbol.index() == 0).count();
        let zeros: usize = parallel::map(text.chunks(TASK_LEN), count_zeros).iter().sum();
        if separators > 0 && zeros == separators {
            symbols.remove(0);
        }
        Self::new(symbols.into())
    }

    fn new(symbols: Array<S>) -> Self {
        let mut small_codes = Box::new([0; 256]);
        for (symbol, code) in symbols.iter().take(256).zip(FIRST_SYMBOL as u16..) {
            if let Some(place) = small_codes.get_mut(symbol.index()) {
                *place = code;
            }
        }
        Self { symbols, small_codes }
    }

    /// The number of codes, those of the separators included.
    #[inline(always)]
    pub(crate) fn code_count(&self) -> usize {
        FIRST_SYMBOL + self.symbols.len()
    }

    pub(crate) fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// The code of `symbol`, if it occurs.
    #[inline(always)]
    pub(crate) fn code(&self, symbol: S) -> Option<usize> {
        match self.small_codes.get(symbol.index()) {
            Some(&code) => (code != 0).then_some(code.into()),
            None => self.search(symbol),
        }
    }

    /// The letter of `symbol`. A zero that is no symbol holds the place of a separator.
    #[inline(always)]
    pub(crate) fn letter(&self, symbol: S) -> usize {
        self.code(symbol).unwrap_or(SEPARATOR) - SEPARATOR
    }

    /// The symbol with this code, unless it is a separator.
    #[inline(always)]
    pub(crate) fn symbol(&self, code: usize) -> Option<S> {
        self.symbols.get(code.wrapping_sub(FIRST_SYMBOL)).copied()
    }

    /// A binary search for the code of `symbol`. The symbols are distinct integers, so its place is
    /// no further from either end than its value is. In a dense alphabet that leaves few candidates.
    fn search(&self, symbol: S) -> Option<usize> {
        let above = self.symbols.last()?.index().checked_sub(symbol.index())?;
        let below = symbol.index().checked_sub(self.symbols[0].index())?;
        let first = (self.symbols.len() - 1).saturating_sub(above);
        let candidates = self.symbols.get(first..self.symbols.len().min(below + 1))?;
        Some(FIRST_SYMBOL + first + candidates.binary_search(&symbol).ok()?)
    }
}

impl<S: Symbol> Persist for Alphabet<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[size_of::<S>()]);
        sections.array("symbols", &self.symbols);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        source.require_width::<S>("shape")?;
        let symbols: Array<S> = source.array("symbols")?;
        source.require(symbols.len() <= 1 << (8 * size_of::<S>()), "symbols")?;
        Ok(Self::new(symbols))
    }
}

/// The values in `text`, in order.
fn distinct<S: Symbol>(text: &[S]) -> Vec<S> {
    let maxima = parallel::map(text.chunks(TASK_LEN), |task| task.iter().copied().max());
    let Some(largest) = maxima.into_iter().flatten().max().map(S::index) else { return Vec::new() };
    if largest > text.len().max(0xff) {
        let mut symbols = text.to_vec();
        in_pool(|| symbols.par_sort_unstable());
        symbols.dedup();
        return symbols;
    }
    let pieces = text.chunks(text.len().div_ceil(thread_count()));
    let seen: Vec<Vec<bool>> = parallel::map(pieces, |piece| {
        let mut seen = vec![false; largest + 1];
        for symbol in piece {
            seen[symbol.index()] = true;
        }
        seen
    });
    (0..=largest).filter(|&value| seen.iter().any(|seen| seen[value])).map(S::from_index).collect()
}
