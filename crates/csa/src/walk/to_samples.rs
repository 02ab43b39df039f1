//! From rows to positions: each walk goes on until it reaches a marked row, whose position is stored.

use tersa_bits::internal::{Chains, Kernel, interleave};

use super::Stepper;
use crate::samples::{Arrival, Inverse, Samples};

/// Where the walk from each of `rows` arrives, and after how many steps.
#[inline(always)]
pub(crate) fn arrivals(
    stepper: impl Stepper,
    kernel: impl Kernel,
    samples: &Samples<impl Inverse>,
    rows: &[usize],
) -> Vec<Arrival> {
    let arrivals = vec![Arrival::default(); rows.len()];
    let mut lookups = Lookups { stepper, kernel, samples, rows, started: 0, arrivals };
    interleave(&mut lookups);
    lookups.arrivals
}

struct Lookups<'a, W, K, I> {
    stepper: W,
    kernel: K,
    samples: &'a Samples<I>,
    rows: &'a [usize],
    started: usize,
    arrivals: Vec<Arrival>,
}

/// A lookup under way. Few rows are marked, so the step from a row is begun before that is known,
/// and the reads of the marks overlap those of the step.
#[derive(Clone, Copy)]
struct Lookup<S> {
    number: usize,
    row: usize,
    steps_taken: usize,
    step: S,
}

impl<W: Stepper, K, I> Lookups<'_, W, K, I> {
    #[inline(always)]
    fn begin(&self, number: usize, row: usize, steps_taken: usize) -> Lookup<W::Step> {
        self.samples.marks.prefetch_bucket(row);
        Lookup { number, row, steps_taken, step: self.stepper.begin(row) }
    }
}

impl<W: Stepper, K: Kernel, I: Inverse> Chains for Lookups<'_, W, K, I> {
    type Lane = Lookup<W::Step>;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        let &row = self.rows.get(self.started)?;
        self.started += 1;
        Some(self.begin(self.started - 1, row, 0))
    }

    #[inline(always)]
    fn prepare(&self, lookup: &Self::Lane) {
        self.stepper.prepare(&lookup.step);
    }

    #[inline(always)]
    fn advance(&mut self, lookup: &mut Self::Lane) -> bool {
        self.samples.marks.prefetch_offsets(lookup.row);
        self.stepper.advance(self.kernel, &mut lookup.step)
    }

    #[inline(always)]
    fn resume(&mut self, lookup: &mut Self::Lane) -> bool {
        if let Some(arrival) = self.samples.arrival(self.kernel, lookup.row, lookup.steps_taken) {
            self.arrivals[lookup.number] = arrival;
            return false;
        }
        let row = self.stepper.next_row(self.kernel, &lookup.step);
        *lookup = self.begin(lookup.number, row, lookup.steps_taken + 1);
        true
    }
}
