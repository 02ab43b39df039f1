//! Picking the samples, in one walk through the whole text.
//!
//! The walk goes backward from many positions whose rows are known. So it meets the first row of a run before the multiple of the
//! distance that is marked for it. It holds little more than what will be stored.
//!
//! ```text
//! walk the text: find the clusters, and mark a multiple for the first row of every run
//! look up the position in the row after the last of each cluster, by these marks
//! drop the marks that only those lookups needed
//! ```

use tersa_bits::internal::{Chains, Kernel, Phase, Runs, Walks, interleave};
use tersa_bits::{
    DirectCodes, EliasFano, PackedInts, PackedIntsBuilder, dispatch, parallel, width_of,
};

use super::samples::{Clusters, RunSamples, inverse_distance};
use crate::samples::Sample;

const WALKS_PER_TASK: usize = 64;
const LOOKUPS_PER_TASK: usize = 1 << 12;

/// The first and the last position of a cluster, and the row of the last.
#[derive(Debug, Clone, Copy)]
struct Cluster {
    first: usize,
    last: usize,
    row: usize,
}

/// A marked row, and the number of runs whose first rows it serves.
#[derive(Debug, Clone, Copy)]
struct Mark {
    sample: Sample,
    run_count: usize,
}

/// The samples of `bwt` at this `distance`. `starts` has the rows of the multiples of `walk_len`, which is a multiple of the distance.
pub(super) fn samples(
    bwt: &Runs,
    distance: usize,
    walk_len: usize,
    starts: &[Sample],
) -> RunSamples {
    let (len, _phase) = (bwt.count(), Phase::counted("Sampling", bwt.count() as u64));
    let inverse_distance = inverse_distance(distance, len, bwt.run_count());
    let (mut marks, clusters) = walk_text(bwt, [distance, inverse_distance], walk_len, starts);

    let (width, spacing) = (width_of(len as u64), inverse_distance / distance);
    let mut inverse = PackedIntsBuilder::new(len.div_ceil(inverse_distance), width);
    for Mark { sample, .. } in marks.iter().filter(|mark| mark.sample.number % spacing == 0) {
        inverse.set(sample.number / spacing, sample.row as u64);
    }
    let (marked_rows, positions) = packed(&marks, len, distance);
    let firsts = clusters.iter().map(|cluster| cluster.first as u64);
    let spans = clusters.iter().map(|cluster| (cluster.last - cluster.first) as u64);
    let mut samples = RunSamples {
        distance,
        inverse_distance,
        marks: marked_rows,
        positions,
        inverse: inverse.finish(),
        clusters: Clusters {
            firsts: EliasFano::with_bound(firsts, len as u64).expect("they rise"),
            spans: DirectCodes::in_two_passes(spans),
            nexts: PackedInts::new(&[]),
        },
    };

    // On the ring, the first row follows the last.
    let mut nexts = Vec::from_iter(clusters.into_iter().map(|cluster| (cluster.row + 1) % len));
    parallel::for_each(nexts.chunks_mut(LOOKUPS_PER_TASK), |rows| samples.walk_from(bwt, rows));
    samples.clusters.nexts = PackedInts::with_width(nexts.iter().map(|&at| at as u64), width);

    nexts.sort_unstable();
    marks.retain(|&Mark { sample: Sample { number, .. }, run_count }| {
        let [first, end] =
            [number, number + 1].map(|at| nexts.partition_point(|&next| next < at * distance));
        run_count > end - first || number % spacing == 0
    });
    (samples.marks, samples.positions) = packed(&marks, len, distance);
    samples
}

/// The rows of `marks`, and their positions divided by the `distance`, in a BWT of `len` rows.
fn packed(marks: &[Mark], len: usize, distance: usize) -> (EliasFano, PackedInts) {
    let rows = marks.iter().map(|mark| mark.sample.row as u64);
    let numbers = marks.iter().map(|mark| mark.sample.number as u64);
    (
        EliasFano::with_bound(rows, len as u64).expect("they rise"),
        PackedInts::with_width(numbers, width_of((len / distance) as u64)),
    )
}

