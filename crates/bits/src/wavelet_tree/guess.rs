//! Fetching the lines of a search before its positions are known. [`Walks::prefetch_search`] gives the idea.
//!
//! ```text
//! for each step:
//!     fetch the lines around its guessed position, in the root of its block
//!     guess the position of the next step from the table
//! for each step, now that those lines have arrived:
//!     take the first level of its walk from the guessed position
//!     fetch the lines around the place that this leads to
//! ```

use super::layout::{BLOCK_LEN, Entries};
use super::walk::{offset_in_block, slot_of};
use super::{BlockTrees, Coding, Lines};
use crate::arch::Kernel;
use crate::line::prefetch_around;
use crate::memory::prefetch;
use crate::walks::{GUESS_RADIUS, MAX_GUESSES, Walks, interpolate};

impl<C: Coding> BlockTrees<C> {
    /// See [`Walks::prefetch_search`].
    #[inline(always)]
    pub(super) fn prefetch_guesses(
        &self,
        kernel: impl Kernel,
        symbols: &[usize],
        mut position: usize,
    ) -> [usize; MAX_GUESSES] {
        let mut guesses = [0; MAX_GUESSES];
        for (guess, &symbol) in guesses.iter_mut().zip(symbols) {
            *guess = position;
            let ((block, first_slot), offset) = (self.enter(position), offset_in_block(position));
            let first_unit = block.first_unit as usize;
            match C::as_lines(&self.units) {
                Some(lines) => {
                    prefetch_around(lines, Lines::place(first_unit, offset).line, GUESS_RADIUS)
                }
                None => C::prefetch(&self.units, C::place(first_unit, offset), 0),
            }
            let next_slot = Entries::first_slot(position / BLOCK_LEN + 1, self.alphabet_len());
            let low = self.sorted(slot_of(first_slot, symbol));
            let high = self.sorted(slot_of(next_slot, symbol)).max(low);
            position = interpolate([low, high], offset as usize, BLOCK_LEN);
        }
        for (&guess, &symbol) in guesses.iter().zip(symbols) {
            self.prefetch_second_level(kernel, symbol, guess);
        }
        guesses
    }

    #[inline(always)]
    fn prefetch_second_level(&self, kernel: impl Kernel, symbol: usize, guess: usize) {
        let (block, first_slot) = self.enter(guess);
        let (first_unit, slot) = (block.first_unit as usize, slot_of(first_slot, symbol));
        let place = C::place(first_unit, offset_in_block(guess));
        let code = self.entries(slot).code(slot);
        // Compressed digits have just had their header fetched, and a rank in them takes nearly as long as it would save.
        let Some(lines) = C::as_lines(&self.units) else {
            return C::prepare(&self.units, place, 0);
        };
        if code >= 16 {
            let edge = self.edge(block.first_node, code & 3);
            let (rank, _) = C::rank(kernel, &self.units, place, 0, code & 3);
            prefetch_around(lines, Lines::place(first_unit, edge.follow(rank)).line, 1);
            prefetch(&self.nodes, block.first_node as usize + edge.target());
        }
    }
}
