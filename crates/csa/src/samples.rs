//! Samples of the suffix array and of its inverse, evenly spaced in the text.
//!
//! At distance 2, `banana#` keeps the positions 0, 2, 4 and 6:
//!
//! ```text
//! row              0  1  2  3  4  5  6
//! position         6  5  3  1  0  4  2
//! marked           x           x  x  x
//! position / 2     3           0  2  1
//! rows of 0 and 4  4  5
//! ```
//!
//! Because they are spaced in the text, a walk from any row meets a marked one in fewer steps than
//! the distance, whatever the text.

use std::fmt::Debug;

use tersa_bits::internal::Kernel;
use tersa_bits::memory::LOOKAHEAD;
use tersa_bits::{PackedInts, PackedIntsBuilder, parallel, width_of};
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Slice, with_slice};
use tersa_store::{Persist, Sections, Source};

use crate::TASK_LEN;
use crate::marks::{Marks, MarksBuilder};
use crate::options::MAX_SAMPLE;
use crate::shortcuts::Shortcuts;

#[derive(Debug, Clone)]
pub(crate) struct Samples<I = PackedInts> {
    distance: usize,
    pub(crate) marks: Marks,
    /// The position of each marked row, divided by the distance.
    positions: PackedInts,
    pub(crate) inverse: I,
}

/// The samples of the inverse suffix array: a way from every second sampled position to its row.
pub(crate) trait Inverse: Persist + Clone + Debug + Send + Sync {
    /// Makes it from the `rows` of those positions, or from the `positions` of the marked rows.
    fn new(rows: PackedInts, positions: &PackedInts) -> Self;

    /// The row of the position `number` times the inverse distance.
    fn row(samples: &Samples<Self>, number: usize) -> usize;

    /// Whether it can be that of an index of `len` rows.
    fn fits(&self, len: usize, distance: usize) -> bool;
}

/// The rows themselves.
impl Inverse for PackedInts {
    fn new(rows: PackedInts, _: &PackedInts) -> Self {
        rows
    }

    #[inline(always)]
    fn row(samples: &Samples<Self>, number: usize) -> usize {
        samples.inverse.at(number)
    }

    fn fits(&self, len: usize, distance: usize) -> bool {
        self.len() == len.div_ceil(2 * distance) && self.width() == width_of(len as u64)
    }
}

/// No rows are stored. The samples of the suffix array are a permutation, and inverting that gives
/// the marked row. It takes a quarter of the space, and about a dozen reads.
impl Inverse for Shortcuts {
    fn new(rows: PackedInts, positions: &PackedInts) -> Self {
        drop(rows);
        Self::new(positions)
    }

    fn row(samples: &Samples<Self>, number: usize) -> usize {
        samples.marks.select(samples.inverse.invert(&samples.positions, 2 * number))
    }

    fn fits(&self, _: usize, _: usize) -> bool {
        true
    }
}

/// A marked row that a walk has reached.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Arrival {
    /// The number of marked rows before it.
    pub(crate) mark: usize,
    pub(crate) steps: usize,
}

impl<I: Inverse> Samples<I> {
    #[inline(always)]
    pub(crate) fn distance(&self) -> usize {
        self.distance
    }

    /// The distance between the positions whose rows are stored.
    #[inline(always)]
    pub(crate) fn inverse_distance(&self) -> usize {
        2 * self.distance
    }

    /// The end of a walk that has reached `row` in so many `steps`, if the row is marked. Only in a
    /// damaged index does a walk take as many steps as the distance; it is then ended anywhere.
    #[inline(always)]
    pub(crate) fn arrival(&self, kernel: impl Kernel, row: usize, steps: usize) -> Option<Arrival> {
        let mark = self.marks.rank_if_member(kernel, row);
        mark.or((steps >= self.distance).then_some(0)).map(|mark| Arrival { mark, steps })
    }

    /// The position of the marked row that a walk has reached.
    #[inline(always)]
    pub(crate) fn position(&self, arrival: Arrival) -> usize {
        self.positions.at(arrival.mark).wrapping_mul(self.distance)
    }

