//! A sequence as plain bytes, with the count of every symbol in the middle of each block of 256.
//!
//! ```text
//! block    | 128 symbols | the count of each symbol up to here | 128 symbols |
//! ```
//!
//! A rank starts from those counts, and adds or subtracts the matches in one half. That is three cache lines close together, none of
//! which waits for another. It is several times as large as a wavelet tree, and ten times as fast to build and to read.

use crate::arch::Kernel;
use crate::memory::{huge_zeroed, prefetch_far, release};
use crate::parallel;
use crate::scan::Scan;

const LINE_BYTES: usize = 64;
const HALF_LEN: usize = 128;
const BLOCK_LEN: usize = 2 * HALF_LEN;
/// Counts start anew with each group, and so fit in 16 bits.
const GROUP_LEN: usize = 1 << 16;
const BLOCKS_PER_GROUP: usize = GROUP_LEN / BLOCK_LEN;
/// So many halves are counted in turn. In a run of one symbol, a single counter would wait for itself at every step.
const HALVES_AT_ONCE: usize = 8;

/// A sequence over at most 256 symbols. It is its own builder.
#[derive(Debug)]
pub struct CountedBytes {
    len: usize,
    alphabet_len: usize,
    /// The size of a block, which is a whole number of cache lines.
    block_bytes: usize,
    /// The blocks lie from `skipped` on, where a cache line starts. Zeros fill their last group.
    bytes: Vec<u8>,
    skipped: usize,
    /// For each group and symbol, its occurrences in the earlier groups. In the end they are sorted positions.
    groups: Vec<usize>,
}

impl CountedBytes {
    /// The largest alphabet.
    pub const MAX_ALPHABET_LEN: usize = 256;

    /// The bytes that a symbol takes.
    pub fn bytes_per_symbol(alphabet_len: usize) -> f64 {
        block_bytes(alphabet_len) as f64 / BLOCK_LEN as f64
    }

    /// Makes room for `len` symbols below `alphabet_len`.
    pub fn new(alphabet_len: usize, len: usize) -> Self {
        assert!(alphabet_len <= Self::MAX_ALPHABET_LEN);
        let (block_bytes, group_count) = (block_bytes(alphabet_len), len / GROUP_LEN + 1);
        let bytes: Vec<u8> = huge_zeroed(group_count * BLOCKS_PER_GROUP * block_bytes + LINE_BYTES);
        let skipped = bytes.as_ptr().align_offset(LINE_BYTES).min(LINE_BYTES);
        Self { len: 0, alphabet_len, block_bytes, bytes, skipped, groups: vec![0; alphabet_len] }
    }

    /// Appends `symbols`, on all threads. The length of every piece but the last must be a multiple of 2^16.
    pub fn extend(&mut self, symbols: &[u16]) {
        assert!(self.len.is_multiple_of(GROUP_LEN), "only the last piece may end inside a group");
        self.add_groups(symbols.chunks(GROUP_LEN));
        self.len += symbols.len();
    }

    /// Completes the sequence, in time linear in the number of groups.
    #[must_use]
    pub fn finish(mut self) -> Self {
        // The position after the last symbol needs a group too.
        if self.len.is_multiple_of(GROUP_LEN) {
            self.add_groups([&[][..]].into_iter());
        }
        let mut totals = self.groups.split_off(self.groups.len() - self.alphabet_len);
        // The zeros that fill the last group are no symbols. A rank that counts backward subtracts them again.
        totals[0] -= GROUP_LEN - self.len % GROUP_LEN;
        for group in self.groups.chunks_mut(self.alphabet_len) {
            let mut start = 0;
            for (before, total) in group.iter_mut().zip(&totals) {
                *before += start;
                start += total;
            }
        }
        self
    }

    fn add_groups<'a>(&mut self, groups: impl Iterator<Item = &'a [u16]>) {
        let (start, block_bytes) = (self.block_of(self.len), self.block_bytes);
        let places = self.bytes[start..].chunks_mut(BLOCKS_PER_GROUP * block_bytes);
        let totals = parallel::map(groups.zip(places), |(symbols, blocks)| {
            fill_group(symbols, blocks, block_bytes)
        });
        for totals in totals {
            let last = self.groups.len() - self.alphabet_len;
            for (symbol, &total) in totals[..self.alphabet_len].iter().enumerate() {
                self.groups.push(self.groups[last + symbol] + total as usize);
            }
        }
    }

    /// Where the block of `position` starts among the bytes.
    #[inline(always)]
    fn block_of(&self, position: usize) -> usize {
        self.skipped + position / BLOCK_LEN * self.block_bytes
    }

    /// Where the half of `position` starts.
    #[inline(always)]
    fn half_of(&self, position: usize) -> usize {
        self.block_of(position) + position / HALF_LEN % 2 * (self.block_bytes - HALF_LEN)
    }

    /// Where the count of `symbol` in the block of `position` starts.
    #[inline(always)]
    fn count_of(&self, symbol: u16, position: usize) -> usize {
        self.block_of(position) + HALF_LEN + size_of::<u16>() * usize::from(symbol)
    }
}

