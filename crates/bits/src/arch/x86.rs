//! The kernels for x86-64.
//!
//! Each type can be made only by its `detect`. That is the reason why its instructions are safe.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Kernel, Portable};
use crate::line::{BEFORE, FLIPS, Line};

/// Proof of AVX2, BMI1, BMI2, LZCNT and POPCNT.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Avx2 {
    has_fast_pdep: bool,
}

/// Proof of [`Avx2`] and of AVX-512 F, VL, BW, DQ and VPOPCNTDQ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Avx512(Avx2);

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        let (vendor, signature) = (__cpuid(0).ebx.to_le_bytes(), __cpuid(1).eax);
        present.then_some(Self { has_fast_pdep: has_fast_pdep(&vendor, signature) })
    }

    /// A one for each of the first `offset` digits of `line` that equals `digit`.
    #[inline(always)]
    fn matches(self, line: &Line, digit: u32, offset: u32) -> __m256i {
        let [low, high]: [__m256i; 2] = bytemuck::cast(*line);
        let flips: [__m256i; 2] = bytemuck::cast(FLIPS[digit as usize % 4]);
        let before = bytemuck::cast(BEFORE.0[offset as usize % 256]);
        // SAFETY: `self` proves AVX2, and no memory is touched.
        unsafe {
            let (low, high) = (_mm256_xor_si256(low, flips[0]), _mm256_xor_si256(high, flips[1]));
            _mm256_and_si256(_mm256_and_si256(low, before), high)
        }
    }
}

/// Before Zen 3, AMD's processors and Hygon's run `pdep` in microcode, in up to 300 cycles. `vendor` is the
/// start of the name that CPUID gives, and `signature` has the family.
fn has_fast_pdep(vendor: &[u8; 4], signature: u32) -> bool {
    const ZEN_3: u32 = 0x19;
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    !matches!(vendor, b"Auth" | b"Hygo") || family >= ZEN_3
}

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vpopcntdq");
        Avx2::detect().filter(|_| present).map(Self)
    }
}

impl Kernel for Avx2 {
    #[inline(always)]
    fn run<T>(self, job: impl FnOnce(Self) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<T>(kernel: Avx2, job: impl FnOnce(Avx2) -> T) -> T {
            job(kernel)
        }
        // SAFETY: `self` proves these features.
        unsafe { enabled(self, job) }
    }

    #[inline(always)]
    fn count_in_line(self, line: &Line, digit: u32, offset: u32) -> u32 {
        let words: [u64; 4] = bytemuck::cast(self.matches(line, digit, offset));
        words.into_iter().map(u64::count_ones).sum()
    }

