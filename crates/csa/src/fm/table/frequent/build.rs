//! Finding the frequent strings from samples of the BWT, and filling the table with them.

use std::cmp::Reverse;

use bytemuck::Zeroable;
use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::parallel;

use super::{BUCKET_LEN, Bucket, Frequent, Key, ROOT, ROW_BITS, STRIDE, bounds_of, number_of};
use crate::Rows;
use crate::alphabet::Alphabet;
use crate::fm::any_bwt::AnyBwt;

/// The rows or strings that one thread takes at a time.
const TASK_LEN: usize = 1 << 10;
/// The steps whose reads overlap.
const BATCH_LEN: usize = 32;
const MAX_LEVELS: usize = 8;
/// Each doubling of the table would save only half a step more.
const MAX_ENTRIES: usize = 1 << 20;
const SAMPLES_PER_ENTRY: usize = 4;
/// What a look at the table costs, in steps.
const PROBE_STEPS: f64 = 0.3;

impl Frequent {
    /// A table of at most so many `bits`. A string is left out if more frequent ones fill its bucket.
    pub(in crate::fm::table) fn new(
        alphabet: &Alphabet<u8>,
        bwt: &dyn AnyBwt,
        bits: usize,
    ) -> Self {
        let room = (bits / u128::BITS as usize).min(MAX_ENTRIES);
        let strings = candidates(alphabet, bwt, SAMPLES_PER_ENTRY * room);
        let mut buckets = vec![Bucket::zeroed(); room.min(2 * strings.len()) / BUCKET_LEN];
        // A parent is no rarer than its child, and was found before it.
        let mut order: Vec<usize> = (1..strings.len()).collect();
        in_pool(|| {
            order.par_sort_by_key(|&string| Reverse(strings[string].1[1] - strings[string].1[0]))
        });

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
        Self { buckets: buckets.into(), len: bwt.len() }
    }

    /// The steps that it is expected to save on a long pattern that is cut from the text.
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

/// The strings that are likely to be frequent, each with the bounds of its rows. The empty string is
/// the first, and a key names its parent by its place in this list.
///
/// From each of so many evenly spaced rows, a walk reads the text backward, three symbols at a time.
/// A string is a candidate if at least two walks have read it, and only those walks go on.
fn candidates(alphabet: &Alphabet<u8>, bwt: &dyn AnyBwt, samples: usize) -> Vec<(Key, [usize; 2])> {
    let mut strings = vec![(Key(0), [0, bwt.len()])];
    // For each walk, the string that it has read and the row that it has reached.
    let mut walks = Vec::from_iter((0..samples).map(|sample| (0, sample * (bwt.len() / samples))));
    for _ in 0..MAX_LEVELS {
        let read_all = |walks: &[(usize, usize)]| {
            Vec::from_iter(
                walks.chunks(BATCH_LEN).flat_map(|batch| read_back(alphabet, bwt, batch)),
            )
        };
        let mut read = Vec::with_capacity(walks.len());
        for task in parallel::map(walks.chunks(TASK_LEN), read_all) {
            read.extend(task);
        }
        in_pool(|| read.par_sort_unstable());

        let mut level = Vec::new();
        walks.clear();
        for group in read.chunk_by(|one, other| one.0 == other.0).filter(|group| group.len() > 1) {
            walks.extend(group.iter().map(|&(_, row)| (strings.len() + level.len(), row)));
            let key = group[0].0;
            level.push((key, strings[key.parent()].1));
        }
        // Each new string starts with the bounds of its parent, and takes three steps from there.
        parallel::for_each(level.chunks_mut(TASK_LEN), |task| {
            task.chunks_mut(BATCH_LEN).for_each(|batch| prepend_keys(alphabet, bwt, batch));
        });
        strings.extend(level);
    }
    strings
}

/// For each walk, reads the three symbols before the suffix in its row, unless one is a separator. Returns their key under the string of the
/// walk, and the row of the longer suffix.
fn read_back(
    alphabet: &Alphabet<u8>,
    bwt: &dyn AnyBwt,
    walks: &[(usize, usize)],
) -> Vec<(Key, usize)> {
    let mut rows = Vec::from_iter(walks.iter().map(|&(_, row)| row));
    let mut symbols = vec![[None; STRIDE]; walks.len()];
    for place in (0..STRIDE).rev() {
        for (number, (code, longer)) in bwt.steps_back(&rows).into_iter().enumerate() {
            (symbols[number][place], rows[number]) = (alphabet.symbol(code), longer);
        }
    }
    let mut read = Vec::with_capacity(walks.len());
    for ((&(string, _), symbols), row) in walks.iter().zip(symbols).zip(rows) {
        if let [Some(first), Some(second), Some(third)] = symbols {
            read.push((Key::new(string, [first, second, third]), row));
        }
    }
    read
}

/// Takes the bounds of each of `strings` on by the three symbols of its key.
fn prepend_keys(alphabet: &Alphabet<u8>, bwt: &dyn AnyBwt, strings: &mut [(Key, [usize; 2])]) {
    let mut steps = Vec::from_iter(strings.iter().map(|&(_, bounds)| (0, Rows::between(bounds))));
    for place in (0..STRIDE).rev() {
        for ((code, _), (key, _)) in steps.iter_mut().zip(&*strings) {
            *code = alphabet.code(key.symbols()[place]).expect("the symbol was read from the text");
        }
        bwt.steps(&mut steps);
    }
    for ((_, bounds), (_, rows)) in strings.iter_mut().zip(steps) {
        *bounds = rows.bounds();
    }
}
