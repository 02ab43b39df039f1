//! Plain bits with a [directory](crate::directory), mapped whole and safe for any content.

use bytemuck::{Pod, Zeroable};
use tersa_store::{Array, Persist, Sections, Source};

use crate::arch::Kernel;
use crate::bit_stream::BitWriter;
use crate::directory::{Directory, LINE_BITS, select_in_line};
use crate::memory::prefetch;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u64; 8]);

/// The inside of a [`SmallBitVector`](crate::SmallBitVector), for hot loops: its methods are always
/// inlined, take the caller's kernel, and answer anything for arguments out of range.
#[derive(Debug, Clone)]
pub struct RankedBits {
    len: usize,
    /// The position after the last bit has a line too.
    lines: Array<Line>,
    directory: Directory,
}

impl RankedBits {
    /// Counts `bits`, in time linear in their words.
    pub fn new(bits: BitWriter) -> Self {
        let (len, words) = (bits.position(), bits.finish());
        let mut lines = vec![Line::zeroed(); len / LINE_BITS + 1];
        bytemuck::cast_slice_mut(&mut lines)[..=len / 64].copy_from_slice(&words[..=len / 64]);
        Self {
            len,
            directory: Directory::new(lines.iter().map(|line| line.0)),
            lines: lines.into(),
        }
    }

    /// The number of bits.
    #[inline(always)]
    pub fn bit_count(&self) -> usize {
        self.len
    }

    /// The word with this number. Beyond the end, all bits are zeros.
    #[inline(always)]
    pub fn word(&self, number: usize) -> u64 {
        self.line(number / 8)[number % 8]
    }

    /// The bit at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> bool {
        self.word(position / 64) >> (position % 64) & 1 == 1
    }

    /// The number of ones before `position`, which is at most the length.
    #[inline(always)]
    pub fn rank(&self, position: usize) -> usize {
        self.directory.rank(self.line(position / LINE_BITS), position)
    }

    /// The position of the `bit` that has `rank` others before it. There must be one.
    #[inline(always)]
    pub fn select(&self, kernel: impl Kernel, bit: bool, rank: usize) -> usize {
        let (line, rank) = self.directory.find(bit, rank, |line| prefetch(&self.lines, line));
        self.select_in_line(kernel, bit, line, rank)
    }

    /// The first half of a select: the line, and the rank within it. Starts to fetch that line.
    #[inline(always)]
    pub(crate) fn find_line(&self, bit: bool, rank: usize) -> (usize, usize) {
        let (line, rank) = self.directory.find(bit, rank, |_| ());
        prefetch(&self.lines, line);
        (line, rank)
    }

    /// The second half of a select.
    #[inline(always)]
    pub(crate) fn select_in_line(
        &self,
        kernel: impl Kernel,
        bit: bool,
        line: usize,
        rank: usize,
    ) -> usize {
        let words = self.line(line).map(|word| word ^ u64::from(bit).wrapping_sub(1));
        line * LINE_BITS + select_in_line(kernel, &words, rank)
    }

    /// Starts to fetch what a rank at `position` reads.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        prefetch(&self.lines, position / LINE_BITS);
        self.directory.prefetch(position / LINE_BITS);
    }

    /// About the rank at `position` if one bit in 2^`sparseness` is a one, without a wait for memory.
    #[inline(always)]
    pub fn estimate_rank(&self, position: usize, sparseness: u32) -> usize {
        self.directory.estimate(position, sparseness)
    }

    #[inline(always)]
    pub(crate) fn line(&self, number: usize) -> &[u64; 8] {
        self.lines.get(number).map_or(&[0; 8], |line| &line.0)
    }
}

impl Persist for RankedBits {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len]);
        sections.array("lines", &self.lines);
        self.directory.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [len] = source.numbers("shape")?;
        let lines = source.array_of_len("lines", len / LINE_BITS + 1)?;
        Ok(Self { len, lines, directory: Directory::load(source)? })
    }
}
