//! One step of backward search: from the rows of a pattern P to the rows of cP.
//!
//! The step is the rank of c in the BWT at both ends of the range. While the range is wide, each end
//! takes its own walk down a wavelet tree. Once both ends lie in one block, one walk serves both.

use tersa_bits::dispatch;
use tersa_bits::internal::Kernel;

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

    /// Takes all remaining steps, one after the other.
    #[inline(always)]
    pub(super) fn finish(&mut self, alphabet: &Alphabet<S>, bwt: &impl Bwt, kernel: impl Kernel) {
        while let Some(code) = self.next_code(alphabet) {
            self.bounds = step(bwt, kernel, code, self.bounds);
        }
    }
}

/// A step under way, with one walk for both ends of its range, or one for each.
pub(super) struct Step<B: Bwt, const WALKS: usize>([B::Rank; WALKS]);

impl<B: Bwt, const WALKS: usize> Step<B, WALKS> {
    #[inline(always)]
    pub(super) fn begin(bwt: &B, code: usize, [start, end]: [usize; 2]) -> Self {
        let mut walks =
            [bwt.begin_rank(code, [start, if WALKS == 1 { end } else { start }]); WALKS];
        if WALKS > 1 {
            walks[WALKS - 1] = bwt.begin_rank(code, [end; 2]);
        }
        Self(walks)
    }

    #[inline(always)]
    pub(super) fn prepare(&self, bwt: &B) {
        for walk in &self.0 {
            bwt.prepare_rank(walk);
        }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, bwt: &B, kernel: impl Kernel) -> bool {
        let mut is_over = true;
        for walk in &mut self.0 {
            is_over &= bwt.advance_rank(kernel, walk);
        }
        is_over
    }

    #[inline(always)]
    pub(super) fn end(&self, bwt: &B) -> [usize; 2] {
        [bwt.end_rank(&self.0[0])[0], bwt.end_rank(&self.0[WALKS - 1])[usize::from(WALKS == 1)]]
    }

    #[inline(always)]
    pub(super) fn finish(mut self, bwt: &B, kernel: impl Kernel) -> [usize; 2] {
        loop {
            self.prepare(bwt);
            if self.advance(bwt, kernel) {
                return self.end(bwt);
            }
        }
    }
}

impl<B: Bwt, const WALKS: usize> Clone for Step<B, WALKS> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: Bwt, const WALKS: usize> Copy for Step<B, WALKS> {}

/// One whole step: from the `bounds` of P to those of cP, where c has this `code`.
#[inline(always)]
pub(super) fn step<B: Bwt>(
    bwt: &B,
    kernel: impl Kernel,
    code: usize,
    bounds: [usize; 2],
) -> [usize; 2] {
    match B::share_walk(bounds) {
        true => Step::<B, 1>::begin(bwt, code, bounds).finish(bwt, kernel),
        false => Step::<B, 2>::begin(bwt, code, bounds).finish(bwt, kernel),
    }
}

/// One [`step`] for each code and its rows. Their first lines are fetched together.
#[inline(always)]
fn steps<B: Bwt>(bwt: &B, kernel: impl Kernel, steps: &mut [(usize, Rows)]) {
    for &(code, rows) in &*steps {
        // Only the prefetches are wanted.
        Step::<B, 2>::begin(bwt, code, rows.bounds());
    }
    for (code, rows) in steps {
        *rows = Rows::between(step(bwt, kernel, *code, rows.bounds()));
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

    /// See [`steps`].
    fn steps(&self, steps: &mut [(usize, Rows)]);

    /// See [`step`].
    fn step(&self, code: usize, bounds: [usize; 2]) -> [usize; 2];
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
        dispatch!(|kernel| steps(self, kernel, codes_and_rows));
    }

    fn step(&self, code: usize, bounds: [usize; 2]) -> [usize; 2] {
        dispatch!(|kernel| step(self, kernel, code, bounds))
    }
}