/// The marks in the order of their rows, and the clusters in that of their positions.
fn walk_text(
    bwt: &Runs,
    distances: [usize; 2],
    walk_len: usize,
    starts: &[Sample],
) -> (Vec<Mark>, Vec<Cluster>) {
    let mut start_rows = vec![0; starts.len()];
    for &Sample { row, number } in starts {
        start_rows[number] = row;
    }
    let found = parallel::map((0..starts.len()).step_by(WALKS_PER_TASK), |first| {
        let walks = first..starts.len().min(first + WALKS_PER_TASK);
        let (marks, clusters, start_rows) = (Vec::new(), Vec::new(), &start_rows[..]);
        let found = dispatch!(|kernel| {
            let mut picker =
                Picker { bwt, kernel, distances, walk_len, start_rows, walks, marks, clusters };
            interleave(&mut picker);
            (picker.marks, picker.clusters)
        });
        Phase::advance((WALKS_PER_TASK * walk_len) as u64);
        found
    });
    let (mut marks, mut clusters) = (Vec::new(), Vec::new());
    for (some_marks, some_clusters) in found {
        marks.extend(some_marks);
        clusters.extend(some_clusters);
    }
    let by_row = || {
        marks.sort_unstable_by_key(|mark: &Mark| mark.sample.row);
        marks
    };
    parallel::join(by_row, || joined(clusters, distances[0]))
}

/// The `clusters` in order, with those made one that the end of a walk has cut.
fn joined(mut clusters: Vec<Cluster>, distance: usize) -> Vec<Cluster> {
    clusters.sort_unstable_by_key(|cluster| cluster.first);
    clusters.dedup_by(|later, earlier| {
        let is_near = later.first - earlier.last < distance;
        if is_near {
            (earlier.last, earlier.row) = (later.last, later.row);
        }
        is_near
    });
    clusters
}

/// Some walks, and what they have found.
struct Picker<'a, K> {
    bwt: &'a Runs,
    kernel: K,
    /// The distance, and that of the evenly spaced marks.
    distances: [usize; 2],
    walk_len: usize,
    start_rows: &'a [usize],
    /// The numbers of those that have not started.
    walks: std::ops::Range<usize>,
    marks: Vec<Mark>,
    clusters: Vec<Cluster>,
}

/// A walk that stands at `position`, and ends at the position `first`.
#[derive(Clone, Copy)]
struct Walk {
    first: usize,
    position: usize,
    row: usize,
    step: <Runs as Walks>::Access,
    /// The last multiple of the distance up to the position, and the runs whose first rows it has passed since the next multiple.
    multiple: usize,
    run_count: usize,
    /// The cluster that it has passed last.
    cluster: Option<Cluster>,
}

impl<K: Kernel> Chains for Picker<'_, K> {
    type Lane = Walk;

    #[inline(always)]
    fn start(&mut self) -> Option<Walk> {
        let number = self.walks.next()?;
        let first = number * self.walk_len;
        let position = self.bwt.count().min(first + self.walk_len) - 1;
        let (_, row) = self.bwt.access(self.start_rows[(number + 1) % self.start_rows.len()]);
        let (step, multiple) =
            (self.bwt.begin_access(row), position - position % self.distances[0]);
        Some(Walk { first, position, row, step, multiple, run_count: 0, cluster: None })
    }

    #[inline(always)]
    fn prepare(&self, walk: &Walk) {
        self.bwt.prepare_access(&walk.step);
    }

    #[inline(always)]
    fn advance(&mut self, walk: &mut Walk) -> bool {
        self.bwt.advance_access(self.kernel, &mut walk.step)
    }

    #[inline(always)]
    fn resume(&mut self, walk: &mut Walk) -> bool {
        let ([distance, inverse_distance], Walk { position, row, .. }) = (self.distances, *walk);
        let [starts_run, ends_run] = self.bwt.starts_and_ends_run(&walk.step);
        if ends_run {
            match &mut walk.cluster {
                Some(cluster) if cluster.first - position < distance => cluster.first = position,
                last => self.clusters.extend(last.replace(Cluster {
                    first: position,
                    last: position,
                    row,
                })),
            }
        }
        walk.run_count += usize::from(starts_run);
        if position == walk.multiple {
            if walk.run_count > 0 || position % inverse_distance == 0 {
                let sample = Sample { row, number: position / distance };
                self.marks.push(Mark { sample, run_count: walk.run_count });
            }
            if position == walk.first {
                self.clusters.extend(walk.cluster);
                return false;
            }
            (walk.multiple, walk.run_count) = (position - distance, 0);
        }
        (walk.position, walk.row) = (position - 1, self.bwt.end_access(&walk.step).1);
        walk.step = self.bwt.begin_access(walk.row);
        true
    }
}
