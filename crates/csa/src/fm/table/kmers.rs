//! The rows of all short strings of the most frequent symbols.
//!
//! The m most frequent symbols are digits. Short patterns of them are the nodes of an m-ary tree,
//! numbered level by level: the empty pattern is node 0, and digit d before the pattern of node v is
//! node m·v + d + 1. The table has the rows of as many nodes as its share of the index allows.

use std::cmp::Reverse;
use std::hint::select_unpredictable;
use std::iter::successors;

use tersa_bits::internal::width_of;
use tersa_bits::{PackedInts, dispatch};
use tersa_store::Persist;
use tersa_store::internal::{Array, Sections, Source};

use crate::alphabet::{Alphabet, FIRST_SYMBOL};
use crate::fm::layouts::Bwt;
use crate::fm::search::{self, Search};

const MAX_RADIX: usize = 128;
const NO_DIGIT: u8 = u8::MAX;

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
    pub(super) fn new(alphabet: &Alphabet<u8>, bwt: &impl Bwt, plan: &Plan) -> Self {
        let Plan { codes, node_count, .. } = plan;
        let mut digits = vec![NO_DIGIT; 256];
        for (digit, &code) in (0..).zip(codes) {
            digits[usize::from(alphabet.symbols()[code - FIRST_SYMBOL])] = digit;
        }

        let mut bounds = vec![[0, bwt.count()]];
        for child in 0..if codes.is_empty() { 0 } else { node_count - 1 } {
            let (code, parent) = (codes[child % codes.len()], bounds[child / codes.len()]);
            bounds.push(dispatch!(|kernel| search::step(bwt, kernel, code, parent)));
        }
        let bounds = bounds.as_flattened().iter().map(|&row| row as u64);
        let bounds = PackedInts::with_width(bounds, width_of(bwt.count() as u64));
        Self::of_parts(codes.len(), digits.into(), bounds)
    }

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

/// The digits that save the most steps on patterns of independent symbols.
pub(super) struct Plan {
    /// The most frequent first.
    codes: Vec<usize>,
    node_count: usize,
    pub(super) saved_steps: f64,
}

impl Plan {
    /// For a table of so many `bits`.
    pub(super) fn new(bwt: &impl Bwt, bits: usize) -> Self {
        let node_count = 1 + bits / (2 * width_of(bwt.count() as u64).max(1) as usize);
        let count = |code: usize| bwt.starts()[code + 1] - bwt.starts()[code];
        let mut codes: Vec<usize> = (FIRST_SYMBOL..bwt.alphabet_len()).collect();
        codes.sort_by_key(|&code| Reverse(count(code)));
        let saved_steps = |radix: usize| {
            let share = codes[..radix].iter().map(|&code| count(code) as f64).sum::<f64>()
                / bwt.count() as f64;
            let (mut steps, mut reached, mut level_len, mut left) = (0.0, 1.0, 1, node_count - 1);
            while left > 0 {
                (reached, level_len) = (reached * share, level_len * radix);
                steps += reached * left.min(level_len) as f64 / level_len as f64;
                left = left.saturating_sub(level_len);
            }
            steps
        };
        let choices = (2..=codes.len().min(MAX_RADIX)).map(|radix| (radix, saved_steps(radix)));
        let best = choices.max_by(|one, other| one.1.total_cmp(&other.1));
        let (radix, saved_steps) = best.unwrap_or_default();
        codes.truncate(radix);
        Self { codes, node_count, saved_steps }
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