    /// The positions of many arrivals, each with its steps, fetched ahead of their use.
    pub(crate) fn positions(&self, arrivals: &[Arrival]) -> impl Iterator<Item = (usize, usize)> {
        for early in arrivals.iter().take(LOOKAHEAD) {
            self.positions.prefetch(early.mark);
        }
        arrivals.iter().enumerate().map(|(index, &arrival)| {
            if let Some(later) = arrivals.get(index + LOOKAHEAD) {
                self.positions.prefetch(later.mark);
            }
            (self.position(arrival), arrival.steps)
        })
    }

    /// The row of the position `number` times the inverse distance.
    #[inline(always)]
    pub(crate) fn row(&self, number: usize) -> usize {
        I::row(self, number)
    }

    /// Adds the sections at the top level of an index, so that each shows as a part.
    pub(crate) fn save_in<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("sampling", &[self.distance]);
        sections.part("marks", &self.marks);
        sections.part("samples", &self.positions);
        sections.part("inverse-samples", &self.inverse);
    }

    /// The samples of an index of `len` rows.
    pub(crate) fn load_from(source: &Source, len: usize) -> Result<Self, tersa_store::Error> {
        let [distance] = source.numbers("sampling")?;
        source.require((1..=MAX_SAMPLE as usize).contains(&distance), "sampling")?;
        let (positions, inverse): (PackedInts, I) =
            (source.part("samples")?, source.part("inverse-samples")?);
        source.require(positions.len() == len.div_ceil(distance), "samples")?;
        source.require(inverse.fits(len, distance), "inverse-samples")?;
        Ok(Self { distance, marks: source.part("marks")?, positions, inverse })
    }
}

/// Picks the samples from the blocks of a suffix array.
#[derive(Debug)]
pub(crate) struct SamplesBuilder {
    distance: usize,
    next_row: usize,
    marks: MarksBuilder,
    positions: PackedIntsBuilder,
    rows: PackedIntsBuilder,
}

impl SamplesBuilder {
    pub(crate) fn new(len: usize, distance: usize) -> Self {
        let count = len.div_ceil(distance);
        Self {
            distance,
            next_row: 0,
            marks: MarksBuilder::with_capacity(count, len),
            positions: PackedIntsBuilder::new(count, width_of(count as u64)),
            rows: PackedIntsBuilder::new(count.div_ceil(2), width_of(len as u64)),
        }
    }

    pub(crate) fn extend(&mut self, block: Slice<'_>) {
        let picked: Vec<Vec<(usize, usize)>> = with_slice!(block, |positions| {
            let tasks = positions.chunks(TASK_LEN).enumerate();
            parallel::map(tasks, |(task, positions)| self.pick(task * TASK_LEN, positions))
        });
        for (row, number) in picked.into_iter().flatten() {
            self.positions.set(self.marks.count(), number as u64);
            self.marks.push(row);
            if number % 2 == 0 {
                self.rows.set(number / 2, row as u64);
            }
        }
        self.next_row += block.len();
    }

    pub(crate) fn finish<I: Inverse>(self) -> Samples<I> {
        let (positions, marks) = (self.positions.finish(), self.marks.finish(self.next_row));
        let inverse = I::new(self.rows.finish(), &positions);
        Samples { distance: self.distance, marks, positions, inverse }
    }

    /// The row and the number of each sample among `positions`, which start `offset` into a block.
    fn pick<O: Letter>(&self, offset: usize, positions: &[O]) -> Vec<(usize, usize)> {
        // The mask spares nearly all divisions at the usual distances.
        let mask = (1 << self.distance.trailing_zeros()) - 1;
        (self.next_row + offset..)
            .zip(positions.iter().map(|position| position.index()))
            .filter(|&(_, position)| position & mask == 0 && position % self.distance == 0)
            .map(|(row, position)| (row, position / self.distance))
            .collect()
    }
}
