//! Running the searches of a scheme in the index.
//!
//! A search is an automaton whose state is a step of its [`Plan`] and the errors so far. With mismatches it is
//! deterministic. With edits one string can reach several states, and three rules drop the paths that another
//! path does as well as: a symbol that matches is never deleted, and after a deletion or an insertion comes neither
//! a substitution nor the other of the two.
//!
//! A string leaves the index when it has matched the whole pattern, when the search can go no further without the
//! reversed text, or when its rows are so few that verifying them is cheaper than going on.

use std::cell::Cell;

use tersa_csa::{Rows, Symbol};

use super::plan::{Plan, Step};
use super::scheme::ErrorsByPart;
use super::{Hit, Pattern, Place};
use crate::Searcher;
use crate::byte_set::ByteSet;
use crate::frontier::{Frontier, Guide, Run, Side, Span, explore};

/// The seeds of so many patterns are searched together.
const PATTERNS_PER_START: usize = 64;

/// A pattern with its plan, and the strings that it may still visit.
pub(super) struct Job<'a, S> {
    pub(super) number: usize,
    pub(super) pattern: Pattern<'a, S>,
    /// Its symbols as the index of each [`Side`] reads them: as they are, and reversed if there is such an index.
    pub(super) sides: [&'a [S]; 2],
    /// Those of its symbols that stand for others.
    pub(super) codes: ByteSet,
    pub(super) plan: &'a Plan,
    pub(super) steps: &'a [Step],
    pub(super) visits_left: Cell<i64>,
}

impl<'a, S: Symbol> Job<'a, S> {
    pub(super) fn is_given_up(&self) -> bool {
        self.visits_left.get() < 0
    }

    /// Counts a visit, and says whether that is allowed.
    #[inline(always)]
    fn visit(&self) -> bool {
        self.visits_left.set(self.visits_left.get() - 1);
        !self.is_given_up()
    }

    /// The symbols of `len` steps from `step` on, or of those before the first code. The first step's is the last.
    #[inline(always)]
    fn symbols_from(&self, step: &Step, len: usize) -> &'a [S] {
        let end = step.end_on_side as usize;
        let symbols = &self.sides[step.side as usize][end - len..end];
        match self.pattern.classes {
            None => symbols,
            Some(_) => {
                symbols.rsplit(|&symbol| self.codes.contains(symbol)).next().unwrap_or_default()
            }
        }
    }
}

/// Rows at which a part of a pattern matches, and which are yet to be verified.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub(super) rows: Rows,
    pub(super) job: u32,
    /// The offset in the pattern at which the part starts.
    pub(super) offset: u32,
    pub(super) search: u8,
    pub(super) errors: u8,
}

/// What has left the index. It is incomplete for each job that was given up.
#[derive(Default)]
pub(super) struct Outcome {
    /// Whole matches without indels. Each has the number of its job in place of that of its pattern.
    pub(super) hits: Vec<Hit>,
    pub(super) candidates: Vec<Candidate>,
    /// Whether those became more than the searcher may hold, so that all jobs were given up.
    pub(super) has_overflowed: bool,
}

pub(super) fn descend<S: Symbol>(
    searcher: &Searcher<'_, S>,
    jobs: &[Job<'_, S>],
    has_indels: bool,
) -> Outcome {
    fn run<S: Symbol, const HAS_INDELS: bool>(
        searcher: &Searcher<'_, S>,
        jobs: &[Job<'_, S>],
    ) -> Outcome {
        let mut descent = SchemeGuide::<S, HAS_INDELS> {
            searcher,
            jobs,
            started: 0,
            outcome: Outcome::default(),
        };
        explore(searcher, &mut descent);
        descent.outcome
    }
    if has_indels { run::<S, true>(searcher, jobs) } else { run::<S, false>(searcher, jobs) }
}

/// Its fields fill three words, so that it is copied without a stall.
#[derive(Debug, Clone, Copy)]
struct State {
    job: u32,
    step: u32,
    distribution: ErrorsByPart,
    errors: u32,
    last: Last,
}

/// How a string has reached its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
enum Last {
    Match,
    Substitution,
    /// A symbol that only the text has.
    Deletion,
    /// A symbol that only the pattern has.
    Insertion,
}

impl State {
    #[inline(always)]
    fn may_substitute(self, step: &Step) -> bool {
        self.errors < step.upper.into() && matches!(self.last, Last::Match | Last::Substitution)
    }

    #[inline(always)]
    fn may_delete(self, step: &Step) -> bool {
        self.errors < step.deletion_upper.into() && self.last != Last::Insertion
    }

    #[inline(always)]
    fn may_insert(self, step: &Step) -> bool {
        self.errors < step.upper.into() && self.last != Last::Deletion
    }
}

struct SchemeGuide<'a, S: Symbol, const HAS_INDELS: bool> {
    searcher: &'a Searcher<'a, S>,
    jobs: &'a [Job<'a, S>],
    started: usize,
    outcome: Outcome,
}

