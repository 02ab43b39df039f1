//! Choosing the symbols that a table of k-mers has as its digits.

use std::cmp::Reverse;

use tersa_bits::width_of;

use crate::alphabet::FIRST_SYMBOL;
use crate::fm::any_bwt::AnyBwt;
use crate::fm::genome::bases;

pub(super) const MAX_RADIX: usize = 128;

/// The digits that save the most steps on patterns of independent symbols.
pub(super) struct Plan {
    /// The code of each digit, the most frequent first.
    pub(super) codes: Vec<usize>,
    pub(super) node_count: usize,
    pub(super) saved_steps: f64,
    /// In a genome the digits are the four bases. The rest is mostly runs of N, which nobody
    /// searches for.
    pub(super) is_genome: bool,
}

impl Plan {
    /// The plan for a table of so many `bits`.
    pub(super) fn new(bwt: &dyn AnyBwt, bits: usize) -> Self {
        let node_count = 1 + bits / (2 * width_of(bwt.len() as u64).max(1) as usize);
        let starts = bwt.first_rows();
        let count = |code: usize| starts[code + 1] - starts[code];
        let mut codes: Vec<usize> = (FIRST_SYMBOL..starts.len() - 1).collect();
        codes.sort_by_key(|&code| Reverse(count(code)));
        let counts: Vec<usize> = codes.iter().map(|&code| count(code)).collect();

        let is_genome = bases(&counts).is_some();
        let radixes = if is_genome { 4..=4 } else { 2..=codes.len().min(MAX_RADIX) };
        let (mut best_radix, mut saved_steps) = (0, 0.0);
        for radix in radixes {
            let share = counts[..radix].iter().sum::<usize>() as f64 / bwt.len() as f64;
            let steps = expected_depth(radix, share, node_count);
            if steps >= saved_steps {
                (best_radix, saved_steps) = (radix, steps);
            }
        }
        codes.truncate(best_radix);
        Self { codes, node_count, saved_steps, is_genome }
    }
}

/// How many symbols of a pattern a table of `node_count` nodes is expected to take, if each symbol is
/// one of its `radix` digits with probability `share`.
fn expected_depth(radix: usize, share: f64, node_count: usize) -> f64 {
    let (mut depth, mut chance_to_reach) = (0.0, 1.0);
    let (mut level_len, mut nodes_left) = (1, node_count - 1);
    while nodes_left > 0 {
        chance_to_reach *= share;
        level_len *= radix;
        depth += chance_to_reach * nodes_left.min(level_len) as f64 / level_len as f64;
        nodes_left = nodes_left.saturating_sub(level_len);
    }
    depth
}
