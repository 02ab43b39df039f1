//! The code that differs by processor, and the choice among it.
//!
//! An algorithm is written once, generic over a [`Kernel`]. [`dispatch!`](crate::dispatch) compiles
//! it once for each instruction set and picks a copy around a whole query or batch.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;
use std::sync::LazyLock;

use crate::line::{BEFORE, Line};
pub(crate) use portable::Portable;

/// The primitives that profit from special instructions. A value of an implementing type proves
/// that the processor has them.
pub trait Kernel: Copy + Send + Sync {
    /// Calls `job`, with the instructions enabled in all that is inlined into it.
    fn run<T>(self, job: impl FnOnce(Self) -> T) -> T;

    /// How many of the first `offset` digits of `line` equal `digit`.
    fn count_in_line(self, line: &Line, digit: u32, offset: u32) -> u32;

    /// The same for two lines, each with its offset: both ends of a range.
    #[inline(always)]
    fn count_in_lines(self, lines: [&Line; 2], digit: u32, offsets: [u32; 2]) -> [u32; 2] {
        let first = self.count_in_line(lines[0], digit, offsets[0]);
        [first, self.count_in_line(lines[1], digit, offsets[1])]
    }

    /// Among the first `offset` digits of `line`, how many have their low bit set, their high bit, and both. The
    /// three counts start at bits 0, 16 and 32 of the result.
    #[inline(always)]
    fn count_bits_in_line(self, line: &Line, offset: u32) -> u64 {
        let words: &[u64; 8] = bytemuck::cast_ref(line);
        let (mut lows, mut highs, mut both) = (0, 0, 0);
        for (word, before) in BEFORE.0[offset as usize % 256].iter().enumerate() {
            let (low, high) = (words[word] & before, words[4 + word] & before);
            lows += low.count_ones();
            highs += high.count_ones();
            both += (low & high).count_ones();
        }
        u64::from(lows) | u64::from(highs) << 16 | u64::from(both) << 32
    }

    /// Counts the 2-bit digits in the first `len` bits of `bytes`.
    /// The numbers of ones, twos and threes start at bits 16, 32 and 48 of the result.
    fn count_digits(self, bytes: &[u8; 64], len: u32) -> u64;

    /// The position of the one that has `rank` ones before it. `word` must have such a one.
    fn select_in_word(self, word: u64, rank: u32) -> u32;

    /// The position of the first `byte` in `bytes`, or 16.
    fn find_byte(self, bytes: &[u8; 16], byte: u8) -> u32;

    /// How many of `numbers` come before the first that is above `limit`.
    #[inline(always)]
    fn leading_at_most(self, numbers: &[u16; 32], limit: u16) -> usize {
        numbers.iter().take_while(|&&number| number <= limit).count()
    }

    /// A one for each of `bytes` that equals `byte`, the first lowest.
    #[inline(always)]
    fn match_bytes(self, bytes: &[u8; 128], byte: u8) -> u128 {
        // The multiplication gathers the lowest bits of eight bytes in the top byte.
        let gather = |eight: &[u8; 8]| {
            let flags = u64::from_le_bytes(eight.map(|other| u8::from(other == byte)));
            (flags.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
        };
        u128::from_le_bytes(std::array::from_fn(|index| gather(&bytes.as_chunks().0[index])))
    }

    /// Tests eight overlapping words at once. Word i is the 64 bits that start i · `stride` bits
    /// below the top of `bits`, and bit i of the result says whether it lies in `low..=low + span`.
    /// The stride is at most 9.
    fn words_in_range(self, bits: u128, stride: u32, low: u64, span: u64) -> u8;
}

/// One of the kernels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kernels {
    /// AVX-512 with vector population count.
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    /// AVX2 with BMI2.
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    /// Plain Rust.
    Portable(Portable),
}

impl Kernels {
    /// The kernel for the instruction set `cpu`.
    #[inline(always)]
    pub fn of(cpu: Cpu) -> Self {
        cpu.0
    }
}

/// Evaluates `|kernel| body` with the kernel of [`Cpu::current`], or of a given [`Cpu`]. Only code
/// that is inlined into the body gains the kernel's instructions.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    (|$kernel:pat_param| $body:expr) => {
        $crate::dispatch!($crate::Cpu::current(), |$kernel| $body)
    };
    ($cpu:expr, |$kernel:pat_param| $body:expr) => {{
        use $crate::internal::{Kernel, Kernels};
        match Kernels::of($cpu) {
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx512(kernel) => Kernel::run(
                kernel,
                #[inline(always)]
                |$kernel| $body,
            ),
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx2(kernel) => Kernel::run(
                kernel,
                #[inline(always)]
                |$kernel| $body,
            ),
            Kernels::Portable(kernel) => Kernel::run(
                kernel,
                #[inline(always)]
                |$kernel| $body,
            ),
        }
    }};
}

/// An instruction set that this processor has. It displays as `avx512`, `avx2` or `portable`.
///
/// Queries use the best one. To measure another, name it in the environment variable `TERSA_CPU`.
/// The answers are the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cpu(Kernels);

