//! McCreight's construction ("A space-economical suffix tree construction algorithm", 1976).
//!
//! The suffixes go in from the longest. The *head* of a suffix is its longest prefix that is in the tree
//! already, where its leaf forks off. A head without its first symbol is a prefix of the next head, so
//! the search for that need not start at the root.

use tersa_csa::{Symbol, Text};

use super::{PointerTree, ROOT};

impl<S: Symbol> PointerTree<S> {
    /// Builds the tree in O(n) expected time, and then sorts its edges.
    pub fn new(text: impl Into<Text<S>>) -> Self {
        Self::with_steps(&text.into()).0
    }

    /// The tree, and the number of edges and symbols that the two searches passed.
    #[doc(hidden)]
    pub fn with_steps(text: &Text<S>) -> (Self, usize) {
        let (mut tree, mut head, mut steps) = (Self::bare(text), ROOT, 0);
        for start in 0..tree.keys.len() {
            let known = if head == ROOT { ROOT } else { tree.link(head, &mut steps) };
            head = tree.slow_find(known, start, &mut steps);
            tree.add_leaf(head, start);
        }
        tree.sort_children();
        (tree, steps)
    }

    /// The suffix link of `node`, whose parent has one. If it is not known yet, the *fast find* follows
    /// the label, which must be in the tree, by the first symbol of each edge alone.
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

    /// The head of the suffix at `start`, which is at or below `node`, by comparing every symbol. The
    /// suffix ends in a separator that is not on its way, so it does fork off.
    fn slow_find(&mut self, mut node: usize, start: usize, steps: &mut usize) -> usize {
        while let Some(child) = self.towards(node, start) {
            let (mut edge, label) =
                (self.records[node].depth..self.records[child].depth, self.records[child].start);
            let differs = |&depth: &usize| {
                *steps += 1;
                self.keys[start + depth] != self.keys[label + depth]
            };
            match edge.find(differs) {
                Some(depth) => return self.split(child, depth),
                None => node = child,
            }
        }
        node
    }
}
