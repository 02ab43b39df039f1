//! Backward search: from the last symbol of a pattern to its first.

use tersa_bits::internal::{Chains, Kernel, interleave};

use super::engine::Fm;
use super::layouts::Bwt;
use crate::Rows;

/// The bounds of the rows that start with `code` and go on as one of the rows in `bounds`.
#[inline(always)]
pub(super) fn step<B: Bwt>(
    bwt: &B,
    kernel: impl Kernel,
    code: usize,
    bounds: [usize; 2],
) -> [usize; 2] {
    if B::share_walk(bounds) {
        return bwt.finish_rank(kernel, bwt.begin_rank(code, bounds));
    }
    let (start, end) = (bwt.begin_rank(code, [bounds[0]]), bwt.begin_rank(code, [bounds[1]]));
    [bwt.finish_rank(kernel, start)[0], bwt.finish_rank(kernel, end)[0]]
}

/// One [`step`] for each code and its rows. Their first lines are fetched together.
#[inline(always)]
pub(super) fn steps(bwt: &impl Bwt, kernel: impl Kernel, steps: &mut [(usize, Rows)]) {
    for &(code, rows) in &*steps {
        bwt.begin_rank(code, [rows.bounds()[0]]);
        bwt.begin_rank(code, [rows.bounds()[1]]);
    }
    for (code, rows) in steps {
        *rows = Rows::between(step(bwt, kernel, *code, rows.bounds()));
    }
}

#[inline(always)]
pub(super) fn one(index: &Fm<impl Bwt>, kernel: impl Kernel, pattern: &[u8]) -> Rows {
    let (node, rest) = index.kmers.descend(pattern);
    let mut bounds = index.kmers.bounds(node);
    for &symbol in rest.iter().rev() {
        match index.alphabet.code(symbol) {
            Some(code) if bounds[0] < bounds[1] => bounds = step(&index.bwt, kernel, code, bounds),
            _ => return Rows::NONE,
        }
    }
    Rows::between(bounds)
}

/// The rows of each pattern, and how many of its symbols the search did not come to.
#[inline(always)]
pub(super) fn many(
    index: &Fm<impl Bwt>,
    kernel: impl Kernel,
    patterns: &[&[u8]],
) -> (Vec<Rows>, Vec<usize>) {
    // A loop of its own lets the processor overlap these reads of the patterns and the table.
    let mut entries = Vec::with_capacity(patterns.len());
    for pattern in patterns {
        let (node, rest) = index.kmers.descend(pattern);
        entries.push((index.kmers.bounds(node), rest));
    }
    let (found, unread) = (vec![Rows::NONE; patterns.len()], vec![0; patterns.len()]);
    let mut searches = Searches { index, kernel, entries: &entries, started: 0, found, unread };
    interleave(&mut searches);
    (searches.found, searches.unread)
}

struct Searches<'a, B: Bwt, K> {
    index: &'a Fm<B>,
    kernel: K,
    /// For each pattern, the bounds from the table and the symbols that are left.
    entries: &'a [([usize; 2], &'a [u8])],
    started: usize,
    found: Vec<Rows>,
    unread: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Search<'a, W> {
    number: usize,
    rest: &'a [u8],
    walk: W,
    stage: Stage,
}

/// Which ends of the range a walk serves. Ends in different blocks take a walk each.
#[derive(Clone, Copy)]
enum Stage {
    Both,
    Start { code: u16, end: usize },
    End { start: usize },
}

impl<'a, B: Bwt, K: Kernel> Searches<'a, B, K> {
    /// Begins the step for the last of the symbols in `rest`, or records that the search is over.
    #[inline(always)]
    fn begin(
        &mut self,
        number: usize,
        rest: &'a [u8],
        bounds: [usize; 2],
    ) -> Option<Search<'a, B::Rank<2>>> {
        let (Some((&symbol, rest)), true) = (rest.split_last(), bounds[0] < bounds[1]) else {
            (self.found[number], self.unread[number]) = (Rows::between(bounds), rest.len());
            return None;
        };
        let Some(code) = self.index.alphabet.code(symbol) else {
            self.unread[number] = rest.len();
            return None;
        };
        let (positions, stage) = match B::share_walk(bounds) {
            true => (bounds, Stage::Both),
            false => ([bounds[0]; 2], Stage::Start { code: code as u16, end: bounds[1] }),
        };
        Some(Search { number, rest, walk: self.index.bwt.begin_rank(code, positions), stage })
    }
}

impl<'a, B: Bwt, K: Kernel> Chains for Searches<'a, B, K> {
    type Lane = Search<'a, B::Rank<2>>;
    const TAKES_ONE_READ: bool = B::TAKES_ONE_READ;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        loop {
            let &(bounds, rest) = self.entries.get(self.started)?;
            self.started += 1;
            if let Some(search) = self.begin(self.started - 1, rest, bounds) {
                return Some(search);
            }
        }
    }

    #[inline(always)]
    fn prepare(&self, search: &Self::Lane) {
        self.index.bwt.prepare_rank(&search.walk);
    }

    #[inline(always)]
    fn advance(&mut self, search: &mut Self::Lane) -> bool {
        self.index.bwt.advance_rank(self.kernel, &mut search.walk)
    }

    #[inline(always)]
    fn resume(&mut self, search: &mut Self::Lane) -> bool {
        let ranks = self.index.bwt.end_rank(&search.walk);
        let bounds = match search.stage {
            Stage::Both => ranks,
            Stage::Start { code, end } => {
                search.walk = self.index.bwt.begin_rank(code.into(), [end; 2]);
                search.stage = Stage::End { start: ranks[0] };
                return true;
            }
            Stage::End { start } => [start, ranks[1]],
        };
        self.begin(search.number, search.rest, bounds).map(|next| *search = next).is_some()
    }
}
