//! Many backward searches in trees of plain lines, with their arithmetic done across lanes.
//!
//! A batch is bound by instructions, not by memory, and most of those compute addresses. So the lanes of a *bank* keep each field
//! in an array of its own, and a level is a series of plain loops. The compiler turns those that only compute into vector
//! instructions, and none branches on where a walk ends. Two banks take turns, and each fetches the lines of the other between
//! its own ranks. Fetched all at once, they would be more misses than most processors can have under way, and stall it.
//!
//! ```text
//! for each bank, in turn:
//!     for each lane that has begun a step: read its symbol's entry in the table
//!     for each lane: fetch the lines of the other bank's lane; take the ranks of its own next digit, and read the edge for that
//!     for each lane: follow the edge
//!     for each lane that has reached a leaf: begin the next step of its search, or another search
//!     for each lane: find its next lines
//! ```

use std::hint::select_unpredictable;

use super::layout::{Edge, Entries};
use super::walk::{offset_in_block, slot_of};
use super::{BLOCK_LEN, BlockTrees, Coding};
use crate::arch::Kernel;
use crate::interleave::members;
use crate::line::{DIGITS_PER_LINE, Line};
use crate::memory::prefetch;
use crate::searches::Searches;
use crate::walks::Walks;

const BANK_LEN: usize = 32;

type Lanes<T> = [T; BANK_LEN];

/// Some walks, each for both ends of a range. A lane that is not busy goes on reading, to no effect.
#[derive(Debug, Default)]
struct Bank<S> {
    /// The sets of the lanes that have a search, and of those that have just begun a step.
    busy: u64,
    fresh: u64,
    states: Lanes<S>,
    first_lines: Lanes<usize>,
    first_nodes: Lanes<u32>,
    /// The symbol's slot in the table, and then what that holds: its sorted position at the start of the block, and the
    /// digits that are left of its code, under a one.
    slots: Lanes<usize>,
    bases: Lanes<usize>,
    codes: Lanes<u32>,
    /// The node, by its number in the block and then in all blocks.
    nodes: Lanes<u32>,
    /// Both ends of the range among the digits of the block, and at a leaf among the block's symbols of that kind.
    offsets: [Lanes<u32>; 2],
    /// The same as lines, and offsets in those.
    lines: [Lanes<usize>; 2],
    offsets_in_lines: [Lanes<u32>; 2],
}

impl<S> Bank<S> {
    /// Finds the lines and the node that each lane reads next.
    #[inline(always)]
    fn find_lines(&mut self) {
        for lane in 0..BANK_LEN {
            for end in 0..2 {
                let line = line_of(self.offsets[end][lane]);
                self.lines[end][lane] = self.first_lines[lane].wrapping_add(line as usize);
                self.offsets_in_lines[end][lane] =
                    self.offsets[end][lane].wrapping_sub(line * DIGITS_PER_LINE as u32);
            }
            self.nodes[lane] = self.nodes[lane].wrapping_add(self.first_nodes[lane]);
        }
    }
}

impl<C: Coding> BlockTrees<C> {
    /// See [`Walks::run_searches`]. The digits of these trees are the plain `lines`.
    #[inline(always)]
    pub(super) fn search_across_lanes<S: Searches>(
        &self,
        kernel: impl Kernel,
        lines: &[Line],
        searches: &mut S,
    ) {
        let mut banks: [Bank<S::State>; 2] = Default::default();
        for bank in &mut banks {
            for lane in 0..BANK_LEN {
                bank.busy |= u64::from(self.start_search(bank, lane, searches)) << lane;
            }
            bank.fresh = bank.busy;
            bank.find_lines();
        }
        let [first, second] = &mut banks;
        let (mut bank, mut other) = (first, second);
        while bank.busy | other.busy != 0 {
            if bank.busy == 0 {
                for lane in members(other.busy) {
                    self.fetch_level(other, lane % BANK_LEN, lines);
                }
            } else {
                self.read_entries(bank);
                bank.fresh = bank.busy & self.take_level(kernel, bank, other, lines);
                self.resume_searches(bank, searches);
                bank.find_lines();
            }
            (bank, other) = (other, bank);
        }
    }

    /// Gives `lane` another search, and returns whether there was one.
    #[inline(always)]
    fn start_search<S: Searches>(
        &self,
        bank: &mut Bank<S::State>,
        lane: usize,
        searches: &mut S,
    ) -> bool {
        let Some((state, symbol, bounds)) = searches.start() else { return false };
        bank.states[lane] = state;
        self.begin_step(bank, lane, symbol, bounds);
        true
    }

