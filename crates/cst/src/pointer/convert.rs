//! Between a pointer tree and its suffix array with the LCP array.

use tersa_csa::{Symbol, Text};
use tersa_sa_construct::SuffixArray;
use tersa_sa_construct::internal::densify;

use super::{PointerTree, ROOT};
use crate::Error;

impl<S: Symbol> PointerTree<S> {
    /// The start of each leaf's suffix, and what it shares with the one before it. O(n).
    pub fn to_suffix_array(&self) -> (Vec<u64>, Vec<u64>) {
        let (mut positions, mut lcp, mut fork_depth) = (Vec::new(), Vec::new(), 0);
        for record in self.preorder(self.root()).skip(1).map(|node| self.record(node)) {
            fork_depth = fork_depth.min(self.records[record.parent].depth);
            if record.first_child == ROOT {
                positions.push(record.start as u64);
                lcp.push(std::mem::replace(&mut fork_depth, usize::MAX) as u64);
            }
        }
        (positions, lcp)
    }

    /// The tree with these leaves, suffix links included, in O(n) expected time. The arrays must be as
    /// [`to_suffix_array`](Self::to_suffix_array) gives them.
    pub fn from_suffix_array(
        text: impl Into<Text<S>>,
        positions: &[u64],
        lcp: &[u64],
    ) -> Result<Self, Error> {
        let mut tree = Self::bare(&text.into());
        tree.check(positions, lcp)?;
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
        let inner =
            tree.preorder(tree.root()).skip(1).filter(|&node| tree.position(node).is_none());
        for node in inner.collect::<Vec<_>>() {
            tree.link(node.0, &mut 0);
        }
        Ok(tree)
    }

    fn check(&self, positions: &[u64], lcp: &[u64]) -> Result<(), Error> {
        let keys = densify::<u64, u32>(&self.keys).1;
        let right = SuffixArray::new(&keys);
        let differs = |ours: Vec<u64>, given: &[u64]| {
            (0..=ours.len()).find(|&row| ours.get(row) != given.get(row))
        };
        let rows =
            [differs(right.positions().to_vec(), positions), differs(right.lcp().to_vec(), lcp)];
        rows.into_iter()
            .flatten()
            .min()
            .map_or(Ok(()), |row| Err(Error::Unsorted { row: row as u64 }))
    }
}
