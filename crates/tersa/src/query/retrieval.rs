//! The documents that hold patterns.

use std::collections::HashSet;

use either::Either;
use tersa_bits::parallel;

use super::selection::ranges;
use crate::segment::{Content, Segment, with_index};
use crate::sequence::folded;
use crate::{DocumentId, Index, Matches};

/// A job on one segment, given its number.
type InSegment<'a, T> = &'a (dyn Fn(usize, &Segment) -> Vec<T> + Sync);

/// Listing costs a few lookups for each document if the index was built [with
/// documents](crate::Options::with_docs), and else one for each occurrence. It ignores any
/// [`limit`](Matches::limit).
impl<'a, S: Sync> Matches<'a, S> {
    /// The documents that hold any of the patterns, in order. One listing for each pattern.
    pub fn documents_with_any(&self) -> Vec<DocumentId> {
        self.select_any().documents()
    }

    /// The documents that hold all the patterns, in order. It lists the rarest pattern first, and stops
    /// when no document is left.
    pub fn documents_with_all(&self) -> Vec<DocumentId> {
        self.select_all().documents()
    }

    /// The documents that hold none of the patterns, in order. One listing for each pattern, and O(1) for
    /// every document.
    pub fn documents_with_none(&self) -> Vec<DocumentId> {
        self.expect_listing();
        self.index.gather(&|number, segment| {
            with_index!(segment, |index| index.with_none(&ranges(self.index, &self.hits, number)))
        })
    }

    /// The documents that hold any of the patterns, in no particular order, listed as they are taken.
    pub fn list_documents(&self) -> impl Iterator<Item = DocumentId> + use<'a, S> {
        self.expect_listing();
        let (index, mut seen) = (self.index, HashSet::new());
        let listed = self.hits.clone().into_iter().flat_map(move |hit| {
            let rows = ranges(index, &[hit], hit.segment).pop().unwrap_or_default();
            let numbers = match &index.segments[hit.segment].content {
                Content::Bytes(text) => Either::Left(text.list(rows)),
                Content::Tokens(text) => Either::Right(text.list(rows)),
            };
            numbers.filter_map(move |number| index.id_of(hit.segment, number))
        });
        listed.filter(move |&document| seen.insert(document))
    }

    /// The number of documents that hold any of the patterns, at the cost of [`Selection::count`](crate::Selection::count).
    pub fn document_count(&self) -> u64 {
        self.select_any().count()
    }

    /// Each document that holds any of the patterns, in order, with the number of their occurrences there.
    /// One interleaved lookup for each occurrence, on all threads.
    pub fn frequencies(&self) -> Vec<(DocumentId, u64)> {
        self.select_any().frequencies()
    }

    /// The `limit` documents with the most occurrences, and of equals the first, at the cost of
    /// [`frequencies`](Self::frequencies).
    pub fn top_documents(&self, limit: usize) -> Vec<(DocumentId, u64)> {
        self.select_any().top(limit)
    }
}

impl Index {
    /// The documents that start with `pattern`, in order. One search, and a lookup for each.
    pub fn documents_starting_with(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.gather(&|_, segment| segment.text().starting_with(&pattern))
    }

    /// The documents that end with `pattern`, in order. One search, and a lookup for each.
    pub fn documents_ending_with(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.gather(&|_, segment| segment.text().ending_with(&pattern))
    }

    /// The documents whose content is `pattern`, in order. One search, and a lookup for each.
    pub fn documents_equal_to(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.gather(&|_, segment| segment.text().equal_to(&pattern))
    }

    /// The ids of the documents whose numbers `find` gives for each segment, without the removed ones.
    pub(super) fn gather(&self, find: InSegment<'_, DocumentId>) -> Vec<DocumentId> {
        self.in_each_segment(&|segment, content| {
            let numbers = find(segment, content).into_iter();
            numbers.filter_map(|number| self.id_of(segment, number)).collect()
        })
    }

    /// Joins what `find` gives for each segment, on all threads.
    pub(super) fn in_each_segment<T: Send + Clone>(&self, find: InSegment<'_, T>) -> Vec<T> {
        let in_segment = |number: usize| find(number, &self.segments[number]);
        parallel::map(0..self.segments.len(), in_segment).concat()
    }
}
