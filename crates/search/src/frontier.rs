//! The branches of many searches, which wait for their next step.
//!
//! A branch is a string that occurs in the text, with the state that its search is in. It grows by one
//! symbol on the left, through the index, or on the right, through the index of the reversed text. Branches
//! wait on a stack for each sort of step, and take their steps in batches so that their reads overlap:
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

use crate::searcher::{AnyIndex, Searcher};

const BATCH_LEN: usize = 256;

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
pub(crate) trait Guide<S: Symbol> {
    type State: Copy;

    /// Starts some more searches. Returns false if there are none.
    fn start(&mut self, frontier: &mut Frontier<S, Self::State>) -> bool;

    /// Takes the string that `symbol` has made of a branch in the state `parent`.
    fn visit(
        &mut self,
        parent: Self::State,
        symbol: S,
        span: Span,
        frontier: &mut Frontier<S, Self::State>,
    );
}

#[derive(Debug, Clone, Copy)]
struct Branch<S, T> {
    span: Span,
    state: T,
    /// The one symbol that is wanted, unless all are.
    only: Option<S>,
}

#[derive(Debug)]
pub(crate) struct Frontier<S, T> {
    /// Those that need all extensions, by [`Side`], and then those that take a plain search step.
    stacks: [Vec<Branch<S, T>>; 3],
}

const PLAIN: usize = 2;

impl<S: Symbol, T: Copy> Frontier<S, T> {
    /// Extends `span` by `symbol` on the left. The result cannot grow on the right any more.
    #[inline(always)]
    pub(crate) fn prepend(&mut self, span: Span, symbol: S, state: T) {
        self.stacks[PLAIN].push(Branch { span, state, only: Some(symbol) });
    }

    /// Extends `span` by every symbol that occurs on that `side`, or by `only` one.
    #[inline(always)]
    pub(crate) fn extend(&mut self, span: Span, side: Side, only: Option<S>, state: T) {
        self.stacks[side as usize].push(Branch { span, state, only });
    }

    fn highest(&self) -> usize {
        (0..self.stacks.len()).max_by_key(|&stack| self.stacks[stack].len()).unwrap_or(0)
    }
}

/// Runs all searches of `guide` to their ends.
pub(crate) fn explore<S: Symbol, G: Guide<S>>(searcher: &Searcher<'_, S>, guide: &mut G) {
    let mut frontier = Frontier { stacks: [Vec::new(), Vec::new(), Vec::new()] };
    let mut batch = Batch {
        branches: Vec::new(),
        steps: Vec::new(),
        ranges: Vec::new(),
        extensions: Extensions::new(),
        wanted: Vec::new(),
    };
    loop {
        let highest = frontier.highest();
        let height = frontier.stacks[highest].len();
        if height < BATCH_LEN && guide.start(&mut frontier) {
            continue;
        }
        if height == 0 {
            return;
        }
        let (stack, first) = (&mut frontier.stacks[highest], height.saturating_sub(BATCH_LEN));
        batch.branches.clear();
        batch.branches.extend_from_slice(&stack[first..]);
        stack.truncate(first);
        match (highest, searcher.reverse) {
            (PLAIN, _) => batch.prepend(searcher.index, guide, &mut frontier),
            (0, _) => batch.extend(searcher.index, Side::Left, guide, &mut frontier),
            (_, Some(reverse)) => batch.extend(reverse, Side::Right, guide, &mut frontier),
            (_, None) => unreachable!("no string grows on the right without the reversed text"),
        }
    }
}

/// The branches whose turn it is, and buffers for their steps.
struct Batch<S: Symbol, T> {
    branches: Vec<Branch<S, T>>,
    steps: Vec<(S, Rows)>,
    ranges: Vec<Rows>,
    extensions: Extensions<S>,
    wanted: Vec<usize>,
}

impl<S: Symbol, T: Copy> Batch<S, T> {
    fn prepend(
        &mut self,
        index: &dyn AnyIndex<S>,
        guide: &mut impl Guide<S, State = T>,
        frontier: &mut Frontier<S, T>,
    ) {
        self.steps.clear();
        self.steps.extend(
            (self.branches.iter()).map(|branch| {
                (branch.only.unwrap_or_else(S::zeroed), branch.span.rows(Side::Left))
            }),
        );
        index.step(&mut self.steps);
        for &number in those(&self.steps, |(_, rows)| !rows.is_empty(), &mut self.wanted) {
            let (symbol, rows) = self.steps[number];
            guide.visit(self.branches[number].state, symbol, Span::new(rows, rows), frontier);
        }
    }

    #[inline(always)]
    fn extend(
        &mut self,
        index: &dyn AnyIndex<S>,
        side: Side,
        guide: &mut impl Guide<S, State = T>,
        frontier: &mut Frontier<S, T>,
    ) {
        let Self { branches, ranges, extensions, wanted, .. } = self;
        ranges.clear();
        ranges.extend(branches.iter().map(|branch| branch.span.rows(side)));
        index.extend(ranges, extensions);
        let is_wanted = |extension: &tersa_csa::Extension<S>| {
            let symbol = extension.symbol();
            branches[extension.range()].only.unwrap_or(symbol) == symbol
        };
        for &number in those(extensions, is_wanted, wanted) {
            let extension = extensions[number];
            let parent = &branches[extension.range()];
            // In the other index the rows are sorted by this very symbol, so the range only narrows there.
            let mut starts =
                parent.span.starts.map(|start| start.wrapping_add(extension.smaller()));
            starts[side as usize] = extension.rows().start().0;
            let span = Span { starts, len: extension.rows().len() };
            guide.visit(parent.state, extension.symbol(), span, frontier);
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
