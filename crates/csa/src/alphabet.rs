//! The dense codes that stand for a text's symbols.
//!
//! The text's last separator has code 0 and all others have code 1. The symbols that occur follow
//! in order: for `banana`, `a` is 2, `b` is 3 and `n` is 4. With a code of its own, the last
//! separator closes the text into a ring on which Ψ and LF are permutations.

use rayon::prelude::*;
use tersa_sa_construct::Symbol;
use tersa_store::{Array, Persist, Sections, Source};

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
    /// The alphabet of `text`, in which `separators` of the zeros are no symbols.
    pub(crate) fn of(text: &[S], separators: usize) -> Self {
        let mut symbols = distinct(text);
        let is_zero = |symbol: &&S| symbol.index() == 0;
        let zeros = text.par_chunks(1 << 16).map(|chunk| chunk.iter().filter(is_zero).count());
        if separators > 0 && zeros.sum::<usize>() == separators {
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

    /// The symbols are distinct integers, so the fewer values are missing, the less is searched.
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
        source.require(source.numbers("shape")? == [size_of::<S>()], "shape")?;
        Ok(Self::new(source.array("symbols")?))
    }
}

/// The values in `text`, in order.
fn distinct<S: Symbol>(text: &[S]) -> Vec<S> {
    let largest = text.par_chunks(1 << 16).filter_map(|chunk| chunk.iter().copied().max()).max();
    let Some(largest) = largest.map(S::index) else { return Vec::new() };
    if largest > text.len().max(0xff) {
        let mut symbols = text.to_vec();
        symbols.par_sort_unstable();
        symbols.dedup();
        return symbols;
    }
    let pieces = text.par_chunks(text.len().div_ceil(rayon::current_num_threads()));
    let seen: Vec<Vec<bool>> = pieces
        .map(|piece| {
            let mut seen = vec![false; largest + 1];
            piece.iter().for_each(|symbol| seen[symbol.index()] = true);
            seen
        })
        .collect();
    (0..=largest).filter(|&value| seen.iter().any(|seen| seen[value])).map(S::from_index).collect()
}
