//! Decoding a range of symbols, a node at a time.
//!
//! A range reaches a range of each child. Once those are decoded, the node's digits say from which of them
//! each symbol comes:
//!
//! ```text
//! children   0: aaaaa   1: rr   2: bb   3: cd
//! digits     0 2 1 0 3 0 3 0 2 1 0
//! symbols    a b r a c a d a b r a
//! ```

use tersa_store::Persist;

use super::layout::{BLOCK_LEN, Block, Edge, Entries, MAX_DEPTH};
use super::{BlockTrees, Coding, Lines};
use crate::arch::{Kernel, Portable};
use crate::line::for_each_word;
use crate::memory::release_start;
use crate::scan::Scan;
use crate::walks::Walks;

impl Scan for BlockTrees<Lines> {
    fn symbol_count(&self) -> usize {
        self.count()
    }

    fn bytes_to_rebuild(&self) -> u64 {
        self.size_in_bytes()
    }

    #[inline(always)]
    fn step_all(&self, kernel: impl Kernel, symbols: &[u16], positions: &mut [usize]) {
        self.step_by_levels(kernel, symbols, positions);
    }

    fn read(&self, mut start: usize, mut symbols: &mut [u16]) {
        let mut spare = vec![0; symbols.len().min(BLOCK_LEN)];
        while !symbols.is_empty() {
            let (block, offset) = (self.enter(start).0, start % BLOCK_LEN);
            let (piece, rest) = symbols.split_at_mut(symbols.len().min(BLOCK_LEN - offset));
            self.read_node(block, (block.root, 0), offset as u32, piece, &mut spare);
            (start, symbols) = (start.wrapping_add(piece.len()), rest);
        }
    }

    fn release_before(&mut self, position: usize) {
        let (number, alphabet_len) = (position / BLOCK_LEN, self.alphabet_len());
        release_start(&mut self.units, self.blocks[number].first_unit as usize);
        release_start(&mut self.table, number / Entries::BLOCKS * alphabet_len);
    }
}

impl BlockTrees<Lines> {
    /// Fills `symbols` with those below an `edge` at some `depth`, from the digit at `offset` on. It overwrites as many of `spare`.
    fn read_node(
        &self,
        block: Block,
        (edge, depth): (Edge, u32),
        offset: u32,
        symbols: &mut [u16],
        spare: &mut [u16],
    ) {
        if edge.is_leaf() || symbols.is_empty() || depth == MAX_DEPTH {
            return symbols.fill(edge.target() as u16);
        }
        let place = |offset: u32| Lines::place(block.first_unit as usize, offset);
        let before = Lines::ranks(Portable, &self.units, place(offset));
        let after =
            Lines::ranks(Portable, &self.units, place(offset.wrapping_add(symbols.len() as u32)));

        // The children are decoded end to end into `spare`. The place of each one's next symbol takes 16 bits of
        // `cursors`, which stays in a register.
        let (mut cursors, mut start) = (0u64, 0);
        for digit in 0..4 {
            let child =
                self.edge(block.first_node.wrapping_add(edge.target() as u32), digit as u32);
            let end = symbols.len().min(start + after[digit].wrapping_sub(before[digit]) as usize);
            let child_offset = child.follow(before[digit]);
            self.read_node(
                block,
                (child, depth + 1),
                child_offset,
                &mut spare[start..end],
                symbols,
            );
            cursors |= (start as u64) << (16 * digit);
            start = end;
        }
        for_each_word(&self.units, place(offset), symbols, |[mut low, mut high], symbols| {
            for symbol in symbols {
                let shift = (low & 1) << 4 | (high & 1) << 5;
                *symbol = spare.get(usize::from((cursors >> shift) as u16)).copied().unwrap_or(0);
                cursors = cursors.wrapping_add(1 << shift);
                (low, high) = (low >> 1, high >> 1);
            }
        });
    }
}
