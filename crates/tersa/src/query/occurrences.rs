//! Occurrences, looked up as they are taken.

use std::iter::FusedIterator;
use std::ops::Range;

use tersa_csa::{Position, Rows};
use tersa_search::Place;

use super::matches::Hit;
use crate::segment::AnyPositions;
use crate::{DocumentId, Index, Strand};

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

/// A lazy iterator over occurrences in no particular order: the first k cost O(k) lookups.
#[derive(Debug, Clone)]
#[must_use]
pub struct Occurrences<'a> {
    index: &'a Index,
    /// Those that need no lookup.
    known: Vec<Occurrence>,
    /// The others, with their rows, in the order of the segments.
    hits: Vec<(Hit, Rows)>,
    /// The hits in the segment at hand, and their positions.
    current: Range<usize>,
    positions: AnyPositions<'a>,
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
        let positions = index.segments[0].locate_rows_many(&[]);
        Self { index, known, hits, current: 0..0, positions, remaining }
    }
}

impl Iterator for Occurrences<'_> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        if let Some(known) = self.known.pop() {
            self.remaining -= 1;
            return Some(known);
        }
        loop {
            if let Some((number, position)) = self.positions.next() {
                self.remaining -= 1;
                let (hit, _) = &self.hits[self.current.start + number];
                let start = self.index.segments[hit.segment].start_of(position, hit.len);
                return Some(Occurrence::at(self.index, hit, start));
            }
            let later = &self.hits[self.current.end..];
            let hits = later.chunk_by(|one, other| one.0.segment == other.0.segment).next()?;
            let ranges: Vec<Rows> = hits.iter().map(|&(_, rows)| rows).collect();
            self.positions = self.index.segments[hits[0].0.segment].locate_rows_many(&ranges);
            self.current = self.current.end..self.current.end + hits.len();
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
