//! Stretches of documents, as the analyses report them.

use std::ops::Range;

use tersa_csa::Position;
use tersa_docret::Boundaries;

use crate::DocumentId;

/// A stretch of one document. They order by document, then start. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    document: DocumentId,
    start: u64,
    end: u64,
}

impl Span {
    /// The document.
    pub fn document(&self) -> DocumentId {
        self.document
    }

    /// The offset of its first byte in the document.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset after its last byte.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// From its start to its end.
    pub fn range(&self) -> Range<u64> {
        self.start..self.end
    }

    /// The span at `positions` of a text with these `boundaries`.
    pub(crate) fn at(boundaries: &Boundaries, positions: Range<Position>) -> Self {
        let (document, start) = boundaries.resolve(positions.start).unwrap_or_default();
        Self { document, start, end: start.saturating_add(positions.end.0 - positions.start.0) }
    }
}

/// A substring that occurs more than once. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Repeat {
    first: Span,
    occurrences: u64,
}

impl Repeat {
    /// The number of its bytes.
    #[allow(clippy::len_without_is_empty, reason = "no repeat is empty")]
    pub fn len(&self) -> u64 {
        self.first.end - self.first.start
    }

    /// Its first occurrence.
    pub fn first(&self) -> Span {
        self.first
    }

    /// How often it occurs. The occurrences may overlap.
    pub fn occurrences(&self) -> u64 {
        self.occurrences
    }

    pub(crate) fn all_at(boundaries: &Boundaries, repeats: Vec<tersa_cst::Repeat>) -> Vec<Self> {
        let place = |repeat: tersa_cst::Repeat| Self {
            first: Span::at(boundaries, repeat.first()),
            occurrences: repeat.occurrences(),
        };
        repeats.into_iter().map(place).collect()
    }
}

/// Equal stretches of a document and of a query, which cannot be made longer at either end. Every
/// method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ExactMatch {
    pub(crate) reference: Span,
    pub(crate) query_start: u64,
}

impl ExactMatch {
    /// The stretch of the document.
    pub fn reference(&self) -> Span {
        self.reference
    }

    /// The offsets in the query as it was given, whichever strand was matched.
    pub fn query(&self) -> Range<u64> {
        self.query_start..self.query_start + (self.reference.end - self.reference.start)
    }
}
