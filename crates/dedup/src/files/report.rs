//! What a job has read and cut.

use tersa_corpus::Summary;

/// The account of a [`Dedup`](crate::Dedup), or of one of its shards. Bytes are those of the documents, and not of their files.
/// Every method takes O(1) time.
#[derive(Debug, Clone, Default)]
pub struct Report {
    pub(super) summary: Summary,
    pub(super) files: u64,
    pub(super) documents: u64,
    pub(super) bytes: u64,
    pub(super) cut_documents: u64,
    pub(super) cut_stretches: u64,
    pub(super) cut_bytes: u64,
    pub(super) emptied_documents: u64,
    pub(super) dropped_documents: u64,
    pub(super) dropped_bytes: u64,
}

impl Report {
    /// What was read, and what was passed over.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// All its numbers, by the names of their methods.
    #[doc(hidden)]
    pub fn figures(&self) -> [(&'static str, u64); 9] {
        [
            ("files", self.files),
            ("documents", self.documents),
            ("bytes", self.bytes),
            ("cut_documents", self.cut_documents),
            ("cut_stretches", self.cut_stretches),
            ("cut_bytes", self.cut_bytes),
            ("emptied_documents", self.emptied_documents),
            ("dropped_documents", self.dropped_documents),
            ("dropped_bytes", self.dropped_bytes),
        ]
    }

    /// The files that were written.
    pub fn files(&self) -> u64 {
        self.files
    }

    /// The documents that were read.
    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// Their bytes.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The documents that were kept and have lost something.
    pub fn cut_documents(&self) -> u64 {
        self.cut_documents
    }

    /// The stretches that those have lost.
    pub fn cut_stretches(&self) -> u64 {
        self.cut_stretches
    }

    /// The bytes of those stretches.
    pub fn cut_bytes(&self) -> u64 {
        self.cut_bytes
    }

    /// How many of those documents have nothing left.
    pub fn emptied_documents(&self) -> u64 {
        self.emptied_documents
    }

    /// The documents that were [left out](crate::Options::drop_above).
    pub fn dropped_documents(&self) -> u64 {
        self.dropped_documents
    }

    /// All their bytes.
    pub fn dropped_bytes(&self) -> u64 {
        self.dropped_bytes
    }

    /// Adds the account of a later shard.
    pub fn absorb(&mut self, later: Self) {
        self.summary.absorb(later.summary);
        self.files += later.files;
        self.documents += later.documents;
        self.bytes += later.bytes;
        self.cut_documents += later.cut_documents;
        self.cut_stretches += later.cut_stretches;
        self.cut_bytes += later.cut_bytes;
        self.emptied_documents += later.emptied_documents;
        self.dropped_documents += later.dropped_documents;
        self.dropped_bytes += later.dropped_bytes;
    }
}
