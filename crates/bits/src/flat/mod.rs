//! A sequence in which four symbols make up nearly all, as the bases do in a genome.
//!
//! Each of the four is a digit, and position p is in [line](crate::line) p / 224. So a walk is one division
//! and one read. A line that would hold any other symbol only says so, and all its symbols are kept aside,
//! in a wavelet tree. With lines of four:
//!
//! ```text
//! sequence   GATT ACNA CCGT NNNN
//! lines      2033 ---- 1123 ----
//! aside      ACNA NNNN
//! ```

mod build;
mod distinct;
mod read;

use std::ops::Range;

use tersa_store::{Array, Persist, Sections, Source};

use crate::arch::{Kernel, Portable};
use crate::line::{DIGITS_PER_LINE, Line, Place};
use crate::memory::prefetch;
use crate::ranked_bits::RankedBits;
use crate::search::partition_point;
use crate::walks::{DistinctSink, MAX_ALPHABET_LEN, Walks, load_starts};
use crate::wavelet_tree::{BlockTrees, Lines};
pub use build::FlatBuilder;

/// The counts of a line start from its group, and fit in 15 bits.
const LINES_PER_GROUP: usize = 128;
const GROUP_LEN: usize = LINES_PER_GROUP * DIGITS_PER_LINE;
/// The bit that is set in the counts of a line whose symbols are aside.
const ASIDE: u32 = 1 << 15;
/// The digit of every symbol but the four.
const RARE: u8 = 4;

/// 2.29 bits per symbol, and one cache line for a walk that meets no rare symbol.
#[derive(Debug, Clone)]
pub struct Flat {
    starts: Array<usize>,
    /// The symbol of each digit, and the digit of each symbol.
    common: [usize; 4],
    digits: Box<[u8; MAX_ALPHABET_LEN]>,
    lines: Array<Line>,
    /// The sorted position of each digit at the start of each group.
    groups: Array<[usize; 4]>,
    lines_aside: RankedBits,
    aside: BlockTrees<Lines>,
}

/// The ranks of one symbol at both ends of a range. The advance replaces the range by the range of
/// sorted positions.
#[derive(Debug, Clone, Copy)]
pub struct RankWalk {
    symbol: u32,
    span: u32,
    start: usize,
    place: Place,
}

impl Walks for Flat {
    type Rank = RankWalk;
    type Access = (usize, usize);
    const TAKES_ONE_READ: bool = true;

    #[inline(always)]
    fn starts(&self) -> &[usize] {
        &self.starts
    }

    #[inline(always)]
    fn share_walk([start, end]: [usize; 2]) -> bool {
        end.wrapping_sub(start) <= i32::MAX as usize
    }

    #[inline(always)]
    fn begin_rank(&self, symbol: usize, [start, end]: [usize; 2]) -> RankWalk {
        let (place, span) = (place_of(start), end.wrapping_sub(start) as u32);
        place.prefetch(&self.lines, span);
        RankWalk { symbol: symbol as u32, span, start, place }
    }

    #[inline(always)]
    fn advance_rank(&self, kernel: impl Kernel, walk: &mut RankWalk) -> bool {
        let RankWalk { symbol, span, start, place } = *walk;
        let digit = self.digits[symbol as usize % MAX_ALPHABET_LEN];
        let found = match self.sorted(kernel, digit.into(), place).filter(|_| digit != RARE) {
            Some((line, sorted)) if place.holds(span) => {
                Some((sorted, line.count_in_span(digit.into(), place.offset, span)))
            }
            Some((_, sorted)) => self
                .sorted(kernel, digit.into(), place.after(span))
                .map(|(_, end)| (sorted, end.wrapping_sub(sorted) as u32)),
            None => None,
        };
        (walk.start, walk.span) = match found {
            Some(found) => found,
            None => self.range_aside(symbol as usize, start, span),
        };
        true
    }

    #[inline(always)]
    fn end_rank(&self, walk: &RankWalk) -> [usize; 2] {
        [walk.start, walk.start.wrapping_add(walk.span as usize)]
    }

    #[inline(always)]
    fn begin_access(&self, position: usize) -> Self::Access {
        prefetch(&self.lines, position / DIGITS_PER_LINE);
        (0, position)
    }

    #[inline(always)]
    fn advance_access(&self, kernel: impl Kernel, walk: &mut Self::Access) -> bool {
        let (position, place) = (walk.1, place_of(walk.1));
        let digit = self.lines.get(place.line).map_or(0, |line| line.digit(place.offset));
        *walk = match self.sorted(kernel, digit, place) {
            Some((_, sorted)) => (self.common[digit as usize % 4], sorted),
            None => self.access_aside(position),
        };
        true
    }

