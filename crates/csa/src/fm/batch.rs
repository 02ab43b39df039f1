//! Many backward searches, interleaved.
//!
//! As a search goes on, its range of rows shrinks, and its steps take different branches of the code:
//!
//! 1. The ends of the range lie in different blocks, so each step takes two walks.
//! 2. They lie in one block, so one walk serves both, with a rank for each end.
//! 3. At most 32 rows are left, so the second rank is one popcount in the line of the first.
//!
//! If searches at different stages took turns, the processor would mispredict those branches at almost
//! every step. So the whole batch passes through one stage before the next:
//!
//! ```text
//! for each stage:
//!     interleave the searches that are at this stage, until each has left it or has ended
//! finish, one by one, the few whose narrow range has come to straddle two blocks again
//! ```

use tersa_bits::internal::{Chains, Kernel, SHORT_SPAN, interleave};

use super::layouts::Bwt;
use super::step::{Search, Step};
use crate::alphabet::Alphabet;
use crate::{Rows, Symbol};

/// Takes all `searches` to their ends.
#[inline(always)]
pub(super) fn finish_all<S: Symbol, B: Bwt, K: Kernel>(
    alphabet: &Alphabet<S>,
    bwt: &B,
    kernel: K,
    searches: &mut [Search<'_, S>],
) {
    interleave(&mut Stage::<S, B, K, 2> { alphabet, bwt, kernel, searches, started: 0, floor: 0 });
    for floor in [SHORT_SPAN, 0] {
        interleave(&mut Stage::<S, B, K, 1> { alphabet, bwt, kernel, searches, started: 0, floor });
    }
    for search in searches {
        search.finish(alphabet, bwt, kernel);
    }
}

/// Goes on with searches that have some rows already, and most of which end within a few steps. Those steps are taken
/// in rounds, each of which drops the searches that have ended without a branch for it. Each step takes
/// so many `WALKS`.
#[inline(always)]
pub(super) fn resume_all<S: Symbol, B: Bwt, K: Kernel, const WALKS: usize>(
    alphabet: &Alphabet<S>,
    bwt: &B,
    kernel: K,
    searches: &mut [(&[S], Rows)],
) {
    const AHEAD: usize = 32;
    let row_count = bwt.count();
    let mut running = Vec::from_iter(0..searches.len());
    for (_, rows) in &mut *searches {
        *rows = rows.within(row_count);
    }
    running.retain(|&number| !searches[number].0.is_empty());
    let mut steps = [Step::<B, WALKS>::begin(bwt, 0, [0; 2]); AHEAD];
    while !running.is_empty() {
        for turn in 0..running.len() + AHEAD {
            if let Some(earlier) = turn.checked_sub(AHEAD) {
                let rows = &mut searches[running[earlier]].1;
                let [start, end] = steps[turn % AHEAD].finish(bwt, kernel);
                let start = start.min(row_count);
                *rows = Rows::unchecked(
                    start,
                    end.min(row_count).saturating_sub(start).min(rows.len() as usize),
                );
            }
            if let Some(&number) = running.get(turn) {
                let (string, rows) = &mut searches[number];
                let code = string.split_off_last().and_then(|&symbol| alphabet.code(symbol));
                if code.is_none() {
                    *rows = Rows::NONE;
                }
                steps[turn % AHEAD] = Step::begin(bwt, code.unwrap_or(0), rows.bounds());
            }
        }
        let mut kept = 0;
        for turn in 0..running.len() {
            let number = running[turn];
            let (string, rows) = searches[number];
            running[kept] = number;
            kept += usize::from(!rows.is_empty() & !string.is_empty());
        }
        running.truncate(kept);
    }
}

/// Like [`resume_all`], where a step takes so many reads that each of them should wait its turn.
#[inline(always)]
pub(super) fn resume_deep<S: Symbol>(
    alphabet: &Alphabet<S>,
    bwt: &impl Bwt,
    kernel: impl Kernel,
    searches: &mut [(&[S], Rows)],
) {
    let mut resumed = Vec::with_capacity(searches.len());
    for &(rest, rows) in &*searches {
        resumed.push(Search { bounds: rows.within(bwt.count()).bounds(), rest });
    }
    finish_all(alphabet, bwt, kernel, &mut resumed);
    for ((_, rows), search) in searches.iter_mut().zip(resumed) {
        *rows = search.rows().within(bwt.count()).first(rows.len());
    }
}

/// One stage. A search is at this stage while its steps take `WALKS` walks and it has more than
/// `floor` rows.
struct Stage<'a, 'p, S: Symbol, B, K, const WALKS: usize> {
    alphabet: &'a Alphabet<S>,
    bwt: &'a B,
    kernel: K,
    searches: &'a mut [Search<'p, S>],
    started: usize,
    floor: usize,
}

impl<'p, S: Symbol, B: Bwt, K: Kernel, const WALKS: usize> Stage<'_, 'p, S, B, K, WALKS> {
    /// Begins the next step of a search if that belongs to this stage, and else records how far the
    /// search has come.
    #[inline(always)]
    fn begin(
        &mut self,
        number: usize,
        mut search: Search<'p, S>,
    ) -> Option<<Self as Chains>::Lane> {
        if B::share_walk(search.bounds) == (WALKS == 1)
            && search.bounds[0].wrapping_add(self.floor) < search.bounds[1]
            && let Some(code) = search.next_code(self.alphabet)
        {
            return Some((number, search.rest, Step::begin(self.bwt, code, search.bounds)));
        }
        self.searches[number] = search;
        None
    }
}

impl<'p, S: Symbol, B: Bwt, K: Kernel, const WALKS: usize> Chains
    for Stage<'_, 'p, S, B, K, WALKS>
{
    /// The number of a search, the symbols that are left, and its step.
    type Lane = (usize, &'p [S], Step<B, WALKS>);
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
        step.prepare(self.bwt);
    }

    #[inline(always)]
    fn advance(&mut self, (_, _, step): &mut Self::Lane) -> bool {
        step.advance(self.bwt, self.kernel)
    }

    #[inline(always)]
    fn resume(&mut self, (number, rest, step): &mut Self::Lane) -> bool {
        let search = Search { bounds: step.end(self.bwt), rest };
        let Some((_, next_rest, next_step)) = self.begin(*number, search) else { return false };
        (*rest, *step) = (next_rest, next_step);
        true
    }
}
