//! Samples of the suffix array whose number follows the runs.
//!
//! Let next(p) be the position in the row after that of p (the paper's φ⁻¹). Two rows of one run stay neighbours in a backward step.
//! So unless the row of p ends a run, next(p) = next(p − 1) + 1, and it is enough to store next at the positions of the runs' last
//! rows. For `banana#`:
//!
//! ```text
//! row        0  1  2  3  4  5  6        position     0  1  2  3  4  5  6
//! BWT        a  n  n  b  #  a  a        ends a run   x  x  x  x        x
//! position   6  5  3  1  0  4  2        next         4  0  -  1  2  3  5
//! ```
//!
//! Such positions crowd around each place at which the copies differ. Those that lie less than the distance s apart form a *cluster*,
//! and only the last of a cluster keeps its value. Within a cluster, the next row is looked up by a walk. In fewer than s steps that
//! reaches the row after a dropped value, which starts a run. Of the multiples of s, the one at or before the position of each such row is marked, so
//! the walk ends within s more. A few evenly spaced marks end all other walks.

use tersa_bits::internal::Kernel;
use tersa_bits::{DirectCodes, EliasFano, PackedInts};
use tersa_store::{Sections, Source};

use crate::options::MAX_SAMPLE;
use crate::samples::{Arrival, Destinations};

/// Evenly spaced marks are one for each so many runs, divided by the distance.
const RUNS_PER_SAMPLE: usize = 2;
/// They are no further apart than this or twice the distance, so that a periodic text is decoded as fast as others.
const MAX_INVERSE_DISTANCE: usize = 1 << 16;

#[derive(Debug, Clone)]
pub(in crate::fm) struct RunSamples {
    pub(super) distance: usize,
    /// The distance of the evenly spaced marks.
    pub(super) inverse_distance: usize,
    /// The marked rows, and the position of each divided by the distance.
    pub(super) marks: EliasFano,
    pub(super) positions: PackedInts,
    /// The row of each evenly spaced mark.
    pub(super) inverse: PackedInts,
    pub(super) clusters: Clusters,
}

#[derive(Debug, Clone)]
pub(super) struct Clusters {
    /// The first position of each, the distance to its last, and next of the last.
    pub(super) firsts: EliasFano,
    pub(super) spans: DirectCodes,
    pub(super) nexts: PackedInts,
}

/// The distance of the evenly spaced marks in a BWT of `len` rows. It is a multiple of the `distance`.
pub(super) fn inverse_distance(distance: usize, len: usize, run_count: usize) -> usize {
    distance
        * (len / (RUNS_PER_SAMPLE * run_count.max(1))).min(MAX_INVERSE_DISTANCE / distance).max(2)
}

/// One of the [`Clusters`], and its first position.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cluster {
    number: usize,
    first: u64,
}

impl Clusters {
    /// The last cluster that starts at or before `position`. Starts to fetch what [`next`](Self::next) reads of it.
    #[inline(always)]
    pub(super) fn find(&self, kernel: impl Kernel, position: usize) -> Option<Cluster> {
        let (number, first) = self.firsts.last_up_to(kernel, position as u64)?;
        self.spans.prefetch(number);
        self.nexts.prefetch(number);
        Some(Cluster { number, first })
    }

    /// The position in the row after that of `position`, unless it lies within the cluster that was `found` for it.
    #[inline(always)]
    pub(super) fn next(&self, found: Option<Cluster>, position: usize) -> Option<usize> {
        let Cluster { number, first } = found?;
        let last = first.wrapping_add(self.spans.at(number)) as usize;
        Some(self.nexts.at(number).wrapping_add(position.checked_sub(last)?))
    }
}

impl RunSamples {
    /// The position of the marked row that has `mark` others before it.
    #[inline(always)]
    pub(super) fn marked_position(&self, mark: usize) -> usize {
        self.positions.at(mark).wrapping_mul(self.distance)
    }

    /// The position of the row from which a walk has arrived.
    #[inline(always)]
    pub(super) fn position(&self, Arrival { mark, steps }: Arrival) -> usize {
        self.marked_position(mark).wrapping_add(steps)
    }

    pub(super) fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("sampling", &[self.distance]);
        sections.part("marks", &self.marks);
        sections.part("samples", &self.positions);
        sections.part("inverse-samples", &self.inverse);
        sections.part("clusters/firsts", &self.clusters.firsts);
        sections.part("clusters/spans", &self.clusters.spans);
        sections.part("clusters/nexts", &self.clusters.nexts);
    }

    /// The samples of a BWT with `len` rows and so many runs.
    pub(super) fn load(
        source: &Source,
        len: usize,
        run_count: usize,
    ) -> Result<Self, tersa_store::Error> {
        let [distance] = source.numbers("sampling")?;
        source.require((1..=MAX_SAMPLE as usize).contains(&distance), "sampling")?;
        let inverse_distance = inverse_distance(distance, len, run_count);
        let inverse: PackedInts = source.part("inverse-samples")?;
        source.require(inverse.len() == len.div_ceil(inverse_distance), "inverse-samples")?;
        let clusters = Clusters {
            firsts: source.part("clusters/firsts")?,
            spans: source.part("clusters/spans")?,
            nexts: source.part("clusters/nexts")?,
        };
        let (marks, positions) = (source.part("marks")?, source.part("samples")?);
        Ok(Self { distance, inverse_distance, marks, positions, inverse, clusters })
    }
}

impl Destinations for RunSamples {
    type Arrival = Arrival;

    #[inline(always)]
    fn prefetch_first(&self, row: usize) {
        self.marks.prefetch_search(row as u64);
    }

    /// A step in the runs advances several times, and the marks are few, so a second prefetch costs more than it saves.
    #[inline(always)]
    fn prefetch_second(&self, _: usize) {}

    #[inline(always)]
    fn arrival(&self, kernel: impl Kernel, row: usize, steps: usize) -> Option<Arrival> {
        let mark = self.marks.search(kernel, row as u64).ok();
        mark.or((steps >= self.inverse_distance).then_some(0)).map(|mark| Arrival { mark, steps })
    }
}
