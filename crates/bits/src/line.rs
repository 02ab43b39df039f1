//! A cache line of 2-bit digits that carries its own counts, so that a rank costs one cache miss.
//!
//! Each half of the line has one bit of each of 224 digits (28 bytes), then two 16-bit counts:
//!
//! ```text
//! | low bits  | zeros before | ones before   |
//! | high bits | twos before  | threes before |
//! ```

use bytemuck::{Pod, Zeroable};

use crate::arch::Kernel;

pub(crate) const DIGITS_PER_LINE: usize = 224;

/// 224 digits, and how often each digit occurs before them, modulo 2^16.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([u64; 8]);

impl Line {
    /// Stands in for a line that a damaged structure points to.
    pub(crate) const EMPTY: Self = Self([0; 8]);

    /// The line of the two lowest bits of `digits`, with these counts `before` it.
    pub(crate) fn new(digits: &[u8; DIGITS_PER_LINE], before: [u16; 4]) -> Self {
        let mut line = planes(digits);
        let slots = bytemuck::cast_mut::<Self, [u16; 32]>(&mut line);
        (0..).zip(before).for_each(|(digit, count)| slots[Self::count_slot(digit)] = count);
        line
    }

    #[inline(always)]
    pub(crate) fn digit(&self, offset: u32) -> u32 {
        let bit =
            |half: usize| (self.0[4 * half + (offset as usize / 64) % 4] >> (offset % 64)) & 1;
        (bit(0) | bit(1) << 1) as u32
    }

    /// The occurrences of `digit` before this line.
    #[inline(always)]
    pub(crate) fn before(&self, digit: u32) -> u32 {
        bytemuck::cast_ref::<Self, [u16; 32]>(self)[Self::count_slot(digit)].into()
    }

    /// The occurrences of `digit` before the digit at `offset`.
    #[inline(always)]
    pub(crate) fn rank(&self, kernel: impl Kernel, digit: u32, offset: u32) -> u32 {
        self.before(digit) + kernel.count_in_line(self, digit, offset)
    }

    /// The offset of the `digit` that has `rank` others before it in this line.
    pub(crate) fn select(&self, kernel: impl Kernel, digit: u32, mut rank: u32) -> Option<u32> {
        for word in 0..4 {
            let matches = self.matches(digit, word as usize);
            if rank < matches.count_ones() {
                return Some(64 * word + kernel.select_in_word(matches, rank));
            }
            rank -= matches.count_ones();
        }
        None
    }

    /// A one for each of 64 digits that equals `digit`. The top half of word 3 means nothing.
    #[inline(always)]
    pub(crate) fn matches(&self, digit: u32, word: usize) -> u64 {
        let flip = |bit: u32| u64::from(bit & 1).wrapping_sub(1);
        (self.0[word] ^ flip(digit)) & (self.0[4 + word] ^ flip(digit >> 1))
    }

    #[inline(always)]
    fn count_slot(digit: u32) -> usize {
        (14 + (digit & 1) + 8 * (digit & 2)) as usize
    }
}

/// The lines of `digits`, counting from zero. The position after the last digit has a line too.
pub(crate) fn pack(digits: &[u8]) -> impl Iterator<Item = Line> {
    let (whole, rest) = digits.as_chunks::<DIGITS_PER_LINE>();
    let mut last = [0; DIGITS_PER_LINE];
    last[..rest.len()].copy_from_slice(rest);
    whole.iter().copied().chain([last]).scan([0u16; 4], |counts, digits| {
        let line = Line::new(&digits, *counts);
        for (digit, count) in (0..).zip(counts) {
            let words = [0, 1, 2, 3].map(|word| line.matches(digit, word));
            let here = [words[0], words[1], words[2], words[3] << 32].map(u64::count_ones);
            *count = count.wrapping_add(here.iter().sum::<u32>() as u16);
        }
        Some(line)
    })
}

fn planes(digits: &[u8; DIGITS_PER_LINE]) -> Line {
    // The multiplication gathers the lowest bits of eight bytes in the top byte.
    let gather = |eight: u64| (eight & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080);
    let mut bytes = [0u8; 64];
    for (index, eight) in digits.as_chunks::<8>().0.iter().enumerate() {
        let eight = u64::from_le_bytes(*eight);
        bytes[index] = (gather(eight) >> 56) as u8;
        bytes[32 + index] = (gather(eight >> 1) >> 56) as u8;
    }
    bytemuck::cast(bytes)
}
