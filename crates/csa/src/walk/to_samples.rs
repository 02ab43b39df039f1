//! From rows to positions: each walk goes on until it reaches a marked row, whose position is stored.

use tersa_bits::internal::{Chains, Kernel, interleave};

use super::Stepper;
use crate::samples::Destinations;

/// Where the walk from each of `rows` arrives, and after how many steps.
#[inline(always)]
pub(crate) fn arrivals<D: Destinations>(
    stepper: impl Stepper,
    kernel: impl Kernel,
    samples: &D,
    rows: &[usize],
) -> Vec<D::Arrival> {
    let arrivals = vec![D::Arrival::default(); rows.len()];
    let mut lookups = Lookups { stepper, kernel, samples, rows, started: 0, arrivals };
    interleave(&mut lookups);
    lookups.arrivals
}

struct Lookups<'a, W, K, D: Destinations> {
    stepper: W,
    kernel: K,
    samples: &'a D,
    rows: &'a [usize],
    started: usize,
    arrivals: Vec<D::Arrival>,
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

impl<W: Stepper, K, D: Destinations> Lookups<'_, W, K, D> {
    #[inline(always)]
    fn begin(&self, number: usize, row: usize, steps_taken: usize) -> Lookup<W::Step> {
        self.samples.prefetch_first(row);
        Lookup { number, row, steps_taken, step: self.stepper.begin(row) }
    }
}

impl<W: Stepper, K: Kernel, D: Destinations> Chains for Lookups<'_, W, K, D> {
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
        self.samples.prefetch_second(lookup.row);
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
