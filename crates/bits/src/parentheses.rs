//! A tree as balanced parentheses.
//!
//! A walk around the tree writes `(` when it enters a node and `)` when it leaves. A node is known by
//! the position of its `(`, and its depth is the [excess](crate::excess) there.
//!
//! ```text
//!     0           position   0 1 2 3 4 5 6 7 8 9
//!    / \                     ( ( ( ) ( ) ) ( ) )
//!   1   7         excess     0 1 2 3 2 3 2 1 2 1
//!  / \
//! 2   4
//! ```

use std::ops::Range;

use tersa_store::{Persist, Sections, Source};

use crate::directory::{Directory, LINE_BITS, ones_in, select_in_line};
use crate::excess::{Excess, excess_at};
use crate::iter::{Sequence, iterable};
use crate::ranked_bits::RankedBits;
use crate::{BitWriter, Error, dispatch};

/// An ordered tree or forest of n nodes in about 2.25 n bits.
///
/// It is the range min-max tree of Navarro and Sadakane ("Fully functional static and dynamic succinct
/// trees", 2014), with wide nodes, lookup tables inside its leaves, and only the minima, which are all
/// that these queries need. A *search* takes O(lg d) time to cover a distance d, and reads one cache
/// line if its answer is near. A position that is not of the kind asked for gives `None`.
///
/// ```
/// let tree = tersa_bits::Parentheses::new("((()())())".bytes().map(|byte| byte == b'('))?;
/// assert_eq!(tree.find_close(1), Some(6));
/// assert_eq!(tree.lowest_common_ancestor(4, 7), Some(0));
/// assert_eq!(tree.leaf_select(2), Some(7));
/// # Ok::<(), tersa_bits::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Parentheses {
    excess: Excess,
    /// Counts each `(` that a `)` follows.
    leaves: Directory,
}

impl Parentheses {
    /// Indexes `parentheses`, in which `true` opens, in linear time. They must be balanced.
    pub fn new(parentheses: impl IntoIterator<Item = bool>) -> Result<Self, Error> {
        Self::from_bits(parentheses.into_iter().collect())
    }

    /// Like [`new`](Self::new) for bits in which a one opens, in time linear in their words.
    pub fn from_bits(bits: BitWriter) -> Result<Self, Error> {
        let excess = Excess::new(bits);
        let lines = 0..=excess.bits.bit_count() / LINE_BITS;
        let leaves = Directory::new(lines.map(|line| leaves_in(&excess.bits, line)));
        let tree = Self { excess, leaves };
        // They are balanced if the excess never drops below zero, and ends at zero.
        match tree.excess.forward(0, 1).filter(|&end| end <= tree.len()) {
            Some(end) => Err(Error::Unbalanced { position: end - 1 }),
            None if excess_at(tree.bits(), tree.len()) > 0 => {
                Err(Error::Unbalanced { position: tree.len() })
            }
            None => Ok(tree),
        }
    }

