//! Rank and access on a sequence, taken one read from memory at a time.
//!
//! A walk is begun, advanced until it is over, and read. Each part prefetches what the next needs,
//! so that [`interleave`](crate::internal::interleave) can run many side by side. A walk yields a
//! *sorted position*: the symbol's place if the sequence were sorted stably. On a Burrows–Wheeler
//! transform, that is the LF mapping.

use std::fmt::Debug;
use std::ops::Range;

use tersa_store::{Array, Persist, Source};

use crate::arch::Kernel;
use crate::dispatch;
use crate::search::partition_point;
use crate::searches::{self, Searches, interleave_searches};

pub(crate) const MAX_ALPHABET_LEN: usize = 512;
pub(crate) const MAX_LEN: usize = (1 << 39) - 1;
/// [`Walks::prefetch_search`] takes up to this many symbols.
pub const MAX_GUESSES: usize = 16;
/// A guessed position is mostly within this many lines of the true one.
pub(crate) const GUESS_RADIUS: usize = 2;

/// [`Walks::sort_by_symbol`] takes up to this many positions.
pub const MAX_SORTED_LEN: usize = 1 << 14;

/// What takes the results of [`Walks::distinct_many`].
pub trait DistinctSink {
    /// A `symbol` of the range with this number, and the sorted positions of its occurrences there. The bounds may
    /// be empty.
    fn put(&mut self, range: usize, symbol: usize, bounds: [usize; 2]);

    /// All of a range at once: four `symbols` in order, each with its first sorted position and its count. The
    /// counts add up to the length of the range, and may be 0.
    #[inline(always)]
    fn put_four(
        &mut self,
        range: usize,
        symbols: [usize; 4],
        starts: [usize; 4],
        counts: [usize; 4],
    ) {
        for place in 0..4 {
            self.put(
                range,
                symbols[place],
                [starts[place], starts[place].wrapping_add(counts[place])],
            );
        }
    }
}

impl DistinctSink for Vec<(usize, [usize; 2])> {
    fn put(&mut self, _: usize, symbol: usize, bounds: [usize; 2]) {
        self.push((symbol, bounds));
    }
}

/// A sequence with such walks. Its arrays may hold anything: every index is checked, and every walk ends.
pub trait Walks: Persist + Clone + Debug + Send + Sync {
    /// A walk to a given symbol, for both ends of a range.
    type Rank: Copy;
    /// A walk to the symbol at a position.
    type Access: Copy;
    /// Whether the first advance ends every walk.
    const TAKES_ONE_READ: bool;
    /// Whether it implements [`prefetch_search`](Self::prefetch_search).
    const GUESSES: bool = false;

    /// The number of smaller symbols, for each symbol and one more.
    fn starts(&self) -> &[usize];

    /// Whether one walk can serve both ends of this range. It can if they are equal.
    fn share_walk(bounds: [usize; 2]) -> bool;

    /// Begins the ranks of `symbol` at both `bounds`. The symbol must be in the alphabet, and the
    /// bounds must be able to [share a walk](Self::share_walk).
    fn begin_rank(&self, symbol: usize, bounds: [usize; 2]) -> Self::Rank;

    /// Prefetches a second time before an advance. A layout needs this if the first prefetch only
    /// brings a header, which tells where the data is.
    #[inline(always)]
    fn prepare_rank(&self, _: &Self::Rank) {}

    /// Does the read that was prefetched. Returns whether the walk is over. Unless it
    /// [takes one read](Self::TAKES_ONE_READ), a walk that is over may be advanced again, to no effect.
    fn advance_rank(&self, kernel: impl Kernel, walk: &mut Self::Rank) -> bool;

    /// The sorted positions that a finished walk has found.
    fn end_rank(&self, walk: &Self::Rank) -> [usize; 2];

    /// One step of backward search: the sorted positions of `symbol` at both `bounds`.
    #[inline(always)]
    fn step(&self, kernel: impl Kernel, symbol: usize, bounds: [usize; 2]) -> [usize; 2] {
        searches::step(self, kernel, symbol, bounds)
    }

    /// Runs all `searches` to their ends, interleaved. The bounds of each step must be able to [share a walk](Self::share_walk).
    #[inline(always)]
    fn run_searches(&self, kernel: impl Kernel, searches: &mut impl Searches) {
        interleave_searches::<_, _, _, 1>(self, kernel, searches);
    }

    /// Starts to fetch the lines that a backward search from `position` is likely to read, if it steps by each of `symbols` in
    /// turn.
    ///
    /// Each step of a search waits for memory, and only then tells where the next one reads. But the counts before and after a
    /// block are in the cache, and the step lands between them, about as far as it starts into the block. The error of such a
    /// guess does not grow, since a step by a symbol shrinks all distances by that symbol's share. So the lines of many steps
    /// can be fetched at once.
    ///
    /// It returns the guessed position before each step.
    #[inline(always)]
    fn prefetch_search(
        &self,
        _: impl Kernel,
        _symbols: &[usize],
        _position: usize,
    ) -> [usize; MAX_GUESSES] {
        [0; MAX_GUESSES]
    }

