//! The records that a wavelet tree is made of.

use bytemuck::{Pod, Zeroable};
use tersa_store::{Array, Feature, Persist, Sections, Source};

use super::Coding;
use crate::walks::{MAX_LEN, load_starts};

pub(crate) const BLOCK_LEN: usize = 1 << 15;
/// An entry of the table has room for a code of this many digits.
pub(super) const MAX_DEPTH: u32 = 6;

/// The trees of all blocks, with their digits in the coding `C`.
#[derive(Debug, Clone)]
pub struct BlockTrees<C: Coding> {
    pub(super) starts: Array<usize>,
    pub(super) blocks: Array<Block>,
    pub(super) table: Array<Entries>,
    pub(super) nodes: Array<[Edge; 4]>,
    pub(super) units: Array<C::Unit>,
}

impl<C: Coding> Persist for BlockTrees<C> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        if self.blocks.first().is_some_and(|block| block.first_unit & C::MARK != 0) {
            sections.require(Feature::CompactFmIndex);
        }
        sections.array("starts", &self.starts);
        sections.array("blocks", &self.blocks);
        sections.array("table", &self.table);
        sections.array("nodes", &self.nodes);
        sections.array(C::NAME, &self.units);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let (starts, len) = load_starts(source)?;
        let blocks = source.array_of_len("blocks", len / BLOCK_LEN + 1)?;
        let table_len = blocks.len().div_ceil(Entries::BLOCKS) * (starts.len() - 1);
        let table = source.array_of_len("table", table_len)?;
        let (nodes, units) = (source.array("nodes")?, source.array(C::NAME)?);
        Ok(Self { starts, blocks, table, nodes, units })
    }
}

/// Where the tree of a block is. Its root is its first node, whose digits come first.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Block {
    pub(super) first_unit: u64,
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

/// What 14 blocks know about one symbol, in one cache line: an entry for each, and then their base.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Entries([u32; Entries::SLOTS]);

impl Entries {
    pub(super) const EMPTY: Self = Self([0; Self::SLOTS]);
    pub(super) const BLOCKS: usize = 14;
    /// The table is indexed by slot.
    pub(super) const SLOTS: usize = 16;
    const COUNT_BITS: u32 = 19;

    /// The slot of `block` for symbol 0. Those for the other symbols follow, a line apart.
    #[inline(always)]
    pub(super) fn first_slot(block: usize, alphabet_len: usize) -> usize {
        (block / Self::BLOCKS).wrapping_mul(alphabet_len * Self::SLOTS) + block % Self::BLOCKS
    }

    pub(super) fn with_base(base: usize) -> Self {
        let mut entries = Self::EMPTY;
        *entries.base_mut() = base as u64;
        entries
    }

    /// Records a block's `code` for the symbol, and its occurrences `before` that block.
    pub(super) fn set(&mut self, slot: usize, code: u32, before: usize) {
        self.0[slot] = code << Self::COUNT_BITS | (before - *self.base_mut() as usize) as u32;
    }

    /// The sorted position of the symbol at the start of the first block.
    pub(super) fn base_mut(&mut self) -> &mut u64 {
        &mut bytemuck::cast_mut::<Self, [u64; 8]>(self)[7]
    }

    /// The sorted position of the symbol at the start of the block with this `slot`.
    #[inline(always)]
    pub(super) fn sorted(&self, slot: usize) -> usize {
        let base = bytemuck::cast_ref::<Self, [u64; 8]>(self)[7] as usize & MAX_LEN;
        base + (self.0[slot % Self::SLOTS] % (1 << Self::COUNT_BITS)) as usize
    }

    /// The digits from the root to the symbol, the first lowest, under a one that ends them. It is
    /// 0 if the symbol is not in the block.
    #[inline(always)]
    pub(super) fn code(&self, slot: usize) -> u32 {
        self.0[slot % Self::SLOTS] >> Self::COUNT_BITS
    }
}