impl<'a, S: Symbol, const HAS_INDELS: bool> Guide<'a, S> for SchemeGuide<'a, S, HAS_INDELS> {
    type State = State;

    fn start(&mut self, frontier: &mut Frontier<'a, S, State>) -> bool {
        let first = self.started;
        self.started = self.jobs.len().min(first + PATTERNS_PER_START);
        for (state, span) in self.search_seeds(first) {
            self.arrive(&self.jobs[state.job as usize], state, span, frontier);
        }
        self.started > first
    }

    #[inline(always)]
    fn extended(
        &mut self,
        parent: State,
        symbol: S,
        span: Span,
        frontier: &mut Frontier<'a, S, State>,
    ) {
        let job = &self.jobs[parent.job as usize];
        if !job.visit() {
            return;
        }
        let step = &job.steps[parent.step as usize];
        let differs = !job.pattern.matches(step.offset as usize, symbol);
        let errors = parent.errors + u32::from(differs);
        if (parent.may_substitute(step) | !differs) & (errors >= step.lower.into()) {
            let distribution = parent.distribution.plus(step.part, differs.into());
            let last = if differs { Last::Substitution } else { Last::Match };
            self.arrive(
                job,
                State { step: parent.step + 1, errors, distribution, last, ..parent },
                span,
                frontier,
            );
        }
        // Before a fixed part, a deletion cannot be put off until after the match.
        if HAS_INDELS && parent.may_delete(step) && (differs || step.upper == 0) {
            self.arrive(
                job,
                State { errors: parent.errors + 1, last: Last::Deletion, ..parent },
                span,
                frontier,
            );
        }
    }

    #[inline(always)]
    fn followed(
        &mut self,
        run: &Run<'a, S, State>,
        rows: Rows,
        frontier: &mut Frontier<'a, S, State>,
    ) {
        let (job, state) = (&self.jobs[run.state.job as usize], run.state);
        if !job.visit() {
            return;
        }
        let step = &job.steps[state.step as usize];
        if step.needs_reverse {
            // The run was only a trial. Its steps are taken again, with the rows in both indexes.
            frontier.extend(run.span, step.side, run.symbols.last().copied(), state);
        } else {
            let state =
                State { step: state.step + run.symbols.len() as u32, last: Last::Match, ..state };
            self.arrive(job, state, Span::new(rows, rows), frontier);
        }
    }
}

impl<'a, S: Symbol, const HAS_INDELS: bool> SchemeGuide<'a, S, HAS_INDELS> {
    /// Lets the string at `span` take the step of its `state`, and with insertions the steps after that too.
    #[inline(always)]
    fn arrive(
        &mut self,
        job: &'a Job<'a, S>,
        mut state: State,
        span: Span,
        frontier: &mut Frontier<'a, S, State>,
    ) {
        loop {
            let step = &job.steps[state.step as usize];
            if span.len <= step.leaves_at {
                return self.leave(job, state, step, span.rows(Side::Left));
            }
            if HAS_INDELS && step.turns && state.last == Last::Insertion {
                state.last = Last::Substitution;
            }
            let may_insert = HAS_INDELS && state.may_insert(step);
            if state.may_substitute(step) || (HAS_INDELS && state.may_delete(step)) {
                frontier.extend(span, step.side, None, state);
            } else {
                let len = step.run_lens[state.errors as usize % step.run_lens.len()];
                Self::match_exactly(job, state, step, len.into(), span, frontier);
            }
            if !may_insert {
                return;
            }
            state = State {
                step: state.step + 1,
                errors: state.errors + 1,
                last: Last::Insertion,
                ..state
            };
        }
    }

