//! Encoding a flat sequence, a group of lines at a time.

use super::{ASIDE, Flat, GROUP_LEN, LINES_PER_GROUP, RARE, digits_of};
use crate::bit_stream::BitWriter;
use crate::line::{DIGITS_PER_LINE, Line};
use crate::memory::huge_with_capacity;
use crate::parallel;
use crate::ranked_bits::RankedBits;
use crate::walks::{MAX_ALPHABET_LEN, Walks, starts_of};
use crate::wavelet_tree::{BLOCK_LEN, BlockTreesBuilder, Lines};

/// Builds a [`Flat`] sequence from pieces of it, on all threads.
#[derive(Debug)]
pub struct FlatBuilder {
    common: [usize; 4],
    counts: [usize; 4],
    lines: Vec<Line>,
    groups: Vec<[usize; 4]>,
    lines_aside: BitWriter,
    aside: BlockTreesBuilder<Lines>,
    /// The symbols that wait for their group to fill, and those aside that wait for their block.
    waiting: Vec<u16>,
    waiting_aside: Vec<u16>,
}

#[derive(Default)]
struct EncodedGroup {
    lines: Vec<Line>,
    counts: [u16; 4],
    aside: Vec<u16>,
}

impl FlatBuilder {
    /// Starts a sequence of about `len` symbols below `alphabet_len`, with four distinct `common` ones.
    pub fn new(alphabet_len: usize, len: usize, common: [usize; 4]) -> Self {
        Self {
            common,
            counts: [0; 4],
            lines: huge_with_capacity(len / DIGITS_PER_LINE + 1),
            groups: Vec::new(),
            lines_aside: BitWriter::default(),
            aside: BlockTreesBuilder::new(alphabet_len, 0),
            waiting: Vec::new(),
            waiting_aside: Vec::new(),
        }
    }

    /// Appends `symbols`.
    pub fn extend(&mut self, symbols: &[u16]) {
        let digits = digits_of(self.common);
        for piece in symbols.chunks(16 * GROUP_LEN) {
            self.waiting.extend_from_slice(piece);
            let whole = self.waiting.chunks_exact(GROUP_LEN);
            let groups = parallel::map(whole, |group| encode(group, &digits));
            self.waiting.drain(..groups.len() * GROUP_LEN);
            for group in groups {
                self.push(group);
            }
        }
    }

    /// Completes the sequence, in time linear in the number of groups.
    pub fn finish(mut self) -> Flat {
        let digits = digits_of(self.common);
        self.push(encode(&self.waiting, &digits));
        self.aside.extend(&self.waiting_aside);
        let aside = self.aside.finish();

        let mut counts = Vec::from_iter(aside.starts().windows(2).map(|pair| pair[1] - pair[0]));
        for (&symbol, count) in self.common.iter().zip(self.counts) {
            counts[symbol] = count;
        }
        let starts = starts_of(&counts);
        let sorted = |group: &[usize; 4]| {
            std::array::from_fn(|digit| starts[self.common[digit]] + group[digit])
        };
        let groups = self.groups.iter().map(sorted).collect();
        let (lines, lines_aside) = (self.lines.into(), RankedBits::new(self.lines_aside));
        Flat { starts, common: self.common, digits, lines, groups, lines_aside, aside }
    }

    fn push(&mut self, EncodedGroup { lines, counts, aside }: EncodedGroup) {
        self.groups.push(self.counts);
        for (total, count) in self.counts.iter_mut().zip(counts) {
            *total += usize::from(count);
        }
        for line in &lines {
            self.lines_aside.put((line.before(0) >= ASIDE).into(), 1);
        }
        self.lines.extend(lines);

        self.waiting_aside.extend(aside);
        let whole = self.waiting_aside.len() / BLOCK_LEN * BLOCK_LEN;
        self.aside.extend(&self.waiting_aside[..whole]);
        self.waiting_aside.drain(..whole);
    }
}

/// A group that is not full also has a line for the position after its last symbol.
fn encode(symbols: &[u16], digit_of: &[u8; MAX_ALPHABET_LEN]) -> EncodedGroup {
    let (whole, rest) = symbols.as_chunks::<DIGITS_PER_LINE>();
    let mut group = EncodedGroup::default();
    for symbols in whole.iter().map(|line| &line[..]).chain([rest]).take(LINES_PER_GROUP) {
        let mut line = [0; DIGITS_PER_LINE];
        let digits = &mut line[..symbols.len()];
        for (digit, &symbol) in digits.iter_mut().zip(symbols) {
            *digit = digit_of[usize::from(symbol) % MAX_ALPHABET_LEN];
        }
        let mut before = group.counts;
        if digits.contains(&RARE) {
            group.aside.extend_from_slice(symbols);
            before = before.map(|count| count | ASIDE as u16);
        }
        for (wanted, count) in (0..).zip(&mut group.counts) {
            *count +=
                u16::from(digits.iter().fold(0, |sum, &digit| sum + u8::from(digit == wanted)));
        }
        group.lines.push(Line::new(&line, before));
    }
    group
}
