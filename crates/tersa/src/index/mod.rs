//! The index as a whole: its figures, its documents and its files.

mod any;
mod document;
mod files;
mod one_file;
pub(crate) mod own;
mod runs;

use std::sync::Arc;

use tersa_csa::AnyCsa;
use tersa_cst::SuffixTree;

use crate::query::Tuning;
use crate::segment::Segment;
use crate::{DocumentId, Kind, Level, Part, Tokenizer};
pub use any::AnyIndex;
pub use document::Document;
use files::Origin;
pub(crate) use files::verify_files;
pub(crate) use one_file::is_one_file;

/// A collection of documents that answers substring queries. A [`Builder`](crate::Builder) makes one.
///
/// It never changes, any number of threads may query it, and a clone shares its memory. It has one
/// or more *segments*, and a search takes a step per symbol in each. [`Kind`] says what a step and a
/// lookup cost.
#[derive(Debug, Clone)]
pub struct Index {
    /// Never empty.
    pub(crate) segments: Vec<Segment>,
    /// The number of documents before each segment, and in all.
    pub(crate) first_documents: Vec<u64>,
    /// Whether all documents are sequences, so that patterns are folded to upper case.
    pub(crate) folds_patterns: bool,
    /// That of an index of tokens. Such an index is always wrapped, so that no caller can ask it for bytes.
    pub(crate) tokenizer: Option<Tokenizer>,
    pub(crate) memory: Option<u64>,
    pub(crate) tuning: Tuning,
    /// If it has only some segments of another index, that one. It tells what the sequences are.
    pub(crate) whole: Option<Arc<Index>>,
    origin: Origin,
}

impl Index {
    /// Allows so many `bytes` to the jobs that sort all documents, such as [`analyze`](Self::analyze), and to the hits of an inexact
    /// search. By default those jobs take what [`Options::memory`](crate::Options::memory) would. O(1).
    #[must_use]
    pub fn with_memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// The same index, which reads its text with this `tuning`.
    #[doc(hidden)]
    #[must_use]
    pub fn tuned(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    /// The number of documents. O(1).
    pub fn document_count(&self) -> u64 {
        self.first_documents[self.segments.len()]
    }

    /// The total length of the documents. O(1) per segment.
    pub fn symbol_count(&self) -> u64 {
        self.segments
            .iter()
            .map(|segment| segment.len().saturating_sub(segment.document_count()))
            .sum()
    }

    /// Whether all documents are sequences, so that patterns are folded to upper case. O(1).
    pub fn folds_patterns(&self) -> bool {
        self.folds_patterns
    }

    /// The number of segments. O(1).
    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// The kind of suffix array. This and the other options are those of the first segment, since a merged
    /// index may mix them. O(1).
    pub fn kind(&self) -> Kind {
        if self.has_tokens() { Kind::Fm } else { self.segments[0].csa().kind() }
    }

    /// The [`Options::sample`](crate::Options::sample) that it was built with, if its kind has
    /// samples. O(1).
    pub fn sample(&self) -> Option<u32> {
        self.segments[0].sample()
    }

    /// The [`Options::epsilon`](crate::Options::epsilon) that it was built with, if its kind has
    /// levels. O(1).
    pub fn epsilon(&self) -> Option<f64> {
        if self.has_tokens() { None } else { self.segments[0].csa().epsilon() }
    }

    /// The stored levels, if its kind has any, summed over the segments. O(1) per array.
    pub fn levels(&self) -> Vec<Level> {
        Level::totals(self.segments.iter().flat_map(|segment| segment.csa().levels()))
    }

    /// Whether it was built [with documents](crate::Options::with_docs). O(1).
    pub fn has_docs(&self) -> bool {
        self.segments[0].form() != tersa_docret::Form::Bare
    }

    /// Whether it was built [with a tree](crate::Options::with_tree). O(1).
    pub fn has_tree(&self) -> bool {
        self.segments[0].tree.is_some()
    }

    /// Whether it was built [with its text](crate::Options::with_text). O(1).
    pub fn has_text(&self) -> bool {
        self.segments[0].stored_text.is_some()
    }

    /// Whether it was built [with the reversed text](crate::Options::with_reverse). O(1).
    pub fn has_reverse(&self) -> bool {
        self.segments[0].reverse.is_some()
    }

    /// The suffix tree, if the index was built with one, has one segment, and has lost no document. Its
    /// text is the documents in order, each with a separator after it. O(1).
    pub fn tree(&self) -> Option<SuffixTree<AnyCsa>> {
        let [segment @ Segment { removed: None, .. }] = &self.segments[..] else { return None };
        Some(SuffixTree::of_parts(segment.csa().clone(), segment.tree.clone()?))
    }

    /// The size of each part. The files' headers and padding are the part `headers`. O(1) per array.
    pub fn parts(&self) -> Vec<Part> {
        let mut parts: Vec<Part> = self.segments.iter().flat_map(Segment::parts).collect();
        parts.extend(self.inventory().into_iter().flat_map(|(inventory, _)| Part::of(inventory)));
        parts.extend(self.tokenizer.iter().flat_map(Part::of));
        let content: u64 = parts.iter().map(Part::size_in_bytes).sum();
        let headers = self.origin.file_len().map(|len| len.saturating_sub(content));
        let sizes = parts.iter().map(|part| (part.name(), part.size_in_bytes()));
        Part::totals(sizes.chain(headers.map(|bytes| ("headers", bytes))))
    }

    /// The size of all [`parts`](Self::parts), which for a stored index is that of its files.
    pub fn size_in_bytes(&self) -> u64 {
        self.parts().iter().map(Part::size_in_bytes).sum()
    }

    /// The index of `segments`, of which there is at least one.
    pub(crate) fn of_segments(segments: Vec<Segment>) -> Self {
        let mut first_documents = vec![0];
        for (number, segment) in segments.iter().enumerate() {
            first_documents.push(first_documents[number] + segment.document_count());
        }
        let folds_patterns = segments.iter().all(Segment::is_all_sequences);
        Self {
            segments,
            first_documents,
            folds_patterns,
            tokenizer: None,
            memory: None,
            tuning: Tuning::default(),
            whole: None,
            origin: Origin::Memory,
        }
    }

    /// The index of some of its `segments`, which reads patterns as this one does.
    #[cfg(feature = "cluster")]
    pub(crate) fn subset(&self, segments: std::ops::Range<usize>) -> Self {
        Self {
            folds_patterns: self.folds_patterns,
            memory: self.memory,
            whole: Some(Arc::new(self.clone())),
            ..Self::of_segments(self.segments[segments].to_vec())
        }
    }

    pub(crate) fn has_tokens(&self) -> bool {
        self.segments[0].has_tokens()
    }

    /// Says that a query is about to take so many steps in each segment.
    #[inline]
    pub(crate) fn expect_steps(&self, steps: u64) {
        for segment in &self.segments {
            segment.expect_steps(steps);
        }
    }

    /// The id of the document that `segment` stores under `number`, unless it is removed.
    #[inline]
    pub(crate) fn id_of(&self, segment: usize, number: DocumentId) -> Option<DocumentId> {
        Some(DocumentId(self.first_documents[segment] + self.segments[segment].rank_of(number.0)?))
    }
}
