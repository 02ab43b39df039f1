//! The longest match at every position of a query, from right to left.
//!
//! To get the match at one position from the match at the next, put one more symbol in front: a step
//! of backward search. If that does not occur, shorten the match at its end and try again. Shortening is
//! a move to the parent in the suffix tree, which the LCP array gives (Ohlebusch, Gog and Kügel, 2010).
//!
//! To use batches and threads, the query is cut into lanes that are scanned side by side. A match that
//! reaches the end of its lane may go on beyond it, so the lane leaves such positions out. In a second
//! round, the lane to its right, which knows the whole match, goes on through them.

use std::ops::Range;

use tersa_bits::internal::thread_count;
use tersa_bits::parallel;
use tersa_csa::{Csa, Row, Rows};

use super::Matcher;

const LANES_PER_TASK: usize = 32;
const MIN_LANE_LEN: usize = 256;

/// The longest match at `start`.
#[derive(Debug, Clone)]
pub(super) struct Longest {
    pub(super) start: usize,
    pub(super) len: usize,
    pub(super) rows: Range<usize>,
    /// Whether it also occurs with the query's previous symbol in front.
    pub(super) extends: bool,
}

#[derive(Debug, Clone)]
struct Lane {
    at: Longest,
    /// The last start to visit.
    stop: usize,
    /// A match that ends here may be longer than it seems.
    horizon: Option<usize>,
    /// One more than the first start that was visited.
    visited_below: Option<usize>,
    /// Whether the match has just moved to its start, which is then still to be visited.
    is_fresh: bool,
}

/// One query, and what to do at each of its positions.
pub(super) struct Scan<'a, C: Csa, V> {
    pub(super) matcher: &'a Matcher<C>,
    pub(super) query: &'a [C::Symbol],
    pub(super) can_match: fn(C::Symbol) -> bool,
    pub(super) visit: V,
}

impl<C: Csa, V> Scan<'_, C, V> {
    /// Visits each start once, in no order, and gathers what the visits push.
    pub(super) fn run<T: Send>(&self) -> Vec<T>
    where
        V: Fn(&Longest, &mut Vec<T>) + Sync,
    {
        let len = self.query.len();
        let lane_len = len.div_ceil(4 * LANES_PER_TASK * thread_count()).max(MIN_LANE_LEN);
        let lane = |stop: usize| {
            let end = len.min(stop + lane_len);
            let horizon = (end < len).then_some(end);
            Lane { at: self.nothing(end), stop, horizon, visited_below: None, is_fresh: false }
        };
        let mut lanes: Vec<Lane> = (0..len).step_by(lane_len).map(lane).collect();
        let mut found = self.run_lanes(&mut lanes);

        let (mut rest, mut stop) = (Vec::new(), 0);
        for lane in lanes {
            let Some(visited_below) = lane.visited_below else { continue };
            if stop < lane.stop {
                rest.push(Lane { stop, horizon: None, ..lane });
            }
            stop = visited_below;
        }
        found.extend(self.run_lanes(&mut rest));
        found
    }

    fn run_lanes<T: Send>(&self, lanes: &mut [Lane]) -> Vec<T>
    where
        V: Fn(&Longest, &mut Vec<T>) + Sync,
    {
        let task = |lanes: &mut [Lane]| {
            let (mut live, mut found) = (lanes.iter_mut().collect::<Vec<_>>(), Vec::new());
            let mut steps = Vec::new();
            while !live.is_empty() {
                steps.clear();
                steps.extend(live.iter().map(|lane| self.next_step(&lane.at)));
                self.matcher.index.prepend_many(&mut steps);
                #[cfg(test)]
                tests::STEPS.fetch_add(steps.len(), std::sync::atomic::Ordering::Relaxed);
                let mut longer = steps.iter().map(|step| step.1);
                live.retain_mut(|lane| {
                    self.advance(lane, longer.next().unwrap_or_default(), &mut found)
                });
            }
            found
        };
        let mut found = Vec::new();
        for more in parallel::map(lanes.chunks_mut(LANES_PER_TASK), task) {
            found.extend(more);
        }
        found
    }

    #[inline(always)]
    fn next_step(&self, at: &Longest) -> (C::Symbol, Rows) {
        self.matcher.array.0.minima.prefetch(at.rows.start);
        match self.symbol_before(at.start) {
            Some(symbol) => (symbol, Rows::new(Row(at.rows.start as u64), Row(at.rows.end as u64))),
            None => (self.query[0], Rows::default()),
        }
    }

    /// Takes the outcome of a lane's step. Returns whether the lane goes on.
    #[inline(always)]
    fn advance<T>(&self, lane: &mut Lane, longer: Rows, found: &mut Vec<T>) -> bool
    where
        V: Fn(&Longest, &mut Vec<T>),
    {
        let at = &mut lane.at;
        if std::mem::take(&mut lane.is_fresh) && lane.horizon != Some(at.start + at.len) {
            at.extends = !longer.is_empty();
            lane.visited_below.get_or_insert(at.start + 1);
            (self.visit)(at, found);
        }
        if at.start == lane.stop {
            return false;
        }
        if !longer.is_empty() {
            let rows = longer.start().0 as usize..longer.end().0 as usize;
            (at.start, at.len, at.rows, lane.is_fresh) = (at.start - 1, at.len + 1, rows, true);
        } else if at.len == 0 || self.symbol_before(at.start).is_none() {
            (*at, lane.is_fresh) = (self.nothing(at.start - 1), true);
        } else {
            let minima = &self.matcher.array.0.minima;
            // The parent is shallower than the match. Saying so keeps damaged arrays from stalling.
            let parent_depth = minima.lcp(at.rows.start).max(minima.lcp(at.rows.end));
            *at = match parent_depth.min(at.len - 1) {
                0 => self.nothing(at.start),
                len => Longest { len, rows: minima.widen(at.rows.clone(), len), ..*at },
            };
        }
        true
    }

    #[inline(always)]
    fn symbol_before(&self, start: usize) -> Option<C::Symbol> {
        self.query.get(start.wrapping_sub(1)).copied().filter(|&symbol| (self.can_match)(symbol))
    }

    fn nothing(&self, start: usize) -> Longest {
        Longest { start, len: 0, rows: 0..self.matcher.array.0.len(), extends: false }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use tersa_csa::{FmIndex, Options};

    use super::*;
    use crate::EnhancedSuffixArray;

    pub(super) static STEPS: AtomicUsize = AtomicUsize::new(0);

    #[test]
    fn a_query_takes_at_most_four_steps_for_each_symbol() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut noise = || (0..20_000).map(|_| random.u8(b'a'..b'c')).collect::<Vec<u8>>();
        let (run, copied) = (vec![b'a'; 20_000], noise());
        // Each b ends a long match, which must then be shortened one symbol at a time.
        let broken_run = [&run[..999], b"b"].concat().repeat(20);
        let cases = [(&run, &run), (&run, &broken_run), (&copied, &copied), (&copied, &noise())];
        for (reference, query) in cases {
            let reference = EnhancedSuffixArray::new(reference, &Options::new()).unwrap();
            let matcher = Matcher::<FmIndex>::new(&reference);
            let visit = |longest: &Longest, starts: &mut Vec<usize>| starts.push(longest.start);
            let starts = Scan { matcher: &matcher, query, can_match: |_| true, visit }.run();
            assert_eq!(starts.len(), query.len());
            let steps = STEPS.swap(0, Ordering::Relaxed);
            assert!((query.len()..=4 * query.len()).contains(&steps), "{steps}");
        }
    }
}
