//! The rows of the most frequent strings whose length is a multiple of three.
//!
//! They form a trie that grows to the left, three symbols at a time, and its edges are in a hash table. The
//! search for `of the ` finds `he ` under the root and `f t` under that, and goes on from their rows.

mod build;

use bytemuck::{Pod, Zeroable};
use tersa_bits::internal::{Chains, interleave};
use tersa_bits::memory::prefetch;
use tersa_store::Array;

use crate::fm::search::Search;

const STRIDE: usize = 3;

const ROW_BITS: u32 = 39;
/// The root's number. The entries follow, so that no key is zero.
const ROOT: usize = 1;
const BUCKET_LEN: usize = 4;

/// A cache line of entries. From its highest bits down, an entry has a [`Key`], the end of the
/// string's rows, and their first row. An unused entry is zero.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Bucket([u128; BUCKET_LEN]);

/// An edge of the trie: the number of its parent in the high bits, and its three symbols in the low.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    #[inline(always)]
    fn new(parent: usize, [first, second, third]: [u8; STRIDE]) -> Self {
        Self((parent as u64) << 24 | u64::from(u32::from_le_bytes([first, second, third, 0])))
    }

    #[inline(always)]
    fn bucket(self, count: usize) -> usize {
        let hash = self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(hash) * count as u128) >> 64) as usize
    }
}

#[derive(Debug, Clone)]
pub(in crate::fm) struct Frequent {
    pub(super) buckets: Array<Bucket>,
    /// The number of rows.
    pub(super) len: usize,
}

impl Frequent {
    #[inline(always)]
    pub(super) fn enter<'p>(&self, pattern: &'p [u8]) -> Search<'p> {
        let mut search = Search { bounds: [0, self.len], rest: pattern };
        let mut key = self.next_key(ROOT, pattern);
        while let Some(next) = key {
            key = self.follow(next, &mut search);
        }
        search
    }

    #[inline(always)]
    pub(super) fn enter_many<'p>(&self, patterns: &[&'p [u8]]) -> Vec<Search<'p>> {
        let start = |&rest: &&'p [u8]| Search { bounds: [0, self.len], rest };
        let mut searches: Vec<Search<'p>> = patterns.iter().map(start).collect();
        interleave(&mut Descents { table: self, searches: &mut searches, started: 0 });
        searches
    }

    /// The key for the end of `rest` under `parent`. Starts to fetch its bucket.
    #[inline(always)]
    fn next_key(&self, parent: usize, rest: &[u8]) -> Option<Key> {
        let key = Key::new(parent, *rest.last_chunk()?);
        prefetch(&self.buckets, key.bucket(self.buckets.len()));
        Some(key)
    }

    /// Moves `search` along the edge with this `key`, if there is one, and returns the next key.
    #[inline(always)]
    fn follow(&self, key: Key, search: &mut Search<'_>) -> Option<Key> {
        let bucket = key.bucket(self.buckets.len());
        let entries = &self.buckets.get(bucket)?.0;
        let is_it = |slot: usize| u32::from((entries[slot] >> (2 * ROW_BITS)) as u64 == key.0);
        let slot =
            (0..BUCKET_LEN).fold(0, |found, slot| found | is_it(slot) << slot).trailing_zeros();
        let bounds = bounds_of(*entries.get(slot as usize)?);
        *search = Search { bounds, rest: search.rest.split_last_chunk::<STRIDE>()?.0 };
        self.next_key(number_of(bucket, slot as usize), search.rest)
    }
}

#[inline(always)]
fn number_of(bucket: usize, slot: usize) -> usize {
    ROOT + 1 + bucket * BUCKET_LEN + slot
}

#[inline(always)]
fn bounds_of(entry: u128) -> [usize; 2] {
    [entry, entry >> ROW_BITS].map(|bits| bits as usize % (1 << ROW_BITS))
}

struct Descents<'a, 'p> {
    table: &'a Frequent,
    searches: &'a mut [Search<'p>],
    started: usize,
}

impl Chains for Descents<'_, '_> {
    /// The number of a search, and its next key.
    type Lane = (usize, Key);
    const RESUMES_AT_ONCE: bool = true;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        loop {
            let rest = self.searches.get(self.started)?.rest;
            self.started += 1;
            if let Some(key) = self.table.next_key(ROOT, rest) {
                return Some((self.started - 1, key));
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, _: &mut Self::Lane) -> bool {
        true
    }

    #[inline(always)]
    fn resume(&mut self, (number, key): &mut Self::Lane) -> bool {
        let Some(next) = self.table.follow(*key, &mut self.searches[*number]) else { return false };
        *key = next;
        true
    }
}
