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
pub use numbers::Numbers;
pub use sorter::{Algorithm, Sorter};
pub use suffix_array::SuffixArray;
pub use symbol::Symbol;

/// What Tersa's other crates build their hot loops from. Like all hidden items, it may change in
/// any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::lcp::{lcp_before_zeros, permuted_lcp_before_zeros};
    pub use crate::numbers::{Slice, Storage};
    pub use crate::offset::{LOOKAHEAD, Offset, Shared};
    pub use crate::packed_text::PackedText;
    pub use crate::suffix_array::inverse;
    pub use crate::symbol::{Letter, common_prefix_len, densify};
}