    #[inline(always)]
    fn end_access(&self, walk: &Self::Access) -> (usize, usize) {
        *walk
    }

    #[inline(always)]
    fn distinct_many(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        self.visit_distinct(kernel, ranges, sink);
    }

    fn range_holding(&self, symbol: usize, sorted: usize) -> Range<usize> {
        let Some(digit) = self.common.iter().position(|&common| common == symbol) else {
            return 0..self.count();
        };
        let end =
            partition_point(1..self.groups.len(), |group| self.groups[group][digit] <= sorted);
        (end - 1) * GROUP_LEN..end * GROUP_LEN
    }
}

impl Flat {
    /// The line at `place` and the sorted position of `digit` there, unless that line is aside.
    #[inline(always)]
    fn sorted(&self, kernel: impl Kernel, digit: u32, place: Place) -> Option<(&Line, usize)> {
        let line = self.lines.get(place.line)?;
        let group = self.groups.get(place.line / LINES_PER_GROUP)?;
        let rank = line.rank(kernel, digit % 4, place.offset);
        (rank < ASIDE).then_some((line, group[digit as usize % 4].wrapping_add(rank as usize)))
    }

    /// The sorted start and the length of a range, if the symbol is rare or a line is aside.
    #[cold]
    #[inline(never)]
    fn range_aside(&self, symbol: usize, start: usize, span: u32) -> (usize, u32) {
        let digit = self.digits[symbol % MAX_ALPHABET_LEN];
        let [start, end] = [start, start.wrapping_add(span as usize)].map(|position| {
            match self.sorted(Portable, digit.into(), place_of(position)) {
                Some((_, sorted)) if digit != RARE => sorted,
                _ => self.sorted_aside(symbol, position),
            }
        });
        (start, end.wrapping_sub(start) as u32)
    }

    #[cold]
    #[inline(never)]
    fn sorted_aside(&self, symbol: usize, position: usize) -> usize {
        let (number, Range { start, end }) =
            (position / DIGITS_PER_LINE, self.places_aside(position));
        let digit = usize::from(self.digits[symbol % MAX_ALPHABET_LEN]);
        let group = self.groups.get(number / LINES_PER_GROUP).and_then(|group| group.get(digit));
        let base = match (group, self.lines.get(number)) {
            (Some(group), Some(line)) => group
                .wrapping_add((line.before(digit as u32) % ASIDE) as usize)
                .wrapping_sub(self.aside.rank(symbol, start)),
            _ => self.starts.get(symbol).copied().unwrap_or(0),
        };
        base.wrapping_add(self.aside.rank(symbol, end))
    }

    #[cold]
    #[inline(never)]
    fn access_aside(&self, position: usize) -> (usize, usize) {
        let (symbol, _) = self.aside.access(self.places_aside(position).end);
        (symbol, self.sorted_aside(symbol, position))
    }

    /// The places aside of the symbols before `position` in its line.
    fn places_aside(&self, position: usize) -> Range<usize> {
        let number = position / DIGITS_PER_LINE;
        let start = self.lines_aside.rank(number).wrapping_mul(DIGITS_PER_LINE);
        let len = if self.lines_aside.get(number) { position % DIGITS_PER_LINE } else { 0 };
        start..start.wrapping_add(len)
    }
}

#[inline(always)]
fn place_of(position: usize) -> Place {
    Place { line: position / DIGITS_PER_LINE, offset: (position % DIGITS_PER_LINE) as u32 }
}

fn digits_of(common: [usize; 4]) -> Box<[u8; MAX_ALPHABET_LEN]> {
    let mut digits = Box::new([RARE; MAX_ALPHABET_LEN]);
    for (digit, symbol) in (0..).zip(common) {
        digits[symbol] = digit;
    }
    digits
}

impl Persist for Flat {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("starts", &self.starts);
        sections.numbers("common", &self.common);
        sections.array("lines", &self.lines);
        sections.array("groups", &self.groups);
        sections.part("lines-aside", &self.lines_aside);
        sections.part("aside", &self.aside);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let ((starts, len), common) = (load_starts(source)?, source.numbers::<4>("common")?);
        source.require(common.iter().all(|&symbol| symbol < starts.len() - 1), "common")?;
        Ok(Self {
            starts,
            common,
            digits: digits_of(common),
            lines: source.array_of_len("lines", len / DIGITS_PER_LINE + 1)?,
            groups: source.array_of_len("groups", len / GROUP_LEN + 1)?,
            lines_aside: source.part("lines-aside")?,
            aside: source.part("aside")?,
        })
    }
}
