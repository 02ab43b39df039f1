//! McCreight's construction ("A space-economical suffix tree construction algorithm", 1976).
//!
//! The suffixes go in from the longest. The *head* of a suffix is its longest prefix that is in the tree
//! already, where its leaf forks off. A head without its first symbol is a prefix of the next head, so
//! the search for that need not start at the root.

use tersa_csa::{Symbol, Text};

use super::PointerTree;
use super::builder::{Builder, ROOT};

impl<S: Symbol> PointerTree<S> {
    /// Builds the tree in O(n) expected time, and then sorts its edges.
    pub fn new(text: impl Into<Text<S>>) -> Self {
        let mut builder = Builder::new(&text.into());
        builder.insert_all_suffixes();
        builder.sort_children();
        Self::of(builder)
    }
}

impl<S: Symbol> Builder<S> {
    /// Returns the number of edges and symbols that the searches for the heads have passed.
    fn insert_all_suffixes(&mut self) -> usize {
        let (mut head, mut steps) = (ROOT, 0);
        for start in 0..self.keys.len() {
            let known = if head == ROOT { ROOT } else { self.link(head, &mut steps) };
            head = self.slow_find(known, start, &mut steps);
            self.add_leaf(head, start);
        }
        steps
    }

    /// The head of the suffix at `start`, which is at or below `node`, by comparing every symbol. The
    /// suffix ends in a separator that is not on its way, so it does fork off.
    fn slow_find(&mut self, mut node: usize, start: usize, steps: &mut usize) -> usize {
        while let Some(child) = self.towards(node, start) {
            let label = self.records[child].start;
            for depth in self.records[node].depth..self.records[child].depth {
                *steps += 1;
                if self.keys[start + depth] != self.keys[label + depth] {
                    return self.split(child, depth);
                }
            }
            node = child;
        }
        node
    }
}

#[test]
fn the_construction_takes_linear_time() {
    let mut random = fastrand::Rng::with_seed(1);
    let tokens: Vec<u32> =
        (0..30_000).map(|_| 5_000f64.powf(random.f64().powi(3)) as u32).collect();
    for text in [tokens.repeat(2), vec![7; 200_000], [7, 8].repeat(50_000)] {
        let steps = Builder::new(&text[..].into()).insert_all_suffixes();
        assert!(steps < 4 * text.len(), "{steps} steps for {} symbols", text.len());
    }
}
