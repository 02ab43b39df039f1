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

use tersa_bits::dispatch;
use tersa_bits::internal::{Runs, Walks};
use tersa_store::{Sections, Source};

use super::chains::{Chain, follow};
use super::near_marks::{NearArrival, NearMarks};
use super::samples::RunSamples;
use crate::engine::Lookup;
use crate::fm::backward::{Backward, Locator};
use crate::walk;

/// To pass a row counts as at least so many of the steps that a lookup may take.
const LEAST_ROW_COST: usize = 8;

impl Locator<Runs> for RunSamples {
    fn distance(&self) -> usize {
        self.distance
    }

    #[inline(always)]
    fn inverse_distance(&self) -> usize {
        self.inverse_distance
    }

    fn sampled_rows(&self, numbers: &mut [usize]) {
        for number in numbers {
            *number = self.inverse.at(*number);
        }
    }

    fn lookup(&self, bwt: &Runs, row: usize) -> Lookup {
        let arrival = dispatch!(|kernel| Backward { bwt, samples: self }.arrival(kernel, row));
        Lookup { position: self.position(arrival), steps: arrival.steps }
    }

    fn lookup_many(&self, bwt: &Runs, previous: Option<(usize, usize)>, rows: &mut [usize]) {
        let mut chains = self.chains(rows);
        let unknown = match (previous, chains.as_mut_slice()) {
            (Some((row, position)), [first, others @ ..]) if self.is_close(row, first.row) => {
                (first.row, first.position) = (row, position);
                others
            }
            (_, all) => all,
        };
        look_up(unknown, |firsts| self.walk_near_marks(bwt, firsts));
        self.finish(bwt, chains, rows);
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

    /// Replaces each of `rows` by its position, with a walk that ends near a mark and a chain from that mark.
    fn walk_near_marks(&self, bwt: &Runs, rows: &mut [usize]) {
        let (arrivals, mut chains) = (self.near_arrivals(bwt, rows), Vec::new());
        for (index, arrival) in arrivals.iter().enumerate() {
            let position = self.marked_position(arrival.mark);
            chains.push(Chain::new(index, arrival.marked_row, position));
            rows[index] = arrival.row;
        }
        self.finish(bwt, chains, rows);
        for (position, arrival) in rows.iter_mut().zip(arrivals) {
            *position = position.wrapping_add(arrival.steps);
        }
    }

    /// Takes `chains` whose positions are known to their ends.
    fn finish(&self, bwt: &Runs, mut chains: Vec<Chain>, rows: &mut [usize]) {
        loop {
            chains = follow(&self.clusters, &chains, rows);
            if chains.is_empty() {
                return;
            }
            look_up(&mut chains, |stops| self.walk_from(bwt, stops));
        }
    }

    /// Whether a chain goes on from `row` to the `next` one that is wanted. A row in a cluster takes up to twice the distance in
    /// steps, and even a gap of such rows must cost no more than a lookup.
    fn is_close(&self, row: usize, next: usize) -> bool {
        let row_cost = (2 * self.distance).max(LEAST_ROW_COST);
        row < next && next - row <= (self.inverse_distance / row_cost).max(1)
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
                    last.end += 1;
                }
                _ => chains.push(Chain::new(index, row, 0)),
            }
        }
        chains
    }
}

/// Gives `chains` their positions. `replace` puts those in place of their rows.
fn look_up(chains: &mut [Chain], replace: impl FnOnce(&mut [usize])) {
    let mut found = Vec::from_iter(chains.iter().map(|chain| chain.row));
    replace(&mut found);
    for (chain, position) in chains.iter_mut().zip(found) {
        chain.position = position;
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

#[test]
fn a_gap_is_not_passed_where_each_row_takes_a_long_walk() {
    let text = crate::Text::from_iter(["N".repeat(5_000), "N".repeat(5_000)]);
    let index = super::RunLengthIndex::new(text, &crate::Options::new().sample(65_536)).unwrap();
    assert_eq!(index.0.samples.chains(&[100, 101, 102, 110, 111]).len(), 2);
}
