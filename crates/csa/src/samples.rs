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
use tersa_bits::{PackedInts, PackedIntsBuilder, dispatch, parallel, width_of};
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Slice, with_slice};
use tersa_store::{Persist, Sections, Source};

use crate::TASK_LEN;
use crate::marks::{Marks, MarksBuilder, Unary};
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
    /// Whether it is made for size, as the marks then are.
    const IS_SMALL: bool;

    /// Makes it from the `rows` of those positions, or from the `positions` of the marked rows.
    fn new(rows: PackedInts, positions: &PackedInts) -> Self;

    /// Replaces each of `numbers` by the row of the position that is so many times the inverse distance.
    fn rows(samples: &Samples<Self>, numbers: &mut [usize]);

    /// Whether it can be that of an index of `len` rows.
    fn fits(&self, len: usize, distance: usize) -> bool;
}

/// The rows themselves.
impl Inverse for PackedInts {
    const IS_SMALL: bool = false;

    fn new(rows: PackedInts, _: &PackedInts) -> Self {
        rows
    }

    fn rows(samples: &Samples<Self>, numbers: &mut [usize]) {
        for number in numbers {
            *number = samples.inverse.at(*number);
        }
    }

    fn fits(&self, len: usize, distance: usize) -> bool {
        self.len() == len.div_ceil(2 * distance) && self.width() == width_of(len as u64)
    }
}

/// No rows are stored. The samples of the suffix array are a permutation, and inverting that gives
/// the marked row. It takes an eighth of the space, and some thirty reads.
impl Inverse for Shortcuts {
    const IS_SMALL: bool = true;

    fn new(rows: PackedInts, positions: &PackedInts) -> Self {
        drop(rows);
        Self::new(positions)
    }

    fn rows(samples: &Samples<Self>, numbers: &mut [usize]) {
        for number in &mut *numbers {
            *number *= 2;
        }
        samples.inverse.invert_all(&samples.positions, numbers);
        for number in numbers {
            *number = samples.marks.select(*number);
        }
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

/// The marked rows, as a walk sees them.
pub(crate) trait Destinations {
    /// What is known at the end of a walk.
    type Arrival: Copy + Default;

    /// Starts to fetch what an [`arrival`](Self::arrival) at `row` reads first.
    fn prefetch_first(&self, row: usize);

    /// Reads that, and starts to fetch the rest.
    fn prefetch_second(&self, row: usize);

    /// The end of a walk that has reached `row` in so many `steps`, if the row is marked. Only in a
    /// damaged index does a walk take more steps than the samples allow; it is then ended anywhere.
    fn arrival(&self, kernel: impl Kernel, row: usize, steps: usize) -> Option<Self::Arrival>;
}

impl<I> Destinations for Samples<I> {
    type Arrival = Arrival;

    #[inline(always)]
    fn prefetch_first(&self, row: usize) {
        self.marks.prefetch_first(row);
    }

    #[inline(always)]
    fn prefetch_second(&self, row: usize) {
        self.marks.prefetch_second(row);
    }

    #[inline(always)]
    fn arrival(&self, kernel: impl Kernel, row: usize, steps: usize) -> Option<Arrival> {
        let mark = self.marks.rank_if_member(kernel, row);
        mark.or((steps >= self.distance).then_some(0)).map(|mark| Arrival { mark, steps })
    }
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
    marks: MarksBuilder,
    positions: PackedIntsBuilder,
    rows: PackedIntsBuilder,
}

impl SamplesBuilder {
    pub(crate) fn new(len: usize, distance: usize) -> Self {
        let count = len.div_ceil(distance);
        Self {
            distance,
            len,
            marks: MarksBuilder::with_capacity(count, len),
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
