//! The classic suffix tree, of nodes and pointers.

mod convert;
mod mccreight;

use std::collections::HashMap;
use std::iter::successors;

use tersa_csa::{Position, Symbol, Text};

const ROOT: usize = 0;

/// A node of a [`PointerTree`]. Another tree's node gives arbitrary answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PointerNode(usize);

/// A suffix tree with a record for each node and a hash table of its edges: the baseline that the
/// compressed ones are measured against. It takes some 200 bytes per symbol, and every move O(1)
/// expected time.
///
/// Its leaves are in the order of their suffixes, and equal suffixes in that of their documents.
///
/// ```
/// let tree = tersa_cst::PointerTree::new("banana");
/// let ana = tree.find(b"an").unwrap();
/// assert_eq!(tree.label(ana), b"ana");
/// assert_eq!(tree.label(tree.suffix_link(ana).unwrap()), b"na");
/// assert_eq!(tree.to_suffix_array().0, [6, 5, 3, 1, 0, 4, 2]);
/// ```
#[derive(Debug, Clone)]
pub struct PointerTree<S = u8> {
    symbols: Vec<S>,
    /// Orders the positions by their symbols. Each separator has its own key, below all symbols'.
    keys: Vec<u64>,
    separators: Vec<usize>,
    records: Vec<Record>,
    /// The child of a node whose edge starts with a key.
    edges: HashMap<(usize, u64), usize>,
}

/// The root stands for no node in `first_child` and `next_sibling`.
#[derive(Debug, Clone, Copy, Default)]
struct Record {
    /// Where its label starts, and how long that is. A leaf's runs on to the end of the text.
    start: usize,
    depth: usize,
    parent: usize,
    link: usize,
    first_child: usize,
    next_sibling: usize,
}

impl<S: Symbol> PointerTree<S> {
    /// The root. O(1).
    pub fn root(&self) -> PointerNode {
        PointerNode(ROOT)
    }

    /// The number of nodes. O(1).
    pub fn node_count(&self) -> u64 {
        self.records.len() as u64
    }

    /// The parent, unless `node` is the root. O(1).
    pub fn parent(&self, node: PointerNode) -> Option<PointerNode> {
        (node.0 != ROOT).then(|| PointerNode(self.record(node).parent))
    }

    /// The children in the order of their labels, in O(1) time each.
    pub fn children(&self, node: PointerNode) -> impl Iterator<Item = PointerNode> {
        let some = |number: usize| (number != ROOT).then_some(PointerNode(number));
        successors(some(self.record(node).first_child), move |&child| {
            some(self.record(child).next_sibling)
        })
    }

    /// The child whose edge starts with `symbol`, if there is one. O(1).
    pub fn child(&self, node: PointerNode, symbol: S) -> Option<PointerNode> {
        self.edges
            .get(&(node.0, self.separators.len() as u64 + u64::from(symbol.into())))
            .copied()
            .map(PointerNode)
    }

    /// The inner node whose label is that of the inner `node` without its first symbol. O(1).
    pub fn suffix_link(&self, node: PointerNode) -> Option<PointerNode> {
        (node.0 != ROOT && self.position(node).is_none())
            .then(|| PointerNode(self.record(node).link))
    }

    /// Where the suffix of `node` starts, if it is a leaf. O(1).
    pub fn position(&self, node: PointerNode) -> Option<Position> {
        let record = self.record(node);
        (node.0 != ROOT && record.first_child == ROOT).then_some(Position(record.start as u64))
    }

    /// The symbols from the root to `node`. O(1), and for a leaf O(lg d) with d documents.
    pub fn label(&self, node: PointerNode) -> &[S] {
        let Record { start, depth, .. } = self.record(node);
        let end_of_document =
            || self.separators.get(self.separators.partition_point(|&end| end < start)).copied();
        &self.symbols
            [start..self.position(node).and_then(|_| end_of_document()).unwrap_or(start + depth)]
    }

    /// The highest node whose label starts with `pattern`, if it occurs. O(|P|).
    pub fn find(&self, pattern: &[S]) -> Option<PointerNode> {
        let mut node = self.root();
        while let Some(&symbol) = pattern.get(self.record(node).depth) {
            node = self.child(node, symbol)?;
        }
        self.label(node).starts_with(pattern).then_some(node)
    }

    /// The nodes at or below `node`, each before its children, in amortized O(1) time each.
    pub fn preorder(&self, node: PointerNode) -> impl Iterator<Item = PointerNode> {
        successors(Some(node), move |&last| {
            let ancestors = successors(Some(last), |&below| self.parent(below))
                .take_while(|&above| above != node);
            let mut onward =
                ancestors.map(|above| self.record(above).next_sibling).filter(|&next| next != ROOT);
            self.children(last).next().or_else(|| onward.next().map(PointerNode))
        })
    }

    /// A tree of nothing but its root.
    fn bare(text: &Text<S>) -> Self {
        let (mut symbols, mut keys, mut separators) = (Vec::new(), Vec::new(), Vec::new());
        let first_symbol_key = text.documents().len() as u64;
        for (separator_key, document) in (0..).zip(text.documents()) {
            keys.extend(document.iter().map(|&symbol| first_symbol_key + u64::from(symbol.into())));
            keys.push(separator_key);
            symbols.extend(document.iter().copied().chain([S::zeroed()]));
            separators.push(symbols.len() - 1);
        }
        Self { symbols, keys, separators, records: vec![Record::default()], edges: HashMap::new() }
    }

    fn record(&self, node: PointerNode) -> Record {
        self.records.get(node.0).copied().unwrap_or_default()
    }

    /// The child of `node` on the way to the suffix at `start`.
    fn towards(&self, node: usize, start: usize) -> Option<usize> {
        self.edges.get(&(node, self.keys[start + self.records[node].depth])).copied()
    }

    fn add_leaf(&mut self, parent: usize, start: usize) -> usize {
        self.add(parent, start, self.keys.len() - start)
    }

    /// Puts a node of this `depth` into the edge above `node`.
    fn split(&mut self, node: usize, depth: usize) -> usize {
        let fork = self.add(self.records[node].parent, self.records[node].start, depth);
        self.attach(fork, node);
        fork
    }

    fn add(&mut self, parent: usize, start: usize, depth: usize) -> usize {
        self.records.push(Record { start, depth, ..Record::default() });
        self.attach(parent, self.records.len() - 1);
        self.records.len() - 1
    }

    fn attach(&mut self, parent: usize, child: usize) {
        self.records[child].parent = parent;
        self.edges.insert(
            (parent, self.keys[self.records[child].start + self.records[parent].depth]),
            child,
        );
    }

    /// Links the children of each node in order, once all edges are there.
    fn sort_children(&mut self) {
        let mut edges: Vec<(u64, usize)> =
            self.edges.iter().map(|(&(_, key), &child)| (key, child)).collect();
        edges.sort_unstable_by_key(|&(key, _)| key);
        for (_, child) in edges.into_iter().rev() {
            let parent = self.records[child].parent;
            self.records[child].next_sibling =
                std::mem::replace(&mut self.records[parent].first_child, child);
        }
    }
}
