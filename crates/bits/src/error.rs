//! Why a structure cannot be built.

/// Input that a structure cannot hold.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is smaller than the one before it.
    #[error("the values must be sorted, but the one at position {position} is out of order")]
    #[non_exhaustive]
    Unsorted {
        /// Where the order breaks.
        position: usize,
    },
    /// A parenthesis closes that never opened, or at the end one is still open.
    #[error("the parentheses are not balanced at position {position}")]
    #[non_exhaustive]
    Unbalanced {
        /// Where that shows.
        position: usize,
    },
    /// A value is not in the alphabet.
    #[error("the value {value} is outside the alphabet 0..{alphabet_len}")]
    #[non_exhaustive]
    OutsideAlphabet {
        /// The value.
        value: u64,
        /// The size of the alphabet.
        alphabet_len: usize,
    },
    /// The alphabet is too large for this structure.
    #[error("an alphabet of {alphabet_len} symbols is too large; the limit is {limit}")]
    #[non_exhaustive]
    AlphabetTooLarge {
        /// The size of the alphabet.
        alphabet_len: usize,
        /// The largest size allowed.
        limit: usize,
    },
    /// A builder was given more or fewer values than it was made for.
    #[error("the builder was made for {expected} values, but was given {given}")]
    #[non_exhaustive]
    WrongCount {
        /// The number that it was made for.
        expected: usize,
        /// The number so far.
        given: usize,
    },
    /// A value is larger than the builder was made for.
    #[error("the value {value} is above {largest}, the largest that the builder was made for")]
    #[non_exhaustive]
    TooLarge {
        /// The value.
        value: u64,
        /// The largest value allowed.
        largest: u64,
    },
}
