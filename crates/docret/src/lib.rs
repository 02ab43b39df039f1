#![doc = include_str!("../README.md")]

mod anchors;
mod batched;
mod boundaries;
mod document_id;
mod error;
mod frequencies;
mod index;
mod links;
mod listing;
mod planner;
mod query;

pub use boundaries::{Boundaries, BoundariesIter};
pub use document_id::DocumentId;
pub use error::Error;
pub use frequencies::top_k;
pub use index::{DocumentIndex, Form};
pub use listing::Listing;
pub use planner::Plan;
pub use query::Query;
pub use {tersa_csa as csa, tersa_store as store};

/// What Tersa's facade needs. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::links::{Links, LinksBuilder};
}
