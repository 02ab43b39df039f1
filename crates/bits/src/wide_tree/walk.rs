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

    /// It descends only into the children that a range reaches. All ranges take a level together, so that the
    /// lines of a node are fetched while the nodes before it have their turn.
    #[inline(always)]
    fn distinct_many(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        const AHEAD: usize = 16;
        // Each item is the number of a range, a node or a symbol, and the bounds of the range there.
        let mut level: Vec<_> = (0..ranges.len()).map(|range| (range, 0, ranges[range])).collect();
        let (mut next_level, mut found) = (Vec::new(), Vec::new());
        for _ in 0..MAX_DEPTH {
            for (turn, &(range, node, [start, end])) in level.iter().enumerate() {
                if let Some(&(_, later_node, bounds)) = level.get(turn + AHEAD) {
                    self.prefetch(later_node, bounds);
                }
                let (starts, ends) =
                    (self.digits.ranks_with(kernel, start), self.digits.ranks_with(kernel, end));
                // Even in a damaged tree, the children have no more positions than their parent.
                let mut left = end.saturating_sub(start);
                for digit in 0..4 {
                    let len = ends[digit].saturating_sub(starts[digit]).min(left);
                    if len > 0 {
                        let edge = self.edge(node, digit as u8);
                        let first = edge.follow(starts[digit]);
                        let list = if edge.is_leaf() { &mut found } else { &mut next_level };
                        list.push((range, edge.target(), [first, first + len]));
                        left -= len;
                    }
                }
            }
            level.clear();
            std::mem::swap(&mut level, &mut next_level);
        }
        found.sort_unstable_by_key(|&(range, symbol, _)| (range, symbol));
        for (range, symbol, bounds) in found {
            sink.put(range, symbol, bounds);
        }
    }
}

impl WideTree {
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
