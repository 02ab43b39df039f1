//! One iterator for all sequences, and their equality.

use std::fmt::Debug;
use std::iter::FusedIterator;
use std::ops::Range;

/// What [`Iter`] needs of a sequence. Users cannot name this trait.
pub trait Sequence {
    /// What the sequence holds.
    type Item;
    /// What a reader of the items in order remembers from one to the next.
    type Cursor: Default + Clone + Debug;

    /// The item at `position`, which is below the length.
    fn item(&self, position: usize) -> Self::Item;

    /// The same item, given a `cursor` that has been passed with every earlier position.
    #[inline]
    fn next_item(&self, position: usize, _cursor: &mut Self::Cursor) -> Self::Item {
        self.item(position)
    }
}

impl<S: Sequence> Sequence for &S {
    type Item = S::Item;
    type Cursor = S::Cursor;

    #[inline]
    fn item(&self, position: usize) -> S::Item {
        S::item(self, position)
    }

    #[inline]
    fn next_item(&self, position: usize, cursor: &mut S::Cursor) -> S::Item {
        S::next_item(self, position, cursor)
    }
}

/// An iterator over the items of a sequence `S`, which is a structure of this crate or a reference
/// to one. No item costs more than the sequence's `get`.
#[derive(Debug, Clone)]
#[must_use]
pub struct Iter<S: Sequence> {
    sequence: S,
    positions: Range<usize>,
    cursor: S::Cursor,
}

impl<S: Sequence> Iter<S> {
    pub(crate) fn new(len: usize, sequence: S) -> Self {
        Self { sequence, positions: 0..len, cursor: S::Cursor::default() }
    }
}

impl<S: Sequence> Iterator for Iter<S> {
    type Item = S::Item;

    #[inline]
    fn next(&mut self) -> Option<S::Item> {
        let position = self.positions.next()?;
        Some(self.sequence.next_item(position, &mut self.cursor))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }

    fn nth(&mut self, skipped: usize) -> Option<S::Item> {
        if size_of::<S::Cursor>() == 0 {
            return self.positions.nth(skipped).map(|position| self.sequence.item(position));
        }
        // A cursor must see every position.
        for _ in 0..skipped {
            self.next()?;
        }
        self.next()
    }
}

impl<S: Sequence> DoubleEndedIterator for Iter<S> {
    #[inline]
    fn next_back(&mut self) -> Option<S::Item> {
        self.nth_back(0)
    }

    #[inline]
    fn nth_back(&mut self, skipped: usize) -> Option<S::Item> {
        self.positions.nth_back(skipped).map(|position| self.sequence.item(position))
    }
}

impl<S: Sequence> ExactSizeIterator for Iter<S> {}
impl<S: Sequence> FusedIterator for Iter<S> {}

/// Gives a [`Sequence`] with a `len` its `iter`, `IntoIterator` and `PartialEq`.
macro_rules! iterable {
    ($sequence:ty, $item:ty, $doc:literal) => {
        impl $sequence {
            #[doc = $doc]
            pub fn iter(&self) -> $crate::Iter<&Self> {
                $crate::Iter::new(self.len(), self)
            }
        }

        impl IntoIterator for &$sequence {
            type Item = $item;
            type IntoIter = $crate::Iter<Self>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl IntoIterator for $sequence {
            type Item = $item;
            type IntoIter = $crate::Iter<Self>;

            fn into_iter(self) -> Self::IntoIter {
                $crate::Iter::new(self.len(), self)
            }
        }

        /// Compares the items, in linear time.
        impl PartialEq for $sequence {
            fn eq(&self, other: &Self) -> bool {
                self.len() == other.len() && self.iter().eq(other)
            }
        }

        impl Eq for $sequence {}
    };
}
pub(crate) use iterable;
