//! Where a pattern lies among four suffixes, by one table.
//!
//! The suffixes and the pattern are read as strings of *digits* of w bits. An entry of the table
//! stands for one digit of each of the five strings, and says how many of the four suffixes' digits
//! are below the pattern's, and how many are not above it. So one read of the table compares the
//! pattern with all four suffixes. The table has 2^(5w) bytes, and w grows with the text.

use std::ops::Range;

use tersa_csa::Symbol;
use tersa_store::{Array, Sections, Source};

pub(super) const GROUP_LEN: usize = 4;
/// The suffixes and the pattern.
const STRINGS: u32 = GROUP_LEN as u32 + 1;
const MAX_WIDTH: u32 = 4;
const SECTION: &str = "block-table";

#[derive(Debug, Clone)]
pub(super) struct BlockTable {
    /// The bits of a digit.
    width: u32,
    /// The count of digits below the pattern's is in the low four bits, and the other in the high.
    entries: Array<u8>,
}

impl BlockTable {
    /// The widest table of at most 8√n bytes for a text of n = `len` symbols, or else the narrowest.
    pub(super) fn new(len: u64) -> Self {
        let width = width_for(len);
        let largest = (1 << width) - 1;
        let entry = |index: usize| {
            let (mut below, mut not_above) = (0, 0);
            for member in 1..STRINGS {
                let digit = index >> (width * member) & largest;
                below += u8::from(digit < index & largest);
                not_above += u8::from(digit <= index & largest);
            }
            not_above << 4 | below
        };
        Self { width, entries: (0..1 << (width * STRINGS)).map(entry).collect() }
    }

    /// Which of up to four sorted `suffixes` start with `pattern`. If none does, the range is empty and
    /// lies where they would be.
    pub(super) fn range_among<S: Symbol>(
        &self,
        suffixes: &[Vec<S>],
        pattern: &[S],
    ) -> Range<usize> {
        let mut range = 0..suffixes.len();
        for place in 0..pattern.len() * self.digits_per_symbol::<S>() {
            let mut index = 0;
            for member in 0..GROUP_LEN {
                // A suffix that has dropped out counts as the lowest or the highest digit.
                let digit = match suffixes.get(member) {
                    _ if member < range.start => 0,
                    Some(suffix) if member < range.end => self.digit(suffix, place),
                    _ => (1 << self.width) - 1,
                };
                index = index << self.width | digit;
            }
            let entry = usize::from(self.entries[index << self.width | self.digit(pattern, place)]);
            let start = (entry & 15).clamp(range.start, range.end);
            range = start..(entry >> 4).clamp(start, range.end);
            if range.is_empty() {
                break;
            }
        }
        range
    }

    /// A symbol has a one above its bits. So the end of a suffix, which is all zeros, is below it.
    fn digits_per_symbol<S>(&self) -> usize {
        (8 * size_of::<S>() + 1).div_ceil(self.width as usize)
    }

    fn digit<S: Symbol>(&self, string: &[S], place: usize) -> usize {
        let digits = self.digits_per_symbol::<S>();
        let Some(&symbol) = string.get(place / digits) else { return 0 };
        let bits = 1 << (8 * size_of::<S>()) | symbol.into() as usize;
        bits >> (self.width as usize * (digits - 1 - place % digits)) & ((1 << self.width) - 1)
    }

    pub(super) fn save_in<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array(SECTION, &self.entries);
    }

    /// The table for a text of `len` symbols. It depends on nothing else, so a file may leave it out.
    pub(super) fn load_from(source: &Source, len: u64) -> Result<Self, tersa_store::Error> {
        if !source.has(SECTION) {
            return Ok(Self::new(len));
        }
        let width = width_for(len);
        Ok(Self { width, entries: source.array_of_len(SECTION, 1 << (width * STRINGS))? })
    }
}

fn width_for(len: u64) -> u32 {
    ((8 * len.isqrt()).max(1).ilog2() / STRINGS).clamp(1, MAX_WIDTH)
}

#[test]
fn every_width_finds_what_comparing_the_suffixes_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    for (len, width) in [(0, 1), (1 << 14, 2), (1 << 24, 3), (1 << 34, 4), (u64::MAX, 4)] {
        let table = BlockTable::new(len);
        assert_eq!(table.entries.len(), 1 << (5 * width));
        for _ in 0..2_000 {
            let count = random.usize(..=GROUP_LEN);
            let mut string = || {
                Vec::from_iter(
                    (0..random.usize(..4)).map(|_| [0, 1, 256, u16::MAX][random.usize(..4)]),
                )
            };
            let (pattern, mut suffixes) = (string(), Vec::from_iter((0..count).map(|_| string())));
            suffixes.sort();
            let start = suffixes.iter().filter(|&suffix| *suffix < pattern).count();
            let found = suffixes.iter().filter(|suffix| suffix.starts_with(&pattern)).count();
            assert_eq!(table.range_among(&suffixes, &pattern), start..start + found);
        }
    }
}
