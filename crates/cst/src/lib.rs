#![doc = include_str!("../README.md")]

mod descent;
mod enhanced;
mod equality;
mod error;
mod hash_index;
mod matching;
mod overlap;
mod pointer;
mod repeat;
mod sampled;
mod topology;
mod tray;
mod tree;

pub use enhanced::EnhancedSuffixArray;
pub use error::Error;
pub use matching::{ExactMatch, MatchMode, MatchOptions, Matcher};
pub use overlap::overlap;
pub use pointer::{PointerNode, PointerTree};
pub use repeat::Repeat;
pub use sampled::SampledTree;
pub use tray::{SuffixTray, Trie, TrieIter};
pub use tree::{Form, Node, SuffixTree};
pub use {tersa_csa as csa, tersa_store as store};

/// What Tersa's facade needs. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::overlap::overlap_by;
    pub use crate::tree::{Shape, ShapeBuilder};
}
