//! Walks that end a few rows after a mark.
//!
//! If one row in g is marked, a walk takes some g steps to hit a mark. But it comes within k rows after one in g / k steps, and the
//! positions of those rows follow from the mark's. The two costs are equal at k = √g.
//!
//! Where marks are dense, so are clusters, and each of the k rows may need a walk of up to twice the distance s. So k is also at most g / 2s.

use tersa_bits::internal::Kernel;

use super::samples::RunSamples;
use crate::samples::Destinations;

/// The marked rows, and the `reach` rows after each.
pub(super) struct NearMarks<'a> {
    samples: &'a RunSamples,
    reach: usize,
}

/// A walk that has ended at `row`, which is `marked_row` or a little after it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct NearArrival {
    /// The number of marked rows before `marked_row`.
    pub(super) mark: usize,
    pub(super) marked_row: usize,
    pub(super) row: usize,
    pub(super) steps: usize,
}

impl<'a> NearMarks<'a> {
    /// The marks of `samples`, among `len` rows.
    pub(super) fn new(samples: &'a RunSamples, len: usize) -> Self {
        let gap = (len / samples.marks.len().max(1)).min(samples.inverse_distance);
        Self { samples, reach: gap.isqrt().min(gap / (2 * samples.distance)) }
    }
}

impl Destinations for NearMarks<'_> {
    type Arrival = NearArrival;

    #[inline(always)]
    fn prefetch_first(&self, row: usize) {
        self.samples.prefetch_first(row);
    }

    #[inline(always)]
    fn prefetch_second(&self, row: usize) {
        self.samples.prefetch_second(row);
    }

    #[inline(always)]
    fn arrival(&self, kernel: impl Kernel, row: usize, steps: usize) -> Option<NearArrival> {
        if let Some((mark, marked_row)) = self.samples.marks.last_up_to(kernel, row as u64)
            && row.checked_sub(marked_row as usize).is_some_and(|gap| gap <= self.reach)
        {
            return Some(NearArrival { mark, marked_row: marked_row as usize, row, steps });
        }
        let is_lost = steps >= self.samples.inverse_distance;
        is_lost.then_some(NearArrival { mark: 0, marked_row: row, row, steps })
    }
}
