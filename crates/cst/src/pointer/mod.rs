//! The classic suffix tree, of nodes and pointers.

mod builder;
mod from_arrays;
mod mccreight;

use std::iter::successors;

use tersa_csa::{Position, Symbol};
use tersa_store::{Array, Feature, Persist, Sections, Source};

use crate::hash_index::HashIndex;
use builder::{Builder, ROOT, Record};

/// A node of a [`PointerTree`]. Another tree's node gives arbitrary answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PointerNode(usize);

/// A suffix tree with a record for each node and a hash table of its edges: the baseline that the
/// compressed ones are measured against. It takes some 100 bytes per symbol, and twice as many while it
/// is built. Every move takes O(1) expected time.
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
    /// The text, with a zero in the place of each separator.
    symbols: Array<S>,
    separators: Array<usize>,
    records: Array<Record>,
    /// The nodes whose edge starts with a symbol, under the [`edge_key`] of their parent and that symbol.
    edges: HashIndex,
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
        let next = move |&child: &PointerNode| some(self.record(child).next_sibling);
        // The siblings of a damaged tree may form a cycle.
        successors(some(self.record(node).first_child), next).take(self.records.len())
    }

    /// The child whose edge starts with `symbol`, if there is one. O(1).
    pub fn child(&self, node: PointerNode, symbol: S) -> Option<PointerNode> {
        let depth = self.record(node).depth;
        let is_it = |child: usize| {
            let Record { parent, start, .. } = self.record(PointerNode(child));
            parent == node.0 && self.symbols.get(start.wrapping_add(depth)) == Some(&symbol)
        };
        self.edges.find(edge_key(node.0, symbol), is_it).map(PointerNode)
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
        let end = match self.position(node) {
            Some(_) => {
                self.separators.get(self.separators.partition_point(|&end| end < start)).copied()
            }
            None => start.checked_add(depth),
        };
        end.and_then(|end| self.symbols.get(start..end)).unwrap_or_default()
    }

    /// The highest node whose label starts with `pattern`, if it occurs. O(|P|).
    pub fn find(&self, pattern: &[S]) -> Option<PointerNode> {
        // The descent compares only the first symbol of each edge, so the label is checked at the end.
        let (mut node, mut depth) = (self.root(), 0);
        while let Some(&symbol) = pattern.get(depth) {
            node = self.child(node, symbol)?;
            depth = self.record(node).depth.max(depth + 1);
        }
        self.label(node).starts_with(pattern).then_some(node)
    }

    /// The nodes at or below `node`, each before its children, in amortized O(1) time each.
    pub fn preorder(&self, node: PointerNode) -> impl Iterator<Item = PointerNode> {
        // A walk climbs each edge once. Counting that ends it in a damaged tree too.
        let mut climbs_left = self.records.len();
        let next = move |&last: &PointerNode| {
            if let Some(child) = self.children(last).next() {
                return Some(child);
            }
            let mut above = last;
            while above != node && self.record(above).next_sibling == ROOT {
                climbs_left = climbs_left.checked_sub(1)?;
                above = self.parent(above)?;
            }
            (above != node).then(|| PointerNode(self.record(above).next_sibling))
        };
        successors(Some(node), next).take(self.records.len())
    }

    /// The suffix array and the LCP array: the start of each leaf's suffix, and what it shares with the
    /// one before it. O(n).
    pub fn to_suffix_array(&self) -> (Vec<u64>, Vec<u64>) {
        let (mut positions, mut lcp, mut fork_depth) = (Vec::new(), Vec::new(), 0);
        for record in self.preorder(self.root()).skip(1).map(|node| self.record(node)) {
            fork_depth = fork_depth.min(self.record(PointerNode(record.parent)).depth);
            if record.first_child == ROOT {
                positions.push(record.start as u64);
                lcp.push(fork_depth as u64);
                fork_depth = usize::MAX;
            }
        }
        (positions, lcp)
    }

    /// Freezes a tree whose children have been sorted.
    fn of(builder: Builder<S>) -> Self {
        let mut edges = Vec::with_capacity(builder.records.len());
        for (node, record) in builder.records.iter().enumerate().skip(1) {
            let position = record.start + builder.records[record.parent].depth;
            if !builder.is_separator(position) {
                edges.push((edge_key(record.parent, builder.symbols[position]), node));
            }
        }
        let (symbols, separators, records) = builder.into_arrays();
        Self { symbols, separators, records, edges: HashIndex::new(&edges) }
    }

    fn record(&self, node: PointerNode) -> Record {
        self.records.get(node.0).copied().unwrap_or_default()
    }
}

fn edge_key<S: Symbol>(parent: usize, symbol: S) -> u64 {
    (parent as u64).rotate_left(32) ^ u64::from(symbol.into())
}

impl<S: Symbol> Persist for PointerTree<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::PointerTree);
        sections.numbers("symbol-bytes", &[size_of::<S>()]);
        sections.array("text", &self.symbols);
        sections.array("separators", &self.separators);
        sections.array("records", &self.records);
        sections.part("edges", &self.edges);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let (records, edges) = (source.array("records")?, source.part("edges")?);
        source.require_width::<S>("symbol-bytes")?;
        let (symbols, separators) = (source.array("text")?, source.array("separators")?);
        Ok(Self { symbols, separators, records, edges })
    }
}
