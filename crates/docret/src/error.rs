//! Why an index cannot be built.

/// Options out of range.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The suffix array cannot be built with these options.
    #[error(transparent)]
    Options(#[from] tersa_csa::Error),
}
