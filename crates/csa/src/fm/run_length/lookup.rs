//! The positions of rows, most of which follow each other.
//!
//! ```text
//! start a chain at each row that does not follow closely on the one before
//! look up the first row of each
//! until all chains have ended:
//!     take each chain on from row to row, until it ends or meets a cluster
//!     look up the rows at which the chains stand, by interleaved walks
//! ```
//!
//! The walk from a cluster is short, but that from a first row can be long. So it ends [near a mark](super::near_marks), and a chain of its own
//! leads from the mark to that end.
//!
//! A chain also passes the rows in a short gap, such as removed documents leave. That is cheaper than a lookup after each.

use std::ops::Range;

use tersa_bits::dispatch;
use tersa_bits::internal::{Kernel, Runs, Walks};
use tersa_store::{Sections, Source};

use super::near_marks::{NearArrival, NearMarks};
use super::samples::RunSamples;
use crate::engine::Lookup;
use crate::fm::backward::{Backward, Locator};
use crate::walk;

/// A chain passes a gap of up to this share of the steps that a lookup may take.
const GAP_RATIO: usize = 8;

/// Rising rows of a batch, at these `indexes`. It stands at `row`, which is the first of them or one before.
struct Chain {
    row: usize,
    indexes: Range<usize>,
}

impl Chain {
    fn is_under_way(&self) -> bool {
        !self.indexes.is_empty()
    }
}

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
            && self.is_close(row, first.row)
        {
            first.row = row;
            dispatch!(|kernel| self.follow(kernel, position, first, rows));
        }
        chains.retain(Chain::is_under_way);
        let firsts = Vec::from_iter(chains.iter().map(|chain| chain.row));
        let positions = self.positions_from(bwt, &self.near_arrivals(bwt, &firsts));
        self.finish(bwt, chains, positions, rows);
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

    /// Where the walk from each of `rows` first comes near a mark.
    pub(super) fn near_arrivals(&self, bwt: &Runs, rows: &[usize]) -> Vec<NearArrival> {
        let (stepper, marks) = (Backward { bwt, samples: self }, NearMarks::new(self, bwt.count()));
        dispatch!(|kernel| walk::arrivals(stepper, kernel, &marks, rows))
    }

    /// The position from which each of these walks has started.
    fn positions_from(&self, bwt: &Runs, arrivals: &[NearArrival]) -> Vec<usize> {
        let (mut chains, mut marked_positions, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for (index, arrival) in arrivals.iter().enumerate() {
            chains.push(Chain { row: arrival.marked_row, indexes: index..index + 1 });
            marked_positions.push(self.marked_position(arrival.mark));
            ends.push(arrival.row);
        }
        self.finish(bwt, chains, marked_positions, &mut ends);
        ends.iter().zip(arrivals).map(|(end, arrival)| end.wrapping_add(arrival.steps)).collect()
    }

    /// Takes `chains` whose rows have these `positions` to their ends.
    fn finish(
        &self,
        bwt: &Runs,
        mut chains: Vec<Chain>,
        mut positions: Vec<usize>,
        rows: &mut [usize],
    ) {
        loop {
            dispatch!(|kernel| for (chain, &position) in chains.iter_mut().zip(&positions) {
                self.follow(kernel, position, chain, rows);
            });
            chains.retain(Chain::is_under_way);
            if chains.is_empty() {
                return;
            }
            positions = Vec::from_iter(chains.iter().map(|chain| chain.row));
            self.walk_from(bwt, &mut positions);
        }
    }

    /// Whether a chain goes on from `row` to the `next` one that is wanted.
    fn is_close(&self, row: usize, next: usize) -> bool {
        row < next && next - row <= 1 + self.inverse_distance / GAP_RATIO
    }

    /// The chains for `rows`. A long one is cut, so that there are walks to interleave. That adds at most a step for each row.
    fn chains(&self, rows: &[usize]) -> Vec<Chain> {
        let mut chains: Vec<Chain> = Vec::new();
        for (index, &row) in rows.iter().enumerate() {
            match chains.last_mut() {
                Some(last)
                    if self.is_close(rows[index - 1], row)
                        && row - last.row < self.inverse_distance =>
                {
                    last.indexes.end += 1;
                }
                _ => chains.push(Chain { row, indexes: index..index + 1 }),
            }
        }
        chains
    }

    /// Takes a `chain` whose row has this `position` as far as it gets without a walk.
    #[inline(always)]
    fn follow(
        &self,
        kernel: impl Kernel,
        mut position: usize,
        chain: &mut Chain,
        rows: &mut [usize],
    ) {
        loop {
            if rows[chain.indexes.start] == chain.row {
                rows[chain.indexes.start] = position;
                chain.indexes.start += 1;
                if !chain.is_under_way() {
                    return;
                }
            }
            chain.row += 1;
            let Some(next) = self.clusters.next(kernel, position) else { return };
            position = next;
        }
    }
}

#[test]
fn rows_with_short_gaps_take_one_lookup() {
    let text = crate::Text::from_iter(["N".repeat(5_000), "N".repeat(5_000)]);
    let index = super::RunLengthIndex::new(text, &crate::Options::new()).unwrap();
    let (bwt, samples) = (&index.0.bwt, &index.0.samples);
    let rows = Vec::from_iter((100..9_000).filter(|row| row % 5 < 2));
    assert_eq!(samples.chains(&rows).len(), 1);

    let (mut walked, mut followed) = (Vec::from_iter(rows.iter().copied().step_by(71)), rows);
    samples.walk_from(bwt, &mut walked);
    samples.lookup_many(bwt, None, &mut followed);
    assert!(followed.into_iter().step_by(71).eq(walked));
}
