//! Compacted tries that are searched as trays: over any strings, and over the suffixes of a text
//! (Cole, Kopelowitz and Lewenstein, "Suffix trays and suffix trists", 2006).
//!
//! A node is *heavy* if at least σ strings are below it. Fewer than n / σ nodes have two heavy children,
//! so those can afford an array with a place for each symbol. Every other node has its children in a
//! search tree that is balanced by their weights, with the heavy child, if there is one, on top. Each
//! further probe halves the weight that is left, so a whole search makes O(|P| + lg σ) of them.

mod build;
mod search;
mod suffixes;
mod trie;

pub use suffixes::SuffixTray;
pub use trie::{Trie, TrieIter};
