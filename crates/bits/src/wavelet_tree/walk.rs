//! [Walks](crate::walks) from the root of a block to a leaf, a level at a time.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::layout::{BLOCK_LEN, Block, Edge, Entries, MAX_DEPTH};
use super::{BlockTrees, Coding};
use crate::arch::Kernel;
use crate::memory::{prefetch, prefetch_address};
use crate::search::partition_point;
use crate::searches::{Searches, interleave_searches};
use crate::walks::{DistinctSink, MAX_GUESSES, Walks};

/// A walk to a given symbol, for a range in one block.
#[derive(Debug, Clone, Copy)]
pub struct RankWalk<P> {
    first_unit: usize,
    slot: usize,
    first_node: u32,
    node: u32,
    /// The bits of the symbol's code that have been used.
    used: u32,
    /// The range among the digits of the block, and in the end among its symbols of this kind.
    offset: u32,
    span: u32,
    place: P,
}

/// A walk that follows the digits at a position to the symbol there.
#[derive(Debug, Clone, Copy)]
pub struct AccessWalk<P> {
    first_unit: usize,
    first_slot: usize,
    first_node: u32,
    edge: Edge,
    depth: u32,
    offset: u32,
    place: P,
}

impl<C: Coding> Walks for BlockTrees<C> {
    type Rank = RankWalk<C::Place>;
    type Access = AccessWalk<C::Place>;
    const TAKES_ONE_READ: bool = false;
    const GUESSES: bool = true;

    #[inline(always)]
    fn starts(&self) -> &[usize] {
        &self.starts
    }

    #[inline(always)]
    fn share_walk([start, end]: [usize; 2]) -> bool {
        start / BLOCK_LEN == end / BLOCK_LEN
    }

    #[inline(always)]
    fn begin_rank(&self, symbol: usize, [start, end]: [usize; 2]) -> Self::Rank {
        let (block, first_slot) = self.enter(start);
        let (first_unit, first_node) = (block.first_unit as usize, block.first_node);
        let (offset, span) = (offset_in_block(start), end.wrapping_sub(start) as u32);
        let (slot, place) = (slot_of(first_slot, symbol), C::place(first_unit, offset));
        prefetch(&self.table, slot / Entries::SLOTS);
        C::prefetch(&self.units, place, span);
        RankWalk { first_unit, slot, first_node, node: first_node, used: 0, offset, span, place }
    }

    #[inline(always)]
    fn prepare_rank(&self, walk: &Self::Rank) {
        C::prepare(&self.units, walk.place, walk.span);
    }

    #[inline(always)]
    fn advance_rank(&self, kernel: impl Kernel, walk: &mut Self::Rank) -> bool {
        let code = self.entries(walk.slot).code(walk.slot) >> walk.used;
        if code < 4 {
            // The walk is at its leaf, or the block does not hold the symbol.
            (walk.offset, walk.span) = if code == 1 { (walk.offset, walk.span) } else { (0, 0) };
            return true;
        }
        let (digit, is_over) = (code & 3, code < 16);
        let edge = self.edge(walk.node, digit);
        let (rank, span) = C::rank(kernel, &self.units, walk.place, walk.span, digit);
        (walk.offset, walk.span, walk.used) = (edge.follow(rank), span, walk.used + 2);
        if is_over {
            return true;
        }
        walk.place = C::place(walk.first_unit, walk.offset);
        walk.node = walk.first_node.wrapping_add(edge.target() as u32);
        C::prefetch(&self.units, walk.place, span);
        prefetch(&self.nodes, walk.node as usize);
        false
    }

    #[inline(always)]
    fn end_rank(&self, walk: &Self::Rank) -> [usize; 2] {
        let start = self.sorted(walk.slot) + walk.offset as usize;
        [start, start + walk.span as usize]
    }

    #[inline(always)]
    fn prefetch_search(
        &self,
        kernel: impl Kernel,
        symbols: &[usize],
        position: usize,
    ) -> [usize; MAX_GUESSES] {
        self.prefetch_guesses(kernel, symbols, position)
    }

    #[inline(always)]
    fn begin_access(&self, position: usize) -> Self::Access {
        let (block, first_slot) = self.enter(position);
        let (first_unit, first_node) = (block.first_unit as usize, block.first_node);
        let offset = offset_in_block(position);
        let place = C::place(first_unit, offset);
        C::prefetch(&self.units, place, 0);
        AccessWalk { first_unit, first_slot, first_node, edge: block.root, depth: 0, offset, place }
    }

