//! The suffix array and the LCP array in memory, for jobs over a whole text.

mod common;
mod minima;
mod repeats;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use tersa_csa::internal::Sorted;
use tersa_csa::{Options, Position, Symbol, Text};

use crate::Error;
use tersa_sa_construct::internal::inverse;
use tersa_sa_construct::{Numbers, with_slice};

use minima::Minima;

/// A text with its suffix array and its LCP array (Abouelhoda, Kurtz and Ohlebusch, "Replacing suffix
/// trees with enhanced suffix arrays", 2004).
///
/// The inner nodes of the suffix tree are intervals of the LCP array, so one sweep visits them all,
/// far faster than any walk of a tree. It takes 9 bytes per symbol of bytes, and 13 while it is built.
/// A clone shares its memory.
#[derive(Debug, Clone)]
pub struct EnhancedSuffixArray<S: Symbol = u8>(pub(crate) Arc<Arrays<S>>);

#[derive(Debug)]
pub(crate) struct Arrays<S: Symbol> {
    pub(crate) sorted: Sorted<S>,
    pub(crate) minima: Minima,
    rows: OnceLock<Numbers>,
}

impl<S: Symbol> EnhancedSuffixArray<S> {
    /// Sorts `text`, in linear time.
    pub fn new(text: impl Into<Text<S>>, options: &Options) -> Result<Self, Error> {
        let sorted = Sorted::new(text.into(), options)?;
        let (permuted, mut lcp) = (sorted.permuted_lcp(), sorted.positions().clone());
        lcp.look_up_in(&permuted);
        drop(permuted);
        Ok(Self(Arc::new(Arrays { sorted, minima: Minima::new(lcp), rows: OnceLock::new() })))
    }

    /// The number of different substrings of the documents, the empty one aside. O(n).
    pub fn distinct_substrings(&self) -> u128 {
        let all = self.0.documents().map(|span| span.len() as u128).map(|len| len * (len + 1) / 2);
        all.sum::<u128>()
            - (0..self.0.len()).map(|row| self.0.minima.lcp(row) as u128).sum::<u128>()
    }

    /// For how many symbols the text is the same from both positions, or `None` if either is out of
    /// range. O(lg n), once the first call has inverted the suffix array.
    pub fn common_extension(&self, one: Position, other: Position) -> Option<u64> {
        Some(match (self.0.row(one)?, self.0.row(other)?) {
            (first, second) if first == second => self.0.room(one.0 as usize),
            (first, second) => self.0.minima.shared(first, second),
        } as u64)
    }

    /// The starts of all occurrences of the text in `range`, which is not read, in the order of their
    /// rows, or `None` if that is not within one document. A common extension, and O(1) for each.
    pub fn occurrences_of(
        &self,
        range: Range<Position>,
    ) -> Option<impl ExactSizeIterator<Item = Position>> {
        let (row, len) =
            (self.0.row(range.start)?, range.end.0.checked_sub(range.start.0)? as usize);
        let rows = match len {
            0 => 0..self.0.len(),
            _ if len > self.0.room(range.start.0 as usize) => return None,
            _ => self.0.minima.widen(row..row + 1, len),
        };
        Some(rows.map(|row| Position(self.0.position(row) as u64)))
    }
}

impl<S: Symbol> Arrays<S> {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.sorted.positions().len()
    }

    /// The position of `row`, which is 0 past the end.
    #[inline(always)]
    pub(crate) fn position(&self, row: usize) -> usize {
        self.sorted.positions().get(row).unwrap_or(0) as usize
    }

    /// The letter before the suffix in `row`, or 0 at the start of a document.
    #[inline(always)]
    pub(crate) fn letter_before(&self, row: usize) -> usize {
        self.sorted.letter(self.position(row).wrapping_sub(1))
    }

    /// The positions of each document's symbols.
    pub(crate) fn documents(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = self.sorted.separators().iter().copied();
        [0].into_iter()
            .chain(ends.clone().map(|end| end + 1))
            .zip(ends)
            .map(|(start, end)| start..end)
    }

    #[inline]
    fn document(&self, position: usize) -> usize {
        self.sorted.separators().partition_point(|&end| end < position)
    }

    /// The symbols from `position` to the end of its document.
    pub(crate) fn room(&self, position: usize) -> usize {
        self.sorted.separators()[self.document(position)] - position
    }

    fn row(&self, position: Position) -> Option<usize> {
        let invert =
            || with_slice!(self.sorted.positions().slice(), |positions| inverse(positions).into());
        Some(self.rows.get_or_init(invert).get(position.0 as usize)? as usize)
    }
}
