//! The rows at which the matches of an expression can be, or the decision to scan.
//!
//! A *descent* reads the expression backward from one cut, through the index. Its branches are the strings of the text
//! that it has read so far. Whenever it stops, every match that passes the cut has one of their rows, and the longer it goes
//! on, the fewer those are. So all descents take turns until more work would cost more than it can save:
//!
//! ```text
//! allowance = a few steps
//! loop:
//!     let each descent extend its largest branches, until it has used up the allowance
//!     choose the cuts with the fewest rows
//!     stop if all descents have ended, or have taken a good part of what those rows or a scan would
//!     double the allowance
//! ```

use std::collections::BinaryHeap;

use tersa_csa::{Extensions, Row, Rows};

use super::dfa::Dfa;
use super::factors::{Cuts, Factors};
use crate::Searcher;

const FIRST_ALLOWANCE: u64 = 256;
/// Planning takes at most so many steps, which also bounds its memory.
const MAX_STEPS: u64 = 1 << 21;
/// It takes at most this part of a scan, and of the work on the candidates.
const SCAN_SHARE: u64 = 32;
const CANDIDATES_SHARE: u64 = 4;
/// The branches whose steps are interleaved.
const BATCH_LEN: usize = 64;
/// More candidates are not held in memory.
const MAX_CANDIDATES: u64 = 1 << 23;
/// The steps that decode the text around a candidate from the index, and that search it.
const STEPS_PER_EXCERPT: u64 = 110;
const STEPS_PER_SEARCH: u64 = 12;

/// What the two ways to the matches cost, in search steps.
#[derive(Debug, Clone, Copy)]
pub struct Prices {
    /// Looking up and checking one candidate.
    pub candidate: u64,
    /// Searching all the text.
    pub scan: u64,
}

impl Prices {
    /// Whether it is better to check so many candidates than to scan.
    pub fn prefers(&self, candidates: u64) -> bool {
        candidates <= MAX_CANDIDATES && candidates.saturating_mul(self.candidate) < self.scan
    }
}

impl Searcher<'_> {
    /// The prices if the text is read from this index, and a scan would take `len` symbols of it. O(1).
    #[doc(hidden)]
    pub fn prices(&self, len: u64) -> Prices {
        let (excerpt, scan) = match self.text {
            Some(text) => {
                (text.steps_per_read().min(STEPS_PER_EXCERPT), len / text.symbols_per_step())
            }
            None => (STEPS_PER_EXCERPT, len),
        };
        let candidate = self.index.step_costs().lookup as u64 + excerpt + STEPS_PER_SEARCH;
        Prices { candidate, scan }
    }

    /// Disjoint ranges of rows, such that every match holds the position of one of them. It is `None` if a scan is
    /// cheaper at these `prices`. It takes a small part of the time of the cheaper way, and tells `on_steps` of its work as it goes.
    #[doc(hidden)]
    pub fn candidates(
        &self,
        factors: &Factors,
        prices: Prices,
        on_steps: &dyn Fn(u64),
    ) -> Option<Vec<Rows>> {
        let mut planner = Planner::new(self, factors);
        let most_steps = MAX_STEPS.min(prices.scan / SCAN_SHARE);
        let mut allowance = FIRST_ALLOWANCE;
        loop {
            for number in 0..planner.descents.len() {
                while planner.descents[number].goes_on(allowance) && planner.steps < most_steps {
                    on_steps(planner.extend(number));
                }
            }
            let work = planner.row_count(&factors.cuts).saturating_mul(prices.candidate);
            let have_ended = planner.descents.iter().all(|descent| descent.open.is_empty());
            if have_ended || planner.steps >= most_steps.min(work / CANDIDATES_SHARE) {
                break;
            }
            allowance *= 2;
        }
        // Only the empty string has all rows, and it says nothing.
        let count = planner.row_count(&factors.cuts);
        (count < self.len() as u64 && prices.prefers(count)).then(|| {
            let mut ranges = Vec::new();
            planner.collect(&factors.cuts, &mut ranges);
            outermost(ranges)
        })
    }
}

/// A string of the text, and the state that it has led to. Branches order by their numbers of rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    len: u64,
    start: Row,
    state: usize,
}

impl Branch {
    fn rows(self) -> Rows {
        Rows::new(self.start, self.start + self.len)
    }
}

#[derive(Debug, Default)]
struct Descent {
    /// The branches that can be extended, and the rows of those that have been accepted.
    open: BinaryHeap<Branch>,
    accepted: Vec<Rows>,
    /// The rows of both.
    row_count: u64,
    steps: u64,
}

