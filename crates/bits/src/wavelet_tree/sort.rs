//! Sorting items by the symbols of a range, a node at a time.
//!
//! The digits of the root sort the items into four parts, each of which is a range of one child. There the same happens again.
//!
//! ```text
//! items      p q r s t u v w x y z
//! digits     0 2 1 0 3 0 3 0 2 1 0
//! children   0: p s u w z   1: r y   2: q x   3: t v
//! ```

use std::ops::Range;

use super::layout::{BLOCK_LEN, Edge, MAX_DEPTH};
use super::walk::{offset_in_block, slot_of};
use super::{BlockTrees, Coding};
use crate::arch::Kernel;
use crate::line::{Line, sort_by_digit};
use crate::wavelet_tree::Lines;

/// The items from `first` on that have come to the digits from `offset` on, by an `edge` at some `depth`.
#[derive(Debug, Clone, Copy, Default)]
struct Part {
    edge: Edge,
    depth: u32,
    offset: u32,
    first: usize,
    len: usize,
}

impl<C: Coding> BlockTrees<C> {
    /// See [`Walks::sort_by_symbol`](crate::walks::Walks::sort_by_symbol). The digits of these trees are the plain `lines`.
    #[inline(always)]
    pub(super) fn sort_down(
        &self,
        kernel: impl Kernel,
        (lines, start): (&[Line], usize),
        [items, spare]: [&mut [u32]; 2],
        visit: &mut impl FnMut(usize, Range<usize>),
    ) {
        let mut stack = [Part::default(); 3 * MAX_DEPTH as usize + 2];
        let mut done = 0;
        while done < items.len() {
            let position = start.wrapping_add(done);
            let ((block, first_slot), offset) = (self.enter(position), offset_in_block(position));
            let len = (items.len() - done).min(BLOCK_LEN - offset as usize);
            stack[0] = Part { edge: block.root, depth: 0, offset, first: done, len };
            done += len;

            let mut height = 1;
            while height > 0 {
                height -= 1;
                let Part { edge, depth, offset, mut first, len } = stack[height];
                if edge.is_leaf() || depth == MAX_DEPTH {
                    let sorted = self.sorted(slot_of(first_slot, edge.target()));
                    visit(sorted + offset as usize, first..first + len);
                    continue;
                }
                let place = Lines::place(block.first_unit as usize, offset);
                let before = Lines::ranks(kernel, lines, place);
                let after = Lines::ranks(kernel, lines, place.after(len as u32));
                let mut counts = [0; 4];
                for digit in 0..4 {
                    counts[digit] = usize::from(after[digit].wrapping_sub(before[digit]) as u16);
                }
                // Only in a damaged index do they not add up.
                if counts.iter().sum::<usize>() != len {
                    continue;
                }
                sort_by_digit(lines, place, counts, &mut items[first..first + len], spare);

                let node = block.first_node.wrapping_add(edge.target() as u32);
                for (digit, len) in counts.into_iter().enumerate() {
                    let edge = self.edge(node, digit as u32);
                    let offset = edge.follow(before[digit]);
                    stack[height] = Part { edge, depth: depth + 1, offset, first, len };
                    height += usize::from(len > 0);
                    first += len;
                }
            }
        }
    }
}
