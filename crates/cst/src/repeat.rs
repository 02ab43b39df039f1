//! A repeated substring, and the choice of the longest ones.

use std::cmp::Reverse;
use std::ops::Range;

use tersa_bits::internal::in_pool;
use tersa_csa::Position;

/// A substring that occurs more than once. Repeats order by length, the longest first, and then by
/// their first occurrence. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Repeat {
    len: Reverse<u64>,
    start: u64,
    occurrences: u64,
}

impl Repeat {
    pub(crate) fn new(len: u64, start: u64, occurrences: u64) -> Self {
        Self { len: Reverse(len), start, occurrences }
    }

    /// The number of its symbols.
    #[allow(clippy::len_without_is_empty, reason = "no repeat is empty")]
    pub fn len(&self) -> u64 {
        self.len.0
    }

    /// Its first occurrence.
    pub fn first(&self) -> Range<Position> {
        Position(self.start)..Position(self.start.saturating_add(self.len.0))
    }

    /// How often it occurs. The occurrences may overlap.
    pub fn occurrences(&self) -> u64 {
        self.occurrences
    }
}

/// Keeps the `limit` smallest of the items that are pushed. A push takes amortized O(1) time.
#[derive(Debug)]
pub(crate) struct Least<T> {
    limit: usize,
    items: Vec<T>,
    /// The least item that has been dropped.
    bar: Option<T>,
}

impl<T: Ord + Copy + Send> Least<T> {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, items: Vec::new(), bar: None }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        if self.bar.is_none_or(|bar| item < bar) {
            self.items.push(item);
            if self.items.len() / 2 > self.limit {
                self.prune();
            }
        }
    }

    /// The items in order, and the least of those that were dropped.
    pub(crate) fn finish(mut self) -> (Vec<T>, Option<T>) {
        self.prune();
        in_pool(|| rayon::slice::ParallelSliceMut::par_sort_unstable(self.items.as_mut_slice()));
        (self.items, self.bar)
    }

    fn prune(&mut self) {
        if self.items.len() > self.limit {
            self.bar = Some(*self.items.select_nth_unstable(self.limit).1);
            self.items.truncate(self.limit);
        }
    }
}
