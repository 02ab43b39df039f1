//! The right answers, by a scan of the text.

use std::collections::HashMap;

/// The occurrences of one pattern.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) count: u64,
    /// The sum of their starts, each plus one.
    pub(super) starts: u64,
}

/// The tally of each of `patterns`, which have one length of at least 8 bytes. They may start at
/// the multiples of `symbol_width`.
pub(super) fn scan(text: &[u8], symbol_width: usize, patterns: &[&[u8]]) -> Vec<Tally> {
    const SIEVE_BITS: u32 = 24;
    let slot = |window: &[u8]| {
        let word = |bytes: Option<&[u8; 8]>| bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes));
        let ends = word(window.first_chunk()).rotate_left(29) ^ word(window.last_chunk());
        (ends.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SIEVE_BITS)) as usize
    };
    let mut sieve = vec![0u8; 1 << (SIEVE_BITS - 3)];
    let mut tallies: HashMap<&[u8], Tally> = HashMap::new();
    for &pattern in patterns {
        sieve[slot(pattern) / 8] |= 1 << (slot(pattern) % 8);
        tallies.insert(pattern, Tally::default());
    }
    let len = patterns.first().map_or(1, |pattern| pattern.len());
    for (start, window) in (1..).zip(text.windows(len).step_by(symbol_width)) {
        if sieve[slot(window) / 8] >> (slot(window) % 8) & 1 == 1
            && let Some(tally) = tallies.get_mut(window)
        {
            (tally.count, tally.starts) = (tally.count + 1, tally.starts + start);
        }
    }
    patterns.iter().map(|pattern| tallies[pattern]).collect()
}

/// The hash that drivers answer with.
pub(super) fn digest(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0, |hash, number| hash.wrapping_mul(31).wrapping_add(number))
}
