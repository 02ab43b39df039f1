//! What a merge of Burrows–Wheeler transforms needs of a sequence.

use crate::arch::Kernel;

/// The most positions that [`Scan::step_all`] takes.
pub const MAX_STEPS: usize = 64;

/// A sequence that gives many ranks, and is then read from its start to its end, while another takes its place in memory. Only
/// [`read`](Self::read) is safe for a sequence from a damaged file.
pub trait Scan: Send + Sync {
    /// The number of symbols.
    fn symbol_count(&self) -> usize;

    /// The memory that it takes, and that another of its size takes on top while it is made from this one.
    fn bytes_to_rebuild(&self) -> u64;

    /// The time for reading and encoding all of it, in that for one symbol of a wavelet tree.
    fn scan_cost(&self) -> usize {
        self.symbol_count()
    }

    /// Replaces each of at most [`MAX_STEPS`] `positions` by the sorted position that its one of `symbols` has there. Their
    /// reads overlap, also with those of a next call from the results.
    fn step_all(&self, kernel: impl Kernel, symbols: &[u16], positions: &mut [usize]);

    /// Fills `symbols` with those from `start` on.
    fn read(&self, start: usize, symbols: &mut [u16]);

    /// May give back the memory that only positions before this one need. They must not be asked for again.
    fn release_before(&mut self, position: usize);
}
