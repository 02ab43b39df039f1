//! The kernel for any processor.

use sux::utils::SelectInWord;

use super::Kernel;
use crate::line::{BEFORE, Line};

/// Plain Rust, for whatever the compiler's target has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Portable;

impl Kernel for Portable {
    #[inline]
    fn run<T>(self, job: impl FnOnce(Self) -> T) -> T {
        job(self)
    }

    #[inline(always)]
    fn count_in_line(self, line: &Line, digit: u32, offset: u32) -> u32 {
        let before = &BEFORE.0[offset as usize % 256];
        (0..4).map(|word| (line.matches(digit, word) & before[word]).count_ones()).sum()
    }

    #[inline(always)]
    fn count_digits(self, bytes: &[u8; 64], len: u32) -> u64 {
        const EVEN: u64 = u64::MAX / 3;
        let mut counts = 0;
        for number in 0..len.div_ceil(128).min(4) {
            let (start, part) =
                (128 * number, u128::from_le_bytes(bytes.as_chunks().0[number as usize]));
            let digits = part & !u128::MAX.unbounded_shl(len - start);
            let (one, other) = (digits as u64, (digits >> 64) as u64);
            let (low, high) = (one & EVEN | (other & EVEN) << 1, one >> 1 & EVEN | other & !EVEN);
            counts += u64::from((low & !high).count_ones()) << 16
                | u64::from((high & !low).count_ones()) << 32
                | u64::from((low & high).count_ones()) << 48;
        }
        counts
    }

    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        word.select_in_word(rank as usize) as u32
    }

    #[inline(always)]
    fn find_byte(self, bytes: &[u8; 16], byte: u8) -> u32 {
        // Subtracting one from each byte borrows first at the lowest byte that is zero.
        const ONES: u128 = u128::from_le_bytes([1; 16]);
        let differences = u128::from_le_bytes(*bytes) ^ (ONES * u128::from(byte));
        (differences.wrapping_sub(ONES) & !differences & (ONES << 7)).trailing_zeros() / 8
    }

    #[inline(always)]
    fn words_in_range(self, bits: u128, stride: u32, low: u64, span: u64) -> u8 {
        let word = |index: u32| (bits << (index * stride % 64) >> 64) as u64;
        (0..8).fold(0, |found, index| {
            found | u8::from(word(index).wrapping_sub(low) <= span) << index
        })
    }
}
