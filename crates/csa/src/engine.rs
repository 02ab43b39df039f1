//! What each kind of suffix array provides, and [`Csa`](crate::Csa) is written on.
//!
//! The caller has checked that rows and positions are in range. A damaged index may answer with
//! anything, but must answer.

use std::iter::successors;
use std::ops::Range;

use tersa_sa_construct::Symbol;

use crate::Rows;
use crate::alphabet::Alphabet;

/// The forward steps that share one inverse lookup.
const WALK_LEN: usize = 256;

/// The outcome of a suffix array lookup.
#[derive(Debug, Clone, Copy)]
pub struct Lookup {
    /// Where the suffix starts.
    pub position: usize,
    /// How often Ψ or LF was evaluated on the way.
    pub steps: usize,
}

/// A stretch of the text to be decoded.
#[derive(Debug)]
pub struct Window<S> {
    pub(crate) start: usize,
    pub(crate) symbols: Vec<S>,
    /// The offset of the first separator in it.
    pub(crate) separator: Option<usize>,
}

/// Cuts `ranges` at the multiples of `distance`. Yields the number of the range and the first position for
/// each piece.
pub(crate) fn stretches(
    ranges: Vec<Range<usize>>,
    distance: usize,
) -> impl Iterator<Item = (usize, usize)> {
    ranges.into_iter().enumerate().flat_map(move |(number, range)| {
        let starts = successors(Some(range.start), move |at| Some((at / distance + 1) * distance));
        starts.take_while(move |&at| at < range.end).map(move |at| (number, at))
    })
}

impl<S: Symbol> Window<S> {
    /// The [`stretches`] of the windows.
    pub(crate) fn stretches(
        windows: &[Self],
        distance: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<S> {
        let range = |window: &Self| window.start..window.start + window.symbols.len();
        stretches(windows.iter().map(range).collect(), distance)
    }

    /// Records the code at `position`, if that is in the window.
    #[inline(always)]
    pub(crate) fn put(&mut self, position: usize, code: usize, alphabet: &Alphabet<S>) {
        let offset = position.wrapping_sub(self.start);
        if let Some(place) = self.symbols.get_mut(offset) {
            match alphabet.symbol(code) {
                Some(symbol) => *place = symbol,
                None => {
                    self.separator = Some(self.separator.map_or(offset, |first| first.min(offset)))
                }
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
        rows.iter_mut().for_each(|row| *row = self.successor(*row));
    }

    /// How many forward steps cost about as much as a lookup and an inverse lookup.
    fn cheap_steps(&self) -> usize;

    /// LF.
    fn predecessor(&self, row: usize) -> usize;

    /// The suffix array.
    fn lookup(&self, row: usize) -> Lookup;

    /// Replaces each row by its position.
    fn lookup_many(&self, rows: &mut [usize]);

    /// Replaces each position by its row.
    fn invert_many(&self, positions: &mut [usize]);

    /// The rows of all positions in `ranges`, in any order.
    fn rows_within(&self, ranges: &[Range<usize>]) -> Vec<u64> {
        let pieces = ranges.iter().flat_map(|range| {
            range.clone().step_by(WALK_LEN).map(|start| (start, WALK_LEN.min(range.end - start)))
        });
        let mut pieces: Vec<(usize, usize)> = pieces.collect();
        pieces.sort_unstable_by_key(|&(_, len)| std::cmp::Reverse(len));
        let (mut rows, mut found) =
            (Vec::from_iter(pieces.iter().map(|piece| piece.0)), Vec::new());
        self.invert_many(&mut rows);
        for taken in 1..=WALK_LEN {
            found.extend(rows.iter().map(|&row| row as u64));
            rows.truncate(pieces.partition_point(|&(_, len)| len > taken));
            rows.iter_mut().for_each(|row| *row = (*row).min(self.row_count() - 1));
            self.successor_many(&mut rows);
        }
        found
    }

    /// The rows that start with `code` and go on as one of `rows`, which are not empty.
    fn prepend(&self, code: usize, rows: Rows) -> Rows;

    /// Replaces the rows after each code by the result of [`prepend`](Self::prepend).
    fn prepend_many(&self, steps: &mut [(usize, Rows)]) {
        steps.iter_mut().for_each(|(code, rows)| *rows = self.prepend(*code, *rows));
    }

    /// The rows that start with `pattern`.
    fn search(&self, pattern: &[S]) -> Rows;

    /// The rows that start with each pattern.
    fn search_many(&self, patterns: &[&[S]]) -> Vec<Rows>;

    /// For each pattern that does not occur, the offset of a short suffix of it that does not either.
    fn absent_suffixes(&self, patterns: &[&[S]]) -> Vec<Option<usize>> {
        // For each, the suffix at the start of this range is absent, and the one at its end is not.
        let found = self.search_many(patterns).into_iter().zip(patterns);
        let mut ranges: Vec<_> =
            found.map(|(rows, one)| rows.is_empty().then_some(0..one.len())).collect();
        loop {
            let all = ranges
                .iter_mut()
                .zip(patterns)
                .filter_map(|(range, one)| Some((range.as_mut()?, one)));
            let open: Vec<_> = all.filter(|(range, _)| range.len() > 1).collect();
            if open.is_empty() {
                return ranges.into_iter().map(|range| Some(range?.start)).collect();
            }
            let trials: Vec<&[S]> =
                open.iter().map(|(range, one)| &one[range.start.midpoint(range.end)..]).collect();
            for ((range, _), rows) in open.into_iter().zip(self.search_many(&trials)) {
                let middle = range.start.midpoint(range.end);
                *range = if rows.is_empty() { middle..range.end } else { range.start..middle };
            }
        }
    }

    /// Fills the windows.
    fn decode(&self, windows: &mut [Window<S>]);
}
