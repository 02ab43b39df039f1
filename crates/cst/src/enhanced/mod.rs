//! The suffix array and the LCP array uncompressed, for jobs over a whole text.

mod common;
mod minima;
mod repeats;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use tersa_bits::internal::{Phase, get_or_make};
use tersa_csa::internal::Sorted;
use tersa_csa::{Options, Position, Symbol, Text};
use tersa_sa_construct::internal::inverse;
use tersa_sa_construct::{Numbers, with_slice};
use tersa_store::{Feature, Persist, Sections, Source};

use crate::Error;
use minima::Minima;

/// A text with its suffix array and its LCP array (Abouelhoda, Kurtz and Ohlebusch, "Replacing suffix
/// trees with enhanced suffix arrays", 2004).
///
/// The inner nodes of the suffix tree are intervals of the LCP array, so one sweep visits them all,
/// far faster than any walk of a tree. It takes 9 bytes per symbol of bytes, and 13 while it is built.
/// A clone shares its memory.
///
/// ```
/// use tersa_csa::{Options, Position, Text};
/// use tersa_cst::EnhancedSuffixArray;
///
/// let array = EnhancedSuffixArray::new(Text::from_iter(["bandana", "cabana"]), &Options::new())?;
/// let shared = array.longest_common_substring(2); // `ana`, in each document
/// assert_eq!(shared, [Position(4)..Position(7), Position(11)..Position(14)]);
/// assert_eq!(array.repeats(3, 10).len(), 2); // `ban` and `ana`
/// # Ok::<(), tersa_cst::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct EnhancedSuffixArray<S: Symbol = u8>(pub(crate) Arc<Arrays<S>>);

#[derive(Debug)]
pub(crate) struct Arrays<S: Symbol> {
    pub(crate) sorted: Sorted<S>,
    pub(crate) minima: Minima,
    /// The inverse suffix array, once a query has needed it.
    rows: OnceLock<Numbers>,
}

impl<S: Symbol> EnhancedSuffixArray<S> {
    /// Sorts `text`, in linear time.
    pub fn new(text: impl Into<Text<S>>, options: &Options) -> Result<Self, Error> {
        let sorted = Sorted::new(text.into(), options)?;
        let _phase =
            Phase::estimated("Finding common prefixes", sorted.positions().len() as u64, 30);
        let lcp = sorted.positions().clone().look_up_in(&sorted.permuted_lcp());
        Ok(Self::of_parts(sorted, Minima::new(lcp)))
    }

    fn of_parts(sorted: Sorted<S>, minima: Minima) -> Self {
        Self(Arc::new(Arrays { sorted, minima, rows: OnceLock::new() }))
    }

    /// The number of different substrings of the documents, the empty one aside. O(n).
    pub fn distinct_substrings(&self) -> u128 {
        // Each prefix of a suffix is a substring. It is new unless the row before shares it.
        let lens = self.0.documents().map(|span| span.len() as u128);
        let prefixes: u128 = lens.map(|len| len * (len + 1) / 2).sum();
        prefixes.saturating_sub((0..self.0.len()).map(|row| self.0.minima.lcp(row) as u128).sum())
    }

    /// For how many symbols the text is the same from both positions, or `None` if either is out of
    /// range. O(lg n), once the first call has inverted the suffix array.
    pub fn common_extension(&self, one: Position, other: Position) -> Option<u64> {
        Some(match (self.0.row(one)?, self.0.row(other)?) {
            (first, second) if first == second => self.0.room(one.0 as usize),
            (first, second) => self.0.minima.shared(first, second),
        } as u64)
    }

    /// Where else the substring at `range` occurs: the starts of all its occurrences, in the order of
    /// their rows. It is `None` if the range is not within one document. The substring is never read,
    /// so this costs a common extension, and O(1) for each occurrence.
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

    /// The position of `row`. It is 0 past the end, and for a damaged entry that is not in the text.
    #[inline(always)]
    pub(crate) fn position(&self, row: usize) -> usize {
        let position = self.sorted.positions().get(row).unwrap_or(0) as usize;
        if position < self.len() { position } else { 0 }
    }

    /// The letter before the suffix in `row`, or 0 at the start of a document.
    #[inline(always)]
    pub(crate) fn letter_before(&self, row: usize) -> usize {
        self.sorted.letter(self.position(row).wrapping_sub(1))
    }

    /// The positions of each document's symbols.
    pub(crate) fn documents(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        self.sorted.separators().iter().map(move |&end| {
            let span = start..end.min(self.len());
            start = span.end + 1;
            span
        })
    }

    /// The document of a `position` in the text.
    #[inline]
    fn document(&self, position: usize) -> usize {
        let separators = self.sorted.separators();
        separators.partition_point(|&end| end < position).min(separators.len() - 1)
    }

    /// The symbols from `position` to the end of its document.
    pub(crate) fn room(&self, position: usize) -> usize {
        self.sorted.separators()[self.document(position)].saturating_sub(position)
    }

    fn row(&self, position: Position) -> Option<usize> {
        let invert = || with_slice!(self.sorted.positions().slice(), |all| inverse(all).into());
        let rows = self.rows.get().unwrap_or_else(|| get_or_make(&self.rows, invert));
        Some(rows.get(position.0 as usize)? as usize)
    }
}

impl<S: Symbol> Persist for EnhancedSuffixArray<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::EnhancedSuffixArray);
        sections.part("sorted", &self.0.sorted);
        sections.part("lcp", &self.0.minima);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let (sorted, minima): (Sorted<S>, Minima) = (source.part("sorted")?, source.part("lcp")?);
        source.require(minima.len() == sorted.positions().len(), "lcp")?;
        Ok(Self::of_parts(sorted, minima))
    }
}
