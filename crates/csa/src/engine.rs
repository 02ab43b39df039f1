//! What each kind of suffix array provides, and [`Csa`](crate::Csa) is written on.
//!
//! The caller has checked that rows and positions are in range. A damaged index may answer with
//! anything, but must answer.

use std::ops::Range;

use tersa_bits::partition_point;
use tersa_sa_construct::Symbol;

use crate::Rows;
use crate::alphabet::{Alphabet, FIRST_SYMBOL};
use crate::branch::{self, PrefixLen};
use crate::extension::Collector;

/// The outcome of a suffix array lookup.
#[derive(Debug, Clone, Copy)]
pub struct Lookup {
    /// Where the suffix starts.
    pub position: usize,
    /// How often Ψ or LF was evaluated on the way.
    pub steps: usize,
}

/// The outcome of a search that also tells where it failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Probe {
    /// The pattern has these rows.
    Present(Rows),
    /// The suffix of the pattern from this offset on does not occur. It is the shortest such, or nearly.
    Absent(usize),
}

impl Probe {
    /// The offset of the absent suffix, if there is one.
    pub fn absent_suffix(self) -> Option<usize> {
        match self {
            Self::Present(_) => None,
            Self::Absent(offset) => Some(offset),
        }
    }
}

/// What a kind's queries cost on average, in interleaved search steps. Searches choose their ways by it.
#[derive(Debug, Clone, Copy)]
pub struct Costs {
    /// A lookup.
    pub lookup: usize,
    /// All extensions of a range.
    pub extensions: usize,
}

/// A range of the text to be decoded.
#[derive(Debug)]
pub struct Window<S> {
    pub(crate) start: usize,
    pub(crate) symbols: Vec<S>,
    /// The offsets of the separators in it, in no particular order.
    pub(crate) separators: Vec<usize>,
}

impl<S: Symbol> Window<S> {
    pub(crate) fn new(range: Range<usize>) -> Self {
        let symbols = bytemuck::zeroed_vec(range.len());
        Self { start: range.start, symbols, separators: Vec::new() }
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.start + self.symbols.len()
    }

    /// Records the code of every position, for a kind that can read them in order.
    #[inline(always)]
    pub(crate) fn fill(&mut self, alphabet: &Alphabet<S>, code_at: impl Fn(usize) -> usize) {
        let start = self.start;
        for (offset, place) in self.symbols.iter_mut().enumerate() {
            let Some(symbol) = alphabet.symbol(code_at(start + offset)) else {
                self.separators.push(offset);
                continue;
            };
            *place = symbol;
        }
    }

    /// Records the code at `position`, if that is in the window.
    #[inline(always)]
    pub(crate) fn put(&mut self, position: usize, code: usize, alphabet: &Alphabet<S>) {
        let offset = position.wrapping_sub(self.start);
        if let Some(place) = self.symbols.get_mut(offset) {
            match alphabet.symbol(code) {
                Some(symbol) => *place = symbol,
                None => self.separators.push(offset),
            }
        }
    }
}

/// The queries of one kind of suffix array, over codes.
pub trait Engine<S: Symbol>: Send + Sync + std::fmt::Debug {
    /// The number of rows.
    fn row_count(&self) -> usize;

    /// The symbols behind the codes.
    fn alphabet(&self) -> &Alphabet<S>;

    /// The code that the suffix in `row` starts with.
    fn first_code(&self, row: usize) -> usize;

    /// Ψ.
    fn successor(&self, row: usize) -> usize;

    /// Replaces each row by its Ψ.
    fn successor_many(&self, rows: &mut [usize]) {
        for row in rows {
            *row = self.successor(*row);
        }
    }

    /// See [`Csa::advance_many`](crate::Csa::advance_many).
    fn advance_many(&self, rows: &mut [usize], steps: usize) {
        if steps > self.cheap_steps() {
            self.lookup_many(rows);
            return self.invert_after(rows, steps);
        }
        for _ in 0..steps {
            self.successor_many(rows);
        }
        self.clamp(rows);
    }

    /// Replaces each of `positions` by the row of the position so many `steps` later on the ring.
    fn invert_after(&self, positions: &mut [usize], steps: usize) {
        let len = self.row_count();
        for position in &mut *positions {
            *position = (*position % len + steps % len) % len;
        }
        positions.copy_from_slice(&self.invert_many(positions));
        self.clamp(positions);
    }

    /// Brings `rows` back into range. Only a damaged index leads outside.
    fn clamp(&self, rows: &mut [usize]) {
        let last = self.row_count().saturating_sub(1);
        for row in rows {
            *row = last.min(*row);
        }
    }

    /// How many forward steps cost about as much as a lookup and an inverse lookup.
    fn cheap_steps(&self) -> usize;

    /// See [`Costs`].
    fn costs(&self) -> Costs;

    /// LF.
    fn predecessor(&self, row: usize) -> usize;

    /// The suffix array.
    fn lookup(&self, row: usize) -> Lookup;

    /// Replaces each row by its position.
    fn lookup_many(&self, rows: &mut [usize]);

    /// The same, if the row and the position of an earlier lookup are known. That helps a kind that steps from row to row.
    fn lookup_after(&self, _previous: Option<(usize, usize)>, rows: &mut [usize]) {
        match rows {
            [row] => *row = self.lookup(*row).position,
            rows => self.lookup_many(rows),
        }
    }

    /// The number of runs in the BWT, if that is stored.
    fn known_run_count(&self) -> Option<usize> {
        None
    }

