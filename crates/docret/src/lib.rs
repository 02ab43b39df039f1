#![doc = include_str!("../README.md")]

mod boundaries;

pub use boundaries::Boundaries;

/// The number of a document, from 0, in the order in which the documents were added.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DocumentId(pub u64);
