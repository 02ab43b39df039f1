//! The queries of a suffix tree that concern its labels.

use std::ops::Range;

use tersa_bits::{SmallBitVector, dispatch, partition_point};
use tersa_csa::internal::PrefixLen;
use tersa_csa::{Csa, Position, Row, Rows};

use super::shape::Depths;
use super::{Node, SuffixTree};
use crate::descent::{Descent, child_above};

/// Up to this many children are all read at once. Among more, a binary search is faster.
const FEW_CHILDREN: usize = 12;

impl<C: Csa> SuffixTree<C> {
    /// The length of the label of `node`. For an inner node it costs as the [`Form`](super::Form)
    /// says, and for a leaf one lookup.
    pub fn string_depth(&self, node: Node) -> u64 {
        if let Depths::ByNode(depths) = &self.shape.depths
            && node != self.root()
            && let Some(depth) = dispatch!(|_| Some(depths.at(self.shape.tree.inner_rank(node.0)?)))
        {
            return depth;
        }
        if node == self.root() {
            0
        } else if self.is_leaf(node) {
            let Position(start) = self.start(node);
            self.shape.separators.successor(start).map_or(0, |end| end.saturating_sub(start))
        } else {
            // The first two children differ right after the label.
            self.lcp(self.rows(Node(node.0 + 1)).end()).unwrap_or(0)
        }
    }

    /// What the suffix in `row` shares with the one before it, or `None` if there is no such row. It
    /// costs a string depth.
    pub fn lcp(&self, row: Row) -> Option<u64> {
        let Depths::ByPosition(bits) = &self.shape.depths else {
            let pair = Rows::new(Row(row.0.saturating_sub(1)), Row(row.0.checked_add(1)?));
            return self
                .node(pair)
                .map(|node| if row.0 == 0 { 0 } else { self.string_depth(node) });
        };
        Some(lcp_at(bits, self.csa.position(row)?))
    }

    /// The symbols from the root to `node`. A string depth, a lookup and an extract.
    pub fn label(&self, node: Node) -> Vec<C::Symbol> {
        self.part_of_label(node, 0..self.string_depth(node))
    }

    /// The symbols from its parent to `node`. Two string depths, a lookup and an extract.
    pub fn edge_label(&self, node: Node) -> Vec<C::Symbol> {
        let above = self.parent(node).map_or(0, |parent| self.string_depth(parent));
        self.part_of_label(node, above..self.string_depth(node))
    }

    /// The child whose edge starts with `symbol`, if there is one.
    ///
    /// It reads the symbol after the label in one suffix of each child, all at once. Under a short label
    /// that takes a forward step for each of its symbols, and under a long one a lookup and an inverse
    /// lookup. Among many children it is a binary search with such a read for each probe.
    ///
    /// ```
    /// # use tersa_cst::csa::{FmIndex, Options};
    /// # use tersa_cst::{Form, SuffixTree};
    /// let tree = SuffixTree::<FmIndex>::new("banana", &Options::new(), Form::Fast)?;
    /// let na = tree.child(tree.root(), b'n').unwrap();
    /// assert_eq!(tree.label(na), b"na");
    /// assert_eq!(tree.child(na, b'b'), None);
    /// # Ok::<(), tersa_cst::Error>(())
    /// ```
    pub fn child(&self, node: Node, symbol: C::Symbol) -> Option<Node> {
        if node == self.root() {
            return self.weiner_link(node, symbol);
        }
        let children: Vec<Node> = self.children(node).take(FEW_CHILDREN + 1).collect();
        if children.is_empty() || children.len() > FEW_CHILDREN {
            return self.child_among_many(node, symbol);
        }
        let rows = Vec::from_iter(children.iter().map(|&child| self.first_row(child)));
        let found = match &self.shape.depths {
            // The label's length is the LCP of the first row of any child but the first.
            Depths::ByPosition(bits) => self.csa.find_branch(
                &rows,
                PrefixLen::ByPosition(&|start| lcp_at(bits, start)),
                symbol,
            ),
            Depths::ByNode(_) => {
                self.csa.find_branch(&rows, PrefixLen::Known(self.string_depth(node)), symbol)
            }
        };
        Some(children[found?.ok()?])
    }

