//! The compressed suffix tree, and the queries on its shape.

mod dot;
mod jobs;
mod labels;
mod shape;

use std::iter::successors;

use tersa_csa::internal::index_and_scan;
use tersa_csa::{Csa, Options, Part, Row, Rows, Text};
use tersa_store::{Persist, Sections, Source};

use crate::Error;

pub use shape::{Form, Shape, ShapeBuilder};

/// A node of a [`SuffixTree`]. Nodes order as in a preorder walk. Another tree's node gives arbitrary
/// answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(usize);

/// The compressed suffix tree of Sadakane ("Compressed suffix trees with full functionality", 2007),
/// on any kind of suffix array.
///
/// Its leaves are the rows of the suffix array. Its shape is balanced parentheses, in under 4.5 bits
/// per symbol, and its string depths come from the LCP array in either [`Form`].
///
/// ```text
/// root ─┬─ #                    row 0
///       ├─ a ─┬─ #              row 1
///       │     └─ na ─┬─ #       row 2
///       │            └─ na#     row 3
///       ├─ banana#              row 4
///       └─ na ─┬─ #             row 5
///              └─ na#           row 6
/// ```
///
/// Costs are given in *moves*, which are queries of [`Parentheses`](tersa_bits::Parentheses), and in
/// the steps and lookups of the suffix array. Suffix links and children take forward steps, which are
/// fastest in [`Sadakane`](tersa_csa::Sadakane); Weiner links take search steps, which are fastest in
/// [`FmIndex`](tersa_csa::FmIndex).
///
/// ```
/// use tersa_csa::{Options, Sadakane};
/// use tersa_cst::{Form, SuffixTree};
///
/// let tree = SuffixTree::<Sadakane>::new("banana", &Options::new(), Form::Fast)?;
/// let inner = tree.preorder(tree.root()).filter(|&node| !tree.is_leaf(node));
/// let repeats: Vec<_> = inner.map(|node| (tree.label(node), tree.leaf_count(node))).collect();
/// assert_eq!(repeats[1..], [(b"a".to_vec(), 3), (b"ana".to_vec(), 2), (b"na".to_vec(), 2)]);
/// # Ok::<(), tersa_cst::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SuffixTree<C> {
    csa: C,
    shape: Shape,
}

impl<C: Csa> SuffixTree<C> {
    /// Builds the suffix array and the tree from one sort, in linear time. The peak is about 7 bytes
    /// per symbol for bytes.
    pub fn new(
        text: impl Into<Text<C::Symbol>>,
        options: &Options,
        form: Form,
    ) -> Result<Self, Error> {
        let text = text.into();
        let (mut shape, beside) = (ShapeBuilder::new(&text, form), ShapeBuilder::BYTES_PER_ROW);
        let csa = index_and_scan(text, options, beside, &mut |suffixes| shape.extend(suffixes))?;
        Ok(Self::of_parts(csa, shape.finish()))
    }

    /// Joins an index and a shape of one text.
    #[doc(hidden)]
    pub fn of_parts(csa: C, shape: Shape) -> Self {
        Self { csa, shape }
    }

    /// The suffix array. O(1).
    pub fn csa(&self) -> &C {
        &self.csa
    }

    /// The size of each part. O(1) per array.
    pub fn parts(&self) -> Vec<Part> {
        Part::of(self)
    }

    /// The number of nodes. O(1).
    pub fn node_count(&self) -> u64 {
        self.shape.tree.len() as u64 / 2
    }

    /// The root, whose label is empty. O(1).
    pub fn root(&self) -> Node {
        Node(0)
    }

    /// Whether `node` is a leaf. The root never is. O(1).
    pub fn is_leaf(&self, node: Node) -> bool {
        node != self.root() && self.shape.tree.is_leaf(node.0)
    }

    /// The leaf of `row`, if there is such a row. One move.
    pub fn leaf(&self, row: Row) -> Option<Node> {
        self.shape.tree.leaf_select(row.0 as usize).filter(|&leaf| leaf > 0).map(Node)
    }

    /// The parent, unless `node` is the root. One move.
    #[inline]
    pub fn parent(&self, node: Node) -> Option<Node> {
        self.shape.tree.enclose(node.0).map(Node)
    }

    /// The first child, if there is one. O(1).
    pub fn first_child(&self, node: Node) -> Option<Node> {
        self.node_at(node.0 + 1)
    }

