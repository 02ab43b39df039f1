//! From a row to its position: backward steps to a marked row.

use tersa_bits::internal::{Chains, Kernel, interleave};

use super::engine::Fm;
use super::layouts::Bwt;
use crate::engine::Lookup;
use crate::samples::Arrival;

#[inline(always)]
pub(super) fn one(index: &Fm<impl Bwt>, kernel: impl Kernel, mut row: usize) -> Lookup {
    let mut steps = 0;
    loop {
        // The step is seldom wasted, so its first line is fetched while the marks are read.
        let walk = index.bwt.begin_access(row);
        if let Some(arrival) = index.samples.arrival(kernel, row, steps) {
            return Lookup { position: index.samples.position(arrival).wrapping_add(steps), steps };
        }
        (row, steps) = (index.bwt.finish_access(kernel, walk).1, steps + 1);
    }
}

#[inline(always)]
pub(super) fn many(index: &Fm<impl Bwt>, kernel: impl Kernel, rows: &mut [usize]) {
    let arrivals = vec![Arrival::default(); rows.len()];
    let mut trips = Trips { index, kernel, rows, started: 0, arrivals };
    interleave(&mut trips);
    let arrivals = trips.arrivals;
    for (row, (position, steps)) in rows.iter_mut().zip(index.samples.positions(&arrivals)) {
        *row = position.wrapping_add(steps);
    }
}

struct Trips<'a, B: Bwt, K> {
    index: &'a Fm<B>,
    kernel: K,
    rows: &'a [usize],
    started: usize,
    arrivals: Vec<Arrival>,
}

/// A lookup under way. The marks of its row are fetched during the step from that row.
#[derive(Clone, Copy)]
struct Trip<W> {
    number: usize,
    row: usize,
    steps: usize,
    walk: W,
}

impl<B: Bwt, K: Kernel> Trips<'_, B, K> {
    #[inline(always)]
    fn begin(&self, number: usize, row: usize, steps: usize) -> Trip<B::Access> {
        self.index.samples.marks.prefetch_bucket(row);
        Trip { number, row, steps, walk: self.index.bwt.begin_access(row) }
    }
}

impl<B: Bwt, K: Kernel> Chains for Trips<'_, B, K> {
    type Lane = Trip<B::Access>;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        let &row = self.rows.get(self.started)?;
        self.started += 1;
        Some(self.begin(self.started - 1, row, 0))
    }

    #[inline(always)]
    fn prepare(&self, trip: &Self::Lane) {
        self.index.bwt.prepare_access(&trip.walk);
    }

    #[inline(always)]
    fn advance(&mut self, trip: &mut Self::Lane) -> bool {
        self.index.samples.marks.prefetch_offsets(trip.row);
        self.index.bwt.advance_access(self.kernel, &mut trip.walk)
    }

    #[inline(always)]
    fn resume(&mut self, trip: &mut Self::Lane) -> bool {
        if let Some(arrival) = self.index.samples.arrival(self.kernel, trip.row, trip.steps) {
            self.arrivals[trip.number] = arrival;
            return false;
        }
        *trip = self.begin(trip.number, self.index.bwt.end_access(&trip.walk).1, trip.steps + 1);
        true
    }
}
