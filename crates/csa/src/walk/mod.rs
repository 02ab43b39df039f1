//! Interleaved walks along the text, one position at a time.
//!
//! An FM-index walks backward, by LF, and the kinds on Ψ walk forward. Apart from that direction they
//! look up positions and decode the text in the same way, so both jobs are written once, on
//! [`Stepper`].

mod from_samples;
mod tasks;
mod to_samples;

use tersa_bits::internal::Kernel;

pub(crate) use from_samples::{decode, rows_within};
pub(crate) use tasks::tasks;
pub(crate) use to_samples::arrivals;

/// A way from the row of one suffix to the row of its neighbour in the text, one read from memory at
/// a time. Each method prefetches what the next one needs.
///
/// A step *passes* one position. Forward from position p it passes p, and backward it passes p − 1.
///
/// Mark the methods `#[inline(always)]`, so that they gain the instructions of the kernel.
pub(crate) trait Stepper: Copy {
    /// A step under way.
    type Step: Copy;

    const GOES_BACKWARD: bool;
    /// Whether a step ends with its first advance, which prefetches nothing.
    const TAKES_ONE_READ: bool;

    /// The number of rows.
    fn len(self) -> usize;

    /// The distance between the positions whose rows are stored.
    fn inverse_distance(self) -> usize;

    /// Replaces each of `numbers` by the row of the position that is so many times that distance.
    fn sampled_rows(self, numbers: &mut [usize]);

    /// Begins the step from `row`.
    fn begin(self, row: usize) -> Self::Step;

    /// See [`Chains::prepare`](tersa_bits::internal::Chains::prepare).
    #[inline(always)]
    fn prepare(self, _: &Self::Step) {}

    /// Does one read. Returns whether the step is over.
    fn advance(self, kernel: impl Kernel, step: &mut Self::Step) -> bool;

    /// The row that a finished step leads to.
    fn next_row(self, kernel: impl Kernel, step: &Self::Step) -> usize;

    /// The row of the position that a finished step has passed.
    fn passed_row(self, step: &Self::Step) -> usize;

    /// The code at the position that a finished step has passed.
    fn passed_code(self, step: &Self::Step) -> usize;
}
