//! Encoding a sequence from its runs.

use super::{GROUP_LEN, MAX_SHIFT, Runs, WINDOW};
use crate::memory::{huge_with_capacity, huge_zeroed};
use crate::walks::{Walks, starts_of};
use crate::wavelet_tree::{BLOCK_LEN, BlockTreesBuilder};
use crate::{PackedInts, PackedIntsBuilder, varint, width_of};

/// A bucket has between half as many runs and so many, on average.
const RUNS_PER_BUCKET: usize = 16;
/// The heads that are encoded at a time.
const BATCH_LEN: usize = 32 * BLOCK_LEN;

/// Builds [`Runs`]. Their layout depends on their number, so they wait in a few bytes each.
#[derive(Debug)]
pub struct RunsBuilder {
    /// How often each symbol has occurred.
    counts: Vec<usize>,
    /// The symbol and the length of each run but the last.
    finished: varint::Buffer,
    last: (u16, usize),
}

impl RunsBuilder {
    /// Starts a sequence of symbols below `alphabet_len`, which is at most 512.
    pub fn new(alphabet_len: usize) -> Self {
        Self { counts: vec![0; alphabet_len], finished: varint::Buffer::default(), last: (0, 0) }
    }

    /// Appends `len` copies of `symbol`.
    #[inline]
    pub fn push(&mut self, symbol: u16, len: usize) {
        if symbol == self.last.0 {
            self.last.1 += len;
        } else if len > 0 {
            self.end_run();
            self.last = (symbol, len);
        }
    }

    /// Appends `symbols`.
    pub fn extend(&mut self, symbols: &[u16]) {
        for run in symbols.chunk_by(|one, other| one == other) {
            self.push(run[0], run.len());
        }
    }

    /// Appends all that `other` has.
    pub fn append(&mut self, other: &Self) {
        for (symbol, len) in other.finished_runs().chain([other.last]) {
            self.push(symbol, len);
        }
    }

    /// Completes the sequence, in time linear in its pieces.
    pub fn finish(mut self) -> Runs {
        self.end_run();
        let (starts, run_count) = (starts_of(&self.counts), self.finished.iter().len() / 2);
        let len = starts[self.counts.len()];
        let bucket_len = (RUNS_PER_BUCKET * len / run_count.max(1)).max(1);
        let shift = MAX_SHIFT.min(bucket_len.ilog2() as usize);

        let bucket_count = len.div_ceil(1 << shift);
        let most_pieces = run_count + bucket_count;
        let mut buckets = PackedIntsBuilder::new(bucket_count + 1, width_of(most_pieces as u64));
        let mut offsets: Vec<u16> = huge_with_capacity(most_pieces + WINDOW);
        let (mut heads, mut batch) =
            (BlockTreesBuilder::new(self.counts.len(), most_pieces), vec![]);
        self.for_each_piece(shift, |symbol, start, _| {
            let offset = start % (1 << shift);
            if offset == 0 {
                buckets.set(start >> shift, offsets.len() as u64);
            }
            offsets.push(offset as u16);
            batch.push(symbol);
            if batch.len() == BATCH_LEN {
                heads.extend(&batch);
                batch.clear();
            }
        });
        heads.extend(&batch);
        buckets.set(bucket_count, offsets.len() as u64);
        offsets.extend([0; WINDOW]);

        let (heads, buckets, offsets) = (heads.finish(), buckets.finish(), offsets.into());
        let (bases, distances) = sorted_starts(&self.sorted_spans(shift, heads.starts()), len);
        Runs { starts, run_count, shift, buckets, offsets, heads, bases, distances }
    }

    fn end_run(&mut self) {
        let (symbol, len) = std::mem::take(&mut self.last);
        if len > 0 {
            self.counts[usize::from(symbol)] += len;
            self.finished.push(symbol.into());
            self.finished.push(len as u64);
        }
    }

    fn finished_runs(&self) -> impl Iterator<Item = (u16, usize)> {
        let mut numbers = self.finished.iter();
        std::iter::from_fn(move || Some((numbers.next()? as u16, numbers.next()? as usize)))
    }

    /// Calls `visit` with the symbol, the start and the length of each piece, in buckets of 2^`shift`.
    fn for_each_piece(&self, shift: usize, mut visit: impl FnMut(u16, usize, usize)) {
        let mut start = 0;
        for (symbol, len) in self.finished_runs() {
            let run_end = start + len;
            while start < run_end {
                let end = run_end.min(((start >> shift) + 1) << shift);
                visit(symbol, start, end - start);
                start = end;
            }
        }
    }

    /// The lengths of the sorted pieces, each less one. The pieces of each symbol go to the places from its `firsts` on.
    fn sorted_spans(self, shift: usize, firsts: &[usize]) -> Vec<u16> {
        let (mut spans, mut next) = (huge_zeroed(firsts[firsts.len() - 1]), firsts.to_vec());
        self.for_each_piece(shift, |symbol, _, len| {
            spans[next[usize::from(symbol)]] = (len - 1) as u16;
            next[usize::from(symbol)] += 1;
        });
        spans
    }
}

/// The bases and the distances for pieces with these `spans`, and for their end, which is `len`.
fn sorted_starts(spans: &[u16], len: usize) -> (PackedInts, PackedInts) {
    let piece_len = |&span: &u16| u64::from(span) + 1;
    let last_distance = |group: &[u16]| group.iter().take(GROUP_LEN - 1).map(piece_len).sum();
    let widest: u64 = spans.chunks(GROUP_LEN).map(last_distance).max().unwrap_or(0);

    let mut bases = PackedIntsBuilder::new(spans.len() / GROUP_LEN + 1, width_of(len as u64));
    let mut distances = PackedIntsBuilder::new(spans.len() + 1, width_of(widest));
    let (mut base, mut start) = (0, 0);
    for sorted in 0..=spans.len() {
        if sorted % GROUP_LEN == 0 {
            base = start;
            bases.set(sorted / GROUP_LEN, base);
        }
        distances.set(sorted, start - base);
        start += spans.get(sorted).map_or(0, piece_len);
    }
    (bases.finish(), distances.finish())
}
