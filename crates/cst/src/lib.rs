#![doc = include_str!("../README.md")]

mod covered;
mod descent;
mod enhanced;
mod matching;
mod pointer;
mod repeat;
mod sampled;
mod topology;
mod tray;
mod tree;

pub use covered::covered;
pub use enhanced::EnhancedSuffixArray;
pub use matching::{ExactMatch, MatchMode, MatchOptions, Matcher};
pub use pointer::{PointerNode, PointerTree, Unsorted};
pub use repeat::Repeat;
pub use sampled::SampledTree;
pub use tray::{SuffixTray, Trie};
pub use tree::{Form, Node, SuffixTree};

/// What Tersa's facade needs. Like all hidden items, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::covered::covered_by;
    pub use crate::tree::Shape;
}
