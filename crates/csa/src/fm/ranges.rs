//! Lookups that walk together, as ranges of rows.
//!
//! The rows of a frequent pattern are a range, and a step of LF takes those with the same symbol before them to a range again.
//! In a repeat that is nearly all of them. So a few ranks step the whole range, and one scan of the marks finds the rows that have
//! arrived. Those stay in their range, so that it has no holes.
//!
//! ```text
//! for each number of steps, from 0 on, for each range:
//!     if few of its rows are left, they go on alone, interleaved
//!     end the lookups whose rows are marked
//!     sort its lookups by their rows' symbols; those of each symbol are a range for the next step
//! ```

use std::ops::Range;

use tersa_bits::internal::{Kernel, MAX_SORTED_LEN};

use super::layouts::Bwt;
use crate::samples::{Arrival, Destinations, Inverse, Samples};

/// With fewer lookups, a range takes longer than they do alone.
const MIN_LOOKUPS: usize = 6;
/// The first lines of a range are fetched this many ranges before its turn.
const AHEAD: usize = 8;
/// Replaces a lookup's number once that lookup has ended.
const ENDED: u32 = u32::MAX;

/// The lookup with this `number`, which has reached `row`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Walk {
    pub(super) number: usize,
    pub(super) row: usize,
}

/// The rows from `first_row` on, whose lookups have their numbers in these `places` of a list.
#[derive(Debug, Clone)]
struct Together {
    first_row: usize,
    places: Range<usize>,
}

/// Walks from `rows` for as long as they form ranges. It returns the walks that must go on alone, whose `arrivals` have only
/// their steps so far.
#[inline(always)]
pub(super) fn walk_together<I: Inverse>(
    bwt: &impl Bwt,
    kernel: impl Kernel,
    samples: &Samples<I>,
    rows: &[usize],
    arrivals: &mut [Arrival],
) -> Vec<Walk> {
    let (mut ranges, mut alone) = cut_into_ranges(rows);
    if ranges.is_empty() {
        return alone;
    }
    let mut numbers = Vec::from_iter(0..rows.len() as u32);
    let (mut spare, mut next_ranges) = (vec![0; rows.len().min(MAX_SORTED_LEN)], Vec::new());
    for steps in 0..samples.distance() {
        // By now about `steps` in `distance` of a range's lookups have ended. It pays while enough are left.
        let min_len = MIN_LOOKUPS * samples.distance() / (samples.distance() - steps);
        for (turn, Together { first_row, places }) in ranges.iter().cloned().enumerate() {
            if let Some(later) =
                ranges.get(turn + AHEAD).filter(|later| later.places.len() >= min_len)
            {
                bwt.begin_access(later.first_row);
                samples.prefetch_first(later.first_row);
            }
            let numbers = &mut numbers[places.clone()];
            if numbers.len() >= min_len {
                samples.marks.for_each_within(first_row, numbers.len(), |mark, offset| {
                    let number = std::mem::replace(&mut numbers[offset], ENDED);
                    if number != ENDED {
                        arrivals[number as usize] = Arrival { mark, steps };
                    }
                });
                let mut push = |first_row: usize, part: Range<usize>| {
                    if !part.is_empty() {
                        let places = places.start + part.start..places.start + part.end;
                        next_ranges.push(Together { first_row, places });
                    }
                };
                if bwt.sort_by_symbol(kernel, first_row, [numbers, &mut spare], &mut push) {
                    continue;
                }
            }
            for (offset, &number) in
                numbers.iter().enumerate().filter(|(_, number)| **number != ENDED)
            {
                alone.push(Walk { number: number as usize, row: first_row.wrapping_add(offset) });
                arrivals[number as usize].steps = steps;
            }
        }
        if next_ranges.is_empty() {
            break;
        }
        std::mem::swap(&mut ranges, &mut next_ranges);
        next_ranges.clear();
    }
    alone
}

/// The ranges among `rows`, and the walks from the other rows.
fn cut_into_ranges(rows: &[usize]) -> (Vec<Together>, Vec<Walk>) {
    let (mut ranges, mut alone, mut first) = (Vec::new(), Vec::with_capacity(rows.len()), 0);
    let runs = rows.chunk_by(|row, next| row + 1 == *next);
    for run in runs.flat_map(|run| run.chunks(MAX_SORTED_LEN)) {
        if run.len() >= MIN_LOOKUPS && rows.len() < ENDED as usize {
            ranges.push(Together { first_row: run[0], places: first..first + run.len() });
        } else {
            alone.extend((first..).zip(run).map(|(number, &row)| Walk { number, row }));
        }
        first += run.len();
    }
    (ranges, alone)
}
