//! A table that takes the first steps of a search at once.
//!
//! The m most frequent symbols are digits. Short patterns of them are the nodes of an m-ary tree,
//! numbered level by level: the empty pattern is node 0, and digit d before the pattern of node v is
//! node m·v + d + 1. The table has the rows of as many nodes as its share of the index allows.

use std::cmp::Reverse;

use tersa_bits::internal::width_of;
use tersa_bits::{PackedInts, dispatch};
use tersa_store::{Array, Persist, Sections, Source};

use super::layouts::Bwt;
use super::search;
use crate::alphabet::{Alphabet, FIRST_SYMBOL};

const MAX_RADIX: usize = 128;
const NO_DIGIT: u8 = u8::MAX;

#[derive(Debug, Clone)]
pub(super) struct Kmers {
    radix: usize,
    /// The digit of each byte.
    digits: Array<u8>,
    /// The first row and the end of each node.
    bounds: PackedInts,
}

impl Kmers {
    pub(super) fn new<B: Bwt>(alphabet: &Alphabet<u8>, bwt: &B) -> Self {
        let width = width_of(bwt.count() as u64);
        let node_count = 1 + bwt.count() / B::SYMBOLS_PER_KMER_BIT / (2 * width.max(1) as usize);
        let codes = frequent_codes(bwt, node_count);
        let mut digits = vec![NO_DIGIT; 256];
        for (digit, &code) in (0..).zip(&codes) {
            digits[usize::from(alphabet.symbols()[code - FIRST_SYMBOL])] = digit;
        }

        let mut bounds = vec![[0, bwt.count()]];
        for child in 0..if codes.is_empty() { 0 } else { node_count - 1 } {
            let (code, parent) = (codes[child % codes.len()], bounds[child / codes.len()]);
            bounds.push(dispatch!(|kernel| search::step(bwt, kernel, code, parent)));
        }
        let bounds = bounds.as_flattened().iter().map(|&row| row as u64);
        Self {
            radix: codes.len(),
            digits: digits.into(),
            bounds: PackedInts::with_width(bounds, width),
        }
    }

    /// The node of the longest suffix of `pattern` in the table, and the symbols before it.
    #[inline(always)]
    pub(super) fn descend<'p>(&self, mut pattern: &'p [u8]) -> (usize, &'p [u8]) {
        let mut node = 0;
        while let [before @ .., last] = pattern {
            let digit = usize::from(self.digits[usize::from(*last)]);
            let child = node * self.radix + digit + 1;
            if digit >= self.radix || child >= self.bounds.len() / 2 {
                break;
            }
            (node, pattern) = (child, before);
        }
        (node, pattern)
    }

    /// The first row of `node`, and its end.
    #[inline(always)]
    pub(super) fn bounds(&self, node: usize) -> [usize; 2] {
        [self.bounds.at(2 * node), self.bounds.at(2 * node + 1)]
    }
}

/// The codes to use as digits, most frequent first: as many as saves the most steps on patterns of
/// independent symbols.
fn frequent_codes(bwt: &impl Bwt, node_count: usize) -> Vec<usize> {
    let count = |code: usize| bwt.starts()[code + 1] - bwt.starts()[code];
    let mut codes: Vec<usize> = (FIRST_SYMBOL..bwt.alphabet_len()).collect();
    codes.sort_by_key(|&code| Reverse(count(code)));
    let saved_steps = |radix: usize| {
        let share =
            codes[..radix].iter().map(|&code| count(code) as f64).sum::<f64>() / bwt.count() as f64;
        let (mut steps, mut reached, mut level_len, mut left) = (0.0, 1.0, 1, node_count - 1);
        while left > 0 {
            (reached, level_len) = (reached * share, level_len * radix);
            steps += reached * left.min(level_len) as f64 / level_len as f64;
            left = left.saturating_sub(level_len);
        }
        steps
    };
    let radixes = 2..=codes.len().min(MAX_RADIX);
    let best = radixes.max_by(|&one, &other| saved_steps(one).total_cmp(&saved_steps(other)));
    codes.truncate(best.unwrap_or(0));
    codes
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
        Ok(Self { radix, digits, bounds: source.part("bounds")? })
    }
}