fn block_bytes(alphabet_len: usize) -> usize {
    BLOCK_LEN + (alphabet_len * size_of::<u16>()).next_multiple_of(LINE_BYTES)
}

/// Writes the `blocks` of a group with these `symbols`, and gives the count of each symbol in all of it.
fn fill_group(symbols: &[u16], blocks: &mut [u8], block_bytes: usize) -> [u32; 256] {
    let count_len = (block_bytes - BLOCK_LEN) / size_of::<u16>();
    let (mut batches, mut totals) = (symbols.chunks(HALVES_AT_ONCE * HALF_LEN), [0u32; 256]);
    for blocks in blocks.chunks_mut(HALVES_AT_ONCE / 2 * block_bytes) {
        let mut halves = [[0u8; HALF_LEN]; HALVES_AT_ONCE];
        let batch = batches.next().unwrap_or_default();
        for (byte, &symbol) in halves.as_flattened_mut().iter_mut().zip(batch) {
            *byte = symbol as u8;
        }
        let mut histograms = [[0u8; 256]; HALVES_AT_ONCE];
        for offset in 0..HALF_LEN {
            for (histogram, half) in histograms.iter_mut().zip(&halves) {
                histogram[usize::from(half[offset])] += 1;
            }
        }
        for (number, block) in blocks.chunks_mut(block_bytes).enumerate() {
            let (first, rest) = block.split_at_mut(HALF_LEN);
            let (counts, second) = rest.split_at_mut(rest.len() - HALF_LEN);
            first.copy_from_slice(&halves[2 * number]);
            second.copy_from_slice(&halves[2 * number + 1]);
            let counts = &mut counts.as_chunks_mut().0[..count_len];
            for symbol in 0..count_len.min(256) {
                let up_to_middle = totals[symbol] + u32::from(histograms[2 * number][symbol]);
                counts[symbol] = (up_to_middle as u16).to_le_bytes();
                totals[symbol] = up_to_middle + u32::from(histograms[2 * number + 1][symbol]);
            }
        }
    }
    totals
}

impl Scan for CountedBytes {
    fn symbol_count(&self) -> usize {
        self.len
    }

    fn bytes_to_rebuild(&self) -> u64 {
        (Self::bytes_per_symbol(self.alphabet_len) * self.len as f64) as u64
    }

    fn scan_cost(&self) -> usize {
        self.len / 4
    }

    #[inline(always)]
    fn step_all(&self, kernel: impl Kernel, symbols: &[u16], positions: &mut [usize]) {
        let group_of = |symbol: u16, position: usize| {
            position / GROUP_LEN * self.alphabet_len + usize::from(symbol)
        };
        for (&position, &symbol) in positions.iter().zip(symbols) {
            prefetch_far(&self.bytes, self.count_of(symbol, position));
            prefetch_far(&self.groups, group_of(symbol, position));
        }
        for (position, &symbol) in positions.iter_mut().zip(symbols) {
            let count = self.bytes[self.count_of(symbol, *position)..].as_chunks().0[0];
            let in_middle =
                self.groups[group_of(symbol, *position)] + usize::from(u16::from_le_bytes(count));
            let half = &self.bytes[self.half_of(*position)..].as_chunks().0[0];
            let matches = kernel.match_bytes(half, symbol as u8);
            let at_end = in_middle + *position / HALF_LEN % 2 * matches.count_ones() as usize;
            *position = at_end - (matches >> (*position % HALF_LEN)).count_ones() as usize;

            let next = self.half_of(*position);
            prefetch_far(&self.bytes, next);
            prefetch_far(&self.bytes, next + LINE_BYTES);
        }
    }

    fn read(&self, mut start: usize, mut symbols: &mut [u16]) {
        while !symbols.is_empty() {
            let bytes = &self.bytes[self.half_of(start)..][start % HALF_LEN..HALF_LEN];
            let (piece, rest) = symbols.split_at_mut(symbols.len().min(bytes.len()));
            for (symbol, &byte) in piece.iter_mut().zip(bytes) {
                *symbol = byte.into();
            }
            (start, symbols) = (start + piece.len(), rest);
        }
    }

    fn release_before(&mut self, position: usize) {
        let end = self.block_of(position);
        release(&mut self.bytes[..end]);
    }
}
