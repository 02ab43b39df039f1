//! Rows and positions, which are easy to confuse.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Add, AddAssign, Range, Sub, SubAssign};

/// The place of a suffix among the sorted suffixes, from 0. It displays, converts and moves by an
/// offset as a [`Position`] does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u64);

/// A place in the text, from 0. Separators count.
///
/// It displays as its number and converts from and to `u64`. Offsets can be added and subtracted,
/// and overflow as `u64` does.
///
/// ```
/// use tersa_csa::Position;
///
/// let start = Position::from(10);
/// let end = start + 5;
/// assert_eq!((end - start, end.to_string()), (5, "15".to_owned()));
/// assert_eq!(start.checked_sub(11), None);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u64);

macro_rules! coordinates {
    ($($name:ident),*) => {$(
        impl $name {
            /// The place `offset` later, unless that overflows. O(1).
            pub fn checked_add(self, offset: u64) -> Option<Self> {
                self.0.checked_add(offset).map(Self)
            }

            /// The place `offset` earlier, unless that is before 0. O(1).
            pub fn checked_sub(self, offset: u64) -> Option<Self> {
                self.0.checked_sub(offset).map(Self)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl From<u64> for $name {
            fn from(number: u64) -> Self {
                Self(number)
            }
        }

        impl From<$name> for u64 {
            fn from(place: $name) -> u64 {
                place.0
            }
        }

        /// Tersa runs on 64-bit machines only, so nothing is lost.
        impl From<$name> for usize {
            fn from(place: $name) -> usize {
                place.0 as usize
            }
        }

        impl Add<u64> for $name {
            type Output = Self;

            fn add(self, offset: u64) -> Self {
                Self(self.0 + offset)
            }
        }

        impl AddAssign<u64> for $name {
            fn add_assign(&mut self, offset: u64) {
                self.0 += offset;
            }
        }

        impl Sub<u64> for $name {
            type Output = Self;

            fn sub(self, offset: u64) -> Self {
                Self(self.0 - offset)
            }
        }

        impl SubAssign<u64> for $name {
            fn sub_assign(&mut self, offset: u64) {
                self.0 -= offset;
            }
        }

        /// The distance from an earlier place.
        impl Sub for $name {
            type Output = u64;

            fn sub(self, earlier: Self) -> u64 {
                self.0 - earlier.0
            }
        }
    )*};
}
coordinates!(Row, Position);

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
    #[inline(always)]
    pub fn new(start: Row, end: Row) -> Self {
        Self::between([start.0 as usize, end.0 as usize])
    }

    /// The first row.
    #[inline(always)]
    pub fn start(self) -> Row {
        Row(self.start as u64)
    }

    /// The row after the last.
    #[inline(always)]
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
    pub fn iter(self) -> RowIter {
        RowIter(self.range())
    }

    #[inline(always)]
    pub(crate) fn between([start, end]: [usize; 2]) -> Self {
        if start < end { Self { start, end } } else { Self::NONE }
    }

    /// The `len` rows from `start` on, without the branch that makes all empty ranges equal.
    #[inline(always)]
    pub(crate) fn unchecked(start: usize, len: usize) -> Self {
        Self { start, end: start + len }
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

/// Displays as `start..end`.
impl fmt::Display for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}..{}", self.start, self.end))
    }
}

impl From<Range<Row>> for Rows {
    fn from(range: Range<Row>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl From<Rows> for Range<Row> {
    fn from(rows: Rows) -> Self {
        rows.start()..rows.end()
    }
}

impl IntoIterator for Rows {
    type Item = Row;
    type IntoIter = RowIter;

    fn into_iter(self) -> RowIter {
        self.iter()
    }
}

/// An iterator over [`Rows`], in O(1) time each.
#[derive(Debug, Clone)]
#[must_use]
pub struct RowIter(Range<usize>);

impl Iterator for RowIter {
    type Item = Row;

    #[inline]
    fn next(&mut self) -> Option<Row> {
        self.0.next().map(|row| Row(row as u64))
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Row> {
        self.0.nth(skipped).map(|row| Row(row as u64))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for RowIter {
    #[inline]
    fn next_back(&mut self) -> Option<Row> {
        self.0.next_back().map(|row| Row(row as u64))
    }
}

impl ExactSizeIterator for RowIter {}
impl FusedIterator for RowIter {}
