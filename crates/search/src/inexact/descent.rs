//! Running the searches of a scheme in the index.
//!
//! A search is an automaton whose state is a step of its [`Plan`] and the errors so far. With mismatches it is
//! deterministic. With edits one string can reach several states, and three rules drop the paths that another
//! path does as well as: a symbol that matches is never inserted, and after an insertion or a deletion comes neither
//! a substitution nor the other of the two.
//!
//! A string leaves the index when it has matched the whole pattern, when the search can go no further without the
//! reversed text, or when its rows are so few that verifying them is cheaper than going on.

use std::ops::Range;

use tersa_csa::{Rows, Symbol};

use super::plan::{Plan, Step};
use super::scheme::Distribution;
use super::{Hit, Pattern, Place};
use crate::Searcher;
use crate::frontier::{Frontier, Guide, Side, Span, explore};

/// The seeds of so many patterns are searched together.
const PATTERNS_PER_START: usize = 64;

/// A pattern with its plan, and the steps that it may still take.
pub(super) struct Job<'a, S> {
    pub(super) number: usize,
    pub(super) pattern: Pattern<'a, S>,
    pub(super) plan: &'a Plan,
    pub(super) steps_left: i64,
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

/// What has left the index. It is incomplete for each job whose steps have run out.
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
    jobs: &mut [Job<'_, S>],
    has_indels: bool,
) -> Outcome {
    fn run<S: Symbol, const HAS_INDELS: bool>(
        searcher: &Searcher<'_, S>,
        jobs: &mut [Job<'_, S>],
    ) -> Outcome {
        let mut descent =
            Descent::<S, HAS_INDELS> { searcher, jobs, started: 0, outcome: Outcome::default() };
        explore(searcher, &mut descent);
        descent.outcome
    }
    if has_indels { run::<S, true>(searcher, jobs) } else { run::<S, false>(searcher, jobs) }
}

#[derive(Debug, Clone, Copy)]
struct State {
    job: u32,
    step: u32,
    distribution: Distribution,
    errors: u8,
    last: Last,
}

/// How the string has reached its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Last {
    Aligned,
    Insertion,
    Deletion,
}

struct Descent<'a, 'j, S: Symbol, const HAS_INDELS: bool> {
    searcher: &'a Searcher<'a, S>,
    jobs: &'a mut [Job<'j, S>],
    started: usize,
    outcome: Outcome,
}

impl<S: Symbol, const HAS_INDELS: bool> Guide<S> for Descent<'_, '_, S, HAS_INDELS> {
    type State = State;

    fn start(&mut self, frontier: &mut Frontier<S, State>) -> bool {
        let jobs = self.started..self.jobs.len().min(self.started + PATTERNS_PER_START);
        self.started = jobs.end;
        for (state, span) in self.search_seeds(jobs.clone()) {
            self.arrive(state, span, frontier);
        }
        !jobs.is_empty()
    }

    #[inline(always)]
    fn visit(&mut self, parent: State, symbol: S, span: Span, frontier: &mut Frontier<S, State>) {
        let job = &mut self.jobs[parent.job as usize];
        job.steps_left -= 1;
        if job.steps_left < 0 {
            return;
        }
        let step = &job.plan.steps[parent.step as usize];
        let differs = !job.pattern.matches(step.offset as usize, symbol);
        let errors = parent.errors + u8::from(differs);
        let may_substitute =
            parent.errors < step.upper && (!HAS_INDELS || parent.last == Last::Aligned);
        // Before a fixed part, an insertion cannot be put off until after the match.
        let may_insert = HAS_INDELS && parent.may_insert(step) && (differs || step.upper == 0);
        if (may_substitute | !differs) & (errors >= step.lower) {
            let distribution = parent.distribution.plus(step.part, differs.into());
            let state = State {
                step: parent.step + 1,
                errors,
                distribution,
                last: Last::Aligned,
                ..parent
            };
            self.arrive(state, span, frontier);
        }
        if may_insert {
            self.arrive(
                State { errors: parent.errors + 1, last: Last::Insertion, ..parent },
                span,
                frontier,
            );
        }
    }
}

impl State {
    #[inline(always)]
    fn may_insert(self, step: &Step) -> bool {
        self.errors < step.insertion_upper && self.last != Last::Deletion
    }
}

