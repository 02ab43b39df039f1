#![doc = include_str!("../README.md")]

mod builder;
mod document;
mod error;
mod extract;
mod index;
mod matches;
mod names;
mod occurrences;
mod options;
mod search;
mod segment;
mod sorted;

pub use builder::{Builder, Progress};
pub use document::Document;
pub use error::Error;
pub use index::Index;
pub use matches::Matches;
pub use occurrences::{Occurrence, Occurrences};
pub use options::Options;
pub use sorted::SortedOccurrences;
pub use tersa_corpus::{Format, ReadOptions};
pub use tersa_csa::{Algorithm, Kind, Level, Part};
pub use tersa_docret::DocumentId;
pub use {
    tersa_bits as bits, tersa_corpus as corpus, tersa_csa as csa, tersa_docret as docret,
    tersa_sa_construct as sa_construct, tersa_store as store,
};
