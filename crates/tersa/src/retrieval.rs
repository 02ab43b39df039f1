//! The documents that hold patterns.

use std::cmp::Reverse;
use std::collections::HashSet;

use tersa_csa::{AnyCsa, Rows};
use tersa_docret::DocumentIndex;

use crate::matches::Hit;
use crate::sequence::folded;
use crate::{DocumentId, Index, Matches};

/// Listing costs a few lookups for each document if the index was built [with
/// documents](crate::Options::with_docs), and else one for each occurrence. It ignores any
/// [`limit`](Matches::limit).
impl<'a> Matches<'a> {
    /// The documents that hold any of the patterns, in order. One listing for each pattern.
    pub fn documents_with_any(&self) -> Vec<DocumentId> {
        self.index.gather(|segment, index| index.any_of(&ranges(&self.hits, segment)))
    }

    /// The documents that hold all the patterns, in order. It lists the rarest pattern first, and stops
    /// when no document is left.
    pub fn documents_with_all(&self) -> Vec<DocumentId> {
        self.index.gather(|segment, index| {
            let mut terms = vec![Vec::new(); self.pattern_count];
            in_segment(&self.hits, segment).for_each(|hit| terms[hit.pattern].push(hit.rows));
            index.all_of(&terms)
        })
    }

    /// The documents that hold none of the patterns, in order. One listing for each pattern, and O(1) for
    /// every document.
    pub fn documents_with_none(&self) -> Vec<DocumentId> {
        self.index.gather(|segment, index| index.none_of(&ranges(&self.hits, segment)))
    }

    /// The documents that hold any of the patterns, in no particular order, listed as they are taken.
    pub fn list_documents(&self) -> impl Iterator<Item = DocumentId> + use<'a> {
        let (index, mut seen) = (self.index, HashSet::new());
        let listed = self.hits.clone().into_iter().flat_map(move |hit| {
            let first = index.first_documents[hit.segment];
            index.segments[hit.segment]
                .text
                .list(hit.rows)
                .map(move |local| DocumentId(first + local.0))
        });
        listed.filter(move |&document| seen.insert(document))
    }

    /// The number of documents that hold any of the patterns. For one pattern in one spelling that is O(1)
    /// per segment if the index was built with documents, and else it lists them.
    pub fn document_count(&self) -> u64 {
        let count = |(segment, index): (usize, &DocumentIndex<AnyCsa>)| match ranges(
            &self.hits, segment,
        )[..]
        {
            [rows] => index.count(rows),
            ref several => index.any_of(several).len() as u64,
        };
        self.index.segments.iter().map(|segment| &segment.text).enumerate().map(count).sum()
    }

    /// Each document that holds any of the patterns, in order, with the number of their occurrences there.
    /// One interleaved lookup for each occurrence, on all threads.
    pub fn frequencies(&self) -> Vec<(DocumentId, u64)> {
        let mut found = Vec::new();
        for (number, (segment, first)) in
            self.index.segments.iter().zip(&self.index.first_documents).enumerate()
        {
            let counts = segment.text.frequencies(&ranges(&self.hits, number));
            found.extend(
                counts.into_iter().map(|(local, count)| (DocumentId(first + local.0), count)),
            );
        }
        found
    }

    /// The `limit` documents with the most occurrences, and of equals the first, at the cost of
    /// [`frequencies`](Self::frequencies).
    pub fn top_documents(&self, limit: usize) -> Vec<(DocumentId, u64)> {
        let mut found = self.frequencies();
        found.sort_by_key(|&(_, count)| Reverse(count));
        found.truncate(limit);
        found
    }
}

impl Index {
    /// The documents that start with `pattern`, in order. One search, and a lookup for each.
    pub fn documents_starting_with(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        self.gather(|_, index| index.starting_with(&folded(pattern.as_ref(), self.folds_patterns)))
    }

    /// The documents that end with `pattern`, in order. One search, and a lookup for each.
    pub fn documents_ending_with(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        self.gather(|_, index| index.ending_with(&folded(pattern.as_ref(), self.folds_patterns)))
    }

    /// The documents whose content is `pattern`, in order. One search, and a lookup for each.
    pub fn documents_equal_to(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        self.gather(|_, index| index.equal_to(&folded(pattern.as_ref(), self.folds_patterns)))
    }

    /// Joins what `find` gives for each segment.
    fn gather(
        &self,
        find: impl Fn(usize, &DocumentIndex<AnyCsa>) -> Vec<DocumentId>,
    ) -> Vec<DocumentId> {
        let mut found = Vec::new();
        for (number, (segment, first)) in
            self.segments.iter().zip(&self.first_documents).enumerate()
        {
            found.extend(
                find(number, &segment.text).into_iter().map(|local| DocumentId(first + local.0)),
            );
        }
        found
    }
}

fn in_segment(hits: &[Hit], segment: usize) -> impl Iterator<Item = &Hit> {
    hits.iter().filter(move |hit| hit.segment == segment)
}

fn ranges(hits: &[Hit], segment: usize) -> Vec<Rows> {
    in_segment(hits, segment).map(|hit| hit.rows).collect()
}
