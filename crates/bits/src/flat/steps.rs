//! Steps of backward search in a flat sequence.
//!
//! Each end of a range reads its own line, even if that is the same, since a branch on it would cost more. A step is so short
//! that batches have a loop of their own, which keeps no more than a step needs.

use super::{ASIDE, Flat, LINES_PER_GROUP};
use crate::arch::Kernel;
use crate::line::{DIGITS_PER_LINE, Line};
use crate::memory::prefetch;
use crate::searches::Searches;
use crate::walks::MAX_ALPHABET_LEN;

const LANES: usize = 48;

/// A step whose lines are being fetched.
#[derive(Debug, Clone, Copy, Default)]
pub struct Step {
    symbol: usize,
    lines: [usize; 2],
    offsets: [u32; 2],
}

impl Step {
    #[inline(always)]
    pub(super) fn begin(lines: &[Line], symbol: usize, [start, end]: [usize; 2]) -> Self {
        let (first, last) = (start / DIGITS_PER_LINE, end / DIGITS_PER_LINE);
        prefetch(lines, first);
        prefetch(lines, last);
        let offsets = [(start % DIGITS_PER_LINE) as u32, (end % DIGITS_PER_LINE) as u32];
        Self { symbol, lines: [first, last], offsets }
    }

    fn position(&self, end: usize) -> usize {
        self.lines[end] * DIGITS_PER_LINE + self.offsets[end] as usize
    }
}

impl Flat {
    /// The sorted positions at both ends of `step`. It gets its own lines and groups, so that a loop can keep them in registers.
    #[inline(always)]
    pub(super) fn take_step(
        &self,
        kernel: impl Kernel,
        arrays: (&[Line], &[[usize; 4]]),
        step: &Step,
    ) -> [usize; 2] {
        match both_sorted(kernel, arrays, self.digits[step.symbol % MAX_ALPHABET_LEN], step) {
            Some(bounds) => bounds,
            None => self.range_aside(step.symbol, step.position(0), step.position(1)).into(),
        }
    }

    /// See [`Walks::run_searches`](crate::walks::Walks::run_searches).
    #[inline(always)]
    pub(super) fn search_in_lanes<S: Searches>(&self, kernel: impl Kernel, searches: &mut S) {
        let (lines, groups) = (&self.lines[..], &self.groups[..]);
        let (mut lanes, mut len) = ([(S::State::default(), Step::default()); LANES], 0);
        while len < LANES
            && let Some((state, symbol, bounds)) = searches.start()
        {
            lanes[len] = (state, Step::begin(lines, symbol, bounds));
            len += 1;
        }
        while len > 0 {
            let mut idle = 0u64;
            for (lane, (state, step)) in lanes[..len].iter_mut().enumerate() {
                let bounds = self.take_step(kernel, (lines, groups), step);
                if let Some(symbol) = searches.resume(state, bounds) {
                    *step = Step::begin(lines, symbol, bounds);
                } else if let Some((next, symbol, bounds)) = searches.start() {
                    (*state, *step) = (next, Step::begin(lines, symbol, bounds));
                } else {
                    idle |= 1 << lane;
                }
            }
            while let Some(lane) = idle.checked_ilog2() {
                (idle, len) = (idle ^ 1 << lane, len - 1);
                lanes[lane as usize] = lanes[len];
            }
        }
    }
}

/// The sorted positions at both ends of a `step`, unless its `digit` is that of a rare symbol or a line is aside.
#[inline(always)]
fn both_sorted(
    kernel: impl Kernel,
    (lines, groups): (&[Line], &[[usize; 4]]),
    digit: u8,
    &Step { lines: [first, last], offsets, .. }: &Step,
) -> Option<[usize; 2]> {
    let base = |line: usize| groups.get(line / LINES_PER_GROUP)?.get(usize::from(digit)).copied();
    let bases = [base(first)?, base(last)?];
    let ranks =
        Line::rank_in_both(kernel, [lines.get(first)?, lines.get(last)?], digit.into(), offsets);
    let sorted =
        [bases[0].wrapping_add(ranks[0] as usize), bases[1].wrapping_add(ranks[1] as usize)];
    (ranks[0] | ranks[1] < ASIDE).then_some(sorted)
}