    /// Fills `codes` with the BWT from the row `start` on, and returns true, if that takes far less than a step for each.
    fn read_bwt(&self, _start: usize, _codes: &mut [u16]) -> bool {
        false
    }

    /// How often a run ends between two neighbours among `rows`. This default counts the runs of Ψ, which over all rows are as many.
    fn run_edges(&self, rows: Range<usize>) -> usize {
        let mut successors = Vec::from_iter(rows.clone());
        self.successor_many(&mut successors);
        let is_edge = |(row, pair): &(usize, &[usize])| {
            // The last separator, which is in row 0, is a run of its own.
            *row == 0
                || pair[0].wrapping_add(1) != pair[1]
                || self.first_code(*row) != self.first_code(row + 1)
        };
        rows.zip(successors.windows(2)).filter(is_edge).count()
    }

    /// The row of every position in `ranges`, in order.
    fn rows_within(&self, ranges: &[Range<usize>]) -> Vec<usize>;

    /// The row of each position: the inverse suffix array.
    fn invert_many(&self, positions: &[usize]) -> Vec<usize> {
        self.rows_within(&Vec::from_iter(positions.iter().map(|&position| position..position + 1)))
    }

    /// A step of backward search: from the `rows` of a pattern P, which are not empty, to those of cP,
    /// where c has this `code`.
    fn prepend(&self, code: usize, rows: Rows) -> Rows;

    /// The same step for any symbol and any rows.
    fn prepend_symbol(&self, symbol: S, rows: Rows) -> Rows {
        let rows = rows.within(self.row_count());
        match self.alphabet().code(symbol) {
            Some(code) if !rows.is_empty() => self.prepend(code, rows).within(self.row_count()),
            _ => Rows::NONE,
        }
    }

    /// The same step for the last separator, and for the others. The successors of those rise, so this default is a
    /// binary search among them.
    fn prepend_separators(&self, rows: Rows) -> [Rows; 2] {
        let separators =
            partition_point(0..self.row_count(), |row| self.first_code(row) < FIRST_SYMBOL);
        [0..1, 1..separators.max(1)].map(|among| {
            let first =
                |bound: usize| partition_point(among.clone(), |row| self.successor(row) < bound);
            Rows::between(rows.bounds().map(first))
        })
    }

    /// Takes one [step](Self::prepend) for each pair, and leaves its result in place of the rows.
    fn prepend_many(&self, steps: &mut [(usize, Rows)]) {
        for (code, rows) in steps {
            *rows = self.prepend(*code, *rows);
        }
    }

    /// Goes on with a backward search for each pair: from the rows of P to those of SP, where S is the string.
    fn resume_many(&self, searches: &mut [(&[S], Rows)]) {
        for (string, rows) in searches {
            for &symbol in string.iter().rev() {
                *rows = self.prepend_symbol(symbol, *rows);
                if rows.is_empty() {
                    break;
                }
            }
        }
    }

    /// Hands the extensions of the collector's ranges to it, and finishes it.
    fn extensions(&self, collector: Collector<'_, S>) -> usize;

    /// Calls `visit` on the symbol and the rows of each extension of one range, in any order. It returns false, and does nothing, if that
    /// would be no faster than [listing](Self::extensions) them.
    fn visit_extensions(&self, _: Rows, _: &mut dyn FnMut(S, Rows)) -> bool {
        false
    }

    /// The rows that start with `pattern`.
    fn search(&self, pattern: &[S]) -> Rows;

    /// Searches backward, but may stop at a single marked row while at least `min_rest` symbols are left. Returns the rows, and
    /// the number of symbols that it has not searched.
    fn search_to_sample(&self, pattern: &[S], _min_rest: usize) -> (Rows, usize) {
        (self.search(pattern), 0)
    }

    /// See [`Csa::find_branch`](crate::Csa::find_branch).
    fn find_branch(
        &self,
        rows: &[usize],
        shared: PrefixLen<'_>,
        code: usize,
    ) -> Result<usize, usize> {
        branch::by_lookups(self, rows, shared, code)
    }

    /// The rows that start with each pattern.
    fn search_many(&self, patterns: &[&[S]]) -> Vec<Rows>;

    /// See [`Csa::probe_many`](crate::Csa::probe_many). This default is a binary search over the suffixes
    /// of each absent pattern, with one batch of searches for each round.
    fn probe_many(&self, patterns: &[&[S]]) -> Vec<Probe> {
        let mut probes = vec![Probe::Absent(0); patterns.len()];
        // The number of a pattern, with an offset whose suffix is absent and a later one whose suffix occurs.
        let mut open = Vec::new();
        for (number, rows) in self.search_many(patterns).into_iter().enumerate() {
            if rows.is_empty() {
                open.push((number, 0, patterns[number].len()));
            } else {
                probes[number] = Probe::Present(rows.within(self.row_count()));
            }
        }
        loop {
            open.retain(|&(_, absent, present)| absent + 1 < present);
            if open.is_empty() {
                return probes;
            }
            let mut trials = Vec::with_capacity(open.len());
            for &(number, absent, present) in &open {
                trials.push(&patterns[number][absent.midpoint(present)..]);
            }
            for ((number, absent, present), rows) in open.iter_mut().zip(self.search_many(&trials))
            {
                let middle = absent.midpoint(*present);
                if rows.is_empty() {
                    (*absent, probes[*number]) = (middle, Probe::Absent(middle));
                } else {
                    *present = middle;
                }
            }
        }
    }

    /// Fills the windows.
    fn decode(&self, windows: &mut [Window<S>]);
}
