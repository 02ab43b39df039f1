//! A table of the rows of all short patterns.
//!
//! Some m symbols are *digits*. The patterns of digits are the nodes of an m-ary tree, numbered level
//! by level: the empty pattern is node 0, and digit d before the pattern of node v is node
//! m·v + d + 1. The table holds the first so many nodes, so its last level may be incomplete.

use std::hint::select_unpredictable;

use tersa_bits::{PackedInts, width_of};

/// The first row and the end of each short pattern.
#[derive(Debug, Clone)]
pub struct ShortPatterns {
    radix: usize,
    /// The levels below the root that are complete.
    depth: usize,
    bounds: PackedInts,
}

impl ShortPatterns {
    /// The table of the first `node_count` patterns over `radix` digits, for an index of `row_count`
    /// rows. `prepend` is a step of backward search, which takes a digit and bounds.
    pub fn new(
        radix: usize,
        node_count: usize,
        row_count: usize,
        prepend: &dyn Fn(usize, [usize; 2]) -> [usize; 2],
    ) -> Self {
        let mut bounds = vec![[0, row_count]];
        while radix > 0 && bounds.len() < node_count {
            let (parent, digit) = ((bounds.len() - 1) / radix, (bounds.len() - 1) % radix);
            bounds.push(prepend(digit, bounds[parent]));
        }
        let rows = bounds.as_flattened().iter().map(|&row| row as u64);
        Self::of_bounds(radix, PackedInts::with_width(rows, width_of(row_count as u64)))
    }

    /// The table with these stored [`bounds`](Self::bounds).
    pub fn of_bounds(radix: usize, bounds: PackedInts) -> Self {
        let (mut depth, mut level_end) = (0, radix.saturating_add(1));
        while radix > 1 && level_end <= bounds.len() / 2 {
            depth += 1;
            level_end = level_end.saturating_mul(radix).saturating_add(1);
        }
        Self { radix, depth, bounds }
    }

    /// The number of digits.
    pub fn radix(&self) -> usize {
        self.radix
    }

    /// Two numbers for each node. They and the radix are all that must be stored.
    pub fn bounds(&self) -> &PackedInts {
        &self.bounds
    }

    /// The node of the longest suffix of `pattern` that the table holds, and the symbols before that
    /// suffix. `digit` gives the digit of a symbol, or any number from the radix up if it has none.
    #[inline(always)]
    pub fn longest_suffix<'p, S: Copy>(
        &self,
        pattern: &'p [S],
        digit: impl Fn(S) -> usize,
    ) -> (usize, &'p [S]) {
        let (mut parent, mut node, mut len) = (0, 0usize, 0);
        for &symbol in pattern[pattern.len().saturating_sub(self.depth + 1)..].iter().rev() {
            let digit = digit(symbol);
            if digit >= self.radix {
                break;
            }
            (parent, node) = (node, node.wrapping_mul(self.radix).wrapping_add(digit + 1));
            len += 1;
        }
        // The processor cannot predict whether the incomplete level has this node.
        let is_there = node < self.bounds.len() / 2 || len == 0;
        let rest = &pattern[..pattern.len() - len + usize::from(!is_there)];
        (select_unpredictable(is_there, node, parent), rest)
    }

    /// Starts to fetch the bounds of `node`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, node: usize) {
        self.bounds.prefetch(2 * node);
    }

    /// The first row of `node`, and its end.
    #[inline(always)]
    pub fn bounds_of(&self, node: usize) -> [usize; 2] {
        [self.bounds.at(2 * node), self.bounds.at(2 * node + 1)]
    }
}
