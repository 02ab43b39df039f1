//! The rows of the most frequent strings whose length is a multiple of three.
//!
//! They form a trie that grows to the left, three symbols at a time, and its edges are in a hash table. The
//! search for `of the ` finds `he ` under the root and `f t` under that, and goes on from their rows.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use tersa_bits::dispatch;
use tersa_bits::internal::{Chains, interleave, prefetch};
use tersa_store::internal::Array;

use crate::alphabet::Alphabet;
use crate::fm::layouts::Bwt;
use crate::fm::search::{self, Search};

const STRIDE: usize = 3;
const MAX_LEVELS: usize = 8;
/// Each doubling saves only half a step more.
const MAX_ENTRIES: usize = 1 << 20;
const SAMPLES_PER_ENTRY: usize = 4;
/// What a look at the table costs, in steps.
const PROBE_STEPS: f64 = 0.3;

const ROW_BITS: u32 = 39;
/// The root's number. The entries follow, so that no key is zero.
const ROOT: usize = 1;
const BUCKET_LEN: usize = 4;

/// A cache line of entries. From the top, each has a [`Key`], an end and a first row, or is zero.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Bucket([u128; BUCKET_LEN]);

/// The number of a parent, above the symbols that come before its string.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    #[inline(always)]
    fn new(parent: usize, [first, second, third]: [u8; STRIDE]) -> Self {
        Self((parent as u64) << 24 | u64::from(u32::from_le_bytes([first, second, third, 0])))
    }

    fn parent(self) -> usize {
        (self.0 >> 24) as usize
    }

    fn symbols(self) -> [u8; STRIDE] {
        [0, 8, 16].map(|shift| (self.0 >> shift) as u8)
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
    /// A table of at most so many `bits`. A string is left out if more frequent ones fill its bucket.
    pub(super) fn new(alphabet: &Alphabet<u8>, bwt: &impl Bwt, bits: usize) -> Self {
        let room = (bits / u128::BITS as usize).min(MAX_ENTRIES);
        let strings = candidates(alphabet, bwt, SAMPLES_PER_ENTRY * room);
        let mut buckets = vec![Bucket::zeroed(); room.min(2 * strings.len()) / BUCKET_LEN];
        // A parent is no rarer than its child, and was found before it.
        let mut order: Vec<usize> = (1..strings.len()).collect();
        order.par_sort_by_key(|&string| Reverse(strings[string].1[1] - strings[string].1[0]));

        let mut numbers = vec![None; strings.len()];
        numbers[0] = Some(ROOT);
        for string in order {
            let (key, [start, end]) = strings[string];
            numbers[string] = numbers[key.parent()].and_then(|parent| {
                let key = Key::new(parent, key.symbols());
                let bucket = key.bucket(buckets.len());
                let entries = &mut buckets.get_mut(bucket)?.0;
                let slot = entries.iter().position(|&entry| entry == 0)?;
                entries[slot] =
                    (u128::from(key.0) << ROW_BITS | end as u128) << ROW_BITS | start as u128;
                Some(number_of(bucket, slot))
            });
        }
        Self { buckets: buckets.into(), len: bwt.count() }
    }

    /// What it saves on a long pattern that is cut from the text.
    pub(super) fn saved_steps(&self) -> f64 {
        let bounds = self.buckets.iter().flat_map(|bucket| bucket.0.map(bounds_of));
        let hits = bounds.map(|[start, end]| end - start).sum::<usize>() as f64 / self.len as f64;
        hits * STRIDE as f64 - (hits + 1.0) * PROBE_STEPS
    }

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

/// The empty string, and those that come before at least two of so many evenly spaced rows, with their bounds.
/// A parent is given by its place in this list.
fn candidates(alphabet: &Alphabet<u8>, bwt: &impl Bwt, samples: usize) -> Vec<(Key, [usize; 2])> {
    let read_back = |&(string, mut row): &(usize, usize)| {
        let mut symbols = [0; STRIDE];
        for symbol in symbols.iter_mut().rev() {
            let (code, before) = bwt.access(row);
            (*symbol, row) = (alphabet.symbol(code)?, before);
        }
        Some((Key::new(string, symbols), row))
    };
    let mut strings = vec![(Key(0), [0, bwt.count()])];
    let mut walks =
        Vec::from_iter((0..samples).map(|sample| (0, sample * (bwt.count() / samples))));
    for _ in 0..MAX_LEVELS {
        let mut read: Vec<(Key, usize)> = walks.par_iter().filter_map(read_back).collect();
        read.par_sort_unstable();
        let groups = read.chunk_by(|one, other| one.0 == other.0).filter(|group| group.len() > 1);
        let mut keys = Vec::new();
        walks.clear();
        for group in groups {
            walks.extend(group.iter().map(|&(_, row)| (strings.len() + keys.len(), row)));
            keys.push(group[0].0);
        }
        let with_bounds = |key: Key| {
            let codes = key.symbols().into_iter().rev().filter_map(|symbol| alphabet.code(symbol));
            let step = |bounds, code| dispatch!(|kernel| search::step(bwt, kernel, code, bounds));
            (key, codes.fold(strings[key.parent()].1, step))
        };
        let level: Vec<_> = keys.into_par_iter().map(with_bounds).collect();
        strings.extend(level);
    }
    strings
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
        self.table.follow(*key, &mut self.searches[*number]).map(|next| *key = next).is_some()
    }
}
