//! A backward search under way.

use crate::alphabet::Alphabet;
use crate::{Rows, Symbol};

/// A search under way: the bounds of the rows that start with a suffix of the pattern, and the
/// symbols before that suffix.
#[derive(Debug, Clone, Copy)]
pub(super) struct Search<'p, S = u8> {
    pub(super) bounds: [usize; 2],
    pub(super) rest: &'p [S],
}

impl<S: Symbol> Search<'_, S> {
    #[inline(always)]
    pub(super) fn rows(&self) -> Rows {
        Rows::between(self.bounds)
    }

    /// Whether it has rows and symbols left.
    #[inline(always)]
    pub(super) fn goes_on(&self) -> bool {
        self.bounds[0] < self.bounds[1] && !self.rest.is_empty()
    }

    /// Takes the code for the next step, unless the search is over.
    #[inline(always)]
    pub(super) fn next_code(&mut self, alphabet: &Alphabet<S>) -> Option<usize> {
        let (&symbol, rest) = self.rest.split_last().filter(|_| self.bounds[0] < self.bounds[1])?;
        self.rest = rest;
        let code = alphabet.code(symbol);
        if code.is_none() {
            self.bounds = [0; 2];
        }
        code
    }
}
