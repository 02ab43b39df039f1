#![doc = include_str!("../README.md")]

mod bases;
mod bed;
mod bytes;
mod detect;
mod document;
mod documents;
mod error;
mod format;
mod limits;
mod options;
mod patterns;
mod portion;
mod records;
mod rewrite;
mod stream;
mod summary;
mod walk;
mod warning;
mod words;

pub use bed::{Interval, Intervals};
pub use document::Document;
pub use documents::Documents;
pub use error::Error;
pub use format::Format;
pub use options::ReadOptions;
pub use patterns::Patterns;
pub use summary::{Skipped, Summary};
pub use warning::Warning;

/// What Tersa's other crates build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bases::complement;
    pub use crate::bytes::all_bytes;
    pub use crate::portion::{Bookmark, Detached, Mark, Portion};
    #[cfg(feature = "parquet")]
    pub use crate::records::tables::{Row, Table};
    pub use crate::rewrite::{Editor, RewriteError};
    pub use crate::walk::{Globs, Listed, Listing, Stamp, Step, in_order, path_of_bytes, rules};
}
