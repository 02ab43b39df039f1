#![doc = include_str!("../README.md")]

mod arch;
mod bit_stream;
mod bit_vector;
mod counted_bytes;
mod digit_vector;
mod direct_codes;
mod directory;
mod elias_fano;
mod error;
mod excess;
mod flat;
mod front_coded;
mod huffman;
mod interleave;
mod iter;
mod line;
#[doc(hidden)]
pub mod memory;
mod monitor;
mod packed_ints;
#[doc(hidden)]
pub mod parallel;
mod parentheses;
mod pool;
mod range_minimum;
mod ranges;
mod ranked_bits;
mod rrr;
mod runs;
mod scan;
mod search;
mod searches;
mod select_bits;
mod small_bit_vector;
mod varint;
mod walks;
mod wavelet_matrix;
mod wavelet_tree;
mod wide_tree;
mod with_sux;

pub use arch::Cpu;
pub use bit_stream::BitWriter;
pub use bit_vector::BitVector;
pub use digit_vector::DigitVector;
pub use direct_codes::DirectCodes;
pub use elias_fano::{EliasFano, EliasFanoBuilder};
pub use error::Error;
pub use front_coded::{FrontCoded, FrontCodedBuilder};
pub use iter::Iter;
pub use monitor::{Cancelled, Monitor, Status};
pub use packed_ints::{PackedInts, PackedIntsBuilder, width_of};
pub use parentheses::Parentheses;
pub use range_minimum::RangeMinimum;
pub use rrr::RrrVector;
#[doc(hidden)]
pub use search::partition_point;
pub use small_bit_vector::SmallBitVector;
pub use wavelet_matrix::WaveletMatrix;
pub use wavelet_tree::WaveletTree;
pub use {sux, tersa_store as store};

/// What the hot loops of Tersa's other crates are built from. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::arch::{Kernel, Kernels};
    pub use crate::bit_stream::{field, low_ones, window};
    pub use crate::counted_bytes::CountedBytes;
    pub use crate::flat::{Flat, FlatBuilder};
    pub use crate::interleave::{Chains, interleave};
    pub use crate::monitor::{Phase, abandonable, checkpoint};
    pub use crate::pool::{
        address_limit, get_or_make, in_pool, replace_threads, start_threads, thread_count,
        with_threads,
    };
    pub use crate::range_minimum::RangeMinimumBuilder;
    pub use crate::ranges::{joined, push_joined};
    pub use crate::ranked_bits::RankedBits;
    pub use crate::runs::{Runs, RunsBuilder};
    pub use crate::scan::{MAX_STEPS, Scan};
    pub use crate::searches::{Searches, interleave_searches};
    pub use crate::varint::{Stack as VarintStack, put as put_varint};
    pub use crate::walks::{DistinctSink, MAX_GUESSES, MAX_SORTED_LEN, Walks, interpolate};
    pub use crate::wavelet_tree::{BlockTrees, BlockTreesBuilder, Cells, Coding, Lines};
    pub use crate::wide_tree::{WideTree, WideTreeBuilder};
}
