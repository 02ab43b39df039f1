//! The positions of rows, most of which follow each other.
//!
//! ```text
//! start a chain at each row that does not follow the one before
//! until all chains have ended:
//!     look the rows up at which the chains stand, by interleaved walks
//!     take each chain on from row to row, until it ends or meets a cluster
//! ```

use std::ops::Range;

use tersa_bits::dispatch;
use tersa_bits::internal::{Kernel, Runs, Walks};
use tersa_store::{Sections, Source};

use super::samples::RunSamples;
use crate::engine::Lookup;
use crate::fm::backward::{Backward, Locator};
use crate::walk;

impl Locator<Runs> for RunSamples {
    fn distance(&self) -> usize {
        self.distance
    }

    #[inline(always)]
    fn inverse_distance(&self) -> usize {
        self.inverse_distance
    }

    #[inline(always)]
    fn sampled_row(&self, number: usize) -> usize {
        self.inverse.at(number)
    }

    fn lookup(&self, bwt: &Runs, row: usize) -> Lookup {
        let arrival = dispatch!(|kernel| Backward { bwt, samples: self }.arrival(kernel, row));
        Lookup { position: self.position(arrival), steps: arrival.steps }
    }

    fn lookup_many(&self, bwt: &Runs, previous: Option<(usize, usize)>, rows: &mut [usize]) {
        let mut chains = self.chains(rows);
        if let (Some((row, position)), Some(first)) = (previous, chains.first_mut())
            && row + 1 == rows[0]
        {
            dispatch!(|kernel| self.follow(kernel, position, first, rows));
        }
        loop {
            chains.retain(|chain| !chain.is_empty());
            if chains.is_empty() {
                return;
            }
            let mut found = Vec::from_iter(chains.iter().map(|chain| rows[chain.start]));
            self.walk_from(bwt, &mut found);
            dispatch!(|kernel| for (chain, position) in chains.iter_mut().zip(found) {
                rows[chain.start] = position;
                chain.start += 1;
                self.follow(kernel, position, chain, rows);
            });
        }
    }

    fn save_in<'a>(&'a self, sections: &mut Sections<'a>) {
        self.save(sections);
    }

    fn load_from(source: &Source, bwt: &Runs) -> Result<Self, tersa_store::Error> {
        Self::load(source, bwt.count(), bwt.run_count())
    }
}

impl RunSamples {
    /// Replaces each of `rows` by its position, with a walk for each.
    pub(super) fn walk_from(&self, bwt: &Runs, rows: &mut [usize]) {
        let stepper = Backward { bwt, samples: self };
        let arrivals = dispatch!(|kernel| walk::arrivals(stepper, kernel, self, rows));
        for (row, arrival) in rows.iter_mut().zip(arrivals) {
            *row = self.position(arrival);
        }
    }

    /// The indexes of `rows` in ranges of consecutive rows. A long range is cut, so that there are walks to interleave. That adds at
    /// most a step for each row.
    fn chains(&self, rows: &[usize]) -> Vec<Range<usize>> {
        let mut chains: Vec<Range<usize>> = Vec::new();
        for (index, &row) in rows.iter().enumerate() {
            match chains.last_mut() {
                Some(last) if rows[index - 1] + 1 == row && last.len() < self.inverse_distance => {
                    last.end += 1;
                }
                _ => chains.push(index..index + 1),
            }
        }
        chains
    }

    /// Takes a `chain` as far as it gets without a walk. The row before its first has this `position`.
    #[inline(always)]
    fn follow(
        &self,
        kernel: impl Kernel,
        mut position: usize,
        chain: &mut Range<usize>,
        rows: &mut [usize],
    ) {
        while chain.start < chain.end
            && let Some(next) = self.clusters.next(kernel, position)
        {
            (rows[chain.start], position) = (next, next);
            chain.start += 1;
        }
    }
}
