//! The documents of an index, by number and by name.

use std::fmt;
use std::ops::Range;

use rayon::prelude::*;
use tersa_bits::internal::in_pool;
use tersa_csa::Position;

use crate::segment::{BINARY, SEQUENCE, Segment};
use crate::{DocumentId, Index};

/// One document of an [`Index`] or a [`TokenIndex`](crate::TokenIndex).
#[derive(Clone, Copy)]
pub struct Document<'a> {
    index: &'a Index,
    pub(crate) segment: usize,
    /// Its number within the segment.
    pub(crate) number: usize,
}

impl Document<'_> {
    /// Its number: documents count from 0, in the order in which they were added. Removing one
    /// lowers the numbers of those after it. O(1).
    pub fn id(&self) -> DocumentId {
        self.index.id_of(self.segment, DocumentId(self.number as u64)).unwrap_or_default()
    }

    /// Its name. Decodes up to 16 names.
    pub fn name(&self) -> Vec<u8> {
        self.segment().names.get(self.number).unwrap_or_default()
    }

    /// Its length in bytes, or in tokens. O(1).
    pub fn len(&self) -> u64 {
        let span = self.span();
        span.end - span.start
    }

    /// Whether it has none. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it was added as a biological sequence. O(1).
    pub fn is_sequence(&self) -> bool {
        self.has(SEQUENCE)
    }

    /// Whether it holds a NUL byte. O(1).
    pub fn is_binary(&self) -> bool {
        self.has(BINARY)
    }

    pub(crate) fn segment(&self) -> &Segment {
        &self.index.segments[self.segment]
    }

    fn has(&self, flag: u64) -> bool {
        self.segment().has(self.number, flag)
    }

    /// Its positions in its segment.
    pub(crate) fn span(&self) -> Range<Position> {
        let segment = self.segment();
        let span = segment.boundaries().range(DocumentId(self.number as u64));
        span.filter(|span| span.end.0 < segment.stored_len()).unwrap_or_default()
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("id", &self.id().0)
            .field("name", &String::from_utf8_lossy(&self.name()))
            .field("len", &self.len())
            .finish()
    }
}

impl Index {
    /// The document with the number `id`, if there is one. O(lg segments).
    pub fn document(&self, id: DocumentId) -> Option<Document<'_>> {
        let segment = self.first_documents.partition_point(|&first| first <= id.0) - 1;
        let number = self.segments.get(segment)?.number_of(id.0 - self.first_documents[segment]);
        Some(Document { index: self, segment, number })
    }

    /// All documents in order, in O(1) time each.
    pub fn documents(&self) -> impl Iterator<Item = Document<'_>> {
        self.segments.iter().enumerate().flat_map(move |(segment, content)| {
            (0..content.names.len()).filter_map(move |number| self.stored(segment, number))
        })
    }

    /// The documents called `name`, in order. A binary search in each segment.
    pub fn documents_named(&self, name: impl AsRef<[u8]>) -> impl Iterator<Item = Document<'_>> {
        self.segments.iter().enumerate().flat_map(move |(segment, content)| {
            let numbers = content.names.find(name.as_ref());
            numbers.filter_map(move |number| self.stored(segment, number))
        })
    }

    /// A name that several documents have, if there is one. Reads all names, on all threads.
    pub fn repeated_name(&self) -> Option<Vec<u8>> {
        self.segments.iter().enumerate().find_map(|(number, segment)| {
            let repeated_at = |rank: usize| {
                let name = segment.names.get_sorted(rank)?;
                let mut earlier = self.segments[..number].iter();
                let is_stored_twice = (rank > 0 && segment.names.get_sorted(rank - 1)? == name)
                    || earlier.any(|other| other.names.find(&name).next().is_some());
                // One of the two may have been removed.
                (is_stored_twice && self.documents_named(&name).nth(1).is_some()).then_some(name)
            };
            in_pool(|| (0..segment.names.len()).into_par_iter().find_map_first(repeated_at))
        })
    }

    /// The document that `segment` stores under `number`, unless it is removed.
    pub(crate) fn stored(&self, segment: usize, number: usize) -> Option<Document<'_>> {
        self.segments[segment].rank_of(number as u64).map(|_| Document {
            index: self,
            segment,
            number,
        })
    }
}
