//! Bits in the space of their entropy.
//!
//! Each block of 63 bits is stored as its *class*, the number of its ones, and its *offset*, its
//! number among the blocks of that class. A block with few ones or few zeros has few such peers, so
//! its offset is short. With blocks of 4 bits it would be:
//!
//! ```text
//! block    0000   0010   0110   1111
//! class    0      1      2      4
//! peers    1      4      6      1
//! offset   -      01     010    -
//! ```

use bytemuck::{Pod, Zeroable};
use tersa_store::{Array, Persist, Sections, Source};

use crate::arch::Kernel;
use crate::bit_stream::{BitWriter, field, low_ones};
use crate::dispatch;
use crate::iter::{Sequence, iterable};
use crate::search::partition_point;

const BLOCK_BITS: usize = 63;
const BLOCKS_PER_RECORD: usize = 32;
const RECORD_BITS: usize = BLOCK_BITS * BLOCKS_PER_RECORD;
const RECORDS_PER_GROUP: usize = 1 << 10;
/// Up to this many ones in a block are found one by one, which is faster than bit by bit.
const SPARSE_CLASS: usize = 7;

/// `CHOOSE[k][n]` is the number of ways to pick k of n things.
static CHOOSE: [[u64; 64]; 64] = {
    let mut table = [[0; 64]; 64];
    table[0] = [1; 64];
    let mut cell = 64;
    while cell < 64 * 64 {
        let (k, n) = (cell / 64, cell % 64);
        if n > 0 {
            table[k][n] = table[k][n - 1] + table[k - 1][n - 1];
        }
        cell += 1;
    }
    table
};

/// The bits of an offset in each class.
static WIDTHS: [u8; 64] = {
    let (mut widths, mut class) = ([0; 64], 0);
    while class < 64 {
        widths[class] = (u64::BITS - (CHOOSE[class][BLOCK_BITS] - 1).leading_zeros()) as u8;
        class += 1;
    }
    widths
};

/// Half a cache line with all that a query needs about 32 blocks, but for one offset.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(32))]
struct Record {
    /// Six bits for each block.
    classes: [[u8; 6]; 4],
    /// The ones and the bits of offsets since the start of the group.
    before: [u32; 2],
}

/// m ones among n bits in lg C(n, m) + 0.13 n bits or fewer, with rank and select.
///
/// This is the structure of Raman, Raman and Rao ("Succinct indexable dictionaries", 2002), with
/// blocks that are decoded and not looked up (Navarro and Providel, 2012). The second term is the
/// o(n) of the theory, for blocks of one word. Where the ones cluster, it takes less.
///
/// ```
/// let bits: tersa_bits::RrrVector = (0..1000).map(|position| position % 100 == 7).collect();
/// assert_eq!(bits.rank_one(250), 3);
/// assert_eq!(bits.select_one(3), Some(307));
/// ```
#[derive(Debug, Clone)]
pub struct RrrVector {
    len: usize,
    ones: usize,
    /// The position after the last bit has a record too.
    records: Array<Record>,
    /// The ones and the bits of offsets before each group of records.
    groups: Array<[usize; 2]>,
    offsets: Array<u64>,
}

/// A block, and what lies before it.
#[derive(Debug, Clone, Copy)]
struct Block {
    number: usize,
    class: usize,
    ones_before: usize,
    offset_start: usize,
}

impl RrrVector {
    /// The number of bits. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of ones. O(1).
    pub fn count_ones(&self) -> usize {
        self.ones
    }

    /// The bit at `position`. Reads two cache lines, and decodes part of a block.
    pub fn get(&self, position: usize) -> Option<bool> {
        let (block, count) = (self.block(position / BLOCK_BITS), position % BLOCK_BITS + 1);
        (position < self.len).then(|| self.decode(block, count) >> (count - 1) == 1)
    }

    /// The number of ones before `position`, at the cost of [`get`](Self::get).
    pub fn rank_one(&self, position: usize) -> usize {
        let position = position.min(self.len);
        dispatch!(|_| {
            let block = self.block(position / BLOCK_BITS);
            let inside = self.decode(block, position % BLOCK_BITS).count_ones();
            block.ones_before.wrapping_add(inside as usize)
        })
    }

