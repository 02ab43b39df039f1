//! Why a structure cannot be built.

/// Options out of range, or arrays that are not what they claim to be.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The suffix array cannot be built with these options.
    #[error(transparent)]
    Options(#[from] tersa_csa::Error),
    /// Arrays are not the suffix array and the LCP array of their text.
    #[error("these are not the suffix array and the LCP array of the text, from row {row} on")]
    #[non_exhaustive]
    Unsorted {
        /// The first row that is wrong.
        row: u64,
    },
}