    /// The next child of the same parent, if there is one. One move.
    pub fn next_sibling(&self, node: Node) -> Option<Node> {
        self.node_at(self.shape.tree.find_close(node.0)? + 1)
    }

    /// The previous child of the same parent, if there is one. One move.
    pub fn previous_sibling(&self, node: Node) -> Option<Node> {
        self.shape.tree.find_open(node.0.checked_sub(1)?).map(Node)
    }

    /// The children in the order of their labels, in one move each.
    ///
    /// ```
    /// # use tersa_cst::csa::{FmIndex, Options};
    /// # use tersa_cst::{Form, SuffixTree};
    /// let tree = SuffixTree::<FmIndex>::new("banana", &Options::new(), Form::Fast)?;
    /// let labels: Vec<_> = tree.children(tree.root()).map(|child| tree.label(child)).collect();
    /// assert_eq!(labels, [&b""[..], b"a", b"banana", b"na"]); // The first is the separator's leaf.
    /// # Ok::<(), tersa_cst::Error>(())
    /// ```
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> {
        successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    /// The rows of the leaves at or below `node`. One move.
    pub fn rows(&self, node: Node) -> Rows {
        let leaves = self.shape.tree.leaf_range(node.0).unwrap_or_default();
        Rows::new(Row(leaves.start as u64), Row(self.csa.len().min(leaves.end as u64)))
    }

    /// The number of leaves at or below `node`: how often its label occurs. One move.
    pub fn leaf_count(&self, node: Node) -> u64 {
        self.rows(node).len()
    }

    /// The first leaf at or below `node`. Only an empty text has none. One move.
    pub fn leftmost_leaf(&self, node: Node) -> Option<Node> {
        self.leaf(self.first_row(node))
    }

    /// The last leaf at or below `node`. Two moves.
    pub fn rightmost_leaf(&self, node: Node) -> Option<Node> {
        self.leaf(self.rows(node).iter().next_back()?)
    }

    /// The number of edges above `node`. O(1).
    pub fn tree_depth(&self, node: Node) -> u64 {
        self.shape.tree.depth(node.0).unwrap_or(0) as u64
    }

    /// The ancestor so many `levels` above `node`, if there is one. One move.
    pub fn level_ancestor(&self, node: Node, levels: u64) -> Option<Node> {
        self.shape.tree.level_ancestor(node.0, levels as usize).map(Node)
    }

    /// The deepest node that is both nodes or above them. Two moves.
    pub fn lowest_common_ancestor(&self, one: Node, other: Node) -> Node {
        Node(self.shape.tree.lowest_common_ancestor(one.0, other.0).unwrap_or(0))
    }

    /// The deepest node above all `rows`, unless they are none or out of range. Four moves.
    pub fn node(&self, rows: Rows) -> Option<Node> {
        let (first, last) = (self.leaf(rows.start()), self.leaf(rows.iter().next_back()?));
        Some(self.lowest_common_ancestor(first?, last?))
    }

    /// The nodes at or below `node`, each before its children, in amortized O(1) time each.
    pub fn preorder(&self, node: Node) -> impl Iterator<Item = Node> {
        let close = self.shape.tree.find_close(node.0).unwrap_or(0);
        (node.0..close).filter_map(|position| self.node_at(position))
    }

    /// The nodes at or below `node`, each after its children, in amortized O(1) time each. It keeps
    /// one number for each level that it is below `node`.
    pub fn postorder(&self, node: Node) -> impl Iterator<Item = Node> {
        let (end, mut path) =
            (self.shape.tree.find_close(node.0).map_or(0, |close| close + 1), Vec::new());
        (node.0..end).filter_map(move |position| match self.node_at(position) {
            Some(entered) => {
                path.push(entered);
                None
            }
            None => path.pop(),
        })
    }

    fn node_at(&self, position: usize) -> Option<Node> {
        self.shape.tree.is_open(position).then_some(Node(position))
    }

    fn first_row(&self, node: Node) -> Row {
        Row(self.shape.tree.leaf_rank(node.0) as u64)
    }
}

impl<C: Csa> Persist for SuffixTree<C> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("csa", &self.csa);
        self.shape.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { csa: source.part("csa")?, shape: Shape::load(source)? })
    }
}
