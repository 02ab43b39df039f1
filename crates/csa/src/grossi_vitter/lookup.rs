//! From a row to its position: successors to a kept row, a jump to the next stored level, and so on
//! down to the last. On the way back each step is undone, which is one subtraction in all.

use tersa_bits::dispatch;
use tersa_bits::internal::Kernel;

use super::levels::{Levels, Upper, inverse_distance};
use crate::engine::Lookup;
use crate::psi::{Forward, Positioner};

/// The lookups of a batch that go through each stage together.
const BATCH_LEN: usize = 64;

/// A lookup under way.
#[derive(Debug, Clone, Copy)]
struct Descent {
    row: usize,
    /// How far the steps so far have led in the text.
    ahead: usize,
    /// The depth of the last step.
    depth: u32,
}

impl Descent {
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
        let (mut descent, mut steps) = (Descent::new(row), 0);
        for level in &self.upper {
            // Only a damaged index fails to reach a kept row in this many turns.
            for _ in 0..1 << level.jump {
                visit(level.depth, descent.row);
                self.prefetch_first(level, descent.row);
                self.prefetch_second(level, descent.row);
                let index = match self.index_of_successor(kernel, level, descent.row) {
                    Ok(index) => index,
                    Err(next_row) => {
                        descent.row = next_row;
                        break;
                    }
                };
                self.prefetch_successor(level, index);
                descent.step_to(self.successor(kernel, level, index), level);
                steps += 1;
                if level.steps_down() {
                    break;
                }
            }
        }
        visit(self.last_depth, descent.row);
        Lookup { position: self.position(descent), steps }
    }

    /// Takes all `descents` through `level`, in rounds. In a round, each that stands on a kept row moves to
    /// the next level, and each other one takes a step. The loops over a batch are the reads of that
    /// round, and each loop prefetches for the next.
    #[inline(always)]
    fn descend(&self, kernel: impl Kernel, level: &Upper, descents: &mut [Descent]) {
        let (mut walking, mut stepping): (Vec<usize>, _) =
            ((0..descents.len()).collect(), Vec::new());
        for _ in 0..if level.steps_down() { 1 } else { 1 << level.jump } {
            for batch in walking.chunks(BATCH_LEN) {
                for &number in batch {
                    self.prefetch_first(level, descents[number].row);
                }
                for &number in batch {
                    self.prefetch_second(level, descents[number].row);
                }
                let earlier = stepping.len();
                for &number in batch {
                    let found = self.index_of_successor(kernel, level, descents[number].row);
                    descents[number].row = found.unwrap_or_else(|next_row| next_row);
                    if found.is_ok() {
                        stepping.push(number);
                    }
                }
                for &number in &stepping[earlier..] {
                    self.prefetch_successor(level, descents[number].row);
                }
                for &number in &stepping[earlier..] {
                    let row = self.successor(kernel, level, descents[number].row);
                    descents[number].step_to(row, level);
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
        if let Some(successors) = &level.successors {
            successors.prefetch_bits(index);
        }
    }

    /// The position at which a descent began, once it has reached the last level. If it has gone round
    /// the ring to position 0, then its last step left from the end of that step's level.
    #[inline(always)]
    fn position(&self, descent: Descent) -> usize {
        let reached = self.last.at(descent.row) << self.last_depth;
        let end = self.psi.len().next_multiple_of(1 << descent.depth);
        reached.checked_sub(descent.ahead).unwrap_or(end.wrapping_sub(descent.ahead))
    }
}

impl Positioner for Levels {
    #[inline(always)]
    fn stepper(&self) -> Forward<'_> {
        Forward { psi: &self.psi, rows: &self.inverse, distance: inverse_distance(self.last_depth) }
    }

    fn lookup(&self, row: usize) -> Lookup {
        dispatch!(|kernel| self.trace(kernel, row, |_, _| {}))
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        let mut descents: Vec<Descent> = rows.iter().copied().map(Descent::new).collect();
        for level in &self.upper {
            dispatch!(|kernel| self.descend(kernel, level, &mut descents));
        }
        for (rows, descents) in rows.chunks_mut(BATCH_LEN).zip(descents.chunks(BATCH_LEN)) {
            for descent in descents {
                self.last.prefetch(descent.row);
            }
            for (row, &descent) in rows.iter_mut().zip(descents) {
                *row = self.position(descent);
            }
        }
    }
}