    /// The number of parentheses, which is twice that of the nodes. O(1).
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.bits().bit_count()
    }

    /// Whether there are no nodes. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether there is a `(`, and so a node, at `position`. O(1).
    #[inline(always)]
    pub fn is_open(&self, position: usize) -> bool {
        position < self.len() && self.bits().get(position)
    }

    /// Whether there is a node without children at `position`. O(1).
    #[inline(always)]
    pub fn is_leaf(&self, position: usize) -> bool {
        self.is_open(position) && !self.bits().get(position + 1)
    }

    /// The number of nodes that open before `position`: a node's number in preorder. O(1).
    pub fn node_rank(&self, position: usize) -> usize {
        dispatch!(|_| self.bits().rank(position.min(self.len())))
    }

    /// The number of ancestors of `node`. O(1).
    pub fn depth(&self, node: usize) -> Option<usize> {
        self.is_open(node).then(|| dispatch!(|_| excess_at(self.bits(), node)) as usize)
    }

    /// The `)` of `node`. One search.
    pub fn find_close(&self, node: usize) -> Option<usize> {
        if !self.is_open(node) {
            return None;
        }
        let after = dispatch!(|_| self.excess.forward(node + 1, 1))?;
        (node < after).then(|| after - 1)
    }

    /// The node that the `)` at `position` closes. One search.
    pub fn find_open(&self, position: usize) -> Option<usize> {
        (position < self.len() && !self.is_open(position)).then(|| self.backward(position, 1))?
    }

    /// The parent of `node`. One search.
    #[inline]
    pub fn enclose(&self, node: usize) -> Option<usize> {
        self.level_ancestor(node, 1)
    }

    /// The ancestor so many `levels` above `node`. One search.
    #[inline]
    pub fn level_ancestor(&self, node: usize, levels: usize) -> Option<usize> {
        match levels {
            _ if !self.is_open(node) || levels > node => None,
            0 => Some(node),
            _ => self.backward(node, levels as i64),
        }
    }

    /// The deepest node that is both nodes or above them. One range minimum, and one search.
    pub fn lowest_common_ancestor(&self, one: usize, other: usize) -> Option<usize> {
        let (first, last) = (one.min(other), one.max(other));
        if !self.is_open(first) || !self.is_open(last) {
            return None;
        }
        // Between the two nodes, the last minimum of the excess is the ancestor's child that holds
        // the later node. If it is the earlier node, then that node is the ancestor itself.
        let child = dispatch!(|_| self.excess.last_minimum(first..last + 1)).at;
        if child == first { Some(first) } else { self.enclose(child) }
    }

    /// The number of leaves that open before `position`. O(1).
    pub fn leaf_rank(&self, position: usize) -> usize {
        let (position, bits) = (position.min(self.len()), self.bits());
        dispatch!(|_| self.leaves.rank(&leaves_in(bits, position / LINE_BITS), position))
    }

    /// The leaf that has `rank` leaves before it. O(1) where leaves are not rare, and else O(lg n).
    pub fn leaf_select(&self, rank: usize) -> Option<usize> {
        dispatch!(|kernel| {
            let (line, rank) =
                self.leaves.find(true, rank, |line| self.bits().prefetch(line * LINE_BITS));
            self.excess.prefetch_line(line);
            let leaves = leaves_in(self.bits(), line);
            let is_there = rank < ones_in(&leaves);
            is_there.then_some(line * LINE_BITS + select_in_line(kernel, &leaves, rank))
        })
    }

    /// The ranks of the leaves at or below `node`. One search.
    pub fn leaf_range(&self, node: usize) -> Option<Range<usize>> {
        self.leaves.prefetch(node / LINE_BITS);
        let close = self.find_close(node)?;
        Some(self.leaf_rank(node)..self.leaf_rank(close))
    }

    /// The nodes that have children, in preorder, in amortized O(1) time each.
    pub fn inner_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.len().div_ceil(64)).flat_map(|number| {
            let word = self.bits().word(number);
            let mut inner = word & (word >> 1 | self.bits().word(number + 1) << 63);
            (0..inner.count_ones()).map(move |_| {
                let position = 64 * number + inner.trailing_zeros() as usize;
                inner &= inner - 1;
                position
            })
        })
    }

    /// The number of `node` among the [`inner_nodes`](Self::inner_nodes), if it is one. O(1).
    #[inline(always)]
    pub fn inner_rank(&self, node: usize) -> Option<usize> {
        let (bits, position) = (self.bits(), node.min(self.len()));
        // All reads come before the first branch on any of them.
        let leaves = self.leaves.rank(&leaves_in(bits, position / LINE_BITS), position);
        let rank = bits.rank(position).wrapping_sub(leaves);
        (self.is_open(node) && bits.get(node + 1)).then_some(rank)
    }

    fn backward(&self, position: usize, drop: i64) -> Option<usize> {
        self.bits().prefetch(position);
        dispatch!(|_| self.excess.backward(position, drop)).filter(|&found| found < position)
    }

    #[inline(always)]
    fn bits(&self) -> &RankedBits {
        &self.excess.bits
    }
}

impl Sequence for Parentheses {
    type Item = bool;
    type Cursor = ();

    #[inline]
    fn item(&self, position: usize) -> bool {
        self.bits().get(position)
    }
}

iterable!(Parentheses, bool, "The parentheses in order, `true` for each `(`, in O(1) time each.");

/// A one for each leaf that opens in `line`.
#[inline(always)]
fn leaves_in(bits: &RankedBits, line: usize) -> [u64; 8] {
    let (words, mut leaves) = (bits.line(line), [0; 8]);
    for index in 0..8 {
        let next = if index < 7 { words[index + 1] } else { bits.word(8 * line + 8) };
        leaves[index] = words[index] & !(words[index] >> 1 | next << 63);
    }
    leaves
}

impl Persist for Parentheses {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.excess.save(sections);
        sections.part("leaves", &self.leaves);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { excess: Excess::load(source)?, leaves: source.part("leaves")? })
    }
}