    #[inline(always)]
    fn prepare_access(&self, walk: &Self::Access) {
        C::prepare(&self.units, walk.place, 0);
    }

    #[inline(always)]
    fn advance_access(&self, kernel: impl Kernel, walk: &mut Self::Access) -> bool {
        if walk.edge.is_leaf() || walk.depth == MAX_DEPTH {
            return true;
        }
        let (digit, rank) = C::access(kernel, &self.units, walk.place);
        let edge = self.edge(walk.first_node.wrapping_add(walk.edge.target() as u32), digit);
        let (next, is_over) = (edge.follow(rank), edge.is_leaf());

        walk.place = C::place(walk.first_unit, select_unpredictable(is_over, walk.offset, next));
        C::prefetch(&self.units, walk.place, 0);
        let entries =
            self.table.as_ptr().wrapping_add(walk.first_slot / Entries::SLOTS + edge.target());
        let node = self.nodes.as_ptr().wrapping_add(walk.first_node as usize + edge.target());
        prefetch_address(select_unpredictable(is_over, entries.cast::<u8>(), node.cast()));
        (walk.edge, walk.offset, walk.depth) = (edge, next, walk.depth + 1);
        is_over
    }

    #[inline(always)]
    fn end_access(&self, walk: &Self::Access) -> (usize, usize) {
        let symbol = walk.edge.target();
        (symbol, self.sorted(slot_of(walk.first_slot, symbol)) + walk.offset as usize)
    }

    #[inline(always)]
    fn distinct_many(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        self.visit_distinct(kernel, ranges, sink);
    }

    #[inline(always)]
    fn sort_by_symbol(
        &self,
        kernel: impl Kernel,
        start: usize,
        items_and_spare: [&mut [u32]; 2],
        visit: &mut impl FnMut(usize, Range<usize>),
    ) -> bool {
        let Some(lines) = C::as_lines(&self.units) else { return false };
        self.sort_down(kernel, (lines, start), items_and_spare, visit);
        true
    }

    #[inline(always)]
    fn run_searches(&self, kernel: impl Kernel, searches: &mut impl Searches) {
        match C::as_lines(&self.units) {
            Some(lines) => self.search_across_lanes(kernel, lines, searches),
            None => interleave_searches::<_, _, _, 1>(self, kernel, searches),
        }
    }

    fn range_holding(&self, symbol: usize, sorted: usize) -> Range<usize> {
        let slot = |block: usize| slot_of(Entries::first_slot(block, self.alphabet_len()), symbol);
        let end = partition_point(1..self.blocks.len(), |block| self.sorted(slot(block)) <= sorted);
        (end - 1) * BLOCK_LEN..end * BLOCK_LEN
    }
}

impl<C: Coding> BlockTrees<C> {
    /// The block of `position`, and its first slot in the table. Prefetches its heaviest nodes.
    #[inline(always)]
    pub(super) fn enter(&self, position: usize) -> (Block, usize) {
        let number = position / BLOCK_LEN;
        let block = self.blocks.get(number).copied().unwrap_or_default();
        prefetch(&self.nodes, block.first_node as usize);
        (block, Entries::first_slot(number, self.alphabet_len()))
    }

    #[inline(always)]
    pub(super) fn entries(&self, slot: usize) -> &Entries {
        self.table.get(slot / Entries::SLOTS).unwrap_or(&Entries::EMPTY)
    }

    #[inline(always)]
    pub(super) fn sorted(&self, slot: usize) -> usize {
        self.entries(slot).sorted(slot)
    }

    #[inline(always)]
    pub(super) fn edge(&self, node: u32, digit: u32) -> Edge {
        self.nodes.get(node as usize).map_or(Edge::default(), |node| node[digit as usize & 3])
    }
}

#[inline(always)]
pub(super) fn slot_of(first_slot: usize, symbol: usize) -> usize {
    first_slot.wrapping_add(symbol * Entries::SLOTS)
}

#[inline(always)]
pub(super) fn offset_in_block(position: usize) -> u32 {
    (position % BLOCK_LEN) as u32
}
