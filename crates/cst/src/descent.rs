//! Pattern search by the shape of a tree alone (Munro, Raman and Rao, 2001).
//!
//! No edge has a label or a length. But all suffixes below a node agree for as long as the leftmost
//! and the rightmost do, so reading those two spells the edge, and shows where it ends.

use std::ops::Range;

use tersa_bits::{Parentheses, partition_point};
use tersa_csa::{Csa, Position, Row};
use tersa_sa_construct::common_prefix_len;

/// The symbols that are first read of an edge. Each further read is twice as long.
const FIRST_READ: usize = 16;

/// A tree whose leaves are every `stride`-th row of `csa`.
#[derive(Debug)]
pub(crate) struct Descent<'a, C> {
    pub(crate) csa: &'a C,
    pub(crate) tree: &'a Parentheses,
    pub(crate) stride: usize,
}

impl<C: Csa> Descent<'_, C> {
    /// The leaves that start with `pattern`. If there are none, the range is empty and lies where they
    /// would be. It is `None` only if the tree is damaged.
    pub(crate) fn leaves(&self, pattern: &[C::Symbol]) -> Option<Range<usize>> {
        let (mut node, mut matched, mut read_len) = (0, 0, FIRST_READ);
        loop {
            let leaves = self.tree.leaf_range(node)?;
            let rest = &pattern[matched..];
            if rest.is_empty() {
                return Some(leaves);
            }
            let wanted = &rest[..rest.len().min(read_len)];
            let ends =
                self.read(&[leaves.start, leaves.end.checked_sub(1)?], matched, wanted.len())?;
            let edge = &ends[0][..common_prefix_len(&ends[0], &ends[1])];
            let agreed = common_prefix_len(edge, wanted);
            if agreed < edge.len() {
                let place = if wanted[agreed] < edge[agreed] { leaves.start } else { leaves.end };
                return Some(place..place);
            }
            matched += agreed;
            if agreed == wanted.len() {
                read_len *= 2;
                continue;
            }

            // The edge has ended, so the next symbol picks a child.
            let symbol_of = |leaf: usize| self.read(&[leaf], matched, 1)?.pop()?.pop();
            let leaf =
                partition_point(leaves.clone(), |leaf| symbol_of(leaf) < Some(wanted[agreed]));
            if leaf == leaves.end || symbol_of(leaf) != Some(wanted[agreed]) {
                return Some(leaf..leaf);
            }
            (node, matched, read_len) =
                (child_above(self.tree, node, leaf)?, matched + 1, FIRST_READ);
        }
    }

    /// Up to `len` symbols of the suffix of each of `leaves`, from `offset` on.
    fn read(&self, leaves: &[usize], offset: usize, len: usize) -> Option<Vec<Vec<C::Symbol>>> {
        let rows: Vec<Row> =
            leaves.iter().map(|leaf| Row(leaf.wrapping_mul(self.stride) as u64)).collect();
        let starts = self.csa.position_many(&rows)?.into_iter();
        let starts: Vec<Position> =
            starts.map(|start| Position(start.0.saturating_add(offset as u64))).collect();
        Some(self.csa.read_many(&starts, len))
    }
}

/// The child of `node` that is at or above the leaf with this rank.
pub(crate) fn child_above(tree: &Parentheses, node: usize, leaf: usize) -> Option<usize> {
    let leaf = tree.leaf_select(leaf)?;
    tree.level_ancestor(leaf, tree.depth(leaf)?.checked_sub(tree.depth(node)?.checked_add(1)?)?)
}