    #[inline(always)]
    fn count_digits(self, bytes: &[u8; 64], len: u32) -> u64 {
        // For each four bits, the ones plus sixteen times the twos, and the threes.
        const ONES_AND_TWOS: [u8; 16] = [0, 1, 16, 0, 1, 2, 17, 1, 16, 17, 32, 16, 0, 1, 16, 0];
        const THREES: [u8; 16] = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1, 2];
        const WORD_STARTS: [[u64; 4]; 2] = [[0, 64, 128, 192], [256, 320, 384, 448]];
        let halves: [__m256i; 2] = bytemuck::cast(*bytes);
        // SAFETY: `self` proves AVX2, and no memory is touched.
        unsafe {
            let (zero, nibble) = (_mm256_setzero_si256(), _mm256_set1_epi8(15));
            let (mut small, mut threes) = (zero, zero);
            for (half, starts) in halves.into_iter().zip(WORD_STARTS) {
                let kept =
                    _mm256_subs_epu16(_mm256_set1_epi64x(len.into()), bytemuck::cast(starts));
                let beyond = _mm256_sllv_epi64(_mm256_set1_epi64x(-1), kept);
                let digits = _mm256_andnot_si256(beyond, half);
                for pairs in [digits, _mm256_srli_epi64::<4>(digits)] {
                    let pairs = _mm256_and_si256(pairs, nibble);
                    let found = _mm256_shuffle_epi8(bytemuck::cast([ONES_AND_TWOS; 2]), pairs);
                    small = _mm256_add_epi8(small, found);
                    let found = _mm256_shuffle_epi8(bytemuck::cast([THREES; 2]), pairs);
                    threes = _mm256_add_epi8(threes, found);
                }
            }
            let ones =
                _mm256_slli_epi64::<16>(_mm256_sad_epu8(_mm256_and_si256(small, nibble), zero));
            let twos =
                _mm256_slli_epi64::<28>(_mm256_sad_epu8(_mm256_andnot_si256(nibble, small), zero));
            let threes = _mm256_slli_epi64::<48>(_mm256_sad_epu8(threes, zero));
            let words: [u64; 4] =
                bytemuck::cast(_mm256_or_si256(_mm256_or_si256(ones, twos), threes));
            words.into_iter().sum()
        }
    }

    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        if !self.has_fast_pdep {
            return Portable.select_in_word(word, rank);
        }
        // SAFETY: `self` proves BMI2.
        unsafe { _pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
    }

    #[inline(always)]
    fn find_byte(self, bytes: &[u8; 16], byte: u8) -> u32 {
        // SAFETY: every x86-64 processor has SSE2.
        let equal = unsafe {
            _mm_movemask_epi8(_mm_cmpeq_epi8(bytemuck::cast(*bytes), _mm_set1_epi8(byte as i8)))
        };
        (equal as u16).trailing_zeros()
    }

    #[inline(always)]
    fn match_bytes(self, bytes: &[u8; 128], byte: u8) -> u128 {
        let mut matches = 0;
        for (index, &part) in bytes.as_chunks::<32>().0.iter().enumerate() {
            // SAFETY: `self` proves AVX2, and no memory is touched.
            let equal = unsafe {
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(
                    bytemuck::cast(part),
                    _mm256_set1_epi8(byte as i8),
                ))
            };
            matches |= u128::from(equal as u32) << (32 * index);
        }
        matches
    }

    #[inline(always)]
    fn leading_at_most(self, numbers: &[u16; 32], limit: u16) -> usize {
        // Each number gives two bits.
        let mut at_most = 0u64;
        for (index, &half) in numbers.as_chunks::<16>().0.iter().enumerate() {
            // SAFETY: `self` proves AVX2, and no memory is touched.
            let bits = unsafe {
                let limit = _mm256_set1_epi16(limit as i16);
                _mm256_movemask_epi8(_mm256_cmpeq_epi16(
                    _mm256_max_epu16(bytemuck::cast(half), limit),
                    limit,
                ))
            };
            at_most |= u64::from(bits as u32) << (32 * index);
        }
        at_most.trailing_ones() as usize / 2
    }

    #[inline(always)]
    fn words_in_range(self, bits: u128, stride: u32, low: u64, span: u64) -> u8 {
        let mut outside = 0;
        for first in [0, 4] {
            let shifts = [0, 1, 2, 3].map(|index| u64::from((first + index) * stride));
            // SAFETY: `self` proves AVX2, and no memory is touched.
            outside |= unsafe {
                let (shifts, all) =
                    (bytemuck::cast(shifts), |word: u64| _mm256_set1_epi64x(word as i64));
                let upper = _mm256_sllv_epi64(all((bits >> 64) as u64), shifts);
                let lower = _mm256_srlv_epi64(all(bits as u64), _mm256_sub_epi64(all(64), shifts));
                // The comparison is signed, so both sides have their top bit flipped.
                let above = _mm256_sub_epi64(_mm256_or_si256(upper, lower), all(low ^ 1 << 63));
                _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(
                    above,
                    all(span ^ 1 << 63),
                )))
            } << first;
        }
        !outside as u8
    }
}

impl Kernel for Avx512 {
    #[inline(always)]
    fn run<T>(self, job: impl FnOnce(Self) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512f,avx512vl,avx512bw,avx512dq,avx512vpopcntdq")]
        fn enabled<T>(kernel: Avx512, job: impl FnOnce(Avx512) -> T) -> T {
            job(kernel)
        }
        // SAFETY: `self` proves these features.
        unsafe { enabled(self, job) }
    }

    #[inline(always)]
    fn count_in_line(self, line: &Line, digit: u32, offset: u32) -> u32 {
        let matches = self.0.matches(line, digit, offset);
        // SAFETY: `self` proves AVX-512 VL and VPOPCNTDQ, and no memory is touched.
        unsafe {
            let counts = _mm256_cvtepi64_epi8(_mm256_popcnt_epi64(matches));
            _mm_cvtsi128_si32(_mm_sad_epu8(counts, _mm_setzero_si128())) as u32
        }
    }

