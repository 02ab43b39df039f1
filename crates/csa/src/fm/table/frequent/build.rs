//! Finding the frequent strings from samples of the BWT, and filling the table with them.

use std::cmp::Reverse;

use bytemuck::Zeroable;
use rayon::prelude::*;
use tersa_bits::dispatch;

use super::{BUCKET_LEN, Bucket, Frequent, Key, ROOT, ROW_BITS, STRIDE, bounds_of, number_of};
use crate::alphabet::Alphabet;
use crate::fm::layouts::Bwt;
use crate::fm::search;

const MAX_LEVELS: usize = 8;
/// Each doubling saves only half a step more.
const MAX_ENTRIES: usize = 1 << 20;
const SAMPLES_PER_ENTRY: usize = 4;
/// What a look at the table costs, in steps.
const PROBE_STEPS: f64 = 0.3;

impl Frequent {
    /// A table of at most so many `bits`. A string is left out if more frequent ones fill its bucket.
    pub(in crate::fm::table) fn new(alphabet: &Alphabet<u8>, bwt: &impl Bwt, bits: usize) -> Self {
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
    pub(in crate::fm::table) fn saved_steps(&self) -> f64 {
        let bounds = self.buckets.iter().flat_map(|bucket| bucket.0.map(bounds_of));
        let hits = bounds.map(|[start, end]| end - start).sum::<usize>() as f64 / self.len as f64;
        hits * STRIDE as f64 - (hits + 1.0) * PROBE_STEPS
    }
}

impl Key {
    fn parent(self) -> usize {
        (self.0 >> 24) as usize
    }

    fn symbols(self) -> [u8; STRIDE] {
        [0, 8, 16].map(|shift| (self.0 >> shift) as u8)
    }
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
