//! Marks in the code of Elias and Fano, one bucket at a time.
//!
//! A bucket has 32 *cells* of 32 rows. Its bits are the number of members in each cell, in unary, and then the offset of each
//! member in its cell. So its size follows from the number of its members, and its place from the members before it.
//!
//! ```text
//! members   3, 7, 70
//! bits      110 0 10 0 … 0   3 7 6
//! ```

use tersa_bits::BitWriter;
use tersa_bits::internal::{Kernel, window};
use tersa_bits::memory::prefetch;
use tersa_store::{Array, Feature, Persist, Sections, Source};

use super::bytes::{self, Bytes};
use super::counts::{Counts, CountsBuilder};

const CELLS: usize = 32;
const OFFSET_BITS: usize = 5;
const CELL_LEN: usize = 1 << OFFSET_BITS;
pub(super) const BUCKET_LEN: usize = CELLS * CELL_LEN;
/// So many offsets are compared at once. `LOWEST_BITS` has the lowest bit of each.
const OFFSETS_PER_WORD: usize = 12;
const LOWEST_BITS: u64 = ((1 << (OFFSETS_PER_WORD * OFFSET_BITS)) - 1) / (CELL_LEN as u64 - 1);

#[derive(Debug, Clone)]
pub(crate) struct Unary {
    pub(super) counts: Counts<BUCKET_LEN>,
    words: Array<u64>,
}

impl Unary {
    /// The same set of rows below `len` as `marks`.
    pub(crate) fn new(marks: &Bytes, len: usize) -> Self {
        let (mut counts, mut bits) = (CountsBuilder::with_capacity(len), BitWriter::default());
        let (mut members, mut count) = (Vec::new(), 0);
        for start in (0..=len).step_by(BUCKET_LEN) {
            members.clear();
            for part in (start..start + BUCKET_LEN).step_by(bytes::BUCKET_LEN) {
                marks.for_each_in_bucket(part, |_, member| members.push(member - start));
            }
            counts.reach(start, count);
            count += members.len();

            let mut cell_counts = [0; CELLS];
            for member in &members {
                cell_counts[member / CELL_LEN] += 1;
            }
            for cell_count in cell_counts {
                bits.put((1 << cell_count) - 1, cell_count + 1);
            }
            for &member in &members {
                bits.put(member as u64, OFFSET_BITS as u32);
            }
        }
        Self { counts: counts.finish(len, count), words: bits.finish().into() }
    }

    #[inline(always)]
    pub(super) fn rank_if_member(&self, kernel: impl Kernel, row: usize) -> Option<usize> {
        let ranks = self.counts.ranks(row)?;
        let (start, cell) = (first_bit(row, ranks.start), row % BUCKET_LEN / CELL_LEN);

        // The ones of the cell come after as many zeros as there are cells before it. The first cell gets a zero to come after.
        let (mut zeros, mut skipped_bits, mut rank) =
            (!window(&self.words, start) << 1 | 1, 0, cell as u32);
        while zeros.count_ones() <= rank {
            (rank, skipped_bits) = (rank - zeros.count_ones(), skipped_bits + 64);
            if skipped_bits > CELLS + ranks.len() {
                return None;
            }
            zeros = !window(&self.words, start + skipped_bits - 1);
        }
        let first_one = skipped_bits + kernel.select_in_word(zeros, rank) as usize;
        let mut members = first_one - cell
            ..first_one - cell + window(&self.words, start + first_one).trailing_ones() as usize;

        // Subtracting one from each field borrows first at the lowest field that is zero.
        loop {
            let offsets =
                window(&self.words, start + CELLS + ranks.len() + members.start * OFFSET_BITS);
            let differences = offsets ^ (LOWEST_BITS * (row % CELL_LEN) as u64);
            let borrows = differences.wrapping_sub(LOWEST_BITS)
                & !differences
                & LOWEST_BITS << (OFFSET_BITS - 1);
            let found = borrows.trailing_zeros() as usize / OFFSET_BITS;
            if found < members.len().min(OFFSETS_PER_WORD) {
                return Some(ranks.start + members.start + found);
            } else if members.len() <= OFFSETS_PER_WORD {
                return None;
            }
            members.start += OFFSETS_PER_WORD;
        }
    }

    /// Calls `visit` with the rank and the row of each member in the bucket that starts at `start`.
    pub(super) fn for_each_in_bucket(&self, start: usize, mut visit: impl FnMut(usize, usize)) {
        let ranks = self.counts.ranks(start).unwrap_or_default();
        let (mut next_bit, mut cell) = (first_bit(start, ranks.start), 0);
        let first_offset = next_bit + CELLS + ranks.len();
        for (number, rank) in ranks.enumerate() {
            let zeros = window(&self.words, next_bit).trailing_zeros() as usize;
            (next_bit, cell) = (next_bit + zeros + 1, cell + zeros);
            let offset =
                window(&self.words, first_offset + number * OFFSET_BITS) as usize % CELL_LEN;
            visit(rank, start + cell * CELL_LEN + offset);
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_bucket(&self, row: usize) {
        if let Some(ranks) = self.counts.ranks(row) {
            prefetch(&self.words, first_bit(row, ranks.start) / 64);
            prefetch(&self.words, first_bit(row, ranks.end) / 64 + 1);
        }
    }
}

/// Where the bucket of `row` starts, if it has `rank` members before it.
#[inline(always)]
fn first_bit(row: usize, rank: usize) -> usize {
    row / BUCKET_LEN * CELLS + rank * (1 + OFFSET_BITS)
}

impl Persist for Unary {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::CompactFmIndex);
        sections.array("words", &self.words);
        self.counts.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { words: source.array("words")?, counts: Counts::load(source)? })
    }
}
