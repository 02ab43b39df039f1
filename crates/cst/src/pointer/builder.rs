//! A suffix tree that is still growing.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use tersa_csa::{Symbol, Text};
use tersa_store::Array;

pub(super) const ROOT: usize = 0;

/// A node. In `first_child` and `next_sibling`, the root stands for no node.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Record {
    /// Where its label starts, and how long that is. A leaf's runs on to the end of the text.
    pub(super) start: usize,
    pub(super) depth: usize,
    pub(super) parent: usize,
    pub(super) link: usize,
    pub(super) first_child: usize,
    pub(super) next_sibling: usize,
}

#[derive(Debug)]
pub(super) struct Builder<S> {
    pub(super) symbols: Vec<S>,
    /// Orders the positions by their symbols. Each separator has its own key, below all symbols'.
    pub(super) keys: Vec<u64>,
    separators: Vec<usize>,
    pub(super) records: Vec<Record>,
    /// The child of a node whose edge starts with a key.
    edges: HashMap<(usize, u64), usize>,
}

impl<S: Symbol> Builder<S> {
    /// A tree of nothing but its root.
    pub(super) fn new(text: &Text<S>) -> Self {
        let (mut symbols, mut keys, mut separators) = (Vec::new(), Vec::new(), Vec::new());
        let first_symbol_key = text.documents().len() as u64;
        for (separator_key, document) in (0..).zip(text.documents()) {
            keys.extend(document.iter().map(|&symbol| first_symbol_key + u64::from(symbol.into())));
            keys.push(separator_key);
            symbols.extend_from_slice(document);
            separators.push(symbols.len());
            symbols.push(S::zeroed());
        }
        Self { symbols, keys, separators, records: vec![Record::default()], edges: HashMap::new() }
    }

    pub(super) fn is_separator(&self, position: usize) -> bool {
        self.keys[position] < self.separators.len() as u64
    }

    /// The child of `node` on the way to the suffix at `start`.
    pub(super) fn towards(&self, node: usize, start: usize) -> Option<usize> {
        self.edges.get(&(node, self.keys[start + self.records[node].depth])).copied()
    }

    pub(super) fn add_leaf(&mut self, parent: usize, start: usize) -> usize {
        self.add(parent, start, self.keys.len() - start)
    }

    /// Puts a node of this `depth` into the edge above `node`.
    pub(super) fn split(&mut self, node: usize, depth: usize) -> usize {
        let fork = self.add(self.records[node].parent, self.records[node].start, depth);
        self.attach(fork, node);
        fork
    }

    /// The suffix link of `node`, whose parent has one. If it is not known yet, McCreight's *fast find*
    /// follows the label by the first symbol of each edge alone, since the label must be in the tree.
    /// It adds the edges that it passes to `steps`.
    pub(super) fn link(&mut self, node: usize, steps: &mut usize) -> usize {
        let record = self.records[node];
        let mut target =
            if record.link == ROOT { self.records[record.parent].link } else { record.link };
        while self.records[target].depth < record.depth - 1 {
            target =
                self.towards(target, record.start + 1).expect("a suffix of a label is in the tree");
            *steps += 1;
        }
        if self.records[target].depth >= record.depth {
            target = self.split(target, record.depth - 1);
        }
        self.records[node].link = target;
        target
    }

    /// Links the children of each node in order, once all edges are there.
    pub(super) fn sort_children(&mut self) {
        let mut edges: Vec<(u64, usize)> =
            self.edges.iter().map(|(&(_, key), &child)| (key, child)).collect();
        edges.sort_unstable_by_key(|&(key, _)| key);
        for (_, child) in edges.into_iter().rev() {
            let parent = self.records[child].parent;
            self.records[child].next_sibling = self.records[parent].first_child;
            self.records[parent].first_child = child;
        }
    }

    /// The symbols, the separators and the records. The rest is freed.
    pub(super) fn into_arrays(self) -> (Array<S>, Array<usize>, Array<Record>) {
        (self.symbols.into(), self.separators.into(), self.records.into())
    }

    fn add(&mut self, parent: usize, start: usize, depth: usize) -> usize {
        self.records.push(Record { start, depth, ..Record::default() });
        self.attach(parent, self.records.len() - 1);
        self.records.len() - 1
    }

    fn attach(&mut self, parent: usize, child: usize) {
        self.records[child].parent = parent;
        let key = self.keys[self.records[child].start + self.records[parent].depth];
        self.edges.insert((parent, key), child);
    }
}