impl<S: Symbol, const HAS_INDELS: bool> Descent<'_, '_, S, HAS_INDELS> {
    /// Lets the string at `span` take the step of its `state`, and with deletions the steps after that too.
    #[inline(always)]
    fn arrive(&mut self, mut state: State, span: Span, frontier: &mut Frontier<S, State>) {
        let Job { plan, pattern, .. } = self.jobs[state.job as usize];
        loop {
            let step = &plan.steps[state.step as usize];
            if span.len <= step.leaves_at {
                return self.leave(state, step, span.rows(Side::Left));
            }
            if HAS_INDELS && step.turns && state.last != Last::Insertion {
                state.last = Last::Aligned;
            }
            let may_err = state.errors < step.upper;
            let takes_any = match HAS_INDELS {
                true => (may_err && state.last == Last::Aligned) || state.may_insert(step),
                false => may_err,
            };
            let code = pattern.symbols[step.offset as usize];
            match pattern.classes {
                _ if takes_any => frontier.extend(span, step.side, None, state),
                None if step.needs_reverse => frontier.extend(span, step.side, Some(code), state),
                None => frontier.prepend(span, code, state),
                Some(_) if step.needs_reverse => frontier.extend(span, step.side, None, state),
                Some(classes) => {
                    classes.for_each_member(code, |symbol| frontier.prepend(span, symbol, state))
                }
            }
            if !(HAS_INDELS && may_err && state.last != Last::Insertion) {
                return;
            }
            state = State {
                step: state.step + 1,
                errors: state.errors + 1,
                last: Last::Deletion,
                ..state
            };
        }
    }

    fn leave(&mut self, state: State, step: &Step, rows: Rows) {
        let Outcome { hits, candidates, has_overflowed } = &mut self.outcome;
        let State { job, errors, .. } = state;
        let Job { plan, pattern, .. } = &self.jobs[job as usize];
        if HAS_INDELS || !step.is_whole {
            candidates.push(Candidate {
                rows,
                job,
                offset: step.leftmost,
                search: step.search,
                errors,
            });
        } else if plan.scheme.owner(state.distribution) == Some(step.search.into()) {
            let (place, len) = (Place::Rows(rows), pattern.len() as u64);
            hits.push(Hit { pattern: job as usize, place, len, distance: errors.into() });
        }
        if hits.len() + candidates.len() > self.searcher.max_hits && !*has_overflowed {
            *has_overflowed = true;
            for job in self.jobs.iter_mut() {
                job.steps_left = -1;
            }
        }
    }

    /// The state and the rows of each search of `jobs` after its seed, if that occurs. The table of an index takes
    /// the first steps of an exact search at once, which is why the seeds do not go through the frontier.
    fn search_seeds(&self, jobs: Range<usize>) -> Vec<(State, Span)> {
        let (mut states, mut seeds) = (Vec::new(), Vec::new());
        for number in jobs {
            let Job { plan, pattern, .. } = &self.jobs[number];
            for steps in &plan.seeds {
                let step = if pattern.classes.is_none() { steps.end } else { steps.start };
                let span =
                    plan.steps[step].leftmost as usize..plan.steps[steps.start].leftmost as usize;
                let (job, step, distribution) =
                    (number as u32, step as u32, Distribution::default());
                states.push(State { job, step, distribution, errors: 0, last: Last::Aligned });
                seeds.push(&pattern.symbols[span]);
            }
        }

        let (mut found, mut waiting, mut reversed) = (Vec::new(), Vec::new(), Vec::new());
        for ((state, seed), rows) in
            states.into_iter().zip(&seeds).zip(self.searcher.index.rows_of(&seeds))
        {
            let step = &self.jobs[state.job as usize].plan.steps[state.step as usize];
            if rows.len() > step.leaves_at && step.needs_reverse {
                waiting.push((state, rows, reversed.len()..reversed.len() + seed.len()));
                reversed.extend(seed.iter().rev());
            } else if !rows.is_empty() {
                found.push((state, Span::new(rows, rows)));
            }
        }
        if let Some(reverse) = self.searcher.reverse {
            let seeds: Vec<&[S]> =
                waiting.iter().map(|(.., span)| &reversed[span.clone()]).collect();
            for (&(state, rows, _), reverse_rows) in waiting.iter().zip(reverse.rows_of(&seeds)) {
                found.push((state, Span::new(rows, reverse_rows)));
            }
        }
        found
    }
}
