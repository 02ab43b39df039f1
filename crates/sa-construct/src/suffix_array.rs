//! A suffix array together with its text.

use crate::offset::{Offset, scatter};
use crate::{Bwt, Error, Numbers, Sorter, Symbol, check, lcp, with_slice};

/// The positions of a text's suffixes, in the order of the suffixes. An index into it is a *row*.
#[derive(Debug, Clone)]
pub struct SuffixArray<'t, S> {
    text: &'t [S],
    positions: Numbers,
}

impl<'t, S: Symbol> SuffixArray<'t, S> {
    /// Sorts the suffixes of `text` with the fastest algorithm, in O(n) time.
    pub fn new(text: &'t [S]) -> Self {
        Sorter::default().sort(text)
    }

    /// Adopts an array that was made elsewhere, if it is the suffix array of `text`. The check
    /// takes O(n) time and one more array.
    pub fn checked(text: &'t [S], positions: impl Into<Numbers>) -> Result<Self, Error> {
        let positions = positions.into();
        with_slice!(positions.slice(), |positions| check::check(text, positions))?;
        Ok(Self { text, positions })
    }

    pub(crate) fn trusted(text: &'t [S], positions: Numbers) -> Self {
        Self { text, positions }
    }

    /// The text. O(1).
    pub fn text(&self) -> &'t [S] {
        self.text
    }

    /// The position of the suffix in each row. O(1).
    pub fn positions(&self) -> &Numbers {
        &self.positions
    }

    /// The position of the suffix in each row, without the text. O(1).
    pub fn into_positions(self) -> Numbers {
        self.positions
    }

    /// The row of the suffix at each position. O(n), on all threads.
    pub fn inverse(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| inverse(positions).into())
    }

    /// For each row, the length of the longest common prefix with the row before; 0 for the first.
    /// O(n), on all threads, by way of the [permuted form](Self::permuted_lcp).
    pub fn lcp(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| lcp::parallel(self.text, positions).into())
    }

    /// The same lengths in the order of the text. O(n), on all threads, with no other array.
    pub fn permuted_lcp(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| lcp::permuted(self.text, positions).into())
    }

    /// The [LCP array](Self::lcp) by the algorithm of Kasai and others as published: O(n) on one
    /// thread, and several times slower once the arrays outgrow the cache.
    pub fn kasai_lcp(&self) -> Numbers {
        with_slice!(self.positions.slice(), |positions| lcp::kasai(self.text, positions).into())
    }

    /// The Burrows–Wheeler transform. O(n), on all threads.
    pub fn bwt(&self) -> Bwt<S> {
        with_slice!(self.positions.slice(), |positions| Bwt::of(self.text, positions))
    }
}

/// The inverse of a permutation, on all threads.
pub fn inverse<O: Offset>(positions: &[O]) -> Vec<O> {
    scatter(positions.len(), |row| positions[row].index(), |row| row)
}
