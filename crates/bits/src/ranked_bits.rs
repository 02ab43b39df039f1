//! Plain bits with small directories, mapped whole and safe for any content.
//!
//! The ones are counted before each cache line, in 16 bits, and before each 2^16 bits, in full. A
//! select starts from the line of every 2,048th one or zero. Together that adds 4% to the bits.

use bytemuck::{Pod, Zeroable};
use tersa_store::{Array, Persist, Sections, Source};

use crate::PackedInts;
use crate::arch::Kernel;
use crate::arch::memory::prefetch;
use crate::bit_stream::{BitWriter, low_ones};
use crate::search::partition_point;

pub(crate) const LINE_BITS: usize = 512;
const LINES_PER_GROUP: usize = 128;
const HINT_DISTANCE: usize = 2048;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u64; 8]);

/// Bits with rank in two cache lines that are read at once, and select in three.
#[derive(Debug, Clone)]
pub struct RankedBits {
    len: usize,
    /// The position after the last bit has a line too.
    lines: Array<Line>,
    /// The ones between the start of each line's group and the line.
    counts: Array<u16>,
    /// The ones before each group.
    totals: Array<usize>,
    /// The lines of the sampled zeros and of the sampled ones. Each list ends with the last line.
    hints: [PackedInts; 2],
}

impl RankedBits {
    /// Counts `bits`, in time linear in their words.
    pub fn new(bits: BitWriter) -> Self {
        let (len, words) = (bits.position(), bits.finish());
        let mut lines = vec![Line::zeroed(); len / LINE_BITS + 1];
        bytemuck::cast_slice_mut(&mut lines)[..=len / 64].copy_from_slice(&words[..=len / 64]);

        let (mut counts, mut totals, mut ones) = (Vec::new(), Vec::new(), 0);
        let mut hints: [Vec<u64>; 2] = Default::default();
        for (number, line) in lines.iter().enumerate() {
            if number % LINES_PER_GROUP == 0 {
                totals.push(ones);
            }
            counts.push((ones - totals[number / LINES_PER_GROUP]) as u16);
            ones += line.0.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            for (hints, seen) in hints.iter_mut().zip([(number + 1) * LINE_BITS - ones, ones]) {
                hints.resize(seen.div_ceil(HINT_DISTANCE), number as u64);
            }
        }
        let last = lines.len() as u64 - 1;
        let hints = hints.map(|hints| PackedInts::new(&[hints, vec![last]].concat()));
        Self { len, lines: lines.into(), counts: counts.into(), totals: totals.into(), hints }
    }

    /// The number of bits.
    #[inline(always)]
    pub fn bit_count(&self) -> usize {
        self.len
    }

    /// The bits, and zeros up to the end of a line.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        bytemuck::cast_slice(&self.lines)
    }

    /// The bit at `position`, which is a zero beyond the end.
    #[inline(always)]
    pub fn get(&self, position: usize) -> bool {
        self.words().get(position / 64).is_some_and(|word| word >> (position % 64) & 1 == 1)
    }

    /// The number of ones before `position`, which is at most the length.
    #[inline(always)]
    pub fn rank(&self, position: usize) -> usize {
        let (number, offset) = (position / LINE_BITS, (position % LINE_BITS) as u32);
        let mut count = 0;
        for (index, word) in (0..).zip(self.line(number)) {
            count += u64::from((word & low_ones(offset.saturating_sub(64 * index))).count_ones());
        }
        self.before_line(number).wrapping_add(count as usize)
    }

    /// The position of the `bit` that has `rank` others before it. There must be one.
    #[inline(always)]
    pub fn select(&self, kernel: impl Kernel, bit: bool, rank: usize) -> usize {
        let (number, rank) = self.find_line(bit, rank);
        self.select_in_line(kernel, bit, number, rank)
    }

    /// The first half of a select: the line, and the rank within it. Starts to fetch that line.
    #[inline(always)]
    pub fn find_line(&self, bit: bool, rank: usize) -> (usize, usize) {
        let before = |number: usize| match (bit, self.before_line(number)) {
            (true, ones) => ones,
            (false, ones) => (number * LINE_BITS).wrapping_sub(ones),
        };
        let hint =
            |number: usize| self.hints[usize::from(bit)].at(number).min(self.lines.len() - 1);
        let later = hint(rank / HINT_DISTANCE) + 1..hint(rank / HINT_DISTANCE + 1) + 1;
        let number = partition_point(later, |number| before(number) <= rank) - 1;
        prefetch(&self.lines, number);
        (number, rank.wrapping_sub(before(number)))
    }

    /// The second half of a select.
    #[inline(always)]
    pub fn select_in_line(
        &self,
        kernel: impl Kernel,
        bit: bool,
        line: usize,
        rank: usize,
    ) -> usize {
        let words = self.line(line).map(|word| word ^ u64::from(bit).wrapping_sub(1));
        let (mut index, mut skipped, mut seen) = (0, 0, 0);
        for word in &words[..7] {
            seen += word.count_ones() as usize;
            index += usize::from(seen <= rank);
            skipped = std::hint::select_unpredictable(seen <= rank, seen, skipped);
        }
        let (word, rank) = (words[index], rank - skipped);
        let is_there = rank < word.count_ones() as usize;
        let offset = if is_there { kernel.select_in_word(word, rank as u32) } else { 0 };
        line * LINE_BITS + 64 * index + offset as usize
    }

    /// Starts to fetch what a rank at `position` reads.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        prefetch(&self.lines, position / LINE_BITS);
        prefetch(&self.counts, position / LINE_BITS);
    }

    /// About the rank at `position` if one bit in 2^`sparseness` is a one, from data that the cache
    /// is likely to hold.
    #[inline(always)]
    pub fn estimate_rank(&self, position: usize, sparseness: u32) -> usize {
        const GROUP_BITS: usize = LINE_BITS * LINES_PER_GROUP;
        let total = self.totals.get(position / GROUP_BITS).unwrap_or(&0);
        total.wrapping_add((position % GROUP_BITS) >> sparseness)
    }

    #[inline(always)]
    pub(crate) fn before_line(&self, number: usize) -> usize {
        let total = self.totals.get(number / LINES_PER_GROUP).unwrap_or(&0);
        total.wrapping_add(self.counts.get(number).map_or(0, |&count| count.into()))
    }

    #[inline(always)]
    fn line(&self, number: usize) -> &[u64; 8] {
        self.lines.get(number).map_or(&[0; 8], |line| &line.0)
    }
}

impl Persist for RankedBits {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len]);
        sections.array("lines", &self.lines);
        sections.array("counts", &self.counts);
        sections.array("totals", &self.totals);
        sections.part("zeros", &self.hints[0]);
        sections.part("ones", &self.hints[1]);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [len] = source.numbers("shape")?;
        Ok(Self {
            len,
            lines: source.array_of_len("lines", len / LINE_BITS + 1)?,
            counts: source.array("counts")?,
            totals: source.array("totals")?,
            hints: [source.part("zeros")?, source.part("ones")?],
        })
    }
}
