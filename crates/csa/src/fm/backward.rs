//! Walking backward through the text, by LF.

use tersa_bits::internal::Kernel;

use super::layouts::Bwt;
use crate::engine::Lookup;
use crate::samples::Samples;
use crate::walk::Stepper;

/// A BWT and its samples.
pub(super) struct Backward<'a, B: Bwt> {
    pub(super) bwt: &'a B,
    pub(super) samples: &'a Samples<B::Inverse>,
}

impl<B: Bwt> Backward<'_, B> {
    /// One lookup, with no others to interleave it with.
    #[inline(always)]
    pub(super) fn lookup(self, kernel: impl Kernel, mut row: usize) -> Lookup {
        let mut steps = 0;
        loop {
            // Few rows are marked, so the first line of the step is fetched while the marks are read.
            let walk = self.bwt.begin_access(row);
            if let Some(arrival) = self.samples.arrival(kernel, row, steps) {
                return Lookup {
                    position: self.samples.position(arrival).wrapping_add(steps),
                    steps,
                };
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

    #[inline(always)]
    fn sampled_row(self, number: usize) -> usize {
        self.samples.row(number)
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
