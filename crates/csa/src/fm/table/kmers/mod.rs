//! The rows of all short strings of the most frequent symbols.
//!
//! The m most frequent symbols are digits. Short patterns of them are the nodes of an m-ary tree,
//! numbered level by level: the empty pattern is node 0, and digit d before the pattern of node v is
//! node m·v + d + 1. The table has the rows of as many nodes as its share of the index allows.

mod build;

use std::hint::select_unpredictable;
use std::iter::successors;

use tersa_bits::PackedInts;
use tersa_store::{Array, Persist, Sections, Source};

use crate::fm::search::Search;
pub(super) use build::Plan;

const MAX_RADIX: usize = 128;

#[derive(Debug, Clone)]
pub(in crate::fm) struct Kmers {
    radix: usize,
    /// The levels below the root that are complete.
    depth: usize,
    /// The digit of each byte.
    digits: Array<u8>,
    /// The first row and the end of each node.
    bounds: PackedInts,
}

impl Kmers {
    fn of_parts(radix: usize, digits: Array<u8>, bounds: PackedInts) -> Self {
        let ends = successors(Some(radix + 1), |end| end.checked_mul(radix.max(2))?.checked_add(1));
        let depth = ends.take_while(|&end| radix > 1 && end <= bounds.len() / 2).count();
        Self { radix, depth, digits, bounds }
    }

    #[inline(always)]
    pub(super) fn enter<'p>(&self, pattern: &'p [u8]) -> Search<'p> {
        let (node, rest) = self.descend(pattern);
        Search { bounds: self.bounds(node), rest }
    }

    #[inline(always)]
    pub(super) fn enter_many<'p>(&self, patterns: &[&'p [u8]]) -> Vec<Search<'p>> {
        let mut searches = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let (node, rest) = self.descend(pattern);
            searches.push(Search { bounds: [node; 2], rest });
        }
        // A loop of its own lets the processor overlap the reads of the table.
        for search in &mut searches {
            search.bounds = self.bounds(search.bounds[0]);
        }
        searches
    }

    /// The node of the longest suffix of `pattern` in the table, and the symbols before it.
    #[inline(always)]
    fn descend<'p>(&self, pattern: &'p [u8]) -> (usize, &'p [u8]) {
        let Some(digits) = self.digits.first_chunk::<256>() else { return (0, pattern) };
        let (mut parent, mut node, mut len) = (0, 0, 0);
        for &symbol in pattern.iter().rev().take(self.depth + 1) {
            let digit = usize::from(digits[usize::from(symbol)]);
            if digit >= self.radix {
                break;
            }
            (parent, node, len) = (node, node * self.radix + digit + 1, len + 1);
        }
        // Whether the last level has this node is a coin toss.
        let is_there = node < self.bounds.len() / 2 || len == 0;
        let rest = &pattern[..pattern.len() - len + usize::from(!is_there)];
        (select_unpredictable(is_there, node, parent), rest)
    }

    /// The first row of `node`, and its end.
    #[inline(always)]
    fn bounds(&self, node: usize) -> [usize; 2] {
        [self.bounds.at(2 * node), self.bounds.at(2 * node + 1)]
    }
}

impl Persist for Kmers {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.radix]);
        sections.array("digits", &self.digits);
        sections.part("bounds", &self.bounds);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [radix] = source.numbers("shape")?;
        source.require(radix <= MAX_RADIX, "shape")?;
        let digits = source.array_of_len("digits", 256)?;
        Ok(Self::of_parts(radix, digits, source.part("bounds")?))
    }
}
