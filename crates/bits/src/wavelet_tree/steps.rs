//! One rank for each of many positions, a level at a time.
//!
//! The processor cannot predict at which level a walk ends. So no walk branches here: each level passes over a list of the walks that go
//! on, and writes the list for the next level.

use std::hint::select_unpredictable;

use super::layout::{BLOCK_LEN, Entries};
use super::walk::slot_of;
use super::{BlockTrees, Coding, Lines};
use crate::arch::Kernel;
use crate::line::DIGITS_PER_LINE;
use crate::memory::prefetch;
use crate::scan::MAX_STEPS;
use crate::walks::Walks;

#[derive(Debug, Clone, Copy, Default)]
struct Walk {
    first_unit: usize,
    slot: usize,
    first_node: u32,
    node: u32,
    /// The digits that are left of the symbol's code, under a one.
    code: u32,
    /// The position among the digits of the block, and in the end among its symbols of this kind.
    offset: u32,
}

impl BlockTrees<Lines> {
    /// See [`Scan::step_all`](crate::scan::Scan::step_all).
    #[inline(always)]
    pub(super) fn step_by_levels(
        &self,
        kernel: impl Kernel,
        symbols: &[u16],
        positions: &mut [usize],
    ) {
        let (mut walks, alphabet_len) = ([Walk::default(); MAX_STEPS], self.alphabet_len());
        for ((walk, &symbol), &position) in walks.iter_mut().zip(symbols).zip(&*positions) {
            let (number, offset) = (position / BLOCK_LEN, (position % BLOCK_LEN) as u32);
            let (block, slot) = (
                self.blocks[number],
                slot_of(Entries::first_slot(number, alphabet_len), symbol.into()),
            );
            let (first_unit, first_node) = (block.first_unit as usize, block.first_node);
            prefetch(&self.table, slot / Entries::SLOTS);
            prefetch(&self.nodes, first_node as usize);
            prefetch(&self.units, first_unit + offset as usize / DIGITS_PER_LINE);
            *walk = Walk { first_unit, slot, first_node, node: first_node, code: 0, offset };
        }

        // A code of 0 says that the block lacks the symbol, and one of 1 that it has no other.
        let (mut going_on, mut len) = ([0u8; MAX_STEPS], 0);
        for (number, (walk, position)) in walks.iter_mut().zip(&mut *positions).enumerate() {
            let entries = &self.table[walk.slot / Entries::SLOTS];
            (walk.code, *position) = (entries.code(walk.slot), entries.sorted(walk.slot));
            walk.offset = select_unpredictable(walk.code == 0, 0, walk.offset);
            going_on[len % MAX_STEPS] = number as u8;
            len += usize::from(walk.code > 1);
        }
        while len > 0 {
            for turn in 0..std::mem::take(&mut len) {
                let number = going_on[turn % MAX_STEPS];
                let walk = &mut walks[usize::from(number) % MAX_STEPS];
                self.descend_one(kernel, walk);
                going_on[len % MAX_STEPS] = number;
                len += usize::from(walk.code > 1);
            }
        }
        for (position, walk) in positions.iter_mut().zip(&walks) {
            *position += walk.offset as usize;
        }
    }

    /// Takes one level, and starts to fetch the next. At a leaf it fetches what it has just read.
    #[inline(always)]
    fn descend_one(&self, kernel: impl Kernel, walk: &mut Walk) {
        let (place, digit) = (Lines::place(walk.first_unit, walk.offset), walk.code & 3);
        let edge = self.nodes[walk.node as usize][digit as usize];
        walk.offset = edge.follow(self.units[place.line].rank(kernel, digit, place.offset));
        walk.code >>= 2;
        let next_line = Lines::place(walk.first_unit, walk.offset).line;
        walk.node =
            select_unpredictable(edge.is_leaf(), walk.node, walk.first_node + edge.target() as u32);
        prefetch(&self.units, select_unpredictable(edge.is_leaf(), place.line, next_line));
        prefetch(&self.nodes, walk.node as usize);
    }
}
