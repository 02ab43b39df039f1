//! Why an index cannot be built.

use crate::options::MAX_SAMPLE;

/// Options that no index can be built with.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The distance between samples is 0 or too large.
    #[error("the sample distance must be between 1 and {MAX_SAMPLE}, not {0}")]
    Sample(u32),
    /// ε is not above 0 and at most 1.
    #[error("epsilon must be above 0 and at most 1, not {0}")]
    Epsilon(f64),
    /// No kind has this name.
    #[error("there is no kind of index called `{}`", .0.escape_debug())]
    UnknownKind(String),
    /// The suffixes cannot be sorted as asked.
    #[error(transparent)]
    Sorter(#[from] tersa_sa_construct::Error),
}
