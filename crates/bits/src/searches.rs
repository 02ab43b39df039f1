//! Steps of backward search: from the rows of a pattern P to the rows of cP.
//!
//! The step is the rank of c in the BWT at both ends of the range. While the range is wide, each end takes its own walk down a
//! wavelet tree. Once both ends lie in one block, one walk serves both.

use crate::arch::Kernel;
use crate::interleave::{Chains, interleave};
use crate::walks::Walks;

/// A supply of backward searches, whose steps can be interleaved. Mark the methods `#[inline(always)]`.
pub trait Searches {
    /// What the supply has to remember about a search that is under way.
    type State: Copy + Default;

    /// Another search, if there is one, with the symbol and the bounds for its first step.
    fn start(&mut self) -> Option<(Self::State, usize, [usize; 2])>;

    /// Takes the `bounds` that a step has led to, and gives the symbol for the next step, unless the search is over.
    fn resume(&mut self, state: &mut Self::State, bounds: [usize; 2]) -> Option<usize>;
}

/// A step under way, with one walk for both ends of its range, or one for each.
struct Step<B: Walks, const WALKS: usize>([B::Rank; WALKS]);

impl<B: Walks, const WALKS: usize> Step<B, WALKS> {
    #[inline(always)]
    fn begin(bwt: &B, symbol: usize, [start, end]: [usize; 2]) -> Self {
        let mut walks =
            [bwt.begin_rank(symbol, [start, if WALKS == 1 { end } else { start }]); WALKS];
        if WALKS > 1 {
            walks[WALKS - 1] = bwt.begin_rank(symbol, [end; 2]);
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

impl<B: Walks, const WALKS: usize> Clone for Step<B, WALKS> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: Walks, const WALKS: usize> Copy for Step<B, WALKS> {}

/// See [`Walks::step`].
#[inline(always)]
pub(crate) fn step<B: Walks>(
    bwt: &B,
    kernel: impl Kernel,
    symbol: usize,
    bounds: [usize; 2],
) -> [usize; 2] {
    match B::share_walk(bounds) {
        true => Step::<B, 1>::begin(bwt, symbol, bounds).finish(bwt, kernel),
        false => Step::<B, 2>::begin(bwt, symbol, bounds).finish(bwt, kernel),
    }
}

/// Runs all `searches` to their ends, with so many `WALKS` for each step. One is enough if their bounds can always
/// [share a walk](Walks::share_walk).
#[inline(always)]
pub fn interleave_searches<B: Walks, K: Kernel, S: Searches, const WALKS: usize>(
    bwt: &B,
    kernel: K,
    searches: &mut S,
) {
    interleave(&mut Interleaved::<B, K, S, WALKS> { bwt, kernel, searches });
}

struct Interleaved<'a, B, K, S, const WALKS: usize> {
    bwt: &'a B,
    kernel: K,
    searches: &'a mut S,
}

impl<B: Walks, K: Kernel, S: Searches, const WALKS: usize> Chains
    for Interleaved<'_, B, K, S, WALKS>
{
    type Lane = (S::State, Step<B, WALKS>);
    const RESUMES_AT_ONCE: bool = true;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        let (state, symbol, bounds) = self.searches.start()?;
        Some((state, Step::begin(self.bwt, symbol, bounds)))
    }

    #[inline(always)]
    fn prepare(&self, (_, step): &Self::Lane) {
        step.prepare(self.bwt);
    }

    #[inline(always)]
    fn advance(&mut self, (_, step): &mut Self::Lane) -> bool {
        step.advance(self.bwt, self.kernel)
    }

    #[inline(always)]
    fn resume(&mut self, (state, step): &mut Self::Lane) -> bool {
        let bounds = step.end(self.bwt);
        let Some(symbol) = self.searches.resume(state, bounds) else { return false };
        *step = Step::begin(self.bwt, symbol, bounds);
        true
    }
}
