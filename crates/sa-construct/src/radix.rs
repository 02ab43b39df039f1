//! A parallel radix sort of positions by 64-bit keys, from the most significant digit.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use tersa_bits::internal::thread_count;
use tersa_bits::memory::huge_zeroed;
use tersa_bits::{parallel, width_of};

use crate::offset::{Offset, TASK_LEN, counts_to_starts};

/// Up to here a comparison sort is faster. The bound is constant, so the time stays linear.
const SHORT: usize = 48;
/// Up to here records are moved through a buffer, which stays in the cache.
const BUFFERED: usize = 1 << 16;
const DIGIT_BITS: u32 = 11;

/// A position and its key.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Record<O> {
    pub(crate) key: u64,
    pub(crate) position: O,
}

/// `record(i)` for each `i` below `len`, sorted by keys of `key_bits` bits. Each record is made
/// twice, to be counted and to be put straight into its bucket, so no second array is needed.
pub(crate) fn sorted<O: Offset>(
    len: usize,
    key_bits: u32,
    record: impl Fn(usize) -> Record<O> + Sync,
) -> Vec<Record<O>> {
    let digit_bits = DIGIT_BITS.min(width_of(len as u64 / 16)).min(key_bits);
    let digit = |record: Record<O>| record.key.unbounded_shr(key_bits - digit_bits) as usize;
    let task_len = len.div_ceil(4 * thread_count()).max(TASK_LEN);
    let tasks: Vec<Range<usize>> =
        (0..len).step_by(task_len).map(|start| start..len.min(start + task_len)).collect();
    let count = |task: &Range<usize>| histogram(task.clone().map(|i| digit(record(i))), digit_bits);
    let counts: Vec<Vec<usize>> = parallel::map(&tasks, count);

    // Each task gets its own share of each bucket, and fills those without a lock.
    let mut records = huge_zeroed(len);
    let mut rest = &mut records[..];
    let mut shares: Vec<Vec<_>> = tasks.iter().map(|_| Vec::new()).collect();
    for bucket in 0..1 << digit_bits {
        for (share, counts) in shares.iter_mut().zip(&counts) {
            share.push(rest.split_off_mut(..counts[bucket]).unwrap_or_default().iter_mut());
        }
    }
    parallel::for_each(tasks.into_iter().zip(shares), |(task, mut share)| {
        for record in task.map(&record) {
            *share[digit(record)].next().expect("the record was counted") = record;
        }
    });
    let total = |bucket: usize| counts.iter().map(|counts| counts[bucket]).sum();
    sort_in_parallel(&mut records, &Vec::from_iter((0..1 << digit_bits).map(total)));
    records
}

/// Sorts `records` by key. `buffer` is work space.
pub(crate) fn sort<O: Offset>(records: &mut [Record<O>], buffer: &mut Vec<Record<O>>) {
    if records.len() <= SHORT {
        return records.sort_unstable_by_key(|record| record.key);
    }
    // The digit starts at the first bit in which the keys differ.
    let first = records[0].key;
    let key_bits = width_of(records.iter().fold(0, |bits, record| bits | (record.key ^ first)));
    if key_bits == 0 {
        return;
    }
    let wanted = if records.len() > BUFFERED { 8 } else { width_of(records.len() as u64 / 4) };
    let digit_bits = wanted.min(DIGIT_BITS).min(key_bits);
    let digit =
        |record: &Record<O>| (record.key >> (key_bits - digit_bits)) as usize % (1 << digit_bits);
    let counts = histogram(records.iter().map(digit), digit_bits);
    let mut next = counts.clone();
    counts_to_starts(&mut next, 0);

    if records.len() > BUFFERED {
        distribute_in_place(records, &counts, &mut next, digit);
        return sort_in_parallel(records, &counts);
    }
    buffer.clear();
    buffer.extend_from_slice(records);
    for record in buffer.iter() {
        let place = &mut next[digit(record)];
        records[*place] = *record;
        *place += 1;
    }
    for (end, count) in next.into_iter().zip(counts).filter(|&(_, count)| count > 1) {
        sort(&mut records[end - count..end], buffer);
    }
}

/// Sorts each bucket of `records`, whose lengths are `lens`.
fn sort_in_parallel<O: Offset>(mut records: &mut [Record<O>], lens: &[usize]) {
    let mut buckets: Vec<_> = lens.iter().filter_map(|&len| records.split_off_mut(..len)).collect();
    parallel::for_each(buckets.chunks_mut(4), |buckets| {
        let mut buffer = Vec::new();
        for bucket in buckets {
            sort(bucket, &mut buffer);
        }
    });
}

/// Every swap puts one record into its bucket. Sweeping the unfinished places, instead of following
/// one cycle, keeps the swaps independent of each other.
fn distribute_in_place<T>(
    items: &mut [T],
    counts: &[usize],
    next: &mut [usize],
    digit: impl Fn(&T) -> usize,
) {
    let mut open: Vec<(usize, usize)> =
        (0..counts.len()).map(|bucket| (bucket, next[bucket] + counts[bucket])).collect();
    while open.len() > 1 {
        open.retain(|&(bucket, end)| {
            for place in next[bucket]..end {
                let home = &mut next[digit(&items[place])];
                items.swap(place, *home);
                *home += 1;
            }
            next[bucket] < end
        });
    }
}

fn histogram(digits: impl Iterator<Item = usize>, digit_bits: u32) -> Vec<usize> {
    let mut counts = vec![0; 1 << digit_bits];
    for digit in digits {
        counts[digit] += 1;
    }
    counts
}