    /// Lets a string go on that may have no error in its next `len` steps.
    #[inline(always)]
    fn match_exactly(
        job: &'a Job<'a, S>,
        state: State,
        step: &Step,
        len: usize,
        span: Span,
        frontier: &mut Frontier<'a, S, State>,
    ) {
        let symbols = job.symbols_from(step, len);
        let Some(&next) = symbols.last() else {
            let code = job.pattern.symbols[step.offset as usize];
            match job.pattern.classes.and_then(|classes| classes.members_of(code)) {
                Some(members) if !step.needs_reverse => {
                    for member in members.chunks(1) {
                        frontier.follow(span, step.side, member, state);
                    }
                }
                _ => frontier.extend(span, step.side, None, state),
            }
            return;
        };
        // Most strings that have just erred end soon, and a run shows that for half the work.
        let is_doubtful = state.last != Last::Match && span.len >> (2 * symbols.len().min(31)) == 0;
        if !step.needs_reverse || is_doubtful {
            frontier.follow(span, step.side, symbols, state);
        } else {
            frontier.extend(span, step.side, Some(next), state);
        }
    }

    #[inline(never)]
    fn leave(&mut self, job: &Job<'_, S>, state: State, step: &Step, rows: Rows) {
        let Outcome { hits, candidates, has_overflowed } = &mut self.outcome;
        if !job.visit() {
            return;
        }
        if HAS_INDELS || !step.is_whole {
            let (offset, search, errors) = (step.leftmost, step.search, state.errors as u8);
            candidates.push(Candidate { rows, job: state.job, offset, search, errors });
        } else if job.plan.scheme.owner(state.distribution) == Some(step.search.into()) {
            let (place, len) = (Place::Rows(rows), job.pattern.len() as u64);
            hits.push(Hit { pattern: state.job as usize, place, len, distance: state.errors });
        }
        let most = if self.jobs.len() > 1 {
            self.searcher.max_hits
        } else {
            self.searcher.max_candidates() as usize
        };
        if hits.len() + candidates.len() > most && !*has_overflowed {
            *has_overflowed = true;
            for job in self.jobs {
                job.visits_left.set(-1);
            }
        }
    }

    /// The state and the rows of each search after its seed, if that occurs, for the jobs that have been started from
    /// `first` on. The table of an index takes the first steps of an exact search at once, which is why the seeds do
    /// not go through the frontier.
    fn search_seeds(&self, first: usize) -> Vec<(State, Span)> {
        let (mut states, mut seeds) = (Vec::new(), Vec::new());
        for (number, job) in self.jobs.iter().enumerate().take(self.started).skip(first) {
            for steps in &job.plan.seeds {
                let seed = job.symbols_from(&job.steps[steps.start], steps.len());
                let (job, step, distribution) =
                    (number as u32, (steps.start + seed.len()) as u32, ErrorsByPart::default());
                states.push(State { job, step, distribution, errors: 0, last: Last::Match });
                seeds.push(seed);
            }
        }

        let (mut found, mut waiting, mut reversed) = (Vec::new(), Vec::new(), Vec::new());
        for ((state, seed), rows) in
            states.into_iter().zip(&seeds).zip(self.searcher.index.rows_of(&seeds))
        {
            let job = &self.jobs[state.job as usize];
            let step = &job.steps[state.step as usize];
            if rows.len() > step.leaves_at && step.needs_reverse {
                let end = job.pattern.len() - step.leftmost as usize;
                waiting.push((state, rows));
                reversed.push(&job.sides[Side::Right as usize][end - seed.len()..end]);
            } else if !rows.is_empty() {
                found.push((state, Span::new(rows, rows)));
            }
        }
        if let Some(reverse) = self.searcher.reverse {
            for ((state, rows), reverse_rows) in waiting.into_iter().zip(reverse.rows_of(&reversed))
            {
                found.push((state, Span::new(rows, reverse_rows)));
            }
        }
        found
    }
}
