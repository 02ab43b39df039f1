//! The distinct symbols of ranges, by descending only into the children that a range reaches.
//!
//! A range is cut into its part of its first block, its part of its last, and the whole blocks between.
//! The table answers for the whole blocks. The two parts descend their trees, in one queue with those of
//! other ranges, so that each node's lines are fetched while the nodes before it have their turn:
//!
//! ```text
//! for each descent in the queue:
//!     at a leaf: it has found a symbol
//!     at a node: take the four ranks at both ends, and queue each child in which they differ
//! sort the finds, and join those of one symbol in one range
//! ```

use super::layout::{BLOCK_LEN, Edge, Entries, MAX_DEPTH};
use super::walk::slot_of;
use super::{BlockTrees, Coding};
use crate::arch::Kernel;
use crate::memory::prefetch;
use crate::walks::{DistinctSink, Walks};

/// So many ranges share a queue.
const GROUP_LEN: usize = 16;

/// A part of a range on its way down the tree of one block.
#[derive(Debug, Clone, Copy)]
struct Descent {
    range: usize,
    first_unit: usize,
    first_slot: usize,
    first_node: u32,
    edge: Edge,
    depth: u32,
    /// Its bounds among the digits of the block, or at a leaf among the block's symbols of that kind.
    offsets: [u32; 2],
}

/// The sorted bounds of one symbol in a part of a range.
#[derive(Debug, Clone, Copy)]
struct Find {
    range: usize,
    symbol: usize,
    bounds: [usize; 2],
}

impl<C: Coding> BlockTrees<C> {
    /// See [`Walks::distinct_many`].
    #[inline(always)]
    pub(super) fn visit_distinct(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        let (mut queue, mut finds) = (Vec::new(), Vec::new());
        for first in (0..ranges.len()).step_by(GROUP_LEN) {
            queue.clear();
            finds.clear();
            for (range, &bounds) in ranges.iter().enumerate().skip(first).take(GROUP_LEN) {
                self.cut(range, bounds, &mut queue, &mut finds);
            }
            let mut turn = 0;
            while let Some(&descent) = queue.get(turn) {
                self.descend(kernel, descent, &mut queue, &mut finds);
                turn += 1;
            }
            finds.sort_unstable_by_key(|find| (find.range, find.symbol, find.bounds[0]));
            for parts in finds.chunk_by(|a, b| (a.range, a.symbol) == (b.range, b.symbol)) {
                let (first, last) = (parts[0], parts[parts.len() - 1]);
                sink.put(first.range, first.symbol, [first.bounds[0], last.bounds[1]]);
            }
        }
    }

    /// Queues the parts of a range in its first and last blocks, and finds the symbols between them.
    fn cut(
        &self,
        range: usize,
        [start, end]: [usize; 2],
        queue: &mut Vec<Descent>,
        finds: &mut Vec<Find>,
    ) {
        if start >= end {
            return;
        }
        let (first, last) = (start / BLOCK_LEN, (end - 1) / BLOCK_LEN);
        let mut begin = |number: usize| {
            let (block, first_slot) = self.enter(number * BLOCK_LEN);
            let offset = |at: usize| at.saturating_sub(number * BLOCK_LEN).min(BLOCK_LEN) as u32;
            let descent = Descent {
                range,
                first_unit: block.first_unit as usize,
                first_slot,
                first_node: block.first_node,
                edge: block.root,
                depth: 0,
                offsets: [offset(start), offset(end)],
            };
            self.enqueue(descent, queue);
        };
        begin(first);
        if last > first {
            begin(last);
        }
        if last > first + 1 {
            let slots = [first + 1, last].map(|at| Entries::first_slot(at, self.alphabet_len()));
            for symbol in 0..self.alphabet_len() {
                let bounds = slots.map(|first_slot| self.sorted(slot_of(first_slot, symbol)));
                if bounds[0] < bounds[1] {
                    finds.push(Find { range, symbol, bounds });
                }
            }
        }
    }

    /// Queues `descent`, and starts to fetch what it will read.
    #[inline(always)]
    fn enqueue(&self, descent: Descent, queue: &mut Vec<Descent>) {
        let Descent { edge, offsets: [start, end], .. } = descent;
        if edge.is_leaf() {
            prefetch(&self.table, slot_of(descent.first_slot, edge.target()) / Entries::SLOTS);
        } else {
            C::prefetch(&self.units, C::place(descent.first_unit, start), end.wrapping_sub(start));
            prefetch(&self.nodes, descent.first_node as usize + edge.target());
        }
        queue.push(descent);
    }

    /// Takes one level of a descent.
    #[inline(always)]
    fn descend(
        &self,
        kernel: impl Kernel,
        descent: Descent,
        queue: &mut Vec<Descent>,
        finds: &mut Vec<Find>,
    ) {
        let Descent { range, edge, depth, offsets: [start, end], .. } = descent;
        if edge.is_leaf() {
            let symbol = edge.target();
            let base = self.sorted(slot_of(descent.first_slot, symbol));
            finds.push(Find {
                range,
                symbol,
                bounds: [base + start as usize, base + end as usize],
            });
            return;
        }
        let starts = C::ranks(kernel, &self.units, C::place(descent.first_unit, start));
        let ends = C::ranks(kernel, &self.units, C::place(descent.first_unit, end));
        let node = descent.first_node.wrapping_add(edge.target() as u32);
        for digit in 0..4 {
            if starts[digit] < ends[digit] && depth < MAX_DEPTH {
                let edge = self.edge(node, digit as u32);
                let offsets = [edge.follow(starts[digit]), edge.follow(ends[digit])];
                self.enqueue(Descent { edge, depth: depth + 1, offsets, ..descent }, queue);
            }
        }
    }
}
