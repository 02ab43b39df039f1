//! Picking the samples from the suffix array.

use std::fmt::Debug;

use tersa_bits::{PackedIntsBuilder, dispatch, parallel, width_of};
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Slice, with_slice};

use super::{Inverse, Samples};
use crate::TASK_LEN;
use crate::marks::{BytesBuilder, Marks, Unary};

/// A row whose position is `number` times the distance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) row: usize,
    pub(crate) number: usize,
}

/// Collects the samples in the order of their rows.
#[derive(Debug)]
pub(crate) struct SamplesBuilder {
    distance: usize,
    len: usize,
    marks: BytesBuilder,
    positions: PackedIntsBuilder,
    rows: PackedIntsBuilder,
}

impl SamplesBuilder {
    pub(crate) fn new(len: usize, distance: usize) -> Self {
        let count = len.div_ceil(distance);
        Self {
            distance,
            len,
            marks: BytesBuilder::with_capacity(count, len),
            positions: PackedIntsBuilder::new(count, width_of(count as u64)),
            rows: PackedIntsBuilder::new(count.div_ceil(2), width_of(len as u64)),
        }
    }

    pub(crate) fn extend(&mut self, samples: &[Sample]) {
        for &Sample { row, number } in samples {
            self.positions.set(self.marks.count(), number as u64);
            self.marks.push(row);
            if number % 2 == 0 {
                self.rows.set(number / 2, row as u64);
            }
        }
    }

    pub(crate) fn finish<I: Inverse>(self) -> Samples<I> {
        let (positions, marks) = (self.positions.finish(), self.marks.finish(self.len));
        let marks = if I::IS_SMALL {
            Marks::Unary(Unary::new(&marks, self.len))
        } else {
            Marks::Bytes(marks)
        };
        let inverse = I::new(self.rows.finish(), &positions);
        Samples { distance: self.distance, marks, positions, inverse }
    }
}

/// The samples at this `distance` in a `block` of the suffix array that starts at `first_row`, picked on all threads.
pub(crate) fn pick(block: Slice<'_>, first_row: usize, distance: usize) -> Vec<Sample> {
    let tasks = (first_row..).step_by(TASK_LEN).zip(block.chunks(TASK_LEN));
    let picked = parallel::map(tasks, |(first_row, task)| {
        let mut samples = Vec::new();
        with_slice!(task, |positions| for_each_multiple(
            positions,
            0,
            distance,
            |index, number| {
                samples.push(Sample { row: first_row + index, number });
            }
        ));
        samples
    });
    picked.concat()
}

/// Calls `visit` with the index and the quotient for each of `offsets` that is a multiple of `distance` once `start` is added.
#[inline(always)]
pub(crate) fn for_each_multiple<O: Letter>(
    offsets: &[O],
    start: usize,
    distance: usize,
    mut visit: impl FnMut(usize, usize),
) {
    // The mask spares nearly all divisions at the usual distances, and the compiler tests a whole chunk with it at once.
    const CHUNK_LEN: usize = 128;
    let mask = (1u32 << distance.trailing_zeros().min(31)) - 1;
    for (first, chunk) in (0..).step_by(CHUNK_LEN).zip(offsets.chunks(CHUNK_LEN)) {
        let mut flags = [0u8; CHUNK_LEN];
        for (flag, offset) in flags.iter_mut().zip(chunk) {
            *flag = u8::from((start as u32).wrapping_add(offset.index() as u32) & mask == 0);
        }
        let mut ones = dispatch!(|kernel| kernel.match_bytes(&flags, 1));
        while ones != 0 {
            let index = ones.trailing_zeros() as usize;
            let position = start + chunk[index].index();
            if position.is_multiple_of(distance) {
                visit(first + index, position / distance);
            }
            ones &= ones - 1;
        }
    }
}