    /// The number of zeros before `position`, at the cost of [`get`](Self::get).
    pub fn rank_zero(&self, position: usize) -> usize {
        position.min(self.len).saturating_sub(self.rank_one(position))
    }

    /// The position of the one that has `rank` ones before it. O(lg n).
    pub fn select_one(&self, rank: usize) -> Option<usize> {
        dispatch!(|kernel| self.select(kernel, true, rank))
    }

    /// The position of the zero that has `rank` zeros before it. O(lg n).
    pub fn select_zero(&self, rank: usize) -> Option<usize> {
        dispatch!(|kernel| self.select(kernel, false, rank))
    }

    /// The 64 bits from position 64 · `number` on. They lie in two blocks.
    pub(crate) fn word(&self, number: usize) -> u64 {
        let (block, offset) = (64 * number / BLOCK_BITS, 64 * number % BLOCK_BITS);
        let [first, second] = [block, block + 1].map(|at| self.decode(self.block(at), BLOCK_BITS));
        first >> offset | second << (BLOCK_BITS - offset)
    }

    /// A binary search of the records, then of the blocks of one record, and a select in one block.
    #[inline(always)]
    fn select(&self, kernel: impl Kernel, bit: bool, rank: usize) -> Option<usize> {
        let before =
            |position: usize, ones: usize| if bit { ones } else { position.wrapping_sub(ones) };
        let is_early = |record: usize| before(record * RECORD_BITS, self.before(record)[0]) <= rank;
        let first = (partition_point(1..self.records.len(), is_early) - 1) * BLOCKS_PER_RECORD;
        let before = |block: Block| before(block.number * BLOCK_BITS, block.ones_before);
        let later = first + 1..first + BLOCKS_PER_RECORD;
        let block = self.block(partition_point(later, |at| before(self.block(at)) <= rank) - 1);

        let word =
            self.decode(block, BLOCK_BITS) ^ if bit { 0 } else { low_ones(BLOCK_BITS as u32) };
        let rank =
            rank.checked_sub(before(block)).filter(|&rank| rank < word.count_ones() as usize)?;
        let position =
            block.number * BLOCK_BITS + kernel.select_in_word(word, rank as u32) as usize;
        (position < self.len).then_some(position)
    }

    #[inline(always)]
    fn before(&self, record: usize) -> [usize; 2] {
        let group = self.groups.get(record / RECORDS_PER_GROUP).copied().unwrap_or_default();
        let inside = self.records.get(record).map_or([0; 2], |record| record.before);
        [0, 1].map(|part| group[part].wrapping_add(inside[part] as usize))
    }

    #[inline(always)]
    fn block(&self, number: usize) -> Block {
        let (record, index) = (number / BLOCKS_PER_RECORD, number % BLOCKS_PER_RECORD);
        let eights = self.records.get(record).copied().unwrap_or_default().classes;
        let eights = eights.map(|[a, b, c, d, e, f]| u64::from_le_bytes([a, b, c, d, e, f, 0, 0]));
        let (mut ones, mut bits) = (0, 0);
        // Later blocks are masked to class 0, which adds nothing. That spares a hard branch.
        for (first, eight) in (0..).step_by(8).zip(eights) {
            let earlier = eight & low_ones(6 * index.saturating_sub(first) as u32);
            for class in (0..8).map(|place| (earlier >> (6 * place)) as usize % 64) {
                (ones, bits) = (ones + class, bits + usize::from(WIDTHS[class]));
            }
        }
        let [ones_before, offset_start] = self.before(record);
        Block {
            number,
            class: (eights[index / 8] >> (index % 8 * 6)) as usize % 64,
            ones_before: ones_before.wrapping_add(ones),
            offset_start: offset_start.wrapping_add(bits),
        }
    }

