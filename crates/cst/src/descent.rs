//! Pattern search by the shape of a tree alone (Munro, Raman and Rao, 2001).
//!
//! No edge has a label or a length. But all suffixes below a node agree for as long as its leftmost
//! and its rightmost suffix do. So reading those two spells the edge, and shows where it ends. The
//! two symbols at which they first differ lead to the node's first child and to its last.
//!
//! ```text
//! at each node:
//!     look up its leftmost and rightmost leaf, and compare both suffixes with the pattern
//!     if the pattern's next symbol is that of the first or the last child, go there
//!     else, among the leaves of the other children, until one has that symbol:
//!         look up the middle leaf, and rule out its whole child and all on one side of it
//! ```
//!
//! A node with two children thus takes at most two lookups, as in the paper. With more children, every
//! probe that fails halves the leaves that are left, for the rest of the search. So a search through v
//! nodes takes at most 3v + lg n lookups in all.

use std::cmp::Ordering;
use std::ops::Range;

use tersa_bits::Parentheses;
use tersa_csa::{Csa, Position, Row, Symbol};
use tersa_sa_construct::common_prefix_len;

/// The symbols that are first read of an edge. Each further read is twice as long.
const FIRST_READ: usize = 16;

/// All that a descent needs of a suffix array.
pub(crate) trait Suffixes<S> {
    /// One lookup for each row.
    fn look_up(&self, rows: &[Row]) -> Option<Vec<Position>>;

    /// Up to `len` symbols from each of `starts`.
    fn read(&self, starts: &[Position], len: usize) -> Vec<Vec<S>>;
}

impl<C: Csa> Suffixes<C::Symbol> for C {
    fn look_up(&self, rows: &[Row]) -> Option<Vec<Position>> {
        self.position_many(rows)
    }

    fn read(&self, starts: &[Position], len: usize) -> Vec<Vec<C::Symbol>> {
        self.read_many(starts, len)
    }
}

/// Searches in a tree whose leaves are every `stride`-th row of a suffix array.
pub(crate) struct Descent<'a, S> {
    suffixes: &'a dyn Suffixes<S>,
    tree: &'a Parentheses,
    stride: usize,
    /// The leaves that have been looked up and may be needed again, with their positions.
    known: Vec<(usize, Position)>,
}

/// Where the next symbol of the pattern leads from a node.
enum Turn {
    Child(usize),
    /// No child has the symbol. It would come before the leaf with this rank.
    Gap(usize),
}

impl<'a, S: Symbol> Descent<'a, S> {
    pub(crate) fn new(suffixes: &'a dyn Suffixes<S>, tree: &'a Parentheses, stride: usize) -> Self {
        Self { suffixes, tree, stride, known: Vec::new() }
    }

    /// The leaves that start with `pattern`. If there are none, the range is empty and lies where they
    /// would be. It is `None` only if the tree is empty or damaged.
    pub(crate) fn leaves(mut self, pattern: &[S]) -> Option<Range<usize>> {
        let (mut node, mut matched, mut read_len) = (0, 0, FIRST_READ);
        loop {
            let leaves = self.tree.leaf_range(node)?;
            let wanted = &pattern[matched..pattern.len().min(matched + read_len)];
            if wanted.is_empty() {
                return Some(leaves);
            }
            let outer = [leaves.start, leaves.end.checked_sub(1)?];
            self.known.retain(|(leaf, _)| outer.contains(leaf));
            let [first, last] = self.read(outer, matched, wanted.len())?;

            let edge = &first[..common_prefix_len(&first, &last)];
            let agreed = common_prefix_len(edge, wanted);
            if agreed < edge.len() {
                let gap = if wanted[agreed] < edge[agreed] { leaves.start } else { leaves.end };
                return Some(gap..gap);
            }
            matched += agreed;
            if agreed == wanted.len() {
                read_len *= 2;
                continue;
            }

            let outer_symbols = [first.get(agreed).copied(), last.get(agreed).copied()];
            match self.turn(node, leaves, matched, outer_symbols, wanted[agreed])? {
                Turn::Child(child) => (node, matched, read_len) = (child, matched + 1, FIRST_READ),
                Turn::Gap(gap) => return Some(gap..gap),
            }
        }
    }

