//! A backward search under way, and a BWT that takes its steps in any layout.

use tersa_bits::dispatch;

use super::layouts::Bwt;
use crate::alphabet::Alphabet;
use crate::{Rows, Symbol};

/// A search under way: the bounds of the rows that start with a suffix of the pattern, and the
/// symbols before that suffix.
#[derive(Debug, Clone, Copy)]
pub(super) struct Search<'p, S = u8> {
    pub(super) bounds: [usize; 2],
    pub(super) rest: &'p [S],
}

impl<S: Symbol> Search<'_, S> {
    #[inline(always)]
    pub(super) fn rows(&self) -> Rows {
        Rows::between(self.bounds)
    }

    /// Whether it has rows and symbols left.
    #[inline(always)]
    pub(super) fn goes_on(&self) -> bool {
        self.bounds[0] < self.bounds[1] && !self.rest.is_empty()
    }

    /// Takes the code for the next step, unless the search is over.
    #[inline(always)]
    pub(super) fn next_code(&mut self, alphabet: &Alphabet<S>) -> Option<usize> {
        let (&symbol, rest) = self.rest.split_last().filter(|_| self.bounds[0] < self.bounds[1])?;
        self.rest = rest;
        let code = alphabet.code(symbol);
        if code.is_none() {
            self.bounds = [0; 2];
        }
        code
    }
}

/// A BWT in any layout. The tables are built through it, so that their code is compiled once.
pub(super) trait AnyBwt: Sync {
    /// The number of rows.
    fn len(&self) -> usize;

    /// The first row of each code, and the end.
    fn first_rows(&self) -> &[usize];

    /// For each of `rows`, the code before its suffix and the row of the suffix that starts with that: LF. Their reads overlap.
    fn steps_back(&self, rows: &[usize]) -> Vec<(usize, usize)>;

    /// One [step](Self::step_once) for each code and its rows. Their first lines are fetched together.
    fn steps(&self, steps: &mut [(usize, Rows)]);

    /// One step of backward search: from the `bounds` of P to those of cP, where c has this `code`.
    fn step_once(&self, code: usize, bounds: [usize; 2]) -> [usize; 2];
}

impl<B: Bwt> AnyBwt for B {
    fn len(&self) -> usize {
        self.count()
    }

    fn first_rows(&self) -> &[usize] {
        self.starts()
    }

    fn steps_back(&self, rows: &[usize]) -> Vec<(usize, usize)> {
        let mut walks = Vec::from_iter(rows.iter().map(|&row| self.begin_access(row)));
        let mut is_over = false;
        while !is_over {
            is_over = true;
            dispatch!(|kernel| for walk in &mut walks {
                self.prepare_access(walk);
                is_over &= self.advance_access(kernel, walk);
            });
        }
        walks.iter().map(|walk| self.end_access(walk)).collect()
    }

    fn steps(&self, codes_and_rows: &mut [(usize, Rows)]) {
        for &(code, rows) in &*codes_and_rows {
            for row in rows.bounds() {
                // Only the prefetches are wanted.
                self.begin_rank(code, [row; 2]);
            }
        }
        dispatch!(|kernel| for (code, rows) in codes_and_rows {
            *rows = Rows::between(self.step(kernel, *code, rows.bounds()));
        });
    }

    fn step_once(&self, code: usize, bounds: [usize; 2]) -> [usize; 2] {
        dispatch!(|kernel| self.step(kernel, code, bounds))
    }
}