impl Cpu {
    /// The instruction set that queries use. It is detected once; after that this takes O(1) time.
    #[inline]
    pub fn current() -> Self {
        static CURRENT: LazyLock<Cpu> = LazyLock::new(|| {
            let available = Cpu::available();
            let wanted = std::env::var("TERSA_CPU").unwrap_or_default();
            *available.iter().find(|cpu| cpu.to_string() == wanted).unwrap_or(&available[0])
        });
        *CURRENT
    }

    /// All instruction sets that this processor has, the fastest first. O(1).
    pub fn available() -> Vec<Self> {
        let kernels = [
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(Kernels::Avx512),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(Kernels::Avx2),
            Some(Kernels::Portable(Portable)),
        ];
        kernels.into_iter().flatten().map(Self).collect()
    }
}

impl fmt::Display for Cpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx2(_) => "avx2",
            Kernels::Portable(_) => "portable",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::line::{self, DIGITS_PER_LINE};

    #[test]
    fn every_kernel_counts_digits_like_a_scan() {
        let mut random = fastrand::Rng::with_seed(1);
        for spread in [1, 2, 4, 4, 4] {
            let digits: Vec<u8> = (0..2 * DIGITS_PER_LINE).map(|_| random.u8(..spread)).collect();
            let [other, line] = [0, 1].map(|number| line::pack(&digits).nth(number).unwrap());
            let digits = &digits[DIGITS_PER_LINE..];
            for (offset, digit) in (0..DIGITS_PER_LINE).flat_map(|i| (0..4).map(move |d| (i, d))) {
                let expected = digits[..offset].iter().filter(|&&d| d == digit).count() as u32;
                for cpu in Cpu::available() {
                    let (digit, offset) = (digit.into(), offset as u32);
                    let found = dispatch!(cpu, |k| k.count_in_line(&line, digit, offset));
                    assert_eq!(found, expected, "{cpu}");
                    let (lines, offsets) = ([&other, &line], [223 - offset, offset]);
                    let both = dispatch!(cpu, |k| k.count_in_lines(lines, digit, offsets));
                    assert_eq!(both, [Portable.count_in_line(&other, digit, offsets[0]), expected]);
                    let ranks = dispatch!(cpu, |k| line.ranks(k, offset).all());
                    assert_eq!(ranks[digit as usize], line.before(digit) + expected, "{cpu}");
                }
            }
        }
    }

    #[test]
    fn every_kernel_counts_packed_digits_like_a_scan() {
        let mut random = fastrand::Rng::with_seed(4);
        for len in 0..=512 {
            let bytes: [u8; 64] = std::array::from_fn(|_| random.u8(..));
            let bit = |at: usize| u8::from(at < len) & bytes[at / 8] >> (at % 8);
            let digits = (0..512).step_by(2).map(|at| bit(at) + 2 * bit(at + 1));
            let expected = digits.map(|digit| 1 << (16 * digit)).sum::<u64>() & !0xffff;
            for cpu in Cpu::available() {
                assert_eq!(
                    dispatch!(cpu, |k| k.count_digits(&bytes, len as u32)),
                    expected,
                    "{cpu}"
                );
            }
        }
    }

    #[test]
    fn every_kernel_finds_the_words_in_a_range() {
        let mut random = fastrand::Rng::with_seed(3);
        for stride in (1..=9).cycle().take(500) {
            let bits = random.u128(..);
            let word = |index: u32| (bits << (index * stride) >> 64) as u64;
            let ends = [word(random.u32(..8)), word(random.u32(..8))];
            let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            let expected: u8 = (0..8).map(|i| u8::from((low..=high).contains(&word(i))) << i).sum();
            for cpu in Cpu::available() {
                let found = dispatch!(cpu, |k| k.words_in_range(bits, stride, low, high - low));
                assert_eq!(found, expected, "{cpu}");
            }
        }
    }

    #[test]
    fn every_kernel_selects_and_finds_like_a_scan() {
        let mut random = fastrand::Rng::with_seed(2);
        for cpu in Cpu::available() {
            for word in [1, 1 << 63, u64::MAX, random.u64(..), random.u64(..)] {
                for (rank, bit) in (0..).zip((0..64).filter(|bit| word >> bit & 1 == 1)) {
                    assert_eq!(dispatch!(cpu, |k| k.select_in_word(word, rank)), bit, "{cpu}");
                }
            }
            let bytes: [u8; 16] = std::array::from_fn(|_| random.u8(120..136));
            for byte in 0..=255 {
                let expected = bytes.iter().position(|&b| b == byte).unwrap_or(16) as u32;
                assert_eq!(dispatch!(cpu, |k| k.find_byte(&bytes, byte)), expected, "{cpu}");
            }
            let numbers: [u16; 32] =
                std::array::from_fn(|at| 2_000 * at as u16 + random.u16(..3_000));
            for limit in (0..=u16::MAX).step_by(257).chain(numbers) {
                let expected = numbers.iter().position(|&number| number > limit).unwrap_or(32);
                assert_eq!(
                    dispatch!(cpu, |k| k.leading_at_most(&numbers, limit)),
                    expected,
                    "{cpu}"
                );
            }
            let bytes: [u8; 128] = std::array::from_fn(|_| random.u8(120..136));
            for byte in 0..=255 {
                let expected = (0..128).map(|at| u128::from(bytes[at] == byte) << at).sum();
                assert_eq!(dispatch!(cpu, |k| k.match_bytes(&bytes, byte)), expected, "{cpu}");
            }
        }
    }
}
