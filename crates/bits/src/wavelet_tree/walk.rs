//! Walks from the root of a block to a leaf, one cache line at a time.
//!
//! A walk is begun, advanced until it is over, and read. Each part prefetches what the next needs,
//! so that [`interleave`](crate::internal::interleave) can run many side by side. A walk yields a
//! *sorted position*: the symbol's place if the sequence were sorted stably. On a Burrows–Wheeler
//! transform, that is the LF mapping.
//!
//! The arrays may hold anything. Every index is checked, and every walk ends within 12 steps.

use super::WaveletTree;
use super::layout::{BLOCK_LEN, Block, Edge, Entry, MAX_DEPTH};
use crate::arch::Kernel;
use crate::arch::memory::prefetch;
use crate::line::{DIGITS_PER_LINE, Line};

/// A walk to a given symbol, for `N` positions in one block.
#[derive(Debug, Clone, Copy)]
pub struct RankWalk<const N: usize> {
    first_line: usize,
    entry: usize,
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
    first_line: usize,
    first_entry: usize,
    first_node: u32,
    edge: Edge,
    depth: u32,
    offset: u32,
}

#[doc(hidden)]
impl WaveletTree {
    /// Whether one [`RankWalk`] can serve both positions.
    #[inline(always)]
    pub fn share_block([first, second]: [usize; 2]) -> bool {
        first / BLOCK_LEN == second / BLOCK_LEN
    }

    /// Begins a walk to `symbol`, which must be in the alphabet, from positions in one block.
    #[inline(always)]
    pub fn begin_rank<const N: usize>(&self, symbol: usize, positions: [usize; N]) -> RankWalk<N> {
        let (block, first_entry) = self.enter(positions[0]);
        let (first_line, first_node) = (block.first_line as usize, block.first_node);
        let (entry, offsets) = (first_entry.wrapping_add(symbol), positions.map(offset_in_block));
        prefetch(&self.table, entry);
        for offset in offsets {
            prefetch(&self.lines, line_of(first_line, offset));
        }
        RankWalk { first_line, entry, first_node, node: first_node, used: 0, offsets }
    }

    /// Goes down one level. Returns whether the walk is over.
    #[inline(always)]
    pub fn advance_rank<const N: usize>(
        &self,
        kernel: impl Kernel,
        walk: &mut RankWalk<N>,
    ) -> bool {
        let code = self.entry(walk.entry).code() >> walk.used;
        if code < 4 {
            // The block holds nothing but this symbol, or does not hold it.
            walk.offsets = if code == 1 { walk.offsets } else { [0; N] };
            return true;
        }
        let (digit, is_over) = (code & 3, code < 16);
        let edge = self.edge(walk.node, digit);
        for offset in &mut walk.offsets {
            let (line, in_line) = self.line(walk.first_line, *offset);
            let next = edge.follow(line.rank(kernel, digit, in_line));
            let wanted = std::hint::select_unpredictable(is_over, *offset, next);
            prefetch(&self.lines, line_of(walk.first_line, wanted));
            *offset = next;
        }
        let child = std::hint::select_unpredictable(is_over, 0, edge.target() as u32);
        walk.node = walk.first_node.wrapping_add(child);
        walk.used += 2;
        prefetch(&self.nodes, walk.node as usize);
        is_over
    }

    /// The sorted positions that a finished walk has found.
    #[inline(always)]
    pub fn end_rank<const N: usize>(&self, walk: &RankWalk<N>) -> [usize; N] {
        let base = self.entry(walk.entry).base();
        walk.offsets.map(|rank| base + rank as usize)
    }

    /// Runs a walk to its end.
    #[inline(always)]
    pub fn finish_rank<const N: usize>(
        &self,
        kernel: impl Kernel,
        mut walk: RankWalk<N>,
    ) -> [usize; N] {
        while !self.advance_rank(kernel, &mut walk) {}
        self.end_rank(&walk)
    }

    /// Begins a walk to the symbol at `position`.
    #[inline(always)]
    pub fn begin_access(&self, position: usize) -> AccessWalk {
        let (block, first_entry) = self.enter(position);
        let (first_line, first_node) = (block.first_line as usize, block.first_node);
        let offset = offset_in_block(position);
        prefetch(&self.lines, line_of(first_line, offset));
        AccessWalk { first_line, first_entry, first_node, edge: block.root, depth: 0, offset }
    }

    /// Goes down one level. Returns whether the walk is over.
    #[inline(always)]
    pub fn advance_access(&self, kernel: impl Kernel, walk: &mut AccessWalk) -> bool {
        if walk.edge.is_leaf() || walk.depth == MAX_DEPTH {
            return true;
        }
        let (line, in_line) = self.line(walk.first_line, walk.offset);
        let digit = line.digit(in_line);
        let edge = self.edge(walk.first_node.wrapping_add(walk.edge.target() as u32), digit);
        let next = edge.follow(line.rank(kernel, digit, in_line));

        let is_over = edge.is_leaf();
        let wanted = std::hint::select_unpredictable(is_over, walk.offset, next);
        prefetch(&self.lines, line_of(walk.first_line, wanted));
        let entry = self.table.as_ptr().wrapping_add(walk.first_entry.wrapping_add(edge.target()));
        let node = self.nodes.as_ptr().wrapping_add(walk.first_node as usize + edge.target());
        let target = std::hint::select_unpredictable(is_over, entry.cast::<u8>(), node.cast());
        crate::arch::memory::prefetch_address(target);
        (walk.edge, walk.offset, walk.depth) = (edge, next, walk.depth + 1);
        is_over
    }

    /// The symbol that a finished walk has found, and its sorted position.
    #[inline(always)]
    pub fn end_access(&self, walk: &AccessWalk) -> (usize, usize) {
        let symbol = walk.edge.target();
        (symbol, self.entry(walk.first_entry.wrapping_add(symbol)).base() + walk.offset as usize)
    }

    /// The symbol at `position`, and its sorted position.
    #[inline(always)]
    pub fn access(&self, kernel: impl Kernel, position: usize) -> (usize, usize) {
        let mut walk = self.begin_access(position);
        while !self.advance_access(kernel, &mut walk) {}
        self.end_access(&walk)
    }
}

impl WaveletTree {
    /// The block of `position`, and its first entry in the table. Prefetches its heaviest nodes.
    #[inline(always)]
    fn enter(&self, position: usize) -> (Block, usize) {
        let number = position / BLOCK_LEN;
        let block = self.blocks.get(number).copied().unwrap_or_default();
        prefetch(&self.nodes, block.first_node as usize);
        (block, number.wrapping_mul(self.alphabet_len()))
    }

    #[inline(always)]
    pub(super) fn entry(&self, index: usize) -> Entry {
        self.table.get(index).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn edge(&self, node: u32, digit: u32) -> Edge {
        self.nodes.get(node as usize).map_or(Edge::default(), |node| node[digit as usize & 3])
    }

    #[inline(always)]
    fn line(&self, first_line: usize, offset: u32) -> (&Line, u32) {
        let line = self.lines.get(line_of(first_line, offset)).unwrap_or(&Line::EMPTY);
        (line, offset % DIGITS_PER_LINE as u32)
    }
}

#[inline(always)]
fn offset_in_block(position: usize) -> u32 {
    (position % BLOCK_LEN) as u32
}

#[inline(always)]
fn line_of(first_line: usize, offset: u32) -> usize {
    first_line.wrapping_add((offset / DIGITS_PER_LINE as u32) as usize)
}
