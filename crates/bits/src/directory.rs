//! Running counts of marked bits, line by line: what rank and select start from.
//!
//! A *mark* is a bit that is counted: a one of a bit vector, or a leaf among parentheses. Each group
//! of 128 lines has the number of marks before it in full, and each line of 512 bits has the number
//! since the start of its group in 16 bits. For select, the line of every 2,048th mark is a *hint*,
//! and so is that of every 2,048th other bit. All this takes 4% as much as the bits.

use tersa_store::{Array, Persist, Sections, Source};

use crate::PackedInts;
use crate::arch::Kernel;
use crate::line::BEFORE;
use crate::memory::prefetch;
use crate::search::partition_point;

pub(crate) const LINE_BITS: usize = 512;
const LINES_PER_GROUP: usize = 128;
const HINT_DISTANCE: usize = 2048;

#[derive(Debug, Clone)]
pub(crate) struct Directory {
    /// The marks between the start of each line's group and the line. The end counts as a line.
    counts: Array<u16>,
    /// The marks before each group.
    totals: Array<usize>,
    /// The lines of the sampled unmarked bits and of the sampled marks. Each list ends with the last
    /// line.
    hints: [PackedInts; 2],
}

impl Directory {
    /// The directory of at least one line of marks.
    pub(crate) fn new(lines: impl Iterator<Item = [u64; 8]>) -> Self {
        let (mut counts, mut totals, mut marks) = (Vec::new(), Vec::new(), 0);
        let mut hints: [Vec<u64>; 2] = Default::default();
        for (number, line) in lines.map(Some).chain([None]).enumerate() {
            if number % LINES_PER_GROUP == 0 {
                totals.push(marks);
            }
            counts.push((marks - totals[number / LINES_PER_GROUP]) as u16);
            let Some(line) = line else { break };
            marks += ones_in(&line);
            for (hints, seen) in hints.iter_mut().zip([(number + 1) * LINE_BITS - marks, marks]) {
                hints.resize(seen.div_ceil(HINT_DISTANCE), number as u64);
            }
        }
        let last = counts.len() as u64 - 2;
        let hints = hints.map(|hints| PackedInts::new(&[hints, vec![last]].concat()));
        Self { counts: counts.into(), totals: totals.into(), hints }
    }

    /// The marks before `line`.
    #[inline(always)]
    pub(crate) fn before(&self, line: usize) -> usize {
        let total = self.totals.get(line / LINES_PER_GROUP).unwrap_or(&0);
        total.wrapping_add(self.counts.get(line).map_or(0, |&count| count.into()))
    }

    /// The marks before `position`, whose line has these `marks`.
    ///
    /// It counts half a line at most. In the first half it adds the marks before the position to the
    /// line's count. In the second half it takes those from the position on off the next line's count.
    /// `flip` is all ones there, which inverts the mask and negates the sum without a branch.
    #[inline(always)]
    pub(crate) fn rank(&self, marks: &[u64; 8], position: usize) -> usize {
        let half = position / (LINE_BITS / 2) % 2;
        let (before, flip) = (&BEFORE.0[position % (LINE_BITS / 2)], half.wrapping_neg());
        let count =
            |word: usize| (marks[4 * half + word] & (before[word] ^ flip as u64)).count_ones();
        let between = (0..4).map(count).sum::<u32>() as usize;
        self.before(position / LINE_BITS + half).wrapping_add((between ^ flip).wrapping_add(half))
    }

    /// The first half of a select of a marked or an unmarked bit: its line, and its rank within that
    /// line. Before it searches between the hints, it calls `expect` with the line that it would find
    /// if the bits were evenly spread, so that the caller can prefetch it.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        is_marked: bool,
        rank: usize,
        expect: impl Fn(usize),
    ) -> (usize, usize) {
        let before = |line: usize| match (is_marked, self.before(line)) {
            (true, marks) => marks,
            (false, marks) => (line * LINE_BITS).wrapping_sub(marks),
        };
        let hint =
            |number: usize| self.hints[usize::from(is_marked)].at(number).min(self.counts.len());
        let (first, last) = (hint(rank / HINT_DISTANCE), hint(rank / HINT_DISTANCE + 1));
        let ahead = last.saturating_sub(first) * (rank % HINT_DISTANCE);
        expect(first + (ahead + HINT_DISTANCE / 2) / HINT_DISTANCE);
        let line = partition_point(first + 1..last + 1, |line| before(line) <= rank) - 1;
        (line, rank.wrapping_sub(before(line)))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, line: usize) {
        prefetch(&self.counts, line);
    }

    /// About the marks before `position` if one bit in 2^`sparseness` is marked, from data that the
    /// cache is likely to hold.
    #[inline(always)]
    pub(crate) fn estimate(&self, position: usize, sparseness: u32) -> usize {
        const GROUP_BITS: usize = LINE_BITS * LINES_PER_GROUP;
        let total = self.totals.get(position / GROUP_BITS).unwrap_or(&0);
        total.wrapping_add((position % GROUP_BITS) >> sparseness)
    }
}

/// The ones in `line`.
#[inline(always)]
pub(crate) fn ones_in(line: &[u64; 8]) -> usize {
    line.iter().map(|word| word.count_ones() as usize).sum()
}

/// The place in `line` of the one that has `rank` others before it, or any place if there is none.
#[inline(always)]
pub(crate) fn select_in_line(kernel: impl Kernel, line: &[u64; 8], rank: usize) -> usize {
    let (mut index, mut skipped, mut seen) = (0, 0, 0);
    for word in &line[..7] {
        seen += word.count_ones() as usize;
        index += usize::from(seen <= rank);
        skipped = std::hint::select_unpredictable(seen <= rank, seen, skipped);
    }
    let (word, rank) = (line[index], rank - skipped);
    let is_there = rank < word.count_ones() as usize;
    64 * index + if is_there { kernel.select_in_word(word, rank as u32) as usize } else { 0 }
}

impl Persist for Directory {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("counts", &self.counts);
        sections.array("totals", &self.totals);
        sections.part("zeros", &self.hints[0]);
        sections.part("ones", &self.hints[1]);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let hints = [source.part("zeros")?, source.part("ones")?];
        Ok(Self { counts: source.array("counts")?, totals: source.array("totals")?, hints })
    }
}
