//! The jobs that touch only a little of a suffix tree.

use std::cmp::Reverse;
use std::ops::Range;

use tersa_csa::{Csa, Position, Rows};

use super::shape::Depths;
use super::{Node, SuffixTree};
use crate::Repeat;
use crate::repeat::Least;

impl<C: Csa> SuffixTree<C> {
    /// For how many symbols the text is the same from both positions, or `None` if either is out of
    /// range. Two inverse lookups, four moves and a string depth.
    pub fn common_extension(&self, one: Position, other: Position) -> Option<u64> {
        let rows = self.csa.row_many(&[one, other])?;
        Some(
            self.string_depth(
                self.lowest_common_ancestor(self.leaf(rows[0])?, self.leaf(rows[1])?),
            ),
        )
    }

    /// The rows of all occurrences of the substring at `range`, or `None` if the range is not within one
    /// document. The substring is never read, so this costs an inverse lookup and an
    /// [ancestor search](Self::ancestor_at_string_depth).
    pub fn occurrences_of(&self, range: Range<Position>) -> Option<Rows> {
        let leaf = self.leaf(self.csa.row(range.start)?)?;
        Some(
            self.rows(
                self.ancestor_at_string_depth(leaf, range.end.0.checked_sub(range.start.0)?)?,
            ),
        )
    }

    /// The result of [`EnhancedSuffixArray::repeats`](crate::EnhancedSuffixArray::repeats), by one scan
    /// of the string depths. That is fast if only the few longest repeats are wanted.
    ///
    /// It is `None` if the tree is not of the fast [`Form`](super::Form), or if the answer needs more
    /// than `budget` of the deepest nodes or more than `budget` lookups.
    pub fn repeats(&self, min_len: u64, limit: usize, budget: usize) -> Option<Vec<Repeat>> {
        let Depths::ByNode(depths) = &self.shape.depths else { return None };
        let mut deepest = Least::new(budget);
        for (depth, node) in depths.iter().zip(self.shape.tree.inner_nodes()) {
            if depth >= min_len.max(1) {
                deepest.push((Reverse(depth), Node(node)));
            }
        }
        let (deepest, dropped) = deepest.finish();

        let (mut repeats, mut lookups) = (Vec::new(), 0);
        for equals in deepest.chunk_by(|one, other| one.0 == other.0) {
            let Reverse(depth) = equals[0].0;
            if repeats.len() >= limit || dropped.is_some_and(|dropped| dropped.0 == equals[0].0) {
                break;
            }
            for rows in equals.iter().map(|&(_, node)| self.rows(node)) {
                if !self.has_one_symbol_before(rows)? {
                    lookups += rows.len();
                    if lookups > budget as u64 {
                        return None;
                    }
                    repeats.push(Repeat::new(
                        depth,
                        self.csa.locate_rows(rows).min()?.0,
                        rows.len(),
                    ));
                }
            }
        }
        repeats.sort_unstable();
        repeats.truncate(limit);
        (repeats.len() == limit || dropped.is_none()).then_some(repeats)
    }

    /// Whether the same symbol precedes all `rows`, so that their repeat is not maximal.
    fn has_one_symbol_before(&self, rows: Rows) -> Option<bool> {
        let Some(symbol) = self.csa.first_symbol(self.csa.predecessor(rows.start())?) else {
            return Some(false);
        };
        Some(self.csa.prepend(symbol, rows).len() == rows.len())
    }
}
