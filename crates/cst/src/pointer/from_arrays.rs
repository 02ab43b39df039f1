//! A pointer tree from its suffix array and its LCP array.

use tersa_csa::{Symbol, Text};
use tersa_sa_construct::SuffixArray;
use tersa_sa_construct::internal::densify;

use super::PointerTree;
use super::builder::{Builder, ROOT};
use crate::Error;

impl<S: Symbol> PointerTree<S> {
    /// The tree with these leaves, suffix links included, in O(n) expected time. The arrays must be as
    /// [`to_suffix_array`](Self::to_suffix_array) gives them.
    pub fn from_suffix_array(
        text: impl Into<Text<S>>,
        positions: &[u64],
        lcp: &[u64],
    ) -> Result<Self, Error> {
        let mut tree = Builder::new(&text.into());
        check(&tree.keys, positions, lcp)?;
        // Each leaf forks off the path to the last one.
        let mut last = ROOT;
        for (&start, &shared) in positions.iter().zip(lcp) {
            let mut below = last;
            while tree.records[last].depth > shared as usize {
                (below, last) = (last, tree.records[last].parent);
            }
            let fork = if tree.records[last].depth < shared as usize {
                tree.split(below, shared as usize)
            } else {
                last
            };
            last = tree.add_leaf(fork, start as usize);
        }
        tree.sort_children();
        // A node's link is found from its parent's, so parents go first.
        let mut pending = vec![tree.records[ROOT].first_child];
        while let Some(node) = pending.pop() {
            if node != ROOT {
                let record = tree.records[node];
                if record.first_child != ROOT {
                    tree.link(node, &mut 0);
                }
                pending.extend([record.next_sibling, record.first_child]);
            }
        }
        Ok(Self::of(tree))
    }
}

/// Compares the given arrays with those of the text that has these `keys`.
fn check(keys: &[u64], positions: &[u64], lcp: &[u64]) -> Result<(), Error> {
    let (_, ranks) = densify::<u64, u32>(keys);
    let right = SuffixArray::new(&ranks);
    let right_lcp = right.lcp();
    for row in 0..=keys.len() {
        let given = (positions.get(row).copied(), lcp.get(row).copied());
        if given != (right.positions().get(row), right_lcp.get(row)) {
            return Err(Error::Unsorted { row: row as u64 });
        }
    }
    Ok(())
}
