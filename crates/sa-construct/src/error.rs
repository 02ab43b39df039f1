//! Why a request cannot be served.

/// A sorter that is missing, or an array that is not what it claims to be.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// SA-IS was asked for in a build without it.
    #[error("this build has no SA-IS; choose another algorithm, or enable the feature `libsais`")]
    SaisMissing,
    /// No algorithm has this name.
    #[error("no algorithm is named {0:?}")]
    UnknownAlgorithm(String),
    /// A suffix array does not have one row for each symbol.
    #[error("the array has {rows} rows, but the text has {symbols} symbols")]
    #[non_exhaustive]
    WrongLength {
        /// The length of the array.
        rows: u64,
        /// The length of the text.
        symbols: u64,
    },
    /// A row of a suffix array is outside the text or repeats an earlier one.
    #[error("row {row} is outside the text or repeats an earlier row")]
    #[non_exhaustive]
    NotAPermutation {
        /// The row.
        row: u64,
    },
    /// The rows of a suffix array are not sorted.
    #[error("the suffixes are not sorted: row {row} contradicts the row before it")]
    #[non_exhaustive]
    OutOfOrder {
        /// The row at which that shows.
        row: u64,
    },
    /// No text has this Burrows–Wheeler transform.
    #[error("these symbols and this row are not the Burrows–Wheeler transform of any text")]
    NotATransform,
}
