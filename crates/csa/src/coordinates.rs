//! Rows and positions, which are easy to confuse.

use std::ops::Range;

/// The place of a suffix among the sorted suffixes, from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u64);

/// A place in the text, from 0. Separators count.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u64);

/// Consecutive rows, such as those that start with a pattern. Every method takes O(1) time.
///
/// All empty ranges are equal, and start and end at row 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Rows {
    start: usize,
    end: usize,
}

impl Rows {
    pub(crate) const NONE: Self = Self { start: 0, end: 0 };

    /// The rows from `start` up to but without `end`.
    pub fn new(start: Row, end: Row) -> Self {
        Self::between([start.0 as usize, end.0 as usize])
    }

    /// The first row.
    pub fn start(self) -> Row {
        Row(self.start as u64)
    }

    /// The row after the last.
    pub fn end(self) -> Row {
        Row(self.end as u64)
    }

    /// The number of rows.
    #[inline(always)]
    pub fn len(self) -> u64 {
        (self.end - self.start) as u64
    }

    /// Whether there are no rows.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Whether `row` is one of them.
    pub fn contains(self, row: Row) -> bool {
        self.range().contains(&(row.0 as usize))
    }

    /// The first `limit` of them, or all if they are fewer.
    pub fn first(self, limit: u64) -> Self {
        Self::between([self.start, self.start + limit.min(self.len()) as usize])
    }

    /// The rows in order.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Row> + ExactSizeIterator {
        self.range().map(|row| Row(row as u64))
    }

    #[inline(always)]
    pub(crate) fn between([start, end]: [usize; 2]) -> Self {
        if start < end { Self { start, end } } else { Self::NONE }
    }

    #[inline(always)]
    pub(crate) fn bounds(self) -> [usize; 2] {
        [self.start, self.end]
    }

    /// Those of the rows that an index of `len` rows has.
    #[inline(always)]
    pub(crate) fn within(self, len: usize) -> Self {
        Self::between([self.start, self.end.min(len)])
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}
