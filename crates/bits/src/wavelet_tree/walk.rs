//! [Walks](crate::walks) from the root of a block to a leaf, a level at a time.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::layout::{BLOCK_LEN, Block, Edge, Entries, MAX_DEPTH};
use super::{BlockTrees, Coding};
use crate::arch::Kernel;
use crate::arch::memory::{prefetch, prefetch_address};
use crate::search::partition_point;
use crate::walks::Walks;

/// A walk to a given symbol, for `N` positions in one block.
#[derive(Debug, Clone, Copy)]
pub struct RankWalk<const N: usize> {
    first_unit: usize,
    slot: usize,
    first_node: u32,
    node: u32,
    /// The bits of the symbol's code that have been used.
    used: u32,
    /// The positions among the digits of the block, and in the end the ranks in the block.
    offsets: [u32; N],
}

/// A walk that follows the digits at a position to the symbol there.
#[derive(Debug, Clone, Copy)]
pub struct AccessWalk {
    first_unit: usize,
    first_slot: usize,
    first_node: u32,
    edge: Edge,
    depth: u32,
    offset: u32,
}

impl<C: Coding> Walks for BlockTrees<C> {
    type Rank<const N: usize> = RankWalk<N>;
    type Access = AccessWalk;
    const TAKES_ONE_READ: bool = false;

    #[inline(always)]
    fn starts(&self) -> &[usize] {
        &self.starts
    }

    #[inline(always)]
    fn share_walk([first, second]: [usize; 2]) -> bool {
        first / BLOCK_LEN == second / BLOCK_LEN
    }

    #[inline(always)]
    fn begin_rank<const N: usize>(&self, symbol: usize, positions: [usize; N]) -> RankWalk<N> {
        let (block, first_slot) = self.enter(positions[0]);
        let (first_unit, first_node) = (block.first_unit as usize, block.first_node);
        let (slot, offsets) = (slot_of(first_slot, symbol), positions.map(offset_in_block));
        prefetch(&self.table, slot / Entries::SLOTS);
        for offset in offsets {
            C::prefetch(&self.units, first_unit, offset);
        }
        RankWalk { first_unit, slot, first_node, node: first_node, used: 0, offsets }
    }

    #[inline(always)]
    fn prepare_rank<const N: usize>(&self, walk: &RankWalk<N>) {
        for offset in walk.offsets {
            C::prepare(&self.units, walk.first_unit, offset);
        }
    }

    #[inline(always)]
    fn advance_rank<const N: usize>(&self, kernel: impl Kernel, walk: &mut RankWalk<N>) -> bool {
        let code = self.entries(walk.slot).code(walk.slot) >> walk.used;
        if code < 4 {
            // The block holds nothing but this symbol, or does not hold it.
            walk.offsets = if code == 1 { walk.offsets } else { [0; N] };
            return true;
        }
        let (digit, is_over) = (code & 3, code < 16);
        let edge = self.edge(walk.node, digit);
        let ranks = C::ranks(kernel, &self.units, walk.first_unit, digit, walk.offsets);
        for (offset, rank) in walk.offsets.iter_mut().zip(ranks) {
            let next = edge.follow(rank);
            C::prefetch(&self.units, walk.first_unit, select_unpredictable(is_over, *offset, next));
            *offset = next;
        }
        let child = select_unpredictable(is_over, 0, edge.target() as u32);
        walk.node = walk.first_node.wrapping_add(child);
        walk.used += 2;
        prefetch(&self.nodes, walk.node as usize);
        is_over
    }

    #[inline(always)]
    fn end_rank<const N: usize>(&self, walk: &RankWalk<N>) -> [usize; N] {
        let base = self.sorted(walk.slot);
        walk.offsets.map(|rank| base + rank as usize)
    }

    #[inline(always)]
    fn begin_access(&self, position: usize) -> AccessWalk {
        let (block, first_slot) = self.enter(position);
        let (first_unit, first_node) = (block.first_unit as usize, block.first_node);
        let offset = offset_in_block(position);
        C::prefetch(&self.units, first_unit, offset);
        AccessWalk { first_unit, first_slot, first_node, edge: block.root, depth: 0, offset }
    }

    #[inline(always)]
    fn prepare_access(&self, walk: &AccessWalk) {
        C::prepare(&self.units, walk.first_unit, walk.offset);
    }

    #[inline(always)]
    fn advance_access(&self, kernel: impl Kernel, walk: &mut AccessWalk) -> bool {
        if walk.edge.is_leaf() || walk.depth == MAX_DEPTH {
            return true;
        }
        let (digit, rank) = C::access(kernel, &self.units, walk.first_unit, walk.offset);
        let edge = self.edge(walk.first_node.wrapping_add(walk.edge.target() as u32), digit);
        let (next, is_over) = (edge.follow(rank), edge.is_leaf());

        C::prefetch(&self.units, walk.first_unit, select_unpredictable(is_over, walk.offset, next));
        let entries =
            self.table.as_ptr().wrapping_add(walk.first_slot / Entries::SLOTS + edge.target());
        let node = self.nodes.as_ptr().wrapping_add(walk.first_node as usize + edge.target());
        prefetch_address(select_unpredictable(is_over, entries.cast::<u8>(), node.cast()));
        (walk.edge, walk.offset, walk.depth) = (edge, next, walk.depth + 1);
        is_over
    }

    #[inline(always)]
    fn end_access(&self, walk: &AccessWalk) -> (usize, usize) {
        let symbol = walk.edge.target();
        (symbol, self.sorted(slot_of(walk.first_slot, symbol)) + walk.offset as usize)
    }

    fn stretch_of(&self, symbol: usize, sorted: usize) -> Range<usize> {
        let slot = |block: usize| slot_of(Entries::first_slot(block, self.alphabet_len()), symbol);
        let end = partition_point(1..self.blocks.len(), |block| self.sorted(slot(block)) <= sorted);
        (end - 1) * BLOCK_LEN..end * BLOCK_LEN
    }
}

impl<C: Coding> BlockTrees<C> {
    /// The block of `position`, and its first slot in the table. Prefetches its heaviest nodes.
    #[inline(always)]
    fn enter(&self, position: usize) -> (Block, usize) {
        let number = position / BLOCK_LEN;
        let block = self.blocks.get(number).copied().unwrap_or_default();
        prefetch(&self.nodes, block.first_node as usize);
        (block, Entries::first_slot(number, self.alphabet_len()))
    }

    #[inline(always)]
    fn entries(&self, slot: usize) -> &Entries {
        self.table.get(slot / Entries::SLOTS).unwrap_or(&Entries::EMPTY)
    }

    #[inline(always)]
    fn sorted(&self, slot: usize) -> usize {
        self.entries(slot).sorted(slot)
    }

    #[inline(always)]
    fn edge(&self, node: u32, digit: u32) -> Edge {
        self.nodes.get(node as usize).map_or(Edge::default(), |node| node[digit as usize & 3])
    }
}

#[inline(always)]
fn slot_of(first_slot: usize, symbol: usize) -> usize {
    first_slot.wrapping_add(symbol * Entries::SLOTS)
}

#[inline(always)]
fn offset_in_block(position: usize) -> u32 {
    (position % BLOCK_LEN) as u32
}
