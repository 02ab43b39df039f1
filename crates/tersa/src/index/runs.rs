//! How repetitive the text is, by the runs of its BWT.

use tersa_csa::{Csa, Kind};
use tersa_store::Persist;

use super::Index;
use crate::segment::{Segment, with_index};

/// An estimate looks at one row in so many, within these bounds.
const SAMPLE_RATIO: u64 = 64;
const SAMPLE_LENS: [u64; 2] = [1 << 18, 1 << 22];
/// About what a run takes in the run-length kind at the default sampling, and in the index of the reversed text.
const BYTES_PER_RUN: [u64; 2] = [7, 6];

impl Index {
    /// The number r of runs in the BWTs of its segments, removed documents included. It takes a step for each symbol, on all threads. The
    /// kind [`RunLength`](crate::Kind::RunLength) stores it.
    pub fn run_count(&self) -> u64 {
        self.segments.iter().map(|segment| count_runs(segment, u64::MAX)).sum()
    }

    /// The mean length n / r of those runs: about 1.5 in a genome, 3 in prose, and hundreds in a collection of near copies. It is
    /// estimated from at most four million steps in each segment, and is exact where that is all rows or r is stored.
    ///
    /// ```
    /// let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("refrain", "row your boat ".repeat(1_000))?;
    /// assert!(builder.finish()?.symbols_per_run() > 500.0);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn symbols_per_run(&self) -> f64 {
        let runs: u64 = self.segments.iter().map(estimate_runs).sum();
        self.position_count() as f64 / runs.max(1) as f64
    }

    pub(super) fn position_count(&self) -> u64 {
        self.segments.iter().map(Segment::stored_len).sum()
    }

    /// About its size if it were of the run-length kind, unless it is or cannot be, at the cost of
    /// [`symbols_per_run`](Self::symbols_per_run).
    #[doc(hidden)]
    pub fn size_as_run_length(&self) -> Option<u64> {
        if self.has_tokens() || self.kind() == Kind::RunLength {
            return None;
        }
        let mut size = self.size_in_bytes();
        for segment in &self.segments {
            let runs = estimate_runs(segment);
            segment.release_pages();
            let arrays = [segment.csa()].into_iter().chain(&segment.reverse);
            for (array, bytes_per_run) in arrays.zip(BYTES_PER_RUN) {
                size = size.saturating_sub(array.size_in_bytes()) + bytes_per_run * runs;
            }
        }
        Some(size)
    }
}

fn estimate_runs(segment: &Segment) -> u64 {
    count_runs(segment, (segment.stored_len() / SAMPLE_RATIO).clamp(SAMPLE_LENS[0], SAMPLE_LENS[1]))
}

fn count_runs(segment: &Segment, most_rows: u64) -> u64 {
    // Consecutive rows share their pages.
    segment.expect_steps(most_rows.min(segment.stored_len()) / 256);
    with_index!(segment, |index| index.csa().count_runs(most_rows))
}