impl Descent {
    fn goes_on(&self, allowance: u64) -> bool {
        self.steps < allowance && !self.open.is_empty()
    }
}

struct Planner<'a> {
    searcher: &'a Searcher<'a>,
    dfa: Dfa<'a>,
    /// One for each cut.
    descents: Vec<Descent>,
    /// The work of all of them.
    steps: u64,
    extensions: Extensions,
}

impl<'a> Planner<'a> {
    fn new(searcher: &'a Searcher<'a>, factors: &'a Factors) -> Self {
        let dfa = Dfa::new(&factors.states);
        let mut planner =
            Self { searcher, dfa, descents: Vec::new(), steps: 0, extensions: Extensions::new() };
        for (number, &start) in factors.starts.iter().enumerate() {
            planner.descents.push(Descent::default());
            let state = planner.dfa.closure(vec![start]);
            planner.add_branch(number, searcher.index.all_rows(), state);
        }
        planner
    }

    /// Replaces the largest branches of a descent by their extensions, and gives the steps that this took.
    fn extend(&mut self, number: usize) -> u64 {
        let (descent, dfa_steps) = (&mut self.descents[number], self.dfa.steps);
        let (mut steps, mut step_states) = (Vec::new(), Vec::new());
        let (mut ranges, mut range_states) = (Vec::new(), Vec::new());
        for _ in 0..BATCH_LEN {
            let Some(branch) = descent.open.pop() else { break };
            descent.row_count -= branch.len;
            if let Some(bytes) = &self.dfa.subset(branch.state).listed {
                steps.extend(bytes.iter().map(|&byte| (byte, branch.rows())));
                step_states.resize(steps.len(), branch.state);
            } else {
                ranges.push(branch.rows());
                range_states.push(branch.state);
            }
        }

        let index = self.searcher.index;
        index.step(&mut steps);
        index.extend(&ranges, &mut self.extensions);
        for extension in self.extensions.iter() {
            steps.push((extension.symbol(), extension.rows()));
            step_states.push(range_states[extension.range()]);
        }
        for (&(byte, rows), state) in steps.iter().zip(step_states) {
            if !rows.is_empty() && self.dfa.subset(state).bytes.contains(byte) {
                let state = self.dfa.step(state, byte);
                self.add_branch(number, rows, state);
            }
        }

        let in_index = 1 + 2 * steps.len() + ranges.len() * index.step_costs().extensions;
        let work = in_index as u64 + (self.dfa.steps - dfa_steps);
        self.descents[number].steps += work;
        self.steps += work;
        work
    }

    fn add_branch(&mut self, number: usize, rows: Rows, state: usize) {
        let descent = &mut self.descents[number];
        descent.row_count += rows.len();
        if self.dfa.subset(state).accepts() {
            descent.accepted.push(rows);
        } else {
            descent.open.push(Branch { len: rows.len(), start: rows.start(), state });
        }
    }

    /// The fewest rows that cover all matches which pass `cuts`.
    fn row_count(&self, cuts: &Cuts) -> u64 {
        match cuts {
            Cuts::One(number) => self.descents[*number].row_count,
            Cuts::Each(each) => {
                each.iter().map(|cuts| self.row_count(cuts)).min().unwrap_or(u64::MAX)
            }
            Cuts::Some(some) => {
                some.iter().map(|cuts| self.row_count(cuts)).fold(0, u64::saturating_add)
            }
        }
    }

    /// Appends those rows to `ranges`.
    fn collect(&self, cuts: &Cuts, ranges: &mut Vec<Rows>) {
        match cuts {
            Cuts::One(number) => {
                let Descent { open, accepted, .. } = &self.descents[*number];
                ranges.extend(
                    open.iter().map(|branch| branch.rows()).chain(accepted.iter().copied()),
                );
            }
            Cuts::Each(each) => {
                if let Some(rarest) = each.iter().min_by_key(|cuts| self.row_count(cuts)) {
                    self.collect(rarest, ranges);
                }
            }
            Cuts::Some(some) => some.iter().for_each(|cuts| self.collect(cuts, ranges)),
        }
    }
}

/// `ranges` without those that lie within another. The rows of two strings are nested if one starts with the other, and
/// else disjoint.
fn outermost(mut ranges: Vec<Rows>) -> Vec<Rows> {
    ranges.sort_unstable_by_key(|rows| (rows.start(), std::cmp::Reverse(rows.end())));
    ranges.dedup_by(|inner, outer| inner.end() <= outer.end());
    ranges
}