    /// Begins a walk to the symbol at `position`.
    fn begin_access(&self, position: usize) -> Self::Access;

    /// As [`prepare_rank`](Self::prepare_rank).
    #[inline(always)]
    fn prepare_access(&self, _: &Self::Access) {}

    /// As [`advance_rank`](Self::advance_rank).
    fn advance_access(&self, kernel: impl Kernel, walk: &mut Self::Access) -> bool;

    /// The symbol that a finished walk has found, and its sorted position.
    fn end_access(&self, walk: &Self::Access) -> (usize, usize);

    /// A range of positions, as short as the counts can tell, among which is the `symbol` with this
    /// `sorted` position.
    fn range_holding(&self, symbol: usize, sorted: usize) -> Range<usize>;

    /// Hands the distinct symbols of each of `ranges` to `sink`, by range and then by symbol.
    fn distinct_many(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    );

    /// The same for one range, in any order.
    #[inline(always)]
    fn distinct_unordered(
        &self,
        kernel: impl Kernel,
        range: [usize; 2],
        sink: &mut impl DistinctSink,
    ) {
        self.distinct_many(kernel, &[range], sink);
    }

    /// Sorts `items`, one for each position from `start` on, stably by the symbols there. For each symbol it calls `visit` with
    /// the sorted position of its first item, and the places of its items. It overwrites as many of `spare`.
    ///
    /// It returns false, and does nothing, if that would be no faster than a walk for each position.
    #[inline(always)]
    fn sort_by_symbol(
        &self,
        _: impl Kernel,
        _start: usize,
        _items_and_spare: [&mut [u32]; 2],
        _visit: &mut impl FnMut(usize, Range<usize>),
    ) -> bool {
        false
    }

    /// The number of symbols.
    #[inline(always)]
    fn count(&self) -> usize {
        self.starts().last().copied().unwrap_or(0)
    }

    /// The size of the alphabet.
    #[inline(always)]
    fn alphabet_len(&self) -> usize {
        self.starts().len() - 1
    }

    /// Runs a walk to its end.
    #[inline(always)]
    fn finish_rank(&self, kernel: impl Kernel, mut walk: Self::Rank) -> [usize; 2] {
        loop {
            self.prepare_rank(&walk);
            if self.advance_rank(kernel, &mut walk) {
                return self.end_rank(&walk);
            }
        }
    }

    /// Runs a walk to its end.
    #[inline(always)]
    fn finish_access(&self, kernel: impl Kernel, mut walk: Self::Access) -> (usize, usize) {
        loop {
            self.prepare_access(&walk);
            if self.advance_access(kernel, &mut walk) {
                return self.end_access(&walk);
            }
        }
    }

    /// The symbol at `position`, and its sorted position.
    #[inline]
    fn access(&self, position: usize) -> (usize, usize) {
        dispatch!(|kernel| self.finish_access(kernel, self.begin_access(position)))
    }

    /// The number of times that `symbol` occurs before `position`.
    #[inline]
    fn rank(&self, symbol: usize, position: usize) -> usize {
        if symbol >= self.alphabet_len() {
            return 0;
        }
        let walk = self.begin_rank(symbol, [position.min(self.count()); 2]);
        dispatch!(|kernel| self.finish_rank(kernel, walk))[0].wrapping_sub(self.starts()[symbol])
    }

    /// The position of the `symbol` that has `rank` others before it.
    fn select(&self, symbol: usize, rank: usize) -> Option<usize> {
        let &[start, end] = self.starts().get(symbol..)?.first_chunk()?;
        let sorted = start.checked_add(rank).filter(|&sorted| sorted < end)?;
        let range = self.range_holding(symbol, sorted);
        let ends = range.start + 1..range.end.min(self.count());
        Some(dispatch!(|kernel| {
            let sorted_at = |end| self.finish_rank(kernel, self.begin_rank(symbol, [end; 2]))[0];
            partition_point(ends, |end| sorted_at(end) <= sorted) - 1
        }))
    }
}

/// The number that lies as far from `low` towards `high` as `offset` does from 0 towards `len`.
#[inline(always)]
pub fn interpolate([low, high]: [usize; 2], offset: usize, len: usize) -> usize {
    low.wrapping_add(high.wrapping_sub(low).wrapping_mul(offset) / len)
}

/// The [`starts`](Walks::starts) of symbols that occur `counts` times.
pub(crate) fn starts_of(counts: &[usize]) -> Array<usize> {
    let mut starts = vec![0];
    for (symbol, count) in counts.iter().enumerate() {
        starts.push(starts[symbol] + count);
    }
    starts.into()
}

/// The stored [`starts`](Walks::starts), and the last of them.
pub(crate) fn load_starts(source: &Source) -> Result<(Array<usize>, usize), tersa_store::Error> {
    let starts: Array<usize> = source.array("starts")?;
    let fits = starts.len() <= MAX_ALPHABET_LEN + 1 && starts.first() == Some(&0);
    source.require(fits && starts.is_sorted(), "starts")?;
    let len = starts[starts.len() - 1];
    source.require(len <= MAX_LEN, "starts")?;
    Ok((starts, len))
}
