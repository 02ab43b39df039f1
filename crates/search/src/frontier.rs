//! The branches of many searches, which wait for their next step.
//!
//! A branch is a string that occurs in the text, with the state that its search is in. It grows by one
//! symbol on the left, through the index, or on the right, through the index of the reversed text. Branches
//! wait on a stack for each side and sort of step, and take their steps in batches so that their reads overlap:
//!
//! ```text
//! loop:
//!     if no stack holds a whole batch, let the guide start more searches
//!     take a batch from the top of the highest stack, and extend its strings
//!     hand each longer string to the guide, which drops it, reports it or pushes it
//! ```
//!
//! Taking from the top makes the search depth-first. So the stacks hold about a batch of branches for each
//! symbol and level, however many strings are visited.

use tersa_csa::{Extensions, Row, Rows, Symbol};

use crate::any_index::AnyIndex;
use crate::searcher::Searcher;

const BATCH_LEN: usize = 192;
/// A batch of runs is this many times as long, since most of them end with their first step.
const RUN_RATIO: usize = 4;

/// The end at which a string grows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left = 0,
    Right = 1,
}

/// The rows of a string in the index, and those of its reversal in the other index. They are equally many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    /// The first row in the index that each [`Side`] is extended through.
    starts: [u64; 2],
    pub(crate) len: u64,
}

impl Span {
    /// If the string will never grow on the right, its `reverse` rows may be any.
    #[inline(always)]
    pub(crate) fn new(rows: Rows, reverse: Rows) -> Self {
        Self { starts: [rows.start().0, reverse.start().0], len: rows.len() }
    }

    #[inline(always)]
    pub(crate) fn rows(self, side: Side) -> Rows {
        let start = self.starts[side as usize];
        Rows::new(Row(start), Row(start.wrapping_add(self.len)))
    }
}

/// What decides which strings are visited.
pub(crate) trait Guide<'a, S: Symbol> {
    type State: Copy;

    /// Starts some more searches. Returns false if there are none.
    fn start(&mut self, frontier: &mut Frontier<'a, S, Self::State>) -> bool;

    /// Takes the string that `symbol` has made of a branch in the state `parent`.
    fn extended(
        &mut self,
        parent: Self::State,
        symbol: S,
        span: Span,
        frontier: &mut Frontier<'a, S, Self::State>,
    );

    /// Takes the `rows` that a `run` has led to, in the index of its side. There is at least one.
    fn followed(
        &mut self,
        run: &Run<'a, S, Self::State>,
        rows: Rows,
        frontier: &mut Frontier<'a, S, Self::State>,
    );
}

/// A string that waits for all its extensions on one side.
#[derive(Debug, Clone, Copy)]
struct Fork<T> {
    span: Span,
    state: T,
    /// The one symbol that is wanted, or [`ANY`].
    only: usize,
}

const ANY: usize = usize::MAX;

/// A string that waits to be extended by given `symbols`, from the last to the first. That is plain backward search,
/// which costs less but loses the rows in the other index.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run<'a, S, T> {
    pub(crate) span: Span,
    pub(crate) state: T,
    pub(crate) symbols: &'a [S],
}

/// A stack of each sort for each [`Side`].
#[derive(Debug)]
pub(crate) struct Frontier<'a, S, T> {
    forks: [Vec<Fork<T>>; 2],
    runs: [Vec<Run<'a, S, T>>; 2],
}

impl<'a, S: Symbol, T: Copy> Frontier<'a, S, T> {
    /// Extends `span` by every symbol that occurs on that `side`, or by `only` one.
    #[inline(always)]
    pub(crate) fn extend(&mut self, span: Span, side: Side, only: Option<S>, state: T) {
        self.forks[side as usize].push(Fork { span, state, only: only.map_or(ANY, S::index) });
    }

    /// Extends `span` by a [`Run`].
    #[inline(always)]
    pub(crate) fn follow(&mut self, span: Span, side: Side, symbols: &'a [S], state: T) {
        self.runs[side as usize].push(Run { span, state, symbols });
    }
}