    /// Finds the child for `symbol` of a `node` at this string `depth`. The edges of its first and its
    /// last child start with the `outer` symbols, where `None` is a separator.
    fn turn(
        &mut self,
        node: usize,
        mut leaves: Range<usize>,
        depth: usize,
        outer: [Option<S>; 2],
        symbol: S,
    ) -> Option<Turn> {
        if Some(symbol) < outer[0] {
            return Some(Turn::Gap(leaves.start));
        } else if outer[1] < Some(symbol) {
            return Some(Turn::Gap(leaves.end));
        }
        // The first two probes are free, since their symbols have been read.
        let mut free = [(leaves.start, outer[0]), (leaves.end - 1, outer[1])].into_iter();
        while !leaves.is_empty() {
            let (leaf, found) = match free.next() {
                Some(probe) => probe,
                None => {
                    let middle = leaves.start.midpoint(leaves.end);
                    let [next] = self.read([middle], depth, 1)?;
                    (middle, next.first().copied())
                }
            };
            let child = child_above(self.tree, node, leaf)?;
            // The probe itself is ruled out too, so that a damaged tree cannot stall the search.
            match found.cmp(&Some(symbol)) {
                Ordering::Equal => return Some(Turn::Child(child)),
                Ordering::Less => leaves.start = self.tree.leaf_range(child)?.end.max(leaf + 1),
                Ordering::Greater => leaves.end = self.tree.leaf_rank(child).min(leaf),
            }
        }
        Some(Turn::Gap(leaves.start))
    }

    /// Up to `len` symbols of the suffix of each of `leaves`, from `offset` on. It looks up only the
    /// leaves that are not known yet.
    fn read<const N: usize>(
        &mut self,
        leaves: [usize; N],
        offset: usize,
        len: usize,
    ) -> Option<[Vec<S>; N]> {
        let mut unknown = leaves.to_vec();
        unknown.dedup();
        unknown.retain(|&leaf| self.position(leaf).is_none());
        let rows: Vec<Row> =
            unknown.iter().map(|leaf| Row(leaf.wrapping_mul(self.stride) as u64)).collect();
        if !rows.is_empty() {
            self.known.extend(unknown.into_iter().zip(self.suffixes.look_up(&rows)?));
        }

        let mut starts = [Position(0); N];
        for (start, leaf) in starts.iter_mut().zip(leaves) {
            *start = self.position(leaf)?.checked_add(offset as u64)?;
        }
        self.suffixes.read(&starts, len).try_into().ok()
    }

    fn position(&self, leaf: usize) -> Option<Position> {
        self.known.iter().find(|known| known.0 == leaf).map(|known| known.1)
    }
}

/// The child of `node` that is at or above the leaf with this rank.
pub(crate) fn child_above(tree: &Parentheses, node: usize, leaf: usize) -> Option<usize> {
    let leaf = tree.leaf_select(leaf)?;
    tree.level_ancestor(leaf, tree.depth(leaf)?.checked_sub(tree.depth(node)?.checked_add(1)?)?)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use tersa_sa_construct::SuffixArray;

    use super::*;
    use crate::topology;

    /// A plain suffix array that counts its lookups. Its text ends with its only zero.
    struct Counting<'a> {
        array: SuffixArray<'a, u8>,
        lookups: Cell<usize>,
    }

    impl Suffixes<u8> for Counting<'_> {
        fn look_up(&self, rows: &[Row]) -> Option<Vec<Position>> {
            self.lookups.set(self.lookups.get() + rows.len());
            rows.iter()
                .map(|row| self.array.positions().get(row.0 as usize).map(Position))
                .collect()
        }

        fn read(&self, starts: &[Position], len: usize) -> Vec<Vec<u8>> {
            let read = |start: &Position| self.array.text()[start.0 as usize..].iter().take(len);
            starts
                .iter()
                .map(|start| read(start).copied().filter(|&byte| byte > 0).collect())
                .collect()
        }
    }

    #[test]
    fn a_search_takes_few_lookups_for_each_node() {
        let mut random = fastrand::Rng::with_seed(1);
        for letters in [2, 4, 26, 255] {
            let mut text: Vec<u8> = (0..1 << 16).map(|_| 1 + random.u8(..letters)).collect();
            text.push(0);
            let suffixes = Counting { array: SuffixArray::new(&text), lookups: Cell::new(0) };
            let tree = topology::of_lcp(suffixes.array.lcp().iter());
            for start in (0..60_000).step_by(97) {
                suffixes.lookups.set(0);
                let leaves =
                    Descent::new(&suffixes, &tree, 1).leaves(&text[start..start + 90]).unwrap();
                assert_eq!(suffixes.array.positions().get(leaves.start), Some(start as u64));

                // A binary search over the leaves at each node would take up to 16 for each.
                let nodes = 1 + tree.depth(tree.leaf_select(leaves.start).unwrap()).unwrap();
                let bound = if letters == 2 { 2 * nodes } else { 3 * nodes + 16 };
                assert!(suffixes.lookups.get() <= bound, "{:?} at {nodes} nodes", suffixes.lookups);
            }
        }
    }
}
