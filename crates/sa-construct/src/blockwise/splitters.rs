//! The suffixes that divide the rows into buckets. Bucket b has the suffixes with b splitters up to them.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;
use tersa_bits::internal::partition_point;

use crate::packed_text::{PackedText, WINDOW_BITS};

/// A bucket of this many suffixes stays in the second-level cache with their lines of the text.
const BUCKET_LEN: usize = 1 << 13;
/// With more, dealing would miss the cache.
const MAX_BUCKETS: usize = 1 << 16;
/// The suffixes that are drawn for each splitter.
const OVERSAMPLING: usize = 8;
/// The binary searches that run side by side.
pub(super) const LANES: usize = 8;

/// The order of the suffixes at two positions.
pub(super) trait Compare: Fn(usize, usize) -> Ordering + Copy + Sync {}
impl<F: Fn(usize, usize) -> Ordering + Copy + Sync> Compare for F {}

pub(super) struct Splitters<'a> {
    text: &'a PackedText,
    positions: Vec<usize>,
}

impl<'a> Splitters<'a> {
    /// Splits the suffixes at `position(i)` for each `i` below `count`.
    pub(super) fn draw(
        text: &'a PackedText,
        count: usize,
        position: impl Fn(usize) -> usize,
        compare: impl Compare,
    ) -> Self {
        let draws = 0..(count / BUCKET_LEN).min(MAX_BUCKETS) * OVERSAMPLING;
        let mut random = fastrand::Rng::with_seed(0);
        let mut drawn: Vec<usize> = draws.map(|_| position(random.usize(..count))).collect();
        drawn.par_sort_unstable_by(|&one, &other| compare(one, other));
        Self { text, positions: drawn.into_iter().step_by(OVERSAMPLING).skip(1).collect() }
    }

    pub(super) fn bucket_count(&self) -> usize {
        self.positions.len() + 1
    }

    /// The splitters at the ends of `buckets` and between them.
    pub(super) fn around(&self, buckets: Range<usize>) -> Block<'_> {
        let first = buckets.start.saturating_sub(1);
        let positions = &self.positions[first..buckets.end.min(self.positions.len())];
        let mut keys: Vec<u128> = positions.iter().map(|&at| key(self.text, at)).collect();
        let window = |splitter: usize| {
            Some(self.text.window(self.text.start(*self.positions.get(splitter)?)))
        };
        let lowest = window(buckets.start.wrapping_sub(1)).unwrap_or(0);
        let highest = window(buckets.end - 1).unwrap_or(u64::MAX) | u64::MAX >> WINDOW_BITS;
        let ends = keys.iter().map(|key| keys.partition_point(|other| other <= key)).collect();
        keys.resize((keys.len() + 1).next_power_of_two(), u128::MAX);
        let (len, skipped) = (buckets.len(), buckets.start - first);
        Block { len, lowest, highest, skipped, positions, keys, ends }
    }
}

/// Consecutive buckets, which it numbers from 0.
pub(super) struct Block<'a> {
    pub(super) len: usize,
    /// The first 64 bits of all its suffixes are between these.
    pub(super) lowest: u64,
    pub(super) highest: u64,
    /// The splitters before its first bucket: one, unless that is the first of all.
    skipped: usize,
    positions: &'a [usize],
    /// The start of each splitter, padded to a power of two with what no suffix starts with.
    keys: Vec<u128>,
    /// For each splitter, the end of those with its key.
    ends: Vec<usize>,
}

impl Block<'_> {
    /// The bucket of each suffix, or a number beyond them if it is in another block.
    #[inline(always)]
    pub(super) fn buckets_of(
        &self,
        text: &PackedText,
        positions: [usize; LANES],
        compare: impl Compare,
    ) -> [usize; LANES] {
        let (mut keys, mut below) = ([0; LANES], [0; LANES]);
        for lane in 0..LANES {
            keys[lane] = key(text, positions[lane]);
        }
        let mut step = self.keys.len() / 2;
        while step > 0 {
            for (below, &key) in below.iter_mut().zip(&keys) {
                *below += select_unpredictable(self.keys[*below + step - 1] < key, step, 0);
            }
            step /= 2;
        }
        for (lane, below) in below.iter_mut().enumerate() {
            if self.keys[*below] == keys[lane] {
                let is_before = |at: usize| compare(self.positions[at], positions[lane]).is_le();
                *below = partition_point(*below..self.ends[*below], is_before);
            }
            *below = below.wrapping_sub(self.skipped);
        }
        below
    }
}

/// The first two windows of the suffix at `position`.
#[inline(always)]
fn key(text: &PackedText, position: usize) -> u128 {
    let start = text.start(position);
    u128::from(text.window(start)) << 64 | u128::from(text.window(start + WINDOW_BITS))
}
