//! A successor function in compressed blocks.
//!
//! Suffixes that start with one letter are in the order of their rests, so their successors rise. To
//! make one rising list of all letters' lists, Grossi and Vitter put the letter in front of each
//! successor. Only the order of letters matters, so here a letter is the number of falls before it:
//!
//! ```text
//! successor of banana#   4   0   5   6   3   1   2
//! falls so far           0   1   1   1   2   3   3
//! plus 7 for each        4   7  12  13  17  22  23
//! ```
//!
//! Each block of 128 has its first successor in full, and a code that suits its own density.

use std::ops::Range;

use tersa_bits::PackedInts;
use tersa_bits::internal::{Kernel, interpolate};
use tersa_bits::memory::prefetch;
use tersa_sa_construct::internal::Letter;
use tersa_store::{Array, Persist, Sections, Source};

use super::block::{BLOCK_LEN, Block, Code};
use super::encode::SuccessorsBuilder;

/// The codes that blocks may have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    /// Elias–Fano alone, in which any successor takes O(1) time.
    EliasFano,
    /// Also jumps, which take a scan of the block.
    Smallest,
}

#[derive(Debug, Clone)]
pub(crate) struct Successors {
    /// Every successor is below this.
    pub(super) rows: usize,
    pub(super) firsts: PackedInts,
    /// For each block, the bit at which it starts in `words`, and in the lowest six bits its code.
    pub(super) places: PackedInts,
    pub(super) words: Array<u64>,
}

/// A search for the first of `indexes` whose successor is at least `goal`. Their successors rise.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seek {
    indexes: [usize; 2],
    goal: usize,
    /// The answer is in this block or at its end, unless it is in one of the `later` ones after it.
    block: usize,
    later: usize,
}

impl Successors {
    /// Encodes `successors`, which are distinct and below `rows`, on all threads.
    pub(crate) fn new<O: Letter>(successors: &[O], rows: usize, coding: Coding) -> Self {
        let mut builder = SuccessorsBuilder::new(rows, coding);
        builder.extend(successors);
        builder.finish()
    }

    /// Starts to fetch the header of the block of `index`.
    #[inline(always)]
    pub(crate) fn prefetch_header(&self, index: usize) {
        self.firsts.prefetch(index / BLOCK_LEN);
        self.places.prefetch(index / BLOCK_LEN);
    }

    /// Reads that header, and starts to fetch the bits for `index`.
    #[inline(always)]
    pub(crate) fn prefetch_bits(&self, index: usize) {
        for bit in self.block(index / BLOCK_LEN).reach(index % BLOCK_LEN) {
            prefetch(&self.words, bit / 64);
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, kernel: impl Kernel, index: usize) -> usize {
        self.wrapped(self.unwrapped(kernel, index))
    }

    /// Replaces each of `indexes` by its successor. Those that rise within a block share its decoding.
    #[inline(always)]
    pub(crate) fn get_many(&self, kernel: impl Kernel, indexes: &mut [usize]) {
        for part in
            indexes.chunk_by_mut(|one, next| one <= next && one / BLOCK_LEN == next / BLOCK_LEN)
        {
            let number = part[0] / BLOCK_LEN;
            for index in &mut *part {
                *index %= BLOCK_LEN;
            }
            self.block(number).rises(kernel, part);
            for rise in part {
                *rise = self.wrapped(self.firsts.at(number).wrapping_add(*rise));
            }
        }
    }

    #[inline(always)]
    fn wrapped(&self, successor: usize) -> usize {
        if successor < self.rows { successor } else { successor % self.rows.max(1) }
    }

    /// About the successor at `index`, by the first ones of its block and of the next.
    #[inline(always)]
    pub(crate) fn guess(&self, index: usize) -> usize {
        let (first, next) =
            (self.firsts.at(index / BLOCK_LEN), self.firsts.at(index / BLOCK_LEN + 1));
        interpolate([first, next.max(first)], index % BLOCK_LEN, BLOCK_LEN)
    }

    /// Begins a seek, and starts to fetch its first probe.
    #[inline(always)]
    pub(crate) fn begin_seek(&self, indexes: Range<usize>, goal: usize) -> Seek {
        let block = indexes.start / BLOCK_LEN;
        let later = (indexes.end.saturating_sub(1) / BLOCK_LEN).saturating_sub(block);
        self.firsts.prefetch(block + later.div_ceil(2));
        Seek { indexes: [indexes.start, indexes.end], goal, block, later }
    }

    /// Halves the blocks of a seek. Once one is left, starts to fetch it and returns true.
    #[inline(always)]
    pub(crate) fn advance_seek(&self, seek: &mut Seek) -> bool {
        if seek.later == 0 {
            self.prefetch_bits(seek.block * BLOCK_LEN + BLOCK_LEN - 1);
            return true;
        }
        let half = seek.later.div_ceil(2);
        let is_after = self.firsts.at(seek.block + half) < seek.goal;
        seek.block += std::hint::select_unpredictable(is_after, half, 0);
        seek.later -= half;
        self.firsts.prefetch(seek.block + seek.later.div_ceil(2));
        if seek.later < 8 {
            self.places.prefetch(seek.block);
        }
        false
    }

    /// The answer of a seek that is down to one block.
    #[inline(always)]
    pub(crate) fn end_seek(&self, kernel: impl Kernel, seek: &Seek) -> usize {
        let (start, first) = (seek.block * BLOCK_LEN, self.firsts.at(seek.block));
        let inside = seek.indexes.map(|index| index.saturating_sub(start).min(BLOCK_LEN));
        // The block may begin in the list of an earlier letter.
        let falls = match inside[0] {
            0 => 0,
            _ => self.unwrapped(kernel, seek.indexes[0]) / self.rows.max(1),
        };
        let goal = seek.goal.wrapping_add(falls * self.rows).saturating_sub(first);
        start + self.block(seek.block).first_reaching(kernel, inside[0]..inside[1], goal)
    }

    /// Runs a seek from its beginning to its end.
    #[inline(always)]
    pub(crate) fn seek(&self, kernel: impl Kernel, indexes: Range<usize>, goal: usize) -> usize {
        let mut seek = self.begin_seek(indexes, goal);
        while !self.advance_seek(&mut seek) {
            // With no other seek to turn to, both probes that may follow the next are fetched.
            self.firsts.prefetch(seek.block + seek.later / 4);
            self.firsts.prefetch(seek.block + seek.later - seek.later / 4);
        }
        self.end_seek(kernel, &seek)
    }

    /// The successor at `index`, plus `rows` for each fall since the start of its block.
    #[inline(always)]
    fn unwrapped(&self, kernel: impl Kernel, index: usize) -> usize {
        let rise = self.block(index / BLOCK_LEN).rise(kernel, index % BLOCK_LEN);
        self.firsts.at(index / BLOCK_LEN).wrapping_add(rise)
    }

    #[inline(always)]
    fn block(&self, number: usize) -> Block<'_> {
        let place = self.places.at(number);
        Block { words: &self.words, start: place >> Code::BITS, code: Code::from_number(place) }
    }
}

impl Persist for Successors {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.rows]);
        sections.part("firsts", &self.firsts);
        sections.part("places", &self.places);
        sections.array("words", &self.words);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [rows] = source.numbers("shape")?;
        let (firsts, places) = (source.part("firsts")?, source.part("places")?);
        Ok(Self { rows, firsts, places, words: source.array("words")? })
    }
}