    /// The node whose label is that of `node` without its first symbol. The root has none, and a leaf
    /// with an empty label leads to the root. Two forward steps, and five moves.
    ///
    /// ```
    /// # use tersa_cst::csa::{FmIndex, Options};
    /// # use tersa_cst::{Form, SuffixTree};
    /// let tree = SuffixTree::<FmIndex>::new("banana", &Options::new(), Form::Fast)?;
    /// let na = tree.child(tree.root(), b'n').unwrap();
    /// assert_eq!(tree.label(tree.suffix_link(na).unwrap()), b"a");
    /// # Ok::<(), tersa_cst::Error>(())
    /// ```
    pub fn suffix_link(&self, node: Node) -> Option<Node> {
        let rows = Some(self.rows(node)).filter(|_| node != self.root())?;
        let (first, last) = (rows.start(), rows.iter().next_back()?);
        if first == last && self.csa.first_symbol(first).is_none() {
            return Some(self.root());
        }
        let ends = self.csa.advance_many(&[first, last], 1)?;
        self.node(Rows::new(ends[0], Row(ends[1].0.saturating_add(1))))
    }

    /// The highest node whose label starts with `symbol` and the label of `node`, if that occurs. One
    /// search step, and five moves.
    pub fn weiner_link(&self, node: Node, symbol: C::Symbol) -> Option<Node> {
        self.node(self.csa.prepend(symbol, self.rows(node)))
    }

    /// The highest node at or above `node` whose label has at least `depth` symbols, if there is one.
    /// A binary search over its ancestors, with a move and a string depth for each probe.
    pub fn ancestor_at_string_depth(&self, node: Node, depth: u64) -> Option<Node> {
        let above = |levels: usize| self.level_ancestor(node, levels as u64);
        let is_deep =
            |levels: usize| above(levels).is_some_and(|above| self.string_depth(above) >= depth);
        above(
            partition_point(0..(self.tree_depth(node) as usize).saturating_add(1), is_deep)
                .checked_sub(1)?,
        )
    }

    /// The rows that start with `pattern`, found by the shape of the tree with no use of its string
    /// depths. A way through v nodes costs at most 3v + lg n lookups, so [`Csa::search`] is faster.
    pub fn search_by_topology(&self, pattern: &[C::Symbol]) -> Rows {
        let descent = Descent::new(&self.csa, &self.shape.tree, 1);
        let leaves = descent.leaves(pattern).unwrap_or_default();
        Rows::new(Row(leaves.start as u64), Row(self.csa.len().min(leaves.end as u64)))
    }

    /// Where the label of `node` starts in the text, in its first row.
    pub(super) fn start(&self, node: Node) -> Position {
        self.csa.position(self.first_row(node)).unwrap_or_default()
    }

    fn part_of_label(&self, node: Node, part: Range<u64>) -> Vec<C::Symbol> {
        let Position(start) = self.start(node);
        let [from, to] =
            [part.start, part.end].map(|offset| Position(start.saturating_add(offset)));
        self.csa.extract(from..to).unwrap_or_default()
    }

    /// A binary search over the rows, in which each probe rules out a whole child.
    fn child_among_many(&self, node: Node, symbol: C::Symbol) -> Option<Node> {
        let rows = self.first_child(node).map(|_| self.rows(node))?;
        let (depth, mut start, mut end) = (self.string_depth(node), rows.start().0, rows.end().0);
        while start < end {
            let middle = start.midpoint(end);
            let child = Node(child_above(&self.shape.tree, node.0, middle as usize)?);
            match self.csa.find_branch(&[Row(middle)], PrefixLen::Known(depth), symbol)? {
                Ok(_) => return Some(child),
                Err(0) => end = self.first_row(child).0.min(middle),
                Err(_) => start = self.rows(child).end().0.max(middle + 1),
            }
        }
        None
    }
}

/// What the suffix at `position` shares with the one in the row before.
fn lcp_at(bits: &SmallBitVector, Position(position): Position) -> u64 {
    let one = bits.select_one(position as usize).unwrap_or(0);
    (one as u64).saturating_sub(position.saturating_mul(2))
}
