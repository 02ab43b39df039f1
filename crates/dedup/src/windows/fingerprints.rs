//! The rolling hash of Karp and Rabin: a string is a polynomial, which is evaluated modulo the prime 2^61 − 1.
//!
//! Modulo 2^64 would be a little faster, but there the two halves of a Thue–Morse word collide under every base.

const PRIME: u64 = (1 << 61) - 1;

/// Hashes the substrings of one length.
#[derive(Debug)]
pub(super) struct Fingerprints {
    base: u64,
    /// The weight of each byte of a substring.
    powers: Vec<u64>,
    /// What to add when a byte has left the substring.
    leaving: [u64; 256],
}

impl Fingerprints {
    /// Each `seed` gives another hash function.
    pub(super) fn new(len: usize, seed: u64) -> Self {
        let base = mix(mix(seed + 1) ^ 0x5bd1_e995) >> 6 | 1 << 57;
        let times =
            |one: u64, other: u64| (u128::from(one) * u128::from(other) % u128::from(PRIME)) as u64;
        let (mut powers, mut power) = (vec![0; len], 1);
        for weight in powers.iter_mut().rev() {
            *weight = power;
            power = times(power, base);
        }
        Self {
            base,
            powers,
            leaving: std::array::from_fn(|byte| PRIME - times(byte as u64, power)),
        }
    }

    /// Replaces `hashes` by 32 bits for each substring of `bytes`, which hold at least one.
    pub(super) fn of(&self, bytes: &[u8], hashes: &mut Vec<u32>) {
        let terms = self
            .powers
            .iter()
            .zip(bytes)
            .map(|(&power, &byte)| u128::from(power) * u128::from(byte));
        let first: u128 = terms.sum();
        let mut value = (first as u64 & PRIME) + (first >> 61) as u64;
        hashes.clear();
        hashes.push(hash_of(value));
        // Each value waits for the one before, so it is only kept below 2^63 here, and reduced aside.
        hashes.extend(bytes.iter().zip(&bytes[self.powers.len()..]).map(|(&old, &new)| {
            let product = u128::from(value) * u128::from(self.base << 3);
            value = (product >> 64) as u64
                + ((product as u64 >> 3) + self.leaving[usize::from(old)] + u64::from(new));
            hash_of(value)
        }));
    }
}

#[inline(always)]
fn hash_of(value: u64) -> u32 {
    let folded = (value & PRIME) + (value >> 61);
    // A run of zeros has the value 0. Its hash should not be the least of all.
    (mix(folded.min(folded.wrapping_sub(PRIME)) + 1) >> 32) as u32
}

/// Spreads all bits of `value` over the upper half: Fibonacci hashing.
#[inline(always)]
pub(super) fn mix(value: u64) -> u64 {
    value.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Maps a `hash` evenly to the numbers below `count`.
#[inline(always)]
pub(super) fn scaled(hash: u32, count: usize) -> usize {
    ((u64::from(hash) * count as u64) >> 32) as usize
}
