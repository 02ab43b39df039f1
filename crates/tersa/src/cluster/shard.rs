//! The segments that one process answers for.

use std::ops::Range;

use super::balance;
use crate::{AnyIndex, DocumentId, Error, Index, Options, TokenIndex};

/// An answer of fewer bytes is given without asking the system for its free memory, which takes a while.
const UNCHECKED_BYTES: u64 = 32 << 20;

/// Some consecutive segments of an index, or all of them.
///
/// It reads patterns as the whole index does, so it folds their case and complements their bases even where its own documents would
/// suggest otherwise. Its answers have the documents' numbers in the whole index.
#[derive(Debug)]
pub struct Shard {
    index: Symbols,
    pub(super) number: usize,
    /// The numbers of its documents. The last shard also has those that are beyond the index.
    pub(super) documents: Range<u64>,
    memory: Option<u64>,
}

#[derive(Debug)]
enum Symbols {
    Bytes(Index),
    Tokens(TokenIndex),
}

impl Shard {
    /// All of `index`. O(1) per segment.
    pub fn whole(index: &AnyIndex) -> Self {
        Self::of(index.0.clone(), 0, 0..u64::MAX)
    }

    /// The number of shards into which `index` is cut if so many are `wanted`. O(1) per segment.
    pub fn count(index: &AnyIndex, wanted: usize) -> usize {
        Self::segments(&index.0, wanted).len()
    }

    /// The one with this `number` among those, which are of about equal length. O(1) per segment.
    pub fn new(index: &AnyIndex, wanted: usize, number: usize) -> Option<Self> {
        let (whole, all) = (&index.0, Self::segments(&index.0, wanted));
        let segments = all.get(number)?.clone();
        let end =
            if number + 1 < all.len() { whole.first_documents[segments.end] } else { u64::MAX };
        let documents = whole.first_documents[segments.start]..end;
        Some(Self::of(whole.subset(segments), number, documents))
    }

    /// Its index, if that holds bytes. O(1).
    pub fn bytes(&self) -> Result<&Index, Error> {
        match &self.index {
            Symbols::Bytes(index) => Ok(index),
            Symbols::Tokens(_) => Err(Error::HoldsTokens),
        }
    }

    /// Its index, if that holds tokens. O(1).
    pub fn tokens(&self) -> Result<&TokenIndex, Error> {
        match &self.index {
            Symbols::Tokens(index) => Ok(index),
            Symbols::Bytes(_) => Err(Error::HoldsBytes),
        }
    }

    /// The number that one of its documents has in the whole index.
    pub(super) fn in_whole(&self, document: DocumentId) -> u64 {
        self.documents.start + document.0
    }

    /// Refuses an answer that would take more `bytes` than are allowed, where an allocation would end the process.
    pub(super) fn afford(&self, bytes: u64) -> Result<(), Error> {
        if bytes <= UNCHECKED_BYTES {
            return Ok(());
        }
        match (Options { memory: self.memory, ..Options::new() }).allowed_memory() {
            allowed if bytes > allowed => {
                Err(Error::Memory { what: "the answer".to_owned(), needed: bytes, allowed })
            }
            _ => Ok(()),
        }
    }

    /// Collects `items` of which the number is not known, while it can afford twice their `size`.
    pub(super) fn collect<T>(
        &self,
        items: impl Iterator<Item = T>,
        size: impl Fn(&T) -> u64,
    ) -> Result<Vec<T>, Error> {
        let (mut all, mut bytes, mut afforded) = (Vec::new(), 0, UNCHECKED_BYTES);
        for item in items {
            bytes += size(&item);
            if bytes > afforded {
                afforded = 2 * bytes;
                self.afford(afforded)?;
            }
            all.push(item);
        }
        Ok(all)
    }

    fn of(index: Index, number: usize, documents: Range<u64>) -> Self {
        let memory = index.memory;
        let index = match index.has_tokens() {
            true => Symbols::Tokens(TokenIndex(AnyIndex(index))),
            false => Symbols::Bytes(index),
        };
        Self { index, number, documents, memory }
    }

    fn segments(index: &Index, wanted: usize) -> Vec<Range<usize>> {
        balance(&Vec::from_iter(index.segments.iter().map(|segment| segment.len())), wanted)
    }
}
