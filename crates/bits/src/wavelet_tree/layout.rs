//! The records that a wavelet tree is made of.

use bytemuck::{Pod, Zeroable};

pub(super) const BLOCK_LEN: usize = 1 << 15;
pub(super) const MAX_ALPHABET_LEN: usize = 1 << Edge::TARGET_BITS;
/// No 4-ary Huffman tree over a block is deeper: that would take more than 2^15 symbols.
pub(super) const MAX_DEPTH: u32 = 12;
pub(super) const MAX_LEN: usize = (1 << Entry::BASE_BITS) - 1;

/// Where the tree of a block is. Its root is its first node, whose digits start its first line.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Block {
    pub(super) first_line: u64,
    pub(super) first_node: u32,
    /// Leads to the root, which is a leaf if the block has only one symbol.
    pub(super) root: Edge,
}

/// The way from a node to one of its children, for one digit. A node is four edges.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Edge(u32);

impl Edge {
    const TARGET_BITS: u32 = 9;
    const LEAF: u32 = 1 << Self::TARGET_BITS;

    pub(super) fn to_node(node: usize, shift: i32) -> Self {
        Self((shift << (Self::TARGET_BITS + 1)) as u32 | node as u32)
    }

    pub(super) fn to_leaf(symbol: usize, shift: i32) -> Self {
        Self(Self::to_node(symbol, shift).0 | Self::LEAF)
    }

    #[inline(always)]
    pub(super) fn is_leaf(self) -> bool {
        self.0 & Self::LEAF != 0
    }

    /// The child's number in its block, or its symbol if it is a leaf.
    #[inline(always)]
    pub(super) fn target(self) -> usize {
        (self.0 % Self::LEAF) as usize
    }

    /// Turns the rank of a digit among all digits of the block into the position of the child's
    /// digit or, at a leaf, into the rank of the symbol in the block.
    #[inline(always)]
    pub(super) fn follow(self, rank: u32) -> u32 {
        rank.wrapping_add_signed(self.0 as i32 >> (Self::TARGET_BITS + 1))
    }
}

/// What a block knows about a symbol.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Entry(u64);

impl Entry {
    const BASE_BITS: u32 = 39;

    pub(super) fn new(base: usize, code: u32) -> Self {
        Self(u64::from(code) << Self::BASE_BITS | base as u64)
    }

    /// The smaller symbols in the whole sequence, plus the equal ones in earlier blocks.
    #[inline(always)]
    pub(super) fn base(self) -> usize {
        self.0 as usize & MAX_LEN
    }

    /// The digits from the root to the symbol, the first lowest, under a one that ends them. It is
    /// 0 if the symbol is not in the block.
    #[inline(always)]
    pub(super) fn code(self) -> u32 {
        (self.0 >> Self::BASE_BITS) as u32
    }
}
