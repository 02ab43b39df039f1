//! [Walks](crate::walks) from the root to a leaf, a level at a time.

use std::ops::Range;

use super::{Edge, MAX_DEPTH, WideTree};
use crate::arch::Kernel;
use crate::memory::prefetch;
use crate::walks::{DistinctSink, Walks};

/// A walk to a given symbol, for both ends of a range.
#[derive(Debug, Clone, Copy)]
pub struct RankWalk {
    /// The digits of the symbol's code that are left.
    code: u64,
    node: usize,
    bounds: [usize; 2],
    /// A search needs no place for an empty result, so it ends as soon as its range is empty.
    is_search: bool,
}

/// A walk that follows the digits at a position to the symbol there.
#[derive(Debug, Clone, Copy)]
pub struct AccessWalk {
    edge: Edge,
    depth: u32,
    position: usize,
}

impl Walks for WideTree {
    type Rank = RankWalk;
    type Access = AccessWalk;
    const TAKES_ONE_READ: bool = false;

    #[inline(always)]
    fn starts(&self) -> &[usize] {
        &self.starts
    }

    #[inline(always)]
    fn share_walk(_: [usize; 2]) -> bool {
        true
    }

    #[inline(always)]
    fn begin_rank(&self, symbol: usize, bounds: [usize; 2]) -> RankWalk {
        let code = self.codes[symbol];
        let bounds = if code == 0 { [self.starts[symbol].min(self.count()); 2] } else { bounds };
        self.prefetch(0, bounds);
        RankWalk { code, node: 0, bounds, is_search: bounds[0] < bounds[1] }
    }

    #[inline(always)]
    fn advance_rank(&self, kernel: impl Kernel, walk: &mut RankWalk) -> bool {
        if walk.code < 4 {
            return true;
        }
        let digit = (walk.code % 4) as u8;
        let edge = self.edge(walk.node, digit);
        let start = edge.follow(self.digits.rank_with(kernel, digit, walk.bounds[0]));
        let end = edge.follow(self.digits.rank_with(kernel, digit, walk.bounds[1]));
        (walk.code, walk.node, walk.bounds) = (walk.code >> 2, edge.target(), [start, end]);
        if walk.is_search && start == end {
            (walk.code, walk.bounds) = (0, [0; 2]);
        }
        if walk.code < 4 {
            return true;
        }
        self.prefetch(walk.node, walk.bounds);
        false
    }

    #[inline(always)]
    fn end_rank(&self, walk: &RankWalk) -> [usize; 2] {
        walk.bounds
    }

    #[inline(always)]
    fn begin_access(&self, position: usize) -> AccessWalk {
        self.digits.prefetch(position);
        AccessWalk { edge: Edge::default(), depth: 0, position }
    }

    #[inline(always)]
    fn advance_access(&self, kernel: impl Kernel, walk: &mut AccessWalk) -> bool {
        if walk.edge.is_leaf() || walk.depth == MAX_DEPTH {
            return true;
        }
        let digit = self.digits.get(walk.position).unwrap_or(0);
        let edge = self.edge(walk.edge.target(), digit);
        let position = edge.follow(self.digits.rank_with(kernel, digit, walk.position));
        *walk = AccessWalk { edge, depth: walk.depth + 1, position };
        if !edge.is_leaf() {
            self.prefetch(edge.target(), [position; 2]);
        }
        edge.is_leaf()
    }

    #[inline(always)]
    fn end_access(&self, walk: &AccessWalk) -> (usize, usize) {
        (walk.edge.target(), walk.position)
    }

    fn range_holding(&self, _: usize, _: usize) -> Range<usize> {
        0..self.count()
    }

    #[inline(always)]
    fn distinct_many(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        let mut found = Vec::new();
        self.descend(kernel, ranges, |range, symbol, bounds| found.push((range, symbol, bounds)));
        found.sort_unstable_by_key(|&(range, symbol, _)| (range, symbol));
        for (range, symbol, bounds) in found {
            sink.put(range, symbol, bounds);
        }
    }

    #[inline(always)]
    fn distinct_unordered(
        &self,
        kernel: impl Kernel,
        range: [usize; 2],
        sink: &mut impl DistinctSink,
    ) {
        self.descend(kernel, &[range], |range, symbol, bounds| sink.put(range, symbol, bounds));
    }
}

/// A range at one node.
#[derive(Debug, Clone, Copy)]
struct Descent {
    range: usize,
    node: u32,
    depth: u32,
    bounds: [usize; 2],
}

impl WideTree {
    /// Calls `visit` on the distinct symbols of each range, in any order, and descends only into the children that a range reaches.
    /// The nodes wait on a stack and are taken in batches, so that the lines of one are fetched while the others have their turn.
    #[inline(always)]
    fn descend(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        mut visit: impl FnMut(usize, usize, [usize; 2]),
    ) {
        const BATCH_LEN: usize = 32;
        let at_root = |(range, &bounds)| Descent { range, node: 0, depth: 0, bounds };
        let (mut stack, mut batch): (Vec<Descent>, _) =
            (ranges.iter().enumerate().map(at_root).collect(), Vec::new());
        while !stack.is_empty() {
            batch.extend(stack.drain(stack.len().saturating_sub(BATCH_LEN)..));
            for Descent { range, node, depth, bounds: [start, end] } in batch.drain(..) {
                let (starts, ends) =
                    (self.digits.ranks_with(kernel, start), self.digits.ranks_with(kernel, end));
                // The processor cannot predict which digits occur, so the loop runs over those that do.
                let mut present = 0_u32;
                for digit in 0..4 {
                    present |= u32::from(starts[digit] < ends[digit]) << digit;
                }
                // Even in a damaged tree, the children have no more positions than their parent.
                let mut left = end.saturating_sub(start);
                while present != 0 && left > 0 {
                    let digit = present.trailing_zeros() as usize % 4;
                    let (edge, len) = (
                        self.edge(node as usize, digit as u8),
                        left.min(ends[digit] - starts[digit]),
                    );
                    let first = edge.follow(starts[digit]);
                    let bounds = [first, first + len];
                    if edge.is_leaf() {
                        visit(range, edge.target(), bounds);
                    } else if depth < MAX_DEPTH {
                        self.prefetch(edge.target(), bounds);
                        stack.push(Descent {
                            range,
                            node: edge.target() as u32,
                            depth: depth + 1,
                            bounds,
                        });
                    }
                    (present, left) = (present & (present - 1), left - len);
                }
            }
        }
    }

    #[inline(always)]
    fn edge(&self, node: usize, digit: u8) -> Edge {
        self.nodes.get(node).map_or(Edge::default(), |node| node[usize::from(digit % 4)])
    }

    /// Starts to fetch a `node`, and its lines at both `bounds`.
    #[inline(always)]
    fn prefetch(&self, node: usize, bounds: [usize; 2]) {
        prefetch(&self.nodes, node);
        self.digits.prefetch(bounds[0]);
        self.digits.prefetch(bounds[1]);
    }
}
