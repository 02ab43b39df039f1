//! What the matches of an expression must hold.
//!
//! Backward search reads a string from its end, and so does this nondeterministic automaton. It may start at any *cut* of
//! the expression, and then accepts what the expression matches before that cut. `foo.*(bar|baz)` has three useful cuts:
//!
//! ```text
//! foo ‸ .*( bar ‸ | baz ‸ )        a match passes cut 1, and also cut 2 or cut 3
//!     1         2       3
//! ```
//!
//! A cut before a literal is of no use, since the cut after that literal reads more.

use regex_syntax::hir::Hir;

use super::expression::Expression;
use crate::byte_set::ByteSet;

/// Of a counted repetition, at most so many copies are written out. A loop stands for the others.
const MAX_COPIES: u32 = 64;
/// From this many states on, repetitions are not written out at all.
const MAX_STATES: usize = 1 << 16;

/// The state in which the start of the expression has been reached.
pub(super) const ACCEPT: usize = 0;

/// A state of the automaton.
#[derive(Debug, Clone)]
pub(super) enum State {
    Accept,
    /// It reads one of `bytes`, and goes on to the state `next`.
    Read {
        bytes: ByteSet,
        next: usize,
    },
    /// It reads nothing, and goes on to all these.
    Fork(Vec<usize>),
}

/// Which cuts every match passes.
#[derive(Debug, Clone)]
pub(super) enum Cuts {
    /// The one with this number.
    One(usize),
    /// Each of these, so the rarest will do. If there are none, nothing is known.
    Each(Vec<Cuts>),
    /// Some one of these, so the candidates of all are needed.
    Some(Vec<Cuts>),
}

/// The automaton of an expression, and the cuts from which it can be read.
#[derive(Debug, Clone)]
pub struct Factors {
    pub(super) states: Vec<State>,
    /// The state of each cut.
    pub(super) starts: Vec<usize>,
    pub(super) cuts: Cuts,
}

impl Factors {
    /// The factors of a syntax tree, which may match newlines too. Linear time.
    pub fn of_tree(hir: &Hir) -> Self {
        Self::of(&Expression::of(hir))
    }

    pub(super) fn of(expression: &Expression) -> Self {
        let mut factors =
            Self { states: vec![State::Accept], starts: Vec::new(), cuts: Cuts::Each(Vec::new()) };
        factors.cuts = factors.add_with_cuts(expression, ACCEPT).1;
        factors
    }

    /// Adds states that read `expression` and go on to `next`. Gives the first, and cuts up to its very end.
    fn add_with_cuts(&mut self, expression: &Expression, next: usize) -> (usize, Cuts) {
        match expression {
            Expression::Sequence(items) => {
                let (mut state, mut cuts) = (next, Vec::new());
                for (number, item) in items.iter().enumerate() {
                    let is_followed = items.get(number + 1).is_some_and(Expression::is_narrow);
                    if is_followed && (item.is_narrow() || item.is_one_character()) {
                        state = self.add(item, state);
                    } else {
                        let (first, inner) = self.add_with_cuts(item, state);
                        state = first;
                        cuts.push(inner);
                    }
                }
                (state, Cuts::Each(cuts))
            }
            Expression::Choice(branches) => {
                let (firsts, cuts) =
                    branches.iter().map(|branch| self.add_with_cuts(branch, next)).unzip();
                (self.push(State::Fork(firsts)), Cuts::Some(cuts))
            }
            Expression::Repetition { min: 0, .. } => {
                (self.add(expression, next), Cuts::Each(Vec::new()))
            }
            Expression::Repetition { item, min, max } => {
                // The cuts are those of the last copy that every match has.
                let earlier = self.add_copies(item, min - 1, Some(min - 1), next);
                let (required, cuts) = self.add_with_cuts(item, earlier);
                (self.add_copies(item, 0, max.map(|max| max - min), required), cuts)
            }
            Expression::Byte(_) | Expression::Class(_) => {
                let state = self.add(expression, next);
                self.starts.push(state);
                (state, Cuts::One(self.starts.len() - 1))
            }
        }
    }

    /// Adds states that read `expression` and go on to `next`, and gives the first.
    fn add(&mut self, expression: &Expression, next: usize) -> usize {
        match expression {
            Expression::Byte(bytes) => self.push(State::Read { bytes: *bytes, next }),
            Expression::Sequence(items) => {
                items.iter().fold(next, |state, item| self.add(item, state))
            }
            Expression::Choice(branches) | Expression::Class(branches) => {
                let firsts = branches.iter().map(|branch| self.add(branch, next)).collect();
                self.push(State::Fork(firsts))
            }
            Expression::Repetition { item, min, max } => self.add_copies(item, *min, *max, next),
        }
    }

    /// Likewise for `min` to `max` copies of `item`, or for more if those are too many to write out.
    fn add_copies(&mut self, item: &Expression, min: u32, max: Option<u32>, next: usize) -> usize {
        let most = if self.states.len() < MAX_STATES { MAX_COPIES } else { 0 };
        let mut state = next;
        match max {
            Some(max) if max <= most => {
                for _ in min..max {
                    let copy = self.add(item, state);
                    state = self.push(State::Fork(vec![copy, next]));
                }
            }
            _ => {
                state = self.push(State::Fork(Vec::new()));
                let copy = self.add(item, state);
                self.states[state] = State::Fork(vec![copy, next]);
            }
        }
        for _ in 0..min.min(most) {
            state = self.add(item, state);
        }
        state
    }

    fn push(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }
}
