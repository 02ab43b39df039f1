#![doc = include_str!("../README.md")]

mod analysis;
mod budget;
mod builder;
mod document;
mod error;
mod extract;
mod free_memory;
mod index;
mod lines;
mod matches;
mod names;
mod newlines;
mod occurrences;
mod options;
mod overlap;
mod pending;
mod removed;
mod retrieval;
mod search;
mod segment;
mod sequence;
mod sorted;
mod span;
mod spellings;

pub use analysis::Analysis;
pub use builder::{Builder, Progress};
pub use document::Document;
pub use error::Error;
pub use index::Index;
pub use lines::Line;
pub use matches::Matches;
pub use occurrences::{Occurrence, Occurrences};
pub use options::Options;
pub use search::SearchOptions;
pub use sequence::Strand;
pub use sorted::SortedOccurrences;
pub use span::{ExactMatch, Repeat, Span};
pub use tersa_corpus::{Format, ReadOptions};
pub use tersa_csa::{Algorithm, Kind, Level, Part};
pub use tersa_cst::{MatchMode, MatchOptions};
pub use tersa_docret::DocumentId;
pub use {
    tersa_bits as bits, tersa_corpus as corpus, tersa_csa as csa, tersa_cst as cst,
    tersa_docret as docret, tersa_sa_construct as sa_construct, tersa_store as store,
};
