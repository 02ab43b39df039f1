//! Ψ as a self-index, which the kinds of Sadakane and of Grossi and Vitter share.
//!
//! Ψ leads from the row of a suffix to the row of the suffix one symbol shorter. With the row at
//! which each letter starts, it replaces the text: following Ψ from a row spells its suffix.
//!
//! ```text
//! row            0  1  2  3  4  5  6
//! first letter   #  a  a  a  b  n  n
//! Ψ              4  0  5  6  3  1  2      4 → 3 → 6 → 2 → 5 → 1 spells banana
//! ```
//!
//! A step of backward search leads from the rows of a pattern P to those of cP. These are the rows
//! that start with c and whose Ψ lies among the rows of P. Ψ rises over the rows that start with c,
//! so the step is two binary searches.

mod block;
mod branch;
mod build;
mod encode;
mod engine;
mod forward;
mod search;
mod successors;
mod two_letters;

use std::ops::Range;

use tersa_bits::internal::Kernel;
use tersa_bits::{PackedInts, partition_point};
use tersa_store::{Persist, Sections, Source};

use crate::alphabet::FIRST_SYMBOL;
pub(crate) use build::PsiBuilder;
pub(crate) use engine::{Positioner, PsiEngine};
pub(crate) use forward::Forward;
pub(crate) use successors::{Coding, Successors};
use two_letters::TwoLetters;

#[derive(Debug, Clone)]
pub(crate) struct Psi {
    len: usize,
    /// The first row of each code, and the end.
    starts: PackedInts,
    /// Ψ of all rows or, if there are two letters, of the separators' rows.
    lists: Successors,
    two_letters: Option<TwoLetters>,
}

impl Psi {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn code_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The code that the suffix in `row` starts with.
    #[inline(always)]
    pub(crate) fn first_code(&self, row: usize) -> usize {
        partition_point(1..self.starts.len() - 1, |code| self.starts.at(code) <= row) - 1
    }

    /// The rows that start with `code`.
    #[inline(always)]
    pub(crate) fn rows_of(&self, code: usize) -> Range<usize> {
        self.starts.at(code).min(self.len)..self.starts.at(code + 1).min(self.len)
    }

    /// Starts to fetch the first of the two things that a step from `row` reads.
    #[inline(always)]
    pub(crate) fn prefetch_header(&self, row: usize) {
        self.lists.prefetch_header(row);
    }

    /// Starts to fetch the second, some time later.
    #[inline(always)]
    pub(crate) fn prefetch_bits(&self, row: usize) {
        self.lists.prefetch_bits(row);
    }

    /// Guesses the successor of `row` from its header, and starts to fetch the header there. So a single walk waits for the
    /// bits of one step and the header of the next at once.
    #[inline(always)]
    pub(crate) fn prefetch_next_header(&self, row: usize) -> usize {
        let guess = self.lists.guess(row);
        self.lists.prefetch_header(guess);
        guess
    }

    #[inline(always)]
    pub(crate) fn successor(&self, kernel: impl Kernel, row: usize) -> usize {
        match &self.two_letters {
            Some(letters) if row >= self.starts.at(FIRST_SYMBOL) => {
                let is_second = row >= self.starts.at(FIRST_SYMBOL + 1);
                let start = self.starts.at(FIRST_SYMBOL + usize::from(is_second));
                letters.select(kernel, is_second, row - start)
            }
            _ => self.lists.get(kernel, row),
        }
    }

    /// Replaces each of `rows` by its successor.
    #[inline(always)]
    pub(crate) fn successor_many(&self, kernel: impl Kernel, rows: &mut [usize]) {
        if self.two_letters.is_none() {
            return self.lists.get_many(kernel, rows);
        }
        for row in rows {
            *row = self.successor(kernel, *row);
        }
    }
}

impl Persist for Psi {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("starts", &self.starts);
        sections.part("lists", &self.lists);
        if let Some(letters) = &self.two_letters {
            sections.part("two-letters", letters);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let starts: PackedInts = source.part("starts")?;
        source.require(starts.len() > FIRST_SYMBOL && starts.width() <= 48, "starts")?;
        let has_two = starts.len() == FIRST_SYMBOL + 3;
        Ok(Self {
            len: starts.at(starts.len() - 1),
            starts,
            lists: source.part("lists")?,
            two_letters: has_two.then(|| source.part("two-letters")).transpose()?,
        })
    }
}
