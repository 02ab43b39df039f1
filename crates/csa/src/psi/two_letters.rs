//! Ψ for a text of two letters, in one bit per row.
//!
//! The successors of a letter's rows are the rows that have this letter before them. With two
//! letters, the one list is the zeros of a bit vector and the other its ones. The few rows that have a
//! separator before them count as zeros, and are listed aside.

use tersa_bits::internal::{Kernel, RankedBits};
use tersa_bits::{BitWriter, EliasFano};
use tersa_store::{Persist, Sections, Source};

use crate::alphabet::FIRST_SYMBOL;

#[derive(Debug, Clone)]
pub(super) struct TwoLetters {
    /// Whether the second letter is before each row.
    is_second: RankedBits,
    /// For each row with a separator before it, the number of earlier rows with the first letter.
    firsts_before: EliasFano,
    /// Those rows.
    after_separators: EliasFano,
}

impl TwoLetters {
    /// From the code before each row.
    pub(super) fn new(codes: impl ExactSizeIterator<Item = usize>) -> Self {
        let (rows, mut bits, mut aside) = (codes.len(), BitWriter::default(), Vec::new());
        for (row, code) in codes.enumerate() {
            bits.put(u64::from(code > FIRST_SYMBOL), 1);
            if code < FIRST_SYMBOL {
                aside.push(row);
            }
        }
        let is_second = RankedBits::new(bits);
        let encode = |value: &dyn Fn(usize) -> usize| {
            let values = (0..aside.len()).map(|number| value(number) as u64);
            EliasFano::with_bound(values, rows as u64).expect("the rows rise")
        };
        let firsts_before =
            encode(&|number| aside[number] - is_second.rank(aside[number]) - number);
        let after_separators = encode(&|number| aside[number]);
        Self { is_second, firsts_before, after_separators }
    }

    /// The row that has this letter before it, and `rank` such rows before itself.
    #[inline(always)]
    pub(super) fn select(&self, kernel: impl Kernel, is_second: bool, mut rank: usize) -> usize {
        if !is_second {
            rank =
                rank.wrapping_add(count_below(&self.firsts_before, kernel, rank.wrapping_add(1)));
        }
        self.is_second.select(kernel, is_second, rank)
    }

    /// The number of rows before `row` that have this letter before them.
    #[inline(always)]
    pub(super) fn rank(&self, kernel: impl Kernel, is_second: bool, row: usize) -> usize {
        let seconds = self.is_second.rank(row);
        if is_second {
            return seconds;
        }
        row.wrapping_sub(seconds).wrapping_sub(count_below(&self.after_separators, kernel, row))
    }
}

#[inline(always)]
fn count_below(values: &EliasFano, kernel: impl Kernel, end: usize) -> usize {
    values.search(kernel, end as u64).unwrap_or_else(|position| position)
}

impl Persist for TwoLetters {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("bits", &self.is_second);
        sections.part("skips", &self.firsts_before);
        sections.part("aside", &self.after_separators);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self {
            is_second: source.part("bits")?,
            firsts_before: source.part("skips")?,
            after_separators: source.part("aside")?,
        })
    }
}
