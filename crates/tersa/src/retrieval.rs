//! The documents that hold patterns.

use std::cmp::Reverse;
use std::collections::HashSet;

use rayon::prelude::*;
use tersa_csa::{AnyCsa, Rows};
use tersa_docret::DocumentIndex;

use crate::matches::Hit;
use crate::segment::Segment;
use crate::sequence::folded;
use crate::{DocumentId, Index, Matches};

/// Listing costs a few lookups for each document if the index was built [with
/// documents](crate::Options::with_docs), and else one for each occurrence. It ignores any
/// [`limit`](Matches::limit).
impl<'a> Matches<'a> {
    /// The documents that hold any of the patterns, in order. One listing for each pattern.
    pub fn documents_with_any(&self) -> Vec<DocumentId> {
        self.index.gather(|segment, index| index.with_any(&ranges(&self.hits, segment)))
    }

    /// The documents that hold all the patterns, in order. It lists the rarest pattern first, and stops
    /// when no document is left.
    pub fn documents_with_all(&self) -> Vec<DocumentId> {
        self.index.gather(|segment, index| {
            let mut terms = vec![Vec::new(); self.pattern_count];
            in_segment(&self.hits, segment).for_each(|hit| terms[hit.pattern].push(hit.rows));
            index.with_all(&terms)
        })
    }

    /// The documents that hold none of the patterns, in order. One listing for each pattern, and O(1) for
    /// every document.
    pub fn documents_with_none(&self) -> Vec<DocumentId> {
        self.index.gather(|segment, index| index.with_none(&ranges(&self.hits, segment)))
    }

    /// The documents that hold any of the patterns, in no particular order, listed as they are taken.
    pub fn list_documents(&self) -> impl Iterator<Item = DocumentId> + use<'a> {
        let (index, mut seen) = (self.index, HashSet::new());
        let listed = self.hits.clone().into_iter().flat_map(move |hit| {
            let numbers = index.segments[hit.segment].text.list(hit.rows);
            numbers.filter_map(move |number| index.id_of(hit.segment, number))
        });
        listed.filter(move |&document| seen.insert(document))
    }

    /// The number of documents that hold any of the patterns. For one pattern in one spelling that is O(1)
    /// per segment if the index was built with documents and no removed one holds it. Else it lists them.
    pub fn document_count(&self) -> u64 {
        let count = |(number, segment): (usize, &Segment)| match ranges(&self.hits, number)[..] {
            [rows] if segment.count_left(rows) == rows.len() => segment.text.document_count(rows),
            ref others => {
                let found = segment.text.with_any(others).into_iter();
                found.filter(|found| segment.rank_of(found.0).is_some()).count() as u64
            }
        };
        self.index.segments.iter().enumerate().map(count).sum()
    }

    /// Each document that holds any of the patterns, in order, with the number of their occurrences there.
    /// One interleaved lookup for each occurrence, on all threads.
    pub fn frequencies(&self) -> Vec<(DocumentId, u64)> {
        self.index.in_each_segment(|segment, index| {
            let counts = index.frequencies(&ranges(&self.hits, segment)).into_iter();
            counts
                .filter_map(|(number, count)| Some((self.index.id_of(segment, number)?, count)))
                .collect()
        })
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
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.gather(|_, index| index.starting_with(&pattern))
    }

    /// The documents that end with `pattern`, in order. One search, and a lookup for each.
    pub fn documents_ending_with(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.gather(|_, index| index.ending_with(&pattern))
    }

    /// The documents whose content is `pattern`, in order. One search, and a lookup for each.
    pub fn documents_equal_to(&self, pattern: impl AsRef<[u8]>) -> Vec<DocumentId> {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.gather(|_, index| index.equal_to(&pattern))
    }

    /// The documents that `find` gives for each segment, but for removed ones.
    fn gather(
        &self,
        find: impl Fn(usize, &DocumentIndex<AnyCsa>) -> Vec<DocumentId> + Sync,
    ) -> Vec<DocumentId> {
        self.in_each_segment(|segment, index| {
            find(segment, index)
                .into_iter()
                .filter_map(|number| self.id_of(segment, number))
                .collect()
        })
    }

    /// Joins what `find` gives for each segment, on all threads.
    fn in_each_segment<T: Send>(
        &self,
        find: impl Fn(usize, &DocumentIndex<AnyCsa>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        match &self.segments[..] {
            [only] => find(0, &only.text),
            all => all
                .par_iter()
                .enumerate()
                .flat_map_iter(|(number, segment)| find(number, &segment.text))
                .collect(),
        }
    }
}

fn in_segment(hits: &[Hit], segment: usize) -> impl Iterator<Item = &Hit> {
    hits.iter().filter(move |hit| hit.segment == segment)
}

fn ranges(hits: &[Hit], segment: usize) -> Vec<Rows> {
    in_segment(hits, segment).map(|hit| hit.rows).collect()
}