/// Runs all searches of `guide` to their ends.
pub(crate) fn explore<'a, S: Symbol, G: Guide<'a, S>>(searcher: &Searcher<'_, S>, guide: &mut G) {
    let mut frontier = Frontier { forks: Default::default(), runs: Default::default() };
    let mut batch = Batch {
        forks: Vec::new(),
        runs: Vec::new(),
        searches: Vec::new(),
        ranges: Vec::new(),
        extensions: Extensions::new(),
        wanted: Vec::new(),
    };
    loop {
        let (fork_side, fork_count) = higher(&frontier.forks);
        let (run_side, run_count) = higher(&frontier.runs);
        if fork_count.max(run_count / RUN_RATIO) < BATCH_LEN && guide.start(&mut frontier) {
            continue;
        }
        let index = |side: Side| match side {
            Side::Left => searcher.index,
            Side::Right => {
                searcher.reverse.expect("no string grows on the right without the reversed text")
            }
        };
        if fork_count * RUN_RATIO > run_count {
            take_top(&mut frontier.forks[fork_side as usize], BATCH_LEN, &mut batch.forks);
            batch.extend(index(fork_side), fork_side, guide, &mut frontier);
        } else if run_count > 0 {
            take_top(&mut frontier.runs[run_side as usize], RUN_RATIO * BATCH_LEN, &mut batch.runs);
            batch.follow(index(run_side), run_side, guide, &mut frontier);
        } else {
            return;
        }
    }
}

/// The side whose stack is the higher, and its height.
fn higher<T>([left, right]: &[Vec<T>; 2]) -> (Side, usize) {
    if right.len() > left.len() { (Side::Right, right.len()) } else { (Side::Left, left.len()) }
}

/// Replaces `batch` by the top `len` items of `stack`. A low stack is taken whole, which needs no copy.
fn take_top<T: Copy>(stack: &mut Vec<T>, len: usize, batch: &mut Vec<T>) {
    batch.clear();
    if stack.len() <= 3 * len {
        return std::mem::swap(stack, batch);
    }
    let first = stack.len() - len;
    batch.extend_from_slice(&stack[first..]);
    stack.truncate(first);
}

/// The branches whose turn it is, and buffers for their steps.
struct Batch<'a, S: Symbol, T> {
    forks: Vec<Fork<T>>,
    runs: Vec<Run<'a, S, T>>,
    searches: Vec<(&'a [S], Rows)>,
    ranges: Vec<Rows>,
    extensions: Extensions<S>,
    wanted: Vec<usize>,
}

impl<'a, S: Symbol, T: Copy> Batch<'a, S, T> {
    #[inline(never)]
    fn follow(
        &mut self,
        index: &dyn AnyIndex<S>,
        side: Side,
        guide: &mut impl Guide<'a, S, State = T>,
        frontier: &mut Frontier<'a, S, T>,
    ) {
        self.searches.clear();
        self.searches.extend(self.runs.iter().map(|run| (run.symbols, run.span.rows(side))));
        index.resume(&mut self.searches);
        for &number in those(&self.searches, |(_, rows)| !rows.is_empty(), &mut self.wanted) {
            guide.followed(&self.runs[number], self.searches[number].1, frontier);
        }
    }

    #[inline(never)]
    fn extend(
        &mut self,
        index: &dyn AnyIndex<S>,
        side: Side,
        guide: &mut impl Guide<'a, S, State = T>,
        frontier: &mut Frontier<'a, S, T>,
    ) {
        let Self { forks, ranges, extensions, .. } = self;
        ranges.clear();
        ranges.extend(forks.iter().map(|fork| fork.span.rows(side)));
        index.extend(ranges, extensions);
        for extension in extensions.iter() {
            let parent = &forks[extension.range()];
            if parent.only != ANY && parent.only != extension.symbol().index() {
                continue;
            }
            // In the other index the rows are sorted by this very symbol, so the range only narrows there.
            let [left, right] =
                parent.span.starts.map(|start| start.wrapping_add(extension.smaller()));
            let (start, len) = (extension.rows().start().0, extension.rows().len());
            let starts = if side == Side::Left { [start, right] } else { [left, start] };
            guide.extended(parent.state, extension.symbol(), Span { starts, len }, frontier);
        }
    }
}

/// The numbers of the `items` that `are_wanted`. The processor cannot predict which those are, so each number
/// is written to `numbers`, and kept or overwritten.
#[inline(always)]
fn those<'n, I>(
    items: &[I],
    are_wanted: impl Fn(&I) -> bool,
    numbers: &'n mut Vec<usize>,
) -> &'n [usize] {
    if numbers.len() < items.len() {
        numbers.resize(items.len(), 0);
    }
    let mut len = 0;
    for (number, item) in items.iter().enumerate() {
        numbers[len] = number;
        len += usize::from(are_wanted(item));
    }
    &numbers[..len]
}