    #[inline(always)]
    fn begin_step<S>(
        &self,
        bank: &mut Bank<S>,
        lane: usize,
        symbol: usize,
        [start, end]: [usize; 2],
    ) {
        let number = start / BLOCK_LEN;
        if let Some(block) = self.blocks.get(number) {
            (bank.first_lines[lane], bank.first_nodes[lane]) =
                (block.first_unit as usize, block.first_node);
        }
        bank.slots[lane] = slot_of(Entries::first_slot(number, self.alphabet_len()), symbol);
        bank.nodes[lane] = 0;
        (bank.offsets[0][lane], bank.offsets[1][lane]) =
            (offset_in_block(start), offset_in_block(end));
        prefetch(&self.table, bank.slots[lane] / Entries::SLOTS);
    }

    #[inline(always)]
    fn fetch_level<S>(&self, bank: &Bank<S>, lane: usize, lines: &[Line]) {
        prefetch(lines, bank.lines[0][lane]);
        prefetch(lines, bank.lines[1][lane]);
        prefetch(&self.nodes, bank.nodes[lane] as usize);
    }

    #[inline(always)]
    fn read_entries<S>(&self, bank: &mut Bank<S>) {
        for lane in members(bank.fresh) {
            let (lane, slot) = (lane % BANK_LEN, bank.slots[lane % BANK_LEN]);
            let entries = self.entries(slot);
            (bank.bases[lane], bank.codes[lane]) = (entries.sorted(slot), entries.code(slot));
        }
    }

    /// Takes each lane of `bank` one level down, and returns the set of those that are at a leaf. Meanwhile it fetches the
    /// next level of the `other`.
    #[inline(always)]
    fn take_level<S>(
        &self,
        kernel: impl Kernel,
        bank: &mut Bank<S>,
        other: &Bank<S>,
        lines: &[Line],
    ) -> u64 {
        let (mut ranks, mut edges) = ([[0; BANK_LEN]; 2], [Edge::default(); BANK_LEN]);
        for lane in 0..BANK_LEN {
            self.fetch_level(other, lane, lines);
            let (first, last) = (lines.get(bank.lines[0][lane]), lines.get(bank.lines[1][lane]));
            let node = self.nodes.get(bank.nodes[lane] as usize);
            let (Some(first), Some(last), Some(node)) = (first, last, node) else { continue };
            let digit = bank.codes[lane] & 3;
            let offsets = [bank.offsets_in_lines[0][lane], bank.offsets_in_lines[1][lane]];
            [ranks[0][lane], ranks[1][lane]] =
                Line::rank_in_both(kernel, [first, last], digit, offsets);
            edges[lane] = node[digit as usize];
        }

        for lane in 0..BANK_LEN {
            // A code of 0 says that the block lacks the symbol, and one of 1 that it has no other.
            let (code, edge) = (bank.codes[lane], edges[lane]);
            for (offsets, ranks) in bank.offsets.iter_mut().zip(&ranks) {
                let without_level = select_unpredictable(code == 1, offsets[lane], 0);
                offsets[lane] =
                    select_unpredictable(code < 4, without_level, edge.follow(ranks[lane]));
            }
            (bank.codes[lane], bank.nodes[lane]) = (code >> 2, edge.target() as u32);
        }
        let mut at_leaves = 0;
        for lane in 0..BANK_LEN {
            at_leaves |= u64::from(bank.codes[lane] < 4) << lane;
        }
        at_leaves
    }

    /// Hands the results of the fresh lanes to their searches, and begins their next steps.
    #[inline(always)]
    fn resume_searches<S: Searches>(&self, bank: &mut Bank<S::State>, searches: &mut S) {
        for lane in members(bank.fresh) {
            let lane = lane % BANK_LEN;
            let base = bank.bases[lane];
            let bounds =
                [base + bank.offsets[0][lane] as usize, base + bank.offsets[1][lane] as usize];
            match searches.resume(&mut bank.states[lane], bounds) {
                Some(symbol) => self.begin_step(bank, lane, symbol, bounds),
                None if self.start_search(bank, lane, searches) => {}
                None => bank.busy &= !(1 << lane),
            }
        }
    }
}

/// Divides an offset in a block by the length of a line, which is 32 · 7, with no multiplication that is wider than a lane.
#[inline(always)]
fn line_of(offset: u32) -> u32 {
    (offset / 32).wrapping_mul((1 << 16) / 7 + 1) >> 16
}

#[test]
fn the_short_division_is_exact_within_a_block() {
    for offset in 0..=super::layout::MAX_DEPTH * BLOCK_LEN as u32 {
        assert_eq!(line_of(offset), offset / DIGITS_PER_LINE as u32);
    }
}
