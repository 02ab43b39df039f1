//! Many backward searches, interleaved.
//!
//! While a range of rows is wide, its ends lie in different blocks, and each takes its own walk. If such searches took turns with
//! others, the processor would mispredict that at almost every step. So the whole batch passes through one stage before the next:
//!
//! ```text
//! while many searches go on:
//!     interleave those whose steps take two walks, until each has ended or takes one
//!     interleave those whose steps take one walk, until each has ended or straddles two blocks again
//! ```

use tersa_bits::internal::{Kernel, Searches, interleave_searches};

use super::layouts::Bwt;
use super::search::Search;
use crate::Symbol;
use crate::alphabet::Alphabet;

/// A pass over the batch pays while more than one search in so many goes on.
const SEARCHES_PER_STRAGGLER: usize = 256;

/// Takes all `searches` to their ends, except for a few that are faster one by one.
#[inline(always)]
pub(super) fn finish_most<S: Symbol, B: Bwt>(
    alphabet: &Alphabet<S>,
    bwt: &B,
    kernel: impl Kernel,
    searches: &mut [Search<'_, S>],
) {
    let most_stragglers = 1 + searches.len() / SEARCHES_PER_STRAGGLER;
    while searches.iter().filter(|search| search.goes_on()).count() > most_stragglers {
        // If one walk serves even the widest range, no search needs the first stage.
        if !B::share_walk([0, usize::MAX]) {
            let takes = |bounds| !B::share_walk(bounds);
            let mut wide = Stage { alphabet, searches, started: 0, takes };
            interleave_searches::<_, _, _, 2>(bwt, kernel, &mut wide);
        }
        bwt.run_searches(
            kernel,
            &mut Stage { alphabet, searches, started: 0, takes: B::share_walk },
        );
    }
}

/// The searches of a batch, each for as long as the stage `takes` its bounds.
struct Stage<'a, 'p, S: Symbol, F> {
    alphabet: &'a Alphabet<S>,
    searches: &'a mut [Search<'p, S>],
    started: usize,
    takes: F,
}

impl<'p, S: Symbol, F: Fn([usize; 2]) -> bool> Searches for Stage<'_, 'p, S, F> {
    /// The number of a search, and the symbols that are left.
    type State = (usize, &'p [S]);

    #[inline(always)]
    fn start(&mut self) -> Option<(Self::State, usize, [usize; 2])> {
        loop {
            let (number, search) = (self.started, self.searches.get_mut(self.started)?);
            self.started += 1;
            if (self.takes)(search.bounds)
                && let Some(code) = search.next_code(self.alphabet)
            {
                return Some(((number, search.rest), code, search.bounds));
            }
        }
    }

    #[inline(always)]
    fn resume(&mut self, (number, rest): &mut Self::State, bounds: [usize; 2]) -> Option<usize> {
        let mut search = Search { bounds, rest };
        if (self.takes)(bounds)
            && let Some(code) = search.next_code(self.alphabet)
        {
            *rest = search.rest;
            return Some(code);
        }
        self.searches[*number] = search;
        None
    }
}
