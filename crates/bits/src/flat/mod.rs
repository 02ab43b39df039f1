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
mod steps;

use std::ops::Range;

use tersa_store::{Array, Persist, Sections, Source};

use crate::arch::{Kernel, Portable};
use crate::line::{DIGITS_PER_LINE, Line, Place, prefetch_around, sort_by_digit};
use crate::memory::prefetch;
use crate::ranked_bits::RankedBits;
use crate::search::partition_point;
use crate::searches::Searches;
use crate::walks::{
    DistinctSink, GUESS_RADIUS, MAX_ALPHABET_LEN, MAX_GUESSES, Walks, interpolate, load_starts,
};
use crate::wavelet_tree::{BlockTrees, Lines};
pub use build::FlatBuilder;
use steps::Step;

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

impl Walks for Flat {
    /// A step, and then its result.
    type Rank = (Step, [usize; 2]);
    type Access = (usize, usize);
    const TAKES_ONE_READ: bool = true;
    const GUESSES: bool = true;

    #[inline(always)]
    fn starts(&self) -> &[usize] {
        &self.starts
    }

    #[inline(always)]
    fn share_walk(_: [usize; 2]) -> bool {
        true
    }

    #[inline(always)]
    fn begin_rank(&self, symbol: usize, bounds: [usize; 2]) -> Self::Rank {
        (Step::begin(&self.lines, symbol, bounds), bounds)
    }

    #[inline(always)]
    fn advance_rank(&self, kernel: impl Kernel, (step, bounds): &mut Self::Rank) -> bool {
        *bounds = self.take_step(kernel, (&self.lines, &self.groups), step);
        true
    }

    #[inline(always)]
    fn end_rank(&self, walk: &Self::Rank) -> [usize; 2] {
        walk.1
    }

    #[inline(always)]
    fn run_searches(&self, kernel: impl Kernel, searches: &mut impl Searches) {
        self.search_in_lanes(kernel, searches);
    }

    #[inline(always)]
    fn prefetch_search(
        &self,
        _: impl Kernel,
        symbols: &[usize],
        mut position: usize,
    ) -> [usize; MAX_GUESSES] {
        let mut guesses = [0; MAX_GUESSES];
        for (guess, &symbol) in guesses.iter_mut().zip(symbols) {
            *guess = position;
            prefetch_around(&self.lines, position / DIGITS_PER_LINE, GUESS_RADIUS);
            let digit = usize::from(self.digits[symbol % MAX_ALPHABET_LEN]) % 4;
            let groups = self.groups.get(position / GROUP_LEN..).and_then(<[_]>::first_chunk);
            let Some([this, next]) = groups else { break };
            position = interpolate([this[digit], next[digit]], position % GROUP_LEN, GROUP_LEN);
        }
        guesses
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
            Some(sorted) => (self.common[digit as usize % 4], sorted),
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

    #[inline(always)]
    fn sort_by_symbol(
        &self,
        kernel: impl Kernel,
        start: usize,
        [items, spare]: [&mut [u32]; 2],
        visit: &mut impl FnMut(usize, Range<usize>),
    ) -> bool {
        let (place, digits) = (place_of(start), [0, 1, 2, 3]);
        let Some((_, starts)) = self.all_sorted(kernel, place, digits) else { return false };
        let end = start.wrapping_add(items.len());
        let Some(counts) = self.counts_up_to(kernel, [start, end], starts, digits) else {
            return false;
        };
        sort_by_digit(&self.lines, place, counts, items, spare);
        let mut first = 0;
        for digit in digits {
            visit(starts[digit], first..first + counts[digit]);
            first += counts[digit];
        }
        true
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
    /// The sorted position of `digit` at `place`, unless that line is aside.
    #[inline(always)]
    fn sorted(&self, kernel: impl Kernel, digit: u32, place: Place) -> Option<usize> {
        let line = self.lines.get(place.line)?;
        let group = self.groups.get(place.line / LINES_PER_GROUP)?;
        let rank = line.rank(kernel, digit % 4, place.offset);
        (rank < ASIDE).then_some(group[digit as usize % 4].wrapping_add(rank as usize))
    }

    /// The sorted positions at both ends of any range.
    #[cold]
    #[inline(never)]
    fn range_aside(&self, symbol: usize, start: usize, end: usize) -> (usize, usize) {
        let digit = self.digits[symbol % MAX_ALPHABET_LEN];
        let sorted = |position| match self.sorted(Portable, digit.into(), place_of(position)) {
            Some(sorted) if digit != RARE => sorted,
            _ => self.sorted_aside(symbol, position),
        };
        (sorted(start), sorted(end))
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
