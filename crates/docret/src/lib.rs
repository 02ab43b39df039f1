#![doc = include_str!("../README.md")]

mod anchors;
mod boundaries;
mod build;
mod error;
mod index;
mod listing;
mod planner;

pub use boundaries::Boundaries;
pub use error::Error;
pub use index::{DocumentIndex, Form};
pub use listing::Listing;
pub use {tersa_csa as csa, tersa_store as store};

/// The number of a document, from 0, in the order in which the documents were added.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DocumentId(pub u64);

/// What Tersa's facade and benchmarks need. Like all hidden items, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::build::Links;
    pub use crate::planner::Plan;
}
