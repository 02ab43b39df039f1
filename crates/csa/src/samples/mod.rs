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

mod build;

use std::fmt::Debug;

use tersa_bits::internal::Kernel;
use tersa_bits::memory::LOOKAHEAD;
use tersa_bits::{PackedInts, width_of};
use tersa_store::{Persist, Sections, Source};

use crate::marks::Marks;
use crate::options::MAX_SAMPLE;
use crate::shortcuts::Shortcuts;
pub(crate) use build::{Sample, SamplesBuilder, for_each_multiple, pick};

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
