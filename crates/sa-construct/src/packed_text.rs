//! A text in as few bits per letter as its alphabet needs.
//!
//! The highest bit comes first, so suffixes compare as their strings of bits do. Zeros follow the end.

use tersa_bits::memory::{huge_zeroed, prefetch_far, release};
use tersa_bits::parallel;

use crate::offset::TASK_LEN;
use crate::symbol::Letter;

/// The bits that one read yields.
pub(crate) const WINDOW_BITS: usize = 56;
/// The bits of a [`PackedText::key`].
pub(crate) const KEY_BITS: usize = 2 * WINDOW_BITS;
/// Lets a read of 24 bytes start at any letter.
const SPARE_BYTES: usize = 32;
/// The symbols that are packed before their memory is given back.
const BATCH_LEN: usize = 32 * TASK_LEN;

/// Letters of 1 to 32 bits each.
#[derive(Debug)]
pub struct PackedText {
    bytes: Vec<u8>,
    len: usize,
    width: usize,
}

impl PackedText {
    /// Packs the `letter` of each symbol, which fits in `width` bits, on all threads.
    pub fn new<S: Letter>(symbols: &[S], width: u32, letter: impl Fn(S) -> usize + Sync) -> Self {
        let mut text = Self::zeroed(symbols.len(), width);
        text.fill(0, symbols, &letter);
        text
    }

    /// Like [`new`](Self::new), but frees the symbols as it goes, so that it adds nothing to the peak.
    pub fn consuming<S: Letter>(
        mut symbols: Vec<S>,
        width: u32,
        letter: impl Fn(S) -> usize + Sync,
    ) -> Self {
        let mut text = Self::zeroed(symbols.len(), width);
        for start in (0..text.len).step_by(BATCH_LEN) {
            let end = text.len.min(start + BATCH_LEN);
            text.fill(start, &symbols[start..end], &letter);
            // Only whole pages are released, so the page across the last seam is released now.
            release(&mut symbols[start.saturating_sub(BATCH_LEN)..end]);
        }
        text
    }

    /// Makes the letter at `position` a zero.
    pub fn clear(&mut self, position: usize) {
        for bit in self.start(position)..self.start(position + 1) {
            self.bytes[bit / 8] &= !(0x80 >> (bit % 8));
        }
    }

    /// The number of letters.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.len
    }

    /// The letter at `position`, or 0 after the end.
    #[inline(always)]
    pub fn letter(&self, position: usize) -> usize {
        (self.window(self.start(position)) >> (64 - self.width)) as usize
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The first bit of the letter at `position`.
    #[inline(always)]
    pub(crate) fn start(&self, position: usize) -> usize {
        position.wrapping_mul(self.width)
    }

    /// Starts to fetch the byte before `bit`, and so many `bytes` from there.
    #[inline(always)]
    pub(crate) fn prefetch(&self, bit: usize, bytes: usize) {
        prefetch_far(&self.bytes, (bit / 8).wrapping_sub(1));
        prefetch_far(&self.bytes, bit / 8 + bytes - 1);
    }

    /// The [`WINDOW_BITS`] from `bit` on, at the top of a word.
    #[inline(always)]
    pub(crate) fn window(&self, bit: usize) -> u64 {
        window_of(&self.bytes, bit)
    }

    /// The [`KEY_BITS`] from `bit` on, at the top of a number.
    #[inline(always)]
    pub(crate) fn key(&self, bit: usize) -> u128 {
        u128::from_be_bytes(read(&self.bytes, bit / 8)) << (bit % 8) & !(u128::MAX >> KEY_BITS)
    }

    /// The bytes from the one in which the letter at `position` starts.
    #[inline(always)]
    pub(crate) fn bytes_at<const N: usize>(&self, position: usize) -> [u8; N] {
        read(&self.bytes, self.start(position) / 8)
    }

    fn zeroed(len: usize, width: u32) -> Self {
        let width = width.max(1) as usize;
        Self { bytes: huge_zeroed(len * width / 8 + SPARE_BYTES), len, width }
    }

    /// `first` is a multiple of [`TASK_LEN`], so the letters of a task fill whole words.
    fn fill<S: Letter>(
        &mut self,
        first: usize,
        symbols: &[S],
        letter: &(impl Fn(S) -> usize + Sync),
    ) {
        let width = self.width;
        let parts = self.bytes[first / 8 * width..].chunks_mut(TASK_LEN / 8 * width);
        parallel::for_each(parts.zip(symbols.chunks(TASK_LEN)), |(bytes, symbols)| {
            let mut words = bytes.as_chunks_mut::<4>().0.iter_mut();
            let mut put =
                |word: u64| words.next().map(|bytes| *bytes = (word as u32).to_be_bytes());
            let (mut pending, mut bits) = (0u64, 0);
            for &symbol in symbols {
                (pending, bits) = (pending << width | letter(symbol) as u64, bits + width);
                if bits >= 32 {
                    bits -= 32;
                    put(pending >> bits);
                }
            }
            put(pending << (32 - bits));
        });
    }
}

/// The [`WINDOW_BITS`] of `bytes` from `bit` on, at the top of a word.
#[inline(always)]
pub(crate) fn window_of(bytes: &[u8], bit: usize) -> u64 {
    u64::from_be_bytes(read(bytes, bit / 8)) << (bit % 8) & !(u64::MAX >> WINDOW_BITS)
}

/// The length of the common prefix of two strings of bits, up to `limit`. `difference` gives the XOR
/// of their windows at any bit.
#[inline(always)]
pub(crate) fn shared_bits(limit: usize, difference: impl Fn(usize) -> u64) -> usize {
    let mut shared = 0;
    loop {
        let difference = difference(shared);
        if difference != 0 || shared + WINDOW_BITS >= limit {
            return limit.min(shared + difference.leading_zeros() as usize);
        }
        shared += WINDOW_BITS;
    }
}

#[inline(always)]
fn read<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
    bytes.get(start..start + N).and_then(|bytes| bytes.try_into().ok()).unwrap_or([0; N])
}
