//! The number of a document.

use std::fmt;

/// The number of a document, from 0, in the order in which the documents were added. It displays as
/// that number, and converts from and to `u64`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DocumentId(pub u64);

impl fmt::Display for DocumentId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<u64> for DocumentId {
    fn from(number: u64) -> Self {
        Self(number)
    }
}

impl From<DocumentId> for u64 {
    fn from(document: DocumentId) -> u64 {
        document.0
    }
}
