//! Merging the sample with the other suffixes.

use tersa_bits::memory::{huge_zeroed, prefetch_far};
use tersa_bits::{parallel, partition_point};

use super::{Level, slot, symbol};
use crate::offset::{Offset, TASK_LEN};
use crate::symbol::Letter;

/// Two lists advance at once, and each item takes two cache lines.
const LOOKAHEAD: usize = 16;

/// Each task finds by binary search how much of either list comes before its part of the output.
pub(super) fn merge<L: Letter, O: Offset>(
    level: &Level<L, O>,
    sample: &[O],
    others: &[O],
) -> Vec<O> {
    let split = |rows: usize| {
        let choices = rows.saturating_sub(others.len())..rows.min(sample.len());
        let taken = partition_point(choices, |taken| {
            level.precedes(sample[taken].index(), others[rows - taken - 1].index())
        });
        (taken, rows - taken)
    };
    let mut merged = huge_zeroed(sample.len() + others.len());
    parallel::for_each(merged.chunks_mut(TASK_LEN).enumerate(), |(task, output)| {
        let (start, end) = (split(task * TASK_LEN), split(task * TASK_LEN + output.len()));
        merge_part(level, &sample[start.0..end.0], &others[start.1..end.1], output);
    });
    merged
}

fn merge_part<L: Letter, O: Offset>(
    level: &Level<L, O>,
    sample: &[O],
    others: &[O],
    output: &mut [O],
) {
    let (mut left, mut right) = (0, 0);
    while left < sample.len() && right < others.len() {
        if level.precedes(sample[left].index(), others[right].index()) {
            level.prefetch(sample.get(left + LOOKAHEAD));
            output[left + right] = sample[left];
            left += 1;
        } else {
            level.prefetch(others.get(right + LOOKAHEAD));
            output[left + right] = others[right];
            right += 1;
        }
    }
    let rest = if left < sample.len() { &sample[left..] } else { &others[right..] };
    output[left + right..].copy_from_slice(rest);
}

impl<L: Letter, O: Offset> Level<'_, L, O> {
    /// Whether the suffix at `sampled` is smaller than the one at `other`, a multiple of 3.
    #[inline(always)]
    fn precedes(&self, sampled: usize, other: usize) -> bool {
        // Both reach the sample after one symbol, or after two.
        let step = sampled % 3;
        let head = |position: usize| {
            let [first, last] = [0, step - 1].map(|skip| symbol(self.text, position + skip));
            u128::from(first) << 64 | u128::from(last)
        };
        let (ours, theirs) = (head(sampled), head(other));
        (ours < theirs) | (ours == theirs) & (self.rank(sampled + step) < self.rank(other + step))
    }

    #[inline(always)]
    fn prefetch(&self, position: Option<&O>) {
        if let Some(position) = position.map(|position| position.index()) {
            prefetch_far(self.text, position);
            prefetch_far(self.ranks, slot(position + 1));
        }
    }
}
