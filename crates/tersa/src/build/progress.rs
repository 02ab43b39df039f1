//! What a builder reports.

/// What a [`Builder`](crate::Builder) is about to do, or has just done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It has taken in a document.
    #[non_exhaustive]
    Reading {
        /// The number of documents so far.
        documents: u64,
        /// Their total length.
        bytes: u64,
    },
    /// It starts to sort and compress, which takes most of the time.
    #[non_exhaustive]
    Indexing {
        /// The length of the text at hand.
        bytes: u64,
    },
    /// It starts to write to the disk.
    Writing,
}
