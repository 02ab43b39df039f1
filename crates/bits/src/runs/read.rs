//! A sequence of runs in a merge.

use std::ops::Range;

use tersa_store::Persist;

use super::{InPiece, Runs};
use crate::arch::{Kernel, Portable};
use crate::scan::{MAX_STEPS, Scan};
use crate::walks::Walks;

/// The heads that are decoded at a time.
const BATCH_LEN: usize = 1 << 14;

impl Runs {
    /// Calls `visit` with the symbol and the positions of each piece, as far as it lies in `range`.
    pub fn for_each_piece(&self, range: Range<usize>, mut visit: impl FnMut(u16, Range<usize>)) {
        if range.is_empty() {
            return;
        }
        let pieces =
            self.find(Portable, range.start).piece..self.find(Portable, range.end - 1).piece + 1;
        let (mut start, mut heads) = (range.start, Vec::new());
        for first in pieces.clone().step_by(BATCH_LEN) {
            heads.resize(BATCH_LEN.min(pieces.end - first), 0);
            self.heads.read(first, &mut heads);
            for (piece, &symbol) in (first..).zip(&heads) {
                // The piece that starts the next bucket has the offset 0, and so has the spare one after the last.
                let bucket_start = start >> self.shift << self.shift;
                let end = match self.offset(piece + 1) {
                    0 => bucket_start + (1 << self.shift),
                    offset => bucket_start + usize::from(offset),
                };
                let end = end.clamp(start, range.end);
                visit(symbol, start..end);
                start = end;
            }
        }
    }

    /// Whether a run starts at `position`, or the sequence ends there, by the symbols at both sides.
    #[cold]
    pub(super) fn differs_from_previous(&self, position: usize) -> bool {
        position == 0
            || position >= self.count()
            || self.access(position - 1).0 != self.access(position).0
    }
}

impl Scan for Runs {
    fn symbol_count(&self) -> usize {
        self.count()
    }

    fn bytes_to_rebuild(&self) -> u64 {
        2 * self.size_in_bytes()
    }

    #[inline(always)]
    fn step_all(&self, kernel: impl Kernel, symbols: &[u16], positions: &mut [usize]) {
        let (mut sorted, mut depths) = ([0; MAX_STEPS], [0; MAX_STEPS]);
        let sorted = &mut sorted[..positions.len()];
        for ((piece, depth), &position) in sorted.iter_mut().zip(&mut depths).zip(&*positions) {
            InPiece { piece: *piece, depth: *depth } = self.find(kernel, position);
        }
        // The ranks before and after a piece differ if it has the symbol.
        for (after, piece) in positions.iter_mut().zip(&*sorted) {
            *after = piece + 1;
        }
        self.heads.step_all(kernel, symbols, sorted);
        sorted.iter().for_each(|&piece| self.prefetch_sorted_start(piece));
        self.heads.step_all(kernel, symbols, positions);
        for ((position, &piece), depth) in positions.iter_mut().zip(&*sorted).zip(depths) {
            *position = self.sorted_start(piece) + if *position > piece { depth } else { 0 };
            self.prefetch_offsets(*position);
        }
    }

    fn read(&self, start: usize, symbols: &mut [u16]) {
        self.for_each_piece(start..start + symbols.len(), |symbol, piece| {
            symbols[piece.start - start..piece.end - start].fill(symbol);
        });
    }

    fn scan_cost(&self) -> usize {
        5 * self.heads.count()
    }

    /// The sequence is small beside what is made from it, so it is kept whole.
    fn release_before(&mut self, _: usize) {}
}
