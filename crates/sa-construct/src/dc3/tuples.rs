//! Sorting positions by short tuples of integers, and naming the tuples.

use std::ops::Range;

use tersa_bits::memory::{LOOKAHEAD, huge_zeroed};
use tersa_bits::parallel;

use crate::offset::{Offset, Shared, TASK_LEN, counts_to_starts, tabulate, tasks};
use crate::radix::{self, Record};

/// Positions in the order of their tuples. Neighbours have equal keys exactly if their tuples are
/// equal.
pub(super) struct SortedTuples<O>(Vec<Record<O>>);

impl<O: Offset> SortedTuples<O> {
    /// Sorts `position(i)` for each `i` below `len`. `field(position, k)` has `widths[k]` bits.
    pub(super) fn new<const N: usize>(
        len: usize,
        position: impl Fn(usize) -> usize + Sync,
        widths: [u32; N],
        field: impl Fn(usize, usize) -> u64 + Sync,
    ) -> Self {
        let tuples = Tuples { widths, field };
        let fields = tuples.fields_from(0);
        let mut records = radix::sorted(len, widths[fields.clone()].iter().sum(), |index| {
            let position = position(index);
            Record { key: tuples.key(position, &fields), position: O::from_index(position) }
        });
        if fields.end < N {
            tuples.break_ties_in_parallel(&mut records, fields.end);
        }
        Self(records)
    }

    pub(super) fn are_distinct(&self) -> bool {
        // Where tuples repeat, this seldom reads more than the first few.
        self.0.windows(2).all(|pair| !same_key(&pair[0], &pair[1]))
    }

    pub(super) fn into_positions(self) -> Vec<O> {
        tabulate(self.0.len(), |index| self.position(index))
    }

    /// For each position, at `place(position)`, the number of distinct smaller tuples.
    pub(super) fn into_names(self, place: impl Fn(usize) -> usize + Sync) -> Vec<O> {
        let len = self.0.len();
        let is_new = |index: usize| index > 0 && !same_key(&self.0[index - 1], &self.0[index]);
        let mut firsts = parallel::map(tasks(len), |task| task.filter(|&at| is_new(at)).count());
        counts_to_starts(&mut firsts, 0);

        let mut names = huge_zeroed(len);
        let shared = Shared::<O>::new(&mut names);
        parallel::for_each(tasks(len).zip(firsts), |(task, mut name)| {
            for index in task {
                shared.prefetch(place(self.position((index + LOOKAHEAD).min(len - 1))));
                name += usize::from(is_new(index));
                shared.set(place(self.position(index)), name);
            }
        });
        names
    }

    #[inline(always)]
    fn position(&self, index: usize) -> usize {
        { self.0[index].position }.index()
    }
}

struct Tuples<const N: usize, F> {
    widths: [u32; N],
    field: F,
}

impl<const N: usize, F: Fn(usize, usize) -> u64 + Sync> Tuples<N, F> {
    /// As many fields from `first` on as fit into a key.
    fn fields_from(&self, first: usize) -> Range<usize> {
        let fits = |&end: &usize| self.widths[first..end].iter().sum::<u32>() <= u64::BITS;
        first..(first..=N).rfind(fits).unwrap_or(N)
    }

    #[inline(always)]
    fn key(&self, position: usize, fields: &Range<usize>) -> u64 {
        let fields = (0..N).filter(|field| fields.contains(field));
        fields.fold(0, |key, field| key << self.widths[field] | (self.field)(position, field))
    }

    fn break_ties_in_parallel<O: Offset>(&self, records: &mut [Record<O>], first_field: usize) {
        let (mut rest, mut tasks) = (records, Vec::new());
        while let Some(last) = rest[..TASK_LEN.min(rest.len())].last().copied() {
            let len = rest.partition_point(|record| { record.key } <= { last.key });
            tasks.extend(rest.split_off_mut(..len));
        }
        parallel::for_each(tasks.into_iter().enumerate(), |(task, records)| {
            // Alternating top bits keep the keys of neighbouring tasks apart.
            let mut label = (task as u64) << 63;
            self.break_ties(records, first_field, &mut label, &mut Vec::new());
        });
    }

    /// Sorts each run of equal keys by the fields from `first_field` on. Then gives each run of
    /// equal tuples the next `label` as its key.
    fn break_ties<O: Offset>(
        &self,
        records: &mut [Record<O>],
        first_field: usize,
        label: &mut u64,
        buffer: &mut Vec<Record<O>>,
    ) {
        let fields = self.fields_from(first_field);
        // Fetching all keys in one loop lets their cache misses overlap.
        let tied = records.chunk_by(same_key).filter(|run| run.len() > 1 && !fields.is_empty());
        let positions: Vec<O> = tied.flatten().map(|record| record.position).collect();
        let keys: Vec<u64> = positions.iter().map(|at| self.key(at.index(), &fields)).collect();
        let mut keys = keys.into_iter();
        for run in records.chunk_by_mut(same_key) {
            if run.len() > 1 && !fields.is_empty() {
                for (record, key) in run.iter_mut().zip(&mut keys) {
                    record.key = key;
                }
                radix::sort(run, buffer);
                self.break_ties(run, fields.end, label, buffer);
            } else {
                for record in run {
                    record.key = *label;
                }
                *label += 1;
            }
        }
    }
}

#[inline(always)]
fn same_key<O>(first: &Record<O>, second: &Record<O>) -> bool {
    let keys = (first.key, second.key);
    keys.0 == keys.1
}
