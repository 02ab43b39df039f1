#![doc = include_str!("../README.md")]

mod characters;
mod disk;
mod error;
mod files;
mod finder;
mod layout;
mod options;
mod plan;
mod spans;
mod tasks;
mod windows;

pub use characters::whole_characters;
pub use error::Error;
pub use files::{Dedup, Report, Stages};
pub use finder::{SpanFinder, Spans};
pub use options::Options;
pub use plan::Plan;
pub use tersa_corpus as corpus;

/// What Tersa's other crates build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::disk::scratch::Scratch;
}
