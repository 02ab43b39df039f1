//! A wavelet tree over a large alphabet, such as the tokens of a language model.
//!
//! It has one 4-ary Huffman code for the whole sequence. A code for each block, as in the
//! [other tree](crate::wavelet_tree), would take more space than the block. The digits of all nodes lie end to end
//! in one vector. For `abracadabra`:
//!
//! ```text
//! codes    a = 0    r = 1    b = 2    d = 30    c = 31
//! digits   0 2 1 0 3 0 3 0 2 1 0 | 1 0
//!          root                    node 3
//! ```
//!
//! A symbol takes 2.29 bits for each digit of its code, and a walk reads one cache line for each. That is about
//! 1.15 H₀ bits, and H₀ / 2 lines. Each symbol of the alphabet adds 32 bytes.

mod build;
mod walk;

use bytemuck::{Pod, Zeroable};
use tersa_store::{Array, Persist, Sections, Source};

use crate::DigitVector;
use crate::walks::MAX_LEN;
pub use build::WideTreeBuilder;

/// A code of so many digits fits in a word.
const MAX_DEPTH: u32 = 31;

/// A sequence over fewer than 2^31 symbols, with [`Walks`](crate::internal::Walks).
#[derive(Debug, Clone)]
pub struct WideTree {
    starts: Array<usize>,
    /// For each symbol, the digits from the root to it, the first lowest, under a one that ends them. A symbol that
    /// does not occur has 0.
    codes: Array<u64>,
    /// The root is first, and so are its digits.
    nodes: Array<[Edge; 4]>,
    digits: DigitVector,
}

/// The way from a node to one of its children.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, packed(4))]
struct Edge {
    shift: u64,
    target: u32,
}

impl Edge {
    const LEAF: u32 = 1 << 31;

    #[inline(always)]
    fn is_leaf(self) -> bool {
        self.target & Self::LEAF != 0
    }

    /// The child's number, or its symbol if it is a leaf.
    #[inline(always)]
    fn target(self) -> usize {
        (self.target % Self::LEAF) as usize
    }

    /// Turns the rank of a digit among all digits into the position of the child's digit or, at a leaf, into the
    /// sorted position of the symbol. It is bounded, so that sums of such cannot overflow in a damaged tree.
    #[inline(always)]
    fn follow(self, rank: usize) -> usize {
        rank.wrapping_add(self.shift as usize) & (usize::MAX >> 16)
    }
}

impl Persist for WideTree {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("starts", &self.starts);
        sections.array("codes", &self.codes);
        sections.array("nodes", &self.nodes);
        sections.part("digits", &self.digits);
    }

    /// The starts are too many to be checked, so no walk relies on their order.
    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let codes: Array<u64> = source.array("codes")?;
        let starts: Array<usize> = source.array_of_len("starts", codes.len() + 1)?;
        let digits: DigitVector = source.part("digits")?;
        source.require(
            starts[0] == 0 && starts[codes.len()] <= digits.len().min(MAX_LEN),
            "starts",
        )?;
        Ok(Self { starts, codes, nodes: source.array("nodes")?, digits })
    }
}
