//! Backward search: from the last symbol of a pattern to its first.
//!
//! A table takes the first steps. The range of rows then shrinks with each step. While it is wide, each of its
//! ends takes a walk; later one walk serves both, and in the end one cache line.

use tersa_bits::internal::{Chains, Kernel, SHORT_SPAN, interleave};

use super::engine::Fm;
use super::layouts::Bwt;
use crate::Rows;

/// The bounds of the rows that start with a suffix of a pattern, and the symbols before that suffix.
#[derive(Debug, Clone, Copy)]
pub(super) struct Search<'p> {
    pub(super) bounds: [usize; 2],
    pub(super) rest: &'p [u8],
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn rows(&self) -> Rows {
        Rows::between(self.bounds)
    }

    /// Takes the code for the next step, unless the search is over.
    #[inline(always)]
    fn next_code(&mut self, index: &Fm<impl Bwt>) -> Option<usize> {
        let (&symbol, rest) = self.rest.split_last().filter(|_| self.bounds[0] < self.bounds[1])?;
        self.rest = rest;
        let code = index.alphabet.code(symbol);
        if code.is_none() {
            self.bounds = [0; 2];
        }
        code
    }

    #[inline(always)]
    fn finish(&mut self, index: &Fm<impl Bwt>, kernel: impl Kernel) {
        while let Some(code) = self.next_code(index) {
            self.bounds = step(&index.bwt, kernel, code, self.bounds);
        }
    }
}

/// A step under way, with one walk for both ends of its range, or one for each.
struct Step<B: Bwt, const WALKS: usize>([B::Rank; WALKS]);

impl<B: Bwt, const WALKS: usize> Step<B, WALKS> {
    #[inline(always)]
    fn begin(bwt: &B, code: usize, [start, end]: [usize; 2]) -> Self {
        let mut walks =
            [bwt.begin_rank(code, [start, if WALKS == 1 { end } else { start }]); WALKS];
        if WALKS > 1 {
            walks[WALKS - 1] = bwt.begin_rank(code, [end; 2]);
        }
        Self(walks)
    }

    #[inline(always)]
    fn prepare(&self, bwt: &B) {
        for walk in &self.0 {
            bwt.prepare_rank(walk);
        }
    }

    #[inline(always)]
    fn advance(&mut self, bwt: &B, kernel: impl Kernel) -> bool {
        let mut is_over = true;
        for walk in &mut self.0 {
            is_over &= bwt.advance_rank(kernel, walk);
        }
        is_over
    }

    #[inline(always)]
    fn end(&self, bwt: &B) -> [usize; 2] {
        [bwt.end_rank(&self.0[0])[0], bwt.end_rank(&self.0[WALKS - 1])[usize::from(WALKS == 1)]]
    }

    #[inline(always)]
    fn finish(mut self, bwt: &B, kernel: impl Kernel) -> [usize; 2] {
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

/// The bounds of the rows that start with `code` and go on as one of the rows in `bounds`.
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
pub(super) fn steps<B: Bwt>(bwt: &B, kernel: impl Kernel, steps: &mut [(usize, Rows)]) {
    for &(code, rows) in &*steps {
        // Only the prefetches are wanted.
        Step::<B, 2>::begin(bwt, code, rows.bounds());
    }
    for (code, rows) in steps {
        *rows = Rows::between(step(bwt, kernel, *code, rows.bounds()));
    }
}

#[inline(always)]
pub(super) fn one(index: &Fm<impl Bwt>, kernel: impl Kernel, pattern: &[u8]) -> Rows {
    let mut search = index.table.enter(pattern);
    search.finish(index, kernel);
    search.rows()
}

/// The finished search of each pattern.
#[inline(always)]
pub(super) fn many<'p, B: Bwt, K: Kernel>(
    index: &Fm<B>,
    kernel: K,
    patterns: &[&'p [u8]],
) -> Vec<Search<'p>> {
    let mut searches = index.table.enter_many(patterns);
    // The searches pass through each stage together, so that the processor can predict the branches.
    interleave(&mut Searches::<B, K, 2> {
        index,
        kernel,
        searches: &mut searches,
        started: 0,
        floor: 0,
    });
    for floor in [SHORT_SPAN, 0] {
        interleave(&mut Searches::<B, K, 1> {
            index,
            kernel,
            searches: &mut searches,
            started: 0,
            floor,
        });
    }
    // A few have met the end of a block since.
    for search in &mut searches {
        search.finish(index, kernel);
    }
    searches
}

/// Takes each search as far as steps of so many walks suit it, and it has more rows than the `floor`.
struct Searches<'a, 'p, B: Bwt, K, const WALKS: usize> {
    index: &'a Fm<B>,
    kernel: K,
    searches: &'a mut [Search<'p>],
    started: usize,
    floor: usize,
}

impl<'p, B: Bwt, K: Kernel, const WALKS: usize> Searches<'_, 'p, B, K, WALKS> {
    /// Begins the next step of a search, or records how far it has come.
    #[inline(always)]
    fn begin(&mut self, number: usize, mut search: Search<'p>) -> Option<<Self as Chains>::Lane> {
        if B::share_walk(search.bounds) == (WALKS == 1)
            && search.bounds[0].wrapping_add(self.floor) < search.bounds[1]
            && let Some(code) = search.next_code(self.index)
        {
            return Some((number, search.rest, Step::begin(&self.index.bwt, code, search.bounds)));
        }
        self.searches[number] = search;
        None
    }
}

impl<'p, B: Bwt, K: Kernel, const WALKS: usize> Chains for Searches<'_, 'p, B, K, WALKS> {
    /// The number of a search, the symbols that are left, and its step.
    type Lane = (usize, &'p [u8], Step<B, WALKS>);
    const RESUMES_AT_ONCE: bool = true;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        loop {
            let &search = self.searches.get(self.started)?;
            self.started += 1;
            if let Some(lane) = self.begin(self.started - 1, search) {
                return Some(lane);
            }
        }
    }

    #[inline(always)]
    fn prepare(&self, (_, _, step): &Self::Lane) {
        step.prepare(&self.index.bwt);
    }

    #[inline(always)]
    fn advance(&mut self, (_, _, step): &mut Self::Lane) -> bool {
        step.advance(&self.index.bwt, self.kernel)
    }

    #[inline(always)]
    fn resume(&mut self, lane: &mut Self::Lane) -> bool {
        let search = Search { bounds: lane.2.end(&self.index.bwt), rest: lane.1 };
        let Some((_, rest, step)) = self.begin(lane.0, search) else { return false };
        (lane.1, lane.2) = (rest, step);
        true
    }
}
