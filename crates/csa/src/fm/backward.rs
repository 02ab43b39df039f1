//! Walking backward through the text, by LF.

use std::fmt::Debug;

use tersa_bits::dispatch;
use tersa_bits::internal::Kernel;
use tersa_store::{Sections, Source};

use super::layouts::Bwt;
use super::ranges;
use crate::engine::Lookup;
use crate::samples::{Arrival, Destinations, Inverse, Samples};
use crate::walk::{self, Stepper};

/// The samples beside a BWT in the layout `B`, and the lookups that they serve.
pub(super) trait Locator<B>:
    Destinations<Arrival = Arrival> + Clone + Debug + Send + Sync
{
    /// The [`Options::sample`](crate::Options::sample) that they were built with.
    fn distance(&self) -> usize;

    /// See [`Stepper::inverse_distance`].
    fn inverse_distance(&self) -> usize;

    /// See [`Stepper::sampled_rows`].
    fn sampled_rows(&self, numbers: &mut [usize]);

    fn lookup(&self, bwt: &B, row: usize) -> Lookup;

    /// See [`Engine::lookup_after`](crate::engine::Engine::lookup_after).
    fn lookup_many(&self, bwt: &B, previous: Option<(usize, usize)>, rows: &mut [usize]);

    /// Adds the sections at the top level of an index, so that each shows as a part.
    fn save_in<'a>(&'a self, sections: &mut Sections<'a>);

    /// The samples that were saved beside `bwt`.
    fn load_from(source: &Source, bwt: &B) -> Result<Self, tersa_store::Error>;
}

impl<B: Bwt<Samples = Self>, I: Inverse> Locator<B> for Samples<I> {
    fn distance(&self) -> usize {
        self.distance()
    }

    #[inline(always)]
    fn inverse_distance(&self) -> usize {
        self.inverse_distance()
    }

    fn sampled_rows(&self, numbers: &mut [usize]) {
        I::rows(self, numbers);
    }

    fn lookup(&self, bwt: &B, row: usize) -> Lookup {
        let arrival = dispatch!(|kernel| Backward { bwt, samples: self }.arrival(kernel, row));
        Lookup {
            position: self.position(arrival).wrapping_add(arrival.steps),
            steps: arrival.steps,
        }
    }

    fn lookup_many(&self, bwt: &B, _: Option<(usize, usize)>, rows: &mut [usize]) {
        if let [row] = rows {
            *row = self.lookup(bwt, *row).position;
            return;
        }
        let mut arrivals = vec![Arrival::default(); rows.len()];
        let alone =
            dispatch!(|kernel| ranges::walk_together(bwt, kernel, self, rows, &mut arrivals));
        let (stepper, starts) =
            (Backward { bwt, samples: self }, Vec::from_iter(alone.iter().map(|walk| walk.row)));
        let later_arrivals = dispatch!(|kernel| walk::arrivals(stepper, kernel, self, &starts));
        for (walk, later) in alone.iter().zip(later_arrivals) {
            let steps = arrivals[walk.number].steps + later.steps;
            arrivals[walk.number] = Arrival { steps, ..later };
        }
        for (row, (position, steps)) in rows.iter_mut().zip(self.positions(&arrivals)) {
            *row = position.wrapping_add(steps);
        }
    }

    fn save_in<'a>(&'a self, sections: &mut Sections<'a>) {
        self.save_in(sections);
    }

    fn load_from(source: &Source, bwt: &B) -> Result<Self, tersa_store::Error> {
        Self::load_from(source, bwt.count())
    }
}

/// A BWT and its samples.
pub(super) struct Backward<'a, B: Bwt> {
    pub(super) bwt: &'a B,
    pub(super) samples: &'a B::Samples,
}

impl<B: Bwt> Backward<'_, B> {
    /// The walk of one lookup, with no others to interleave it with.
    #[inline(always)]
    pub(super) fn arrival(self, kernel: impl Kernel, mut row: usize) -> Arrival {
        let mut steps = 0;
        loop {
            // Few rows are marked, so the first line of the step is fetched while the marks are read.
            let walk = self.bwt.begin_access(row);
            if let Some(arrival) = self.samples.arrival(kernel, row, steps) {
                return arrival;
            }
            (row, steps) = (self.bwt.finish_access(kernel, walk).1, steps + 1);
        }
    }
}

impl<B: Bwt> Stepper for Backward<'_, B> {
    type Step = B::Access;
    const GOES_BACKWARD: bool = true;
    const TAKES_ONE_READ: bool = B::TAKES_ONE_READ;

    #[inline(always)]
    fn len(self) -> usize {
        self.bwt.count()
    }

    #[inline(always)]
    fn inverse_distance(self) -> usize {
        self.samples.inverse_distance()
    }

    fn sampled_rows(self, numbers: &mut [usize]) {
        self.samples.sampled_rows(numbers);
    }

    #[inline(always)]
    fn begin(self, row: usize) -> B::Access {
        self.bwt.begin_access(row)
    }

    #[inline(always)]
    fn prepare(self, step: &B::Access) {
        self.bwt.prepare_access(step);
    }

    #[inline(always)]
    fn advance(self, kernel: impl Kernel, step: &mut B::Access) -> bool {
        self.bwt.advance_access(kernel, step)
    }

    #[inline(always)]
    fn next_row(self, _: impl Kernel, step: &B::Access) -> usize {
        self.passed_row(step)
    }

    #[inline(always)]
    fn passed_row(self, step: &B::Access) -> usize {
        self.bwt.end_access(step).1
    }

    #[inline(always)]
    fn passed_code(self, step: &B::Access) -> usize {
        self.bwt.end_access(step).0
    }
}

impl<B: Bwt> Clone for Backward<'_, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: Bwt> Copy for Backward<'_, B> {}
