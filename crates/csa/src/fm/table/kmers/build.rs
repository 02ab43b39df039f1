//! Choosing the digits of the table, and filling it.

use std::cmp::Reverse;

use tersa_bits::{PackedInts, dispatch, width_of};

use super::{Kmers, MAX_RADIX};
use crate::alphabet::{Alphabet, FIRST_SYMBOL};
use crate::fm::layouts::{Bwt, bases};
use crate::fm::search;

const NO_DIGIT: u8 = u8::MAX;

/// The digits that save the most steps on patterns of independent symbols.
pub(in crate::fm::table) struct Plan {
    /// The most frequent first.
    codes: Vec<usize>,
    node_count: usize,
    pub(in crate::fm::table) saved_steps: f64,
    /// Then the digits are the bases. The rest is mostly runs of N, which nobody searches for.
    pub(in crate::fm::table) is_genome: bool,
}

impl Plan {
    /// For a table of so many `bits`.
    pub(in crate::fm::table) fn new(bwt: &impl Bwt, bits: usize) -> Self {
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
        let is_genome = bases(&Vec::from_iter(codes.iter().map(|&code| count(code)))).is_some();
        let radixes = if is_genome { 4..=4 } else { 2..=codes.len().min(MAX_RADIX) };
        let choices = radixes.map(|radix| (radix, saved_steps(radix)));
        let best = choices.max_by(|one, other| one.1.total_cmp(&other.1));
        let (radix, saved_steps) = best.unwrap_or_default();
        codes.truncate(radix);
        Self { codes, node_count, saved_steps, is_genome }
    }
}

impl Kmers {
    pub(in crate::fm::table) fn new(alphabet: &Alphabet<u8>, bwt: &impl Bwt, plan: &Plan) -> Self {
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
}
