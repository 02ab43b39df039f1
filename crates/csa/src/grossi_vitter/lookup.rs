//! From a row to its position: successors to a kept row, a jump to the next stored level, and so on
//! down to the last. On the way back each step is undone, which is one subtraction in all.

use tersa_bits::dispatch;
use tersa_bits::internal::Kernel;

use super::levels::{Levels, Upper, inverse_distance};
use crate::engine::Lookup;
use crate::psi::{Positioner, Walker};

/// The lookups of a batch that go through each stage together.
const WAVE_LEN: usize = 64;

/// A lookup under way.
#[derive(Debug, Clone, Copy)]
struct Trip {
    row: usize,
    /// How far the steps so far have led in the text.
    ahead: usize,
    /// The depth of the last step.
    depth: u32,
}

impl Trip {
    fn new(row: usize) -> Self {
        Self { row, ahead: 0, depth: 0 }
    }

    #[inline(always)]
    fn step_to(&mut self, row: usize, level: &Upper) {
        *self = Self { row, ahead: self.ahead + (1 << level.depth), depth: level.depth };
    }
}

impl Upper {
    /// Whether a step leads straight to a row of the next level.
    #[inline(always)]
    fn steps_down(&self) -> bool {
        self.jump == 1 && self.depth > 0
    }
}

impl Levels {
    /// Looks `row` up, and calls `visit` with the depth and the row of each stop on the way.
    #[inline(always)]
    pub(super) fn trace(
        &self,
        kernel: impl Kernel,
        row: usize,
        mut visit: impl FnMut(u32, usize),
    ) -> Lookup {
        let (mut trip, mut steps) = (Trip::new(row), 0);
        for level in &self.upper {
            // Only a damaged index fails to reach a kept row in this many turns.
            for _ in 0..1 << level.jump {
                visit(level.depth, trip.row);
                self.prefetch_first(level, trip.row);
                self.prefetch_second(level, trip.row);
                let index = match self.index_of_successor(kernel, level, trip.row) {
                    Ok(index) => index,
                    Err(next_row) => {
                        trip.row = next_row;
                        break;
                    }
                };
                self.prefetch_successor(level, index);
                trip.step_to(self.successor(kernel, level, index), level);
                steps += 1;
                if level.steps_down() {
                    break;
                }
            }
        }
        visit(self.last_depth, trip.row);
        Lookup { position: self.position(trip), steps }
    }

    /// Takes all `trips` through `level`. Each stage prefetches for the next.
    #[inline(always)]
    fn descend(&self, kernel: impl Kernel, level: &Upper, trips: &mut [Trip]) {
        let (mut walking, mut stepping): (Vec<usize>, _) = ((0..trips.len()).collect(), Vec::new());
        for _ in 0..if level.steps_down() { 1 } else { 1 << level.jump } {
            for wave in walking.chunks(WAVE_LEN) {
                for &number in wave {
                    self.prefetch_first(level, trips[number].row);
                }
                for &number in wave {
                    self.prefetch_second(level, trips[number].row);
                }
                let earlier = stepping.len();
                for &number in wave {
                    let found = self.index_of_successor(kernel, level, trips[number].row);
                    trips[number].row = found.unwrap_or_else(|next_row| next_row);
                    stepping.extend(found.is_ok().then_some(number));
                }
                for &number in &stepping[earlier..] {
                    self.prefetch_successor(level, trips[number].row);
                }
                for &number in &stepping[earlier..] {
                    let row = self.successor(kernel, level, trips[number].row);
                    trips[number].step_to(row, level);
                }
            }
            std::mem::swap(&mut walking, &mut stepping);
            stepping.clear();
        }
    }

    /// Where the successor of `row` is stored or, if it is kept, its row in the next level as `Err`.
    #[inline(always)]
    fn index_of_successor(
        &self,
        kernel: impl Kernel,
        level: &Upper,
        row: usize,
    ) -> Result<usize, usize> {
        match level.kept.rank(kernel, row) {
            Ok(next_row) => Err(next_row),
            Err(_) if level.depth == 0 => Ok(row),
            Err(kept_before) => Ok(row.wrapping_sub(kept_before)),
        }
    }

    #[inline(always)]
    fn successor(&self, kernel: impl Kernel, level: &Upper, index: usize) -> usize {
        match &level.successors {
            Some(successors) => successors.get(kernel, index),
            None => self.psi.successor(kernel, index),
        }
    }

    /// The successor is fetched beside the marks, before it is known to be needed.
    #[inline(always)]
    fn prefetch_first(&self, level: &Upper, row: usize) {
        level.kept.prefetch(row);
        if level.depth == 0 {
            self.psi.prefetch_header(row);
        }
    }

    #[inline(always)]
    fn prefetch_second(&self, level: &Upper, row: usize) {
        let kept_before = level.kept.estimate_rank(row, level.jump);
        match &level.successors {
            Some(successors) => successors.prefetch_header(row.wrapping_sub(kept_before)),
            None => self.psi.prefetch_bits(row),
        }
    }

    #[inline(always)]
    fn prefetch_successor(&self, level: &Upper, index: usize) {
        level.successors.iter().for_each(|successors| successors.prefetch_bits(index));
    }

    /// Where a trip started that has reached the last level. If it has come round to position 0, its
    /// last step was the one from the end of its level.
    #[inline(always)]
    fn position(&self, trip: Trip) -> usize {
        let reached = self.last.at(trip.row) << self.last_depth;
        let end = self.psi.len().next_multiple_of(1 << trip.depth);
        reached.checked_sub(trip.ahead).unwrap_or(end.wrapping_sub(trip.ahead))
    }
}

impl Positioner for Levels {
    #[inline(always)]
    fn walker(&self) -> Walker<'_> {
        Walker { psi: &self.psi, rows: &self.inverse, distance: inverse_distance(self.last_depth) }
    }

    fn lookup(&self, row: usize) -> Lookup {
        dispatch!(|kernel| self.trace(kernel, row, |_, _| {}))
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        let mut trips: Vec<Trip> = rows.iter().copied().map(Trip::new).collect();
        for level in &self.upper {
            dispatch!(|kernel| self.descend(kernel, level, &mut trips));
        }
        for (rows, trips) in rows.chunks_mut(WAVE_LEN).zip(trips.chunks(WAVE_LEN)) {
            trips.iter().for_each(|trip| self.last.prefetch(trip.row));
            rows.iter_mut().zip(trips).for_each(|(row, &trip)| *row = self.position(trip));
        }
    }
}
