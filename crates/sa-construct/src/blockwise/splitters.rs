//! The suffixes that divide the rows into buckets. A suffix belongs to bucket b if exactly b
//! splitters are smaller than it or equal to it.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::partition_point;

use super::cluster::Cluster;
use crate::packed_text::{KEY_BITS, PackedText, WINDOW_BITS};

/// A bucket of this many suffixes stays in the second-level cache with their lines of the text.
const BUCKET_LEN: usize = 1 << 13;
/// With more, dealing would miss the cache.
const MAX_BUCKETS: usize = 1 << 16;
/// The suffixes that are drawn for each splitter.
const OVERSAMPLING: usize = 8;
/// The binary searches that run side by side.
pub(super) const LANES: usize = 8;
/// From this many splitters with one key on, a suffix first tries the bucket of the last one like it.
const MIN_HINTED: usize = 8;

/// A total order of suffixes that agrees with that of their first bits.
pub(super) trait Order: Sync {
    fn compare(&self, text: &PackedText, one: usize, other: usize) -> Ordering;
}

pub(super) struct Splitters<'a> {
    text: &'a PackedText,
    order: &'a dyn Order,
    positions: Vec<usize>,
}

impl<'a> Splitters<'a> {
    /// Splits the suffixes at `position(i)` for each `i` below `count`.
    pub(super) fn draw(
        text: &'a PackedText,
        count: usize,
        position: fn(usize) -> usize,
        order: &'a dyn Order,
    ) -> Self {
        let draws = 0..(count / BUCKET_LEN).min(MAX_BUCKETS) * OVERSAMPLING;
        let mut random = fastrand::Rng::with_seed(0);
        let mut drawn: Vec<usize> = draws.map(|_| position(random.usize(..count))).collect();
        in_pool(|| drawn.par_sort_unstable_by(|&one, &other| order.compare(text, one, other)));
        Self { text, order, positions: drawn.into_iter().step_by(OVERSAMPLING).skip(1).collect() }
    }

    pub(super) fn bucket_count(&self) -> usize {
        self.positions.len() + 1
    }

    /// The splitters at the ends of `buckets` and between them.
    pub(super) fn around(&self, buckets: Range<usize>) -> Block<'_> {
        let Self { text, order, .. } = *self;
        let first = buckets.start.saturating_sub(1);
        let positions = &self.positions[first..buckets.end.min(self.positions.len())];
        let window =
            |splitter: usize| Some(text.window(text.start(*self.positions.get(splitter)?)));
        let lowest = window(buckets.start.wrapping_sub(1)).unwrap_or(0);
        let highest = window(buckets.end - 1).unwrap_or(u64::MAX) | u64::MAX >> WINDOW_BITS;

        let mut keys: Vec<u128> = positions.iter().map(|&at| text.key(text.start(at))).collect();
        let mut clusters = Vec::new();
        for equals in keys.chunk_by(u128::eq) {
            let places = clusters.len()..clusters.len() + equals.len();
            clusters.push(Cluster::new(text, positions, places.clone(), KEY_BITS));
            clusters.resize_with(places.end, Cluster::default);
        }
        keys.resize((keys.len() + 1).next_power_of_two(), u128::MAX);
        // The rank of a node's key in a complete search tree whose root is node 1.
        let in_order = |node: usize| {
            ((2 * node + 1) << (keys.len().ilog2() - node.ilog2() - 1)) - keys.len() - 1
        };
        let tree =
            [0].into_iter().chain((1..keys.len()).map(|node| keys[in_order(node)])).collect();
        let (len, skipped) = (buckets.len(), buckets.start - first);
        Block { text, order, len, lowest, highest, skipped, positions, keys, tree, clusters }
    }
}

/// Consecutive buckets, which it numbers from 0.
pub(super) struct Block<'a> {
    pub(super) text: &'a PackedText,
    order: &'a dyn Order,
    pub(super) len: usize,
    /// The first 64 bits of all its suffixes are between these.
    pub(super) lowest: u64,
    pub(super) highest: u64,
    /// The splitters before its first bucket: one, unless that is the first of all.
    skipped: usize,
    positions: &'a [usize],
    /// The start of each splitter, padded to a power of two with what no suffix starts with.
    keys: Vec<u128>,
    /// The keys as a search tree, in which node i has the children 2i and 2i + 1.
    tree: Vec<u128>,
    /// At the first splitter with each key, all that have it.
    clusters: Vec<Cluster>,
}

impl Block<'_> {
    /// The bucket of each suffix, or a number beyond them if it is in another block. `hints` has a
    /// place for each splitter.
    #[inline(always)]
    pub(super) fn buckets_of(
        &self,
        positions: [usize; LANES],
        hints: &mut [usize],
    ) -> [usize; LANES] {
        let (mut keys, mut nodes, tree) = ([0; LANES], [1; LANES], self.tree.as_slice());
        for (own, position) in keys.iter_mut().zip(positions) {
            *own = self.text.key(self.text.start(position));
        }
        for _ in 0..tree.len().ilog2() {
            for (node, &key) in nodes.iter_mut().zip(&keys) {
                *node = 2 * *node + usize::from(tree[*node & (tree.len() - 1)] < key);
            }
        }
        for (lane, node) in nodes.iter_mut().enumerate() {
            let mut below = *node - tree.len();
            if self.keys[below] == keys[lane] {
                below = self.among_equals(below, positions[lane], hints);
            }
            *node = below.wrapping_sub(self.skipped);
        }
        nodes
    }

    /// The number of splitters up to the suffix at `position`, which has the key of the splitter `first`.
    fn among_equals(&self, first: usize, position: usize, hints: &mut [usize]) -> usize {
        let is_before =
            |at: usize| self.order.compare(self.text, self.positions[at], position).is_le();
        let Range { start: first, end } = self.clusters[first].ties(self.text, position);
        if first == end {
            return first;
        }
        let hint = &mut hints[first];
        // In a periodic region, neighbours in the text are neighbours in the order too.
        let is_hinted = end - first >= MIN_HINTED
            && (first..=end).contains(hint)
            && (*hint == first || is_before(*hint - 1))
            && (*hint == end || !is_before(*hint));
        if !is_hinted {
            *hint = partition_point(first..end, is_before);
        }
        *hint
    }
}
