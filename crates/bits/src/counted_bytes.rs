//! A sequence as plain bytes, with the count of every symbol before every 256th.
//!
//! A rank starts from the nearest counts, and adds or subtracts the matches among 128 bytes. That is three cache lines, none of which
//! waits for another. It is several times as large as a wavelet tree, and ten times as fast to build and to read.

use crate::arch::Kernel;
use crate::memory::{huge_zeroed, prefetch_far, release};
use crate::parallel;
use crate::scan::Scan;

const HALF_LEN: usize = 128;
const BLOCK_LEN: usize = 2 * HALF_LEN;
/// Counts start anew with each group, and so fit in 16 bits.
const GROUP_LEN: usize = 1 << 16;
const BLOCKS_PER_GROUP: usize = GROUP_LEN / BLOCK_LEN;

/// A sequence over at most 256 symbols. It is its own builder.
#[derive(Debug)]
pub struct CountedBytes {
    len: usize,
    alphabet_len: usize,
    /// The symbols lie from `skipped` on, where a cache line starts. Zeros fill their last group, and one more.
    bytes: Vec<u8>,
    skipped: usize,
    /// For each block and symbol, its occurrences in the earlier blocks of the group.
    counts: Vec<u16>,
    /// For each group and symbol, its occurrences in the earlier groups. In the end they are sorted positions.
    groups: Vec<usize>,
}

impl CountedBytes {
    /// The largest alphabet.
    pub const MAX_ALPHABET_LEN: usize = 256;

    /// The bytes that a symbol takes.
    pub fn bytes_per_symbol(alphabet_len: usize) -> f64 {
        1.0 + (alphabet_len * size_of::<u16>()) as f64 / BLOCK_LEN as f64
    }

    /// Makes room for `len` symbols below `alphabet_len`.
    pub fn new(alphabet_len: usize, len: usize) -> Self {
        assert!(alphabet_len <= Self::MAX_ALPHABET_LEN);
        let group_count = len.div_ceil(GROUP_LEN) + 1;
        let bytes: Vec<u8> = huge_zeroed(group_count * GROUP_LEN + HALF_LEN);
        let skipped = bytes.as_ptr().align_offset(HALF_LEN).min(HALF_LEN);
        let counts = huge_zeroed(group_count * BLOCKS_PER_GROUP * alphabet_len);
        Self { len: 0, alphabet_len, bytes, skipped, counts, groups: vec![0; alphabet_len] }
    }

    /// Appends `symbols`, on all threads. The length of every piece but the last must be a multiple of 2^16.
    pub fn extend(&mut self, symbols: &[u16]) {
        assert!(self.len.is_multiple_of(GROUP_LEN), "only the last piece may end inside a group");
        let alphabet_len = self.alphabet_len;
        let bytes = self.bytes[self.skipped + self.len..].chunks_mut(GROUP_LEN);
        let counts = self.counts[self.len / BLOCK_LEN * alphabet_len..]
            .chunks_mut(BLOCKS_PER_GROUP * alphabet_len);
        let totals = parallel::map(
            symbols.chunks(GROUP_LEN).zip(bytes).zip(counts),
            |((symbols, bytes), counts)| {
                for (byte, &symbol) in bytes.iter_mut().zip(symbols) {
                    *byte = symbol as u8;
                }
                count_group(bytes, counts, alphabet_len)
            },
        );
        for totals in totals {
            let last = self.groups.len() - alphabet_len;
            for (symbol, &total) in totals[..alphabet_len].iter().enumerate() {
                self.groups.push(self.groups[last + symbol] + total as usize);
            }
        }
        self.len += symbols.len();
    }

    /// Completes the sequence, in time linear in the number of groups.
    #[must_use]
    pub fn finish(mut self) -> Self {
        let mut totals = self.groups[self.groups.len() - self.alphabet_len..].to_vec();
        // The zeros that fill the last group are no symbols. A rank that counts backward subtracts them again.
        totals[0] -= self.len.next_multiple_of(GROUP_LEN) - self.len;
        for group in self.groups.chunks_mut(self.alphabet_len) {
            let mut start = 0;
            for (before, total) in group.iter_mut().zip(&totals) {
                *before += start;
                start += total;
            }
        }
        self
    }

    /// Where the count of `symbol` that is nearest to `position` is, among those of the blocks and those of the groups.
    #[inline(always)]
    fn places(&self, symbol: u16, position: usize) -> [usize; 2] {
        [BLOCK_LEN, GROUP_LEN]
            .map(|len| (position + HALF_LEN) / len * self.alphabet_len + usize::from(symbol))
    }
}

/// Fills in the `counts` before each block of a group with these `bytes`, and gives those in all of it.
fn count_group(bytes: &[u8], counts: &mut [u16], alphabet_len: usize) -> [u32; 256] {
    // In a run of one symbol, one counter would wait for itself at every step.
    let mut counters = [[0u16; 256]; 2];
    for (block, counts) in
        bytes.as_chunks::<BLOCK_LEN>().0.iter().zip(counts.chunks_mut(alphabet_len))
    {
        for (count, (even, odd)) in counts.iter_mut().zip(counters[0].iter().zip(&counters[1])) {
            *count = even + odd;
        }
        for &[even, odd] in block.as_chunks().0 {
            counters[0][usize::from(even)] += 1;
            counters[1][usize::from(odd)] += 1;
        }
    }
    std::array::from_fn(|symbol| u32::from(counters[0][symbol]) + u32::from(counters[1][symbol]))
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
        let (halves, _) = self.bytes[self.skipped..].as_chunks::<HALF_LEN>();
        for (&position, &symbol) in positions.iter().zip(symbols) {
            prefetch_far(&self.counts, self.places(symbol, position)[0]);
        }
        for (position, &symbol) in positions.iter_mut().zip(symbols) {
            let ([block, group], half) = (self.places(symbol, *position), *position / HALF_LEN);
            let nearest = self.groups[group] + usize::from(self.counts[block]);
            let matches = kernel.match_bytes(&halves[half], symbol as u8);
            let later = (matches >> (*position % HALF_LEN)).count_ones() as usize;
            // The second half of a block counts backward from the next.
            let at_end = nearest + (1 - half % 2) * matches.count_ones() as usize;
            *position = at_end - later;
            let next = self.skipped + *position / HALF_LEN * HALF_LEN;
            prefetch_far(&self.bytes, next);
            prefetch_far(&self.bytes, next + HALF_LEN / 2);
        }
    }

    fn read(&self, start: usize, symbols: &mut [u16]) {
        for (symbol, &byte) in symbols.iter_mut().zip(&self.bytes[self.skipped + start..]) {
            *symbol = byte.into();
        }
    }

    fn release_before(&mut self, position: usize) {
        release(&mut self.bytes[..position]);
        release(&mut self.counts[..position / BLOCK_LEN * self.alphabet_len]);
    }
}
