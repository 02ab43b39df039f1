//! Ψ from the blocks of a suffix array.

use tersa_bits::PackedInts;
use tersa_bits::internal::huge_zeroed;
use tersa_sa_construct::internal::{Letter, Slice};

use super::{Coding, Psi, Successors, TwoLetters};
use crate::alphabet::{FIRST_SYMBOL, SEPARATOR, TERMINATOR};
use crate::transform::codes_before;

/// Deals each row to the list of the letter before it. `O` holds a row.
#[derive(Debug)]
pub(crate) struct PsiBuilder<O> {
    starts: Vec<u64>,
    /// Where each code's list goes on.
    next: Vec<usize>,
    successors: Vec<O>,
    next_row: usize,
    codes: Vec<u32>,
}

impl<O: Letter> PsiBuilder<O> {
    pub(crate) fn new<L: Letter>(letters: &[L], code_count: usize) -> Self {
        let mut starts = vec![0; code_count + 1];
        letters.iter().for_each(|letter| starts[letter.index() + SEPARATOR + 1] += 1);
        if !letters.is_empty() {
            starts[TERMINATOR + 1] += 1;
            starts[SEPARATOR + 1] -= 1;
        }
        (0..code_count).for_each(|code| starts[code + 1] += starts[code]);
        let next = starts.iter().map(|&start| start as usize).collect();
        Self {
            starts,
            next,
            successors: huge_zeroed(letters.len()),
            next_row: 0,
            codes: Vec::new(),
        }
    }

    pub(crate) fn extend<L: Letter>(&mut self, letters: &[L], block: Slice<'_>) {
        codes_before(letters, block, &mut self.codes);
        for (row, &code) in (self.next_row..).zip(&self.codes) {
            let next = &mut self.next[code as usize];
            self.successors[*next] = O::from_index(row);
            *next += 1;
        }
        self.next_row += self.codes.len();
    }

    pub(crate) fn finish(self, coding: Coding) -> Psi {
        let (len, mut listed) = (self.successors.len(), self.successors.as_slice());
        let two_letters = match self.starts[FIRST_SYMBOL..] {
            [first, second, _] => {
                listed = &listed[..first as usize];
                Some(TwoLetters::new(listed, &self.successors[second as usize..], len))
            }
            _ => None,
        };
        let lists = Successors::new(listed, len, coding);
        Psi { len, starts: PackedInts::new(&self.starts), lists, two_letters }
    }
}