    #[inline(always)]
    fn count_in_lines(self, lines: [&Line; 2], digit: u32, offsets: [u32; 2]) -> [u32; 2] {
        let first = self.0.matches(lines[0], digit, offsets[0]);
        let second = self.0.matches(lines[1], digit, offsets[1]);
        // SAFETY: `self` proves AVX-512 F and VPOPCNTDQ, and no memory is touched.
        let counts = unsafe {
            let both = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(first), second);
            _mm_cvtsi128_si64(_mm512_cvtepi64_epi8(_mm512_popcnt_epi64(both))) as u64
        };
        // Each word's count is a byte. The multiplication adds the three bytes below to each.
        let sums = counts.wrapping_mul(0x0101_0101).to_le_bytes();
        [sums[3].into(), sums[7].into()]
    }

    #[inline(always)]
    fn count_bits_in_line(self, line: &Line, offset: u32) -> u64 {
        let [low, high]: [__m256i; 2] = bytemuck::cast(*line);
        let before = bytemuck::cast(BEFORE.0[offset as usize % 256]);
        // SAFETY: `self` proves AVX-512 VL and VPOPCNTDQ, and no memory is touched.
        unsafe {
            let (low, high) = (_mm256_and_si256(low, before), _mm256_and_si256(high, before));
            let highs = _mm256_slli_epi64::<16>(_mm256_popcnt_epi64(high));
            let both = _mm256_slli_epi64::<32>(_mm256_popcnt_epi64(_mm256_and_si256(low, high)));
            let words = _mm256_or_si256(_mm256_popcnt_epi64(low), _mm256_or_si256(highs, both));
            let halves =
                _mm_add_epi64(_mm256_castsi256_si128(words), _mm256_extracti128_si256::<1>(words));
            _mm_cvtsi128_si64(_mm_add_epi64(halves, _mm_unpackhi_epi64(halves, halves))) as u64
        }
    }

    #[inline(always)]
    fn count_digits(self, bytes: &[u8; 64], len: u32) -> u64 {
        // SAFETY: `self` proves AVX-512 F, BW and VPOPCNTDQ, and the load reads just `bytes`.
        unsafe {
            let word_starts = _mm512_setr_epi64(0, 64, 128, 192, 256, 320, 384, 448);
            let kept = _mm512_subs_epu16(_mm512_set1_epi64(len.into()), word_starts);
            let beyond = _mm512_sllv_epi64(_mm512_set1_epi64(-1), kept);
            let digits = _mm512_andnot_si512(beyond, _mm512_loadu_si512(bytes.as_ptr().cast()));
            let low = _mm512_and_si512(digits, _mm512_set1_epi8(0x55));
            let high = _mm512_and_si512(_mm512_srli_epi64::<1>(digits), _mm512_set1_epi8(0x55));
            let ones = _mm512_slli_epi64::<16>(_mm512_popcnt_epi64(_mm512_andnot_si512(high, low)));
            let twos = _mm512_slli_epi64::<32>(_mm512_popcnt_epi64(_mm512_andnot_si512(low, high)));
            let threes = _mm512_slli_epi64::<48>(_mm512_popcnt_epi64(_mm512_and_si512(low, high)));
            _mm512_reduce_add_epi64(_mm512_or_si512(_mm512_or_si512(ones, twos), threes)) as u64
        }
    }

    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        self.0.select_in_word(word, rank)
    }

    #[inline(always)]
    fn find_byte(self, bytes: &[u8; 16], byte: u8) -> u32 {
        self.0.find_byte(bytes, byte)
    }

    #[inline(always)]
    fn match_bytes(self, bytes: &[u8; 128], byte: u8) -> u128 {
        self.0.match_bytes(bytes, byte)
    }

    #[inline(always)]
    fn leading_at_most(self, numbers: &[u16; 32], limit: u16) -> usize {
        self.0.leading_at_most(numbers, limit)
    }

    #[inline(always)]
    fn words_in_range(self, bits: u128, stride: u32, low: u64, span: u64) -> u8 {
        let shifts = [0, 1, 2, 3, 4, 5, 6, 7].map(|index| u64::from(index * stride));
        // SAFETY: `self` proves AVX-512 F, any bits are a vector, and no memory is touched.
        unsafe {
            let shifts = std::mem::transmute::<[u64; 8], __m512i>(shifts);
            let upper = _mm512_sllv_epi64(_mm512_set1_epi64((bits >> 64) as i64), shifts);
            let rest = _mm512_sub_epi64(_mm512_set1_epi64(64), shifts);
            let lower = _mm512_srlv_epi64(_mm512_set1_epi64(bits as i64), rest);
            let above =
                _mm512_sub_epi64(_mm512_or_si512(upper, lower), _mm512_set1_epi64(low as i64));
            _mm512_cmple_epu64_mask(above, _mm512_set1_epi64(span as i64))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pdep_is_not_chosen_where_it_is_microcode() {
        let (zen_1, zen_2, zen_3, zen_5) = (0x80_0f11, 0x83_0f10, 0xa0_0f11, 0xb0_0f21);
        let chosen =
            [zen_1, zen_2, zen_3, zen_5].map(|signature| has_fast_pdep(b"Auth", signature));
        assert_eq!(chosen, [false, false, true, true]);
        let (dhyana, haswell) = (0x90_0f01, 0x03_06c3);
        assert!(!has_fast_pdep(b"Hygo", dhyana) && has_fast_pdep(b"Genu", haswell));
    }

    #[test]
    fn select_is_the_same_without_pdep() {
        let Some(kernel) = Avx2::detect().map(|_| Avx2 { has_fast_pdep: false }) else { return };
        assert_eq!(
            [0, 1, 2].map(|rank| kernel.select_in_word(1 << 63 | 0b10_0100, rank)),
            [2, 5, 63]
        );
    }
}
