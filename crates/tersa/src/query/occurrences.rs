//! Occurrences, looked up as they are taken.

use std::collections::VecDeque;
use std::iter::{Flatten, FusedIterator};
use std::ops::Range;
use std::vec;

use tersa_bits::internal::thread_count;
use tersa_bits::parallel;
use tersa_csa::{Position, Rows};
use tersa_search::Place;

use super::matches::Hit;
use crate::{DocumentId, Index, Strand};

/// Each batch of lookups is so many times as long as the one before, until it has the most for each thread.
const GROWTH: usize = 4;
const FIRST_BATCH_LEN: usize = 16;
const MAX_LOOKUPS_PER_THREAD: usize = 1 << 14;
/// Cores differ in speed. With one task for each, a batch would wait for the slowest.
const TASKS_PER_THREAD: usize = 8;
const MIN_TASK_LEN: usize = 1 << 9;

/// One place where a pattern occurs. They order by pattern, then document, then start. Every method
/// takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence {
    pattern: usize,
    document: DocumentId,
    start: u64,
    end: u64,
    strand: Strand,
    distance: u32,
}

impl Occurrence {
    /// The number of the pattern in the list that was searched.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The document.
    pub fn document(&self) -> DocumentId {
        self.document
    }

    /// The offset of its first byte or token in the document.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset after its last.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// From its start to its end.
    pub fn range(&self) -> Range<u64> {
        self.start..self.end
    }

    /// Whether it is the pattern's, or its reverse complement's.
    pub fn strand(&self) -> Strand {
        self.strand
    }

    /// The mismatches or edits by which it differs from the pattern. After an exact search that is 0.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    pub(super) fn exact(
        pattern: usize,
        document: DocumentId,
        range: Range<u64>,
        strand: Strand,
    ) -> Self {
        Self { pattern, document, start: range.start, end: range.end, strand, distance: 0 }
    }

    /// The occurrence of `hit` at `position` of its segment.
    pub(crate) fn at(index: &Index, hit: &Hit, position: Position) -> Self {
        // Only a damaged index has a position outside all documents.
        let resolved = index.segments[hit.segment].boundaries().resolve(position);
        let (number, start) = resolved.unwrap_or_default();
        Self {
            pattern: hit.pattern,
            document: index.id_of(hit.segment, number).unwrap_or_default(),
            start,
            end: start.saturating_add(hit.len),
            strand: hit.strand,
            distance: hit.distance,
        }
    }
}

/// A lazy iterator over occurrences in no particular order: the first k cost O(k) lookups. Beyond the first thousand, those
/// are made on all threads.
#[derive(Debug, Clone)]
#[must_use]
pub struct Occurrences<'a> {
    index: &'a Index,
    /// The hits with the rows that have not been looked up, in the order of the segments.
    hits: VecDeque<(Hit, Rows)>,
    /// What the tasks of the last batch have found.
    batch: Flatten<vec::IntoIter<Vec<Occurrence>>>,
    next_batch_len: usize,
    remaining: usize,
}

impl<'a> Occurrences<'a> {
    pub(crate) fn new(index: &'a Index, all: Vec<Hit>) -> Self {
        let remaining = all.iter().map(|hit| hit.count() as usize).fold(0, usize::saturating_add);
        let (mut known, mut hits) = (Vec::new(), Vec::with_capacity(all.len()));
        for hit in all {
            match hit.place {
                Place::At(position) => known.push(Occurrence::at(index, &hit, position)),
                Place::Rows(rows) => hits.push((hit, rows)),
            }
        }
        hits.sort_by_key(|(hit, _)| hit.segment);
        let batch = vec![known].into_iter().flatten();
        Self { index, hits: hits.into(), batch, next_batch_len: FIRST_BATCH_LEN, remaining }
    }

    fn look_up_batch(&mut self) -> Vec<Vec<Occurrence>> {
        let wanted = self.next_batch_len.min(self.remaining).max(1);
        let threads = if wanted < 2 * MIN_TASK_LEN { 1 } else { thread_count() };
        let len = wanted.min(threads * MAX_LOOKUPS_PER_THREAD);
        self.next_batch_len = GROWTH * len;

        let task_count =
            if threads == 1 { 1 } else { (threads * TASKS_PER_THREAD).min(len / MIN_TASK_LEN) };
        let task_len = len.div_ceil(task_count);
        let (index, tasks) =
            (self.index, Vec::from_iter((0..task_count).map(|_| self.take_rows(task_len))));
        parallel::map(tasks, |task| look_up(index, &task))
    }

    /// Takes up to `len` rows from the first hits.
    fn take_rows(&mut self, mut len: usize) -> Vec<(Hit, Rows)> {
        let mut taken = Vec::new();
        while len > 0
            && let Some((hit, rows)) = self.hits.pop_front()
        {
            let first = rows.first(len as u64);
            if first.len() < rows.len() {
                self.hits.push_front((hit, Rows::new(first.end(), rows.end())));
            }
            taken.push((hit, first));
            len -= first.len() as usize;
        }
        taken
    }
}

/// The occurrences in the rows of `hits`, with one batch of lookups for each segment.
fn look_up(index: &Index, hits: &[(Hit, Rows)]) -> Vec<Occurrence> {
    let mut found = Vec::with_capacity(hits.iter().map(|(_, rows)| rows.len() as usize).sum());
    for hits in hits.chunk_by(|one, other| one.0.segment == other.0.segment) {
        let segment = &index.segments[hits[0].0.segment];
        let rows = Vec::from_iter(hits.iter().flat_map(|(_, rows)| rows.iter()));
        let mut positions = segment.position_many(&rows).into_iter();
        for (hit, rows) in hits {
            for position in positions.by_ref().take(rows.len() as usize) {
                found.push(Occurrence::at(index, hit, segment.start_of(position, hit.len)));
            }
        }
    }
    found
}

impl Iterator for Occurrences<'_> {
    type Item = Occurrence;

    #[inline]
    fn next(&mut self) -> Option<Occurrence> {
        loop {
            if let Some(found) = self.batch.next() {
                self.remaining -= 1;
                return Some(found);
            } else if self.hits.is_empty() {
                return None;
            }
            self.batch = self.look_up_batch().into_iter().flatten();
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }

    fn count(self) -> usize {
        self.remaining
    }
}

impl ExactSizeIterator for Occurrences<'_> {}
impl FusedIterator for Occurrences<'_> {}