    /// The first `count` bits of `block`.
    ///
    /// Blocks of one class are numbered so that, among those that agree up to some bit, the ones with
    /// a zero there come first. With k ones left for the m bits after it, those are C(m, k) blocks.
    /// So the bit is a one exactly if the offset is at least C(m, k), which is then taken off it.
    #[inline(always)]
    fn decode(&self, block: Block, count: usize) -> u64 {
        let mut offset = field(&self.offsets, block.offset_start, WIDTHS[block.class].into());
        let (mut word, mut left) = (0, block.class);
        if left <= SPARSE_CLASS {
            // The next one is at the first place after which the others can still reach the offset.
            while left > 0 {
                let after =
                    partition_point(0..BLOCK_BITS, |after| CHOOSE[left][after] <= offset) - 1;
                if BLOCK_BITS - 1 - after >= count {
                    break;
                }
                word |= 1 << (BLOCK_BITS - 1 - after);
                (offset, left) = (offset - CHOOSE[left][after], left - 1);
            }
            return word;
        }
        for place in 0..count {
            let with_zero = CHOOSE[left % 64][(BLOCK_BITS - 1 - place) % 64];
            let is_one = offset >= with_zero;
            offset =
                std::hint::select_unpredictable(is_one, offset.wrapping_sub(with_zero), offset);
            left = left.wrapping_sub(is_one.into());
            word |= u64::from(is_one) << place;
        }
        word
    }
}

fn offset_of(mut block: u64) -> u64 {
    let mut offset = 0;
    while block != 0 {
        offset +=
            CHOOSE[block.count_ones() as usize][BLOCK_BITS - 1 - block.trailing_zeros() as usize];
        block &= block - 1;
    }
    offset
}

impl Sequence for RrrVector {
    type Item = bool;
    /// The bits of the block at hand.
    type Cursor = u64;

    fn item(&self, position: usize) -> bool {
        self.get(position) == Some(true)
    }

    #[inline]
    fn next_item(&self, position: usize, block: &mut u64) -> bool {
        if position.is_multiple_of(BLOCK_BITS) {
            *block = self.decode(self.block(position / BLOCK_BITS), BLOCK_BITS);
        }
        *block >> (position % BLOCK_BITS) & 1 == 1
    }
}

iterable!(RrrVector, bool, "The bits in order. Each block is decoded once.");

impl FromIterator<bool> for RrrVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        BitWriter::from_iter(bits).into()
    }
}

impl From<BitWriter> for RrrVector {
    fn from(plain: BitWriter) -> Self {
        let (len, plain) = (plain.position(), plain.finish());
        let (mut records, mut groups) = (Vec::new(), Vec::new());
        let (mut offsets, mut ones) = (BitWriter::default(), 0);
        for number in 0..=len / RECORD_BITS {
            if number % RECORDS_PER_GROUP == 0 {
                groups.push([ones, offsets.position()]);
            }
            let [group_ones, group_bits]: [usize; 2] = groups[number / RECORDS_PER_GROUP];
            let before = [ones - group_ones, offsets.position() - group_bits].map(|sum| sum as u32);
            let mut eights = [0u64; 4];
            for index in 0..BLOCKS_PER_RECORD {
                let start = number * RECORD_BITS + index * BLOCK_BITS;
                let block = field(&plain, start, BLOCK_BITS as u32);
                let class = block.count_ones() as usize;
                eights[index / 8] |= (class as u64) << (index % 8 * 6);
                offsets.put(offset_of(block), WIDTHS[class].into());
                ones += class;
            }
            let classes = eights.map(|eight| std::array::from_fn(|byte| eight.to_le_bytes()[byte]));
            records.push(Record { classes, before });
        }
        let (records, groups, offsets) = (records.into(), groups.into(), offsets.finish().into());
        Self { len, ones, records, groups, offsets }
    }
}

impl Persist for RrrVector {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len, self.ones]);
        sections.array("records", &self.records);
        sections.array("groups", &self.groups);
        sections.array("offsets", &self.offsets);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [len, ones] = source.numbers("shape")?;
        source.require(ones <= len, "shape")?;
        let records = source.array_of_len("records", len / RECORD_BITS + 1)?;
        let (groups, offsets) = (source.array("groups")?, source.array("offsets")?);
        Ok(Self { len, ones, records, groups, offsets })
    }
}
