#![doc = include_str!("../README.md")]

mod decode;
mod decompress;
mod detect;
mod document;
mod documents;
mod error;
mod input;
mod limits;
mod lines;
mod options;
mod patterns;
mod records;
mod summary;
mod walk;

pub use document::Document;
pub use documents::Documents;
pub use error::Error;
pub use options::{Format, ReadOptions};
pub use patterns::Patterns;
pub use summary::{Skipped, Summary, Warning};
