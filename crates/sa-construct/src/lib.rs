#![doc = include_str!("../README.md")]

mod blockwise;
mod bwt;
mod check;
mod dc3;
mod error;
mod lcp;
mod numbers;
mod offset;
mod packed_text;
mod radix;
#[cfg(feature = "libsais")]
mod sais;
mod sorter;
mod suffix_array;
mod symbol;

pub use bwt::Bwt;
pub use error::Error;
pub use numbers::{Numbers, NumbersIter, Slice};
pub use sorter::{Algorithm, Sorter};
pub use suffix_array::SuffixArray;
pub use symbol::{Symbol, common_prefix_len};
pub use tersa_store as store;

/// What the builders of Tersa's other crates are written on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::lcp::{lcp_before_zeros, permuted_lcp_before_zeros};
    pub use crate::numbers::Storage;
    pub use crate::offset::{Offset, Shared};
    pub use crate::packed_text::PackedText;
    pub use crate::sorter::hand_on;
    pub use crate::suffix_array::inverse;
    pub use crate::symbol::{Letter, densify};
}
