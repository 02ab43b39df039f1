//! The strings of a text that an automaton accepts.

use tersa_csa::{Rows, Symbol};

use crate::frontier::{Frontier, Guide, Run, Side, Span, explore};
use crate::{Error, Searcher};

/// A deterministic automaton that reads a string backward, from its last symbol to its first, as backward
/// search does. [`Searcher::accepted`] runs it on all substrings of a text at once.
///
/// ```
/// use tersa_search::csa::{FmIndex, Options};
/// use tersa_search::{Automaton, Next, Searcher};
///
/// /// Any so many digits. The state is the number that have been read.
/// struct Digits(usize);
///
/// impl Automaton for Digits {
///     type State = usize;
///
///     fn start(&self) -> usize {
///         0
///     }
///
///     fn next(&self, read: usize) -> Next<'_> {
///         if read < self.0 { Next::Any } else { Next::Among(&[]) }
///     }
///
///     fn step(&self, read: usize, symbol: u8) -> Option<usize> {
///         symbol.is_ascii_digit().then_some(read + 1)
///     }
///
///     fn accepts(&self, read: usize) -> bool {
///         read == self.0
///     }
/// }
///
/// let index = FmIndex::new("from 1990 to 2000, and 1990 again", &Options::new())?;
/// let years = Searcher::new(&index).accepted(&[Digits(4)])?;
/// assert_eq!(years.iter().map(|year| year.rows().len()).collect::<Vec<_>>(), [2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Automaton<S: Symbol = u8> {
    /// What it remembers of the symbols that it has read.
    type State: Copy;

    /// The state before any symbol.
    fn start(&self) -> Self::State;

    /// The symbols that are worth trying in `state`.
    fn next(&self, state: Self::State) -> Next<'_, S>;

    /// The state after `symbol`, or `None` if no string that ends this way is accepted.
    fn step(&self, state: Self::State, symbol: S) -> Option<Self::State>;

    /// Whether the string that has led to `state` is accepted.
    fn accepts(&self, state: Self::State) -> bool;
}

/// The symbols with which an [`Automaton`] can go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next<'a, S = u8> {
    /// It is offered each symbol that precedes the string somewhere, for one step that lists them all.
    Any,
    /// Only these, which are distinct, for a search step each. None ends the branch.
    Among(&'a [S]),
}

/// A string of the text that an [`Automaton`] accepts. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Accepted {
    automaton: usize,
    rows: Rows,
    len: u64,
}

impl Accepted {
    /// The number of the automaton in its batch.
    pub fn automaton(&self) -> usize {
        self.automaton
    }

    /// The rows that start with the string.
    pub fn rows(&self) -> Rows {
        self.rows
    }

    /// The length of the string.
    pub fn string_len(&self) -> u64 {
        self.len
    }
}

impl<S: Symbol> Searcher<'_, S> {
    /// The distinct strings of the text that each of `automata` accepts, by automaton and then in the order of
    /// their rows. It takes an interleaved step for each string on which an automaton can go on.
    pub fn accepted<A: Automaton<S>>(&self, automata: &[A]) -> Result<Vec<Accepted>, Error> {
        self.accepted_within(automata, self.max_steps, self.max_hits)
    }

    pub(crate) fn accepted_within<A: Automaton<S>>(
        &self,
        automata: &[A],
        max_steps: u64,
        max_hits: usize,
    ) -> Result<Vec<Accepted>, Error> {
        let steps = vec![0; automata.len()];
        let mut reading = Reading {
            all_rows: self.index.all_rows(),
            max_steps,
            max_hits,
            automata,
            started: 0,
            steps,
            accepted: Vec::new(),
            error: None,
        };
        explore(self, &mut reading);
        reading
            .accepted
            .sort_unstable_by_key(|found| (found.automaton, found.rows.start(), found.len));
        reading.error.map_or(Ok(reading.accepted), Err)
    }
}

struct Reading<'a, A> {
    all_rows: Rows,
    max_steps: u64,
    max_hits: usize,
    automata: &'a [A],
    started: usize,
    /// The strings that each automaton has been offered.
    steps: Vec<u64>,
    accepted: Vec<Accepted>,
    error: Option<Error>,
}

#[derive(Clone, Copy)]
struct State<T> {
    automaton: usize,
    len: u64,
    inner: T,
}

impl<'a, A> Reading<'a, A> {
    fn enter<S: Symbol>(
        &mut self,
        state: State<A::State>,
        span: Span,
        frontier: &mut Frontier<'a, S, State<A::State>>,
    ) where
        A: Automaton<S>,
    {
        let State { automaton: number, len, inner } = state;
        let automaton: &'a A = &self.automata[number];
        if automaton.accepts(inner) {
            let allowed = self.max_hits;
            if self.accepted.len() == allowed {
                self.error = Some(Error::TooManyHits { pattern: number, allowed });
            }
            self.accepted.push(Accepted { automaton: number, rows: span.rows(Side::Left), len });
        }
        match automaton.next(inner) {
            Next::Any => frontier.extend(span, Side::Left, None, state),
            Next::Among(symbols) => {
                for symbol in symbols.chunks(1) {
                    frontier.follow(span, Side::Left, symbol, state);
                }
            }
        }
    }
}

impl<'a, S: Symbol, A: Automaton<S>> Guide<'a, S> for Reading<'a, A> {
    type State = State<A::State>;

    fn start(&mut self, frontier: &mut Frontier<'a, S, Self::State>) -> bool {
        let all = self.all_rows;
        if self.started == self.automata.len() || self.error.is_some() || all.is_empty() {
            return false;
        }
        let state =
            State { automaton: self.started, len: 0, inner: self.automata[self.started].start() };
        self.started += 1;
        self.enter(state, Span::new(all, all), frontier);
        true
    }

    fn extended(
        &mut self,
        parent: Self::State,
        symbol: S,
        span: Span,
        frontier: &mut Frontier<'a, S, Self::State>,
    ) {
        let (pattern, allowed) = (parent.automaton, self.max_steps);
        self.steps[pattern] += 1;
        if self.steps[pattern] > allowed {
            self.error.get_or_insert(Error::TooManySteps { pattern, needed: allowed + 1, allowed });
        }
        if self.error.is_none()
            && let Some(inner) = self.automata[pattern].step(parent.inner, symbol)
        {
            self.enter(State { inner, len: parent.len + 1, ..parent }, span, frontier);
        }
    }

    fn followed(
        &mut self,
        run: &Run<'a, S, Self::State>,
        rows: Rows,
        frontier: &mut Frontier<'a, S, Self::State>,
    ) {
        self.extended(run.state, run.symbols[0], Span::new(rows, rows), frontier);
    }
}
