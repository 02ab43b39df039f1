#![doc = include_str!("../README.md")]

mod arch;
mod bit_stream;
mod bit_vector;
mod digit_vector;
mod direct_codes;
mod directory;
mod elias_fano;
mod error;
mod excess;
mod flat;
mod interleave;
mod line;
mod marks;
mod packed_ints;
mod parentheses;
mod range_minimum;
mod ranked_bits;
mod rrr;
mod search;
mod select_bits;
mod walks;
mod wavelet_matrix;
mod wavelet_tree;
mod words;

pub use arch::Cpu;
pub use bit_vector::BitVector;
pub use digit_vector::DigitVector;
pub use direct_codes::DirectCodes;
pub use elias_fano::EliasFano;
pub use error::Error;
pub use packed_ints::PackedInts;
pub use parentheses::Parentheses;
pub use range_minimum::RangeMinimum;
pub use rrr::RrrVector;
pub use tersa_store as store;
pub use wavelet_matrix::WaveletMatrix;
pub use wavelet_tree::WaveletTree;

/// What Tersa's other crates build their hot loops from. Like all hidden items, it may change in
/// any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::arch::memory::{huge_zeroed, prefetch, prefetch_far, release};
    pub use crate::arch::{Kernel, Kernels};
    pub use crate::bit_stream::{BitWriter, field, low_ones, window};
    pub use crate::elias_fano::EliasFanoBuilder;
    pub use crate::flat::{Flat, FlatBuilder};
    pub use crate::interleave::{Chains, interleave};
    pub use crate::line::SHORT_SPAN;
    pub use crate::marks::{Marks, MarksBuilder};
    pub use crate::packed_ints::{PackedIntsBuilder, width_of};
    pub use crate::ranked_bits::RankedBits;
    pub use crate::search::partition_point;
    pub use crate::walks::Walks;
    pub use crate::wavelet_tree::{BlockTrees, BlockTreesBuilder, Cells, Coding, Lines};
}
