#![doc = include_str!("../README.md")]

mod analysis;
mod build;
#[cfg(feature = "cluster")]
pub mod cluster;
mod error;
#[cfg(feature = "grep")]
pub mod grep;
mod index;
mod inventory;
mod options;
mod query;
mod segment;
mod sequence;
mod tokens;

pub use analysis::{Analysis, ExactMatch, OverlapOptions, Repeat, Span};
pub use build::{Builder, Changes, Progress};
pub use error::Error;
pub use index::{AnyIndex, Document, Index};
pub use options::Options;
pub use query::{
    InexactBatches, InexactOptions, Line, LineOptions, Lines, Matches, Occurrence, Occurrences,
    RegexMatches, RegexSelection, SearchOptions, Selection, Smem, SmemOptions, Smems,
    SortedOccurrences,
};
pub use sequence::{Molecule, Read, Region, SamWriter, Strand};
pub use tersa_bits::Monitor;
pub use tersa_corpus::{Format, ReadOptions};
pub use tersa_csa::{Algorithm, Kind, Level, Part};
pub use tersa_cst::{MatchMode, MatchOptions};
pub use tersa_docret::DocumentId;
pub use tersa_search::{Distribution, Prediction};
pub use tokens::{TokenIndex, Tokenizer};
pub use {
    tersa_bits as bits, tersa_corpus as corpus, tersa_csa as csa, tersa_cst as cst,
    tersa_dedup as dedup, tersa_docret as docret, tersa_sa_construct as sa_construct,
    tersa_search as search, tersa_store as store,
};

/// What Tersa's own tests build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::index::own::{index_to_sync, tree_of, tree_to_build};
    pub use crate::query::{Matching, Tuning};
}
