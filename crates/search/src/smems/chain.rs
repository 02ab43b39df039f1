//! The SMEMs that start in one piece of a query, after Gagie ("How to find long maximal exact matches and ignore
//! short ones", 2024).
//!
//! ```text
//! x = the start of the piece
//! while x is in the piece:
//!     search backward for the L symbols from x, or for as many as it takes to pass the end of the last SMEM
//!     if a suffix of them is absent, no SMEM starts at or before that suffix: go on behind its start
//!     else an SMEM starts at x: find its end, report it, and go on from x + 1
//! ```
//!
//! Only the end of an SMEM needs steps to the right. It lies between an end that is known to match and one that is
//! known not to, and each [`Move`] brings those closer.

use std::ops::Range;

use tersa_csa::internal::Probe;
use tersa_csa::{Rows, Symbol};
use tersa_sa_construct::common_prefix_len;

use super::{Known, Smem};

/// Until an end is known not to match, each move looks this many times as far as has matched, and at least so far.
const GALLOP_RATIO: usize = 4;
const MIN_GALLOP_LEN: usize = 160;
/// A match with at most so many rows is followed in the text: at once if that is stored, and else from this length on.
const FEW_ROWS: u64 = 2;
const LONG_MATCH_LEN: usize = 512;
const FEW_ROWS_OF_LONG_MATCH: u64 = 8;

/// What a chain wants done next, to the symbols from its start up to some end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    /// A backward search.
    Search(usize),
    /// A search in the reversed text. It runs from left to right, and so fails right at the end of the match.
    SearchReversed(usize),
    /// A comparison with the text at each row of the match so far.
    Compare(usize),
}

/// Which of those the searcher makes fast.
#[derive(Debug, Clone, Copy)]
pub(super) struct Means {
    pub(super) has_reverse: bool,
    pub(super) has_fast_text: bool,
}

/// A match whose end is sought.
#[derive(Debug, Clone, Copy)]
pub(super) struct Growing {
    /// It has these rows up to this end.
    pub(super) end: usize,
    pub(super) rows: Rows,
    /// The least end that is known not to match.
    absent: Option<usize>,
    guess: Option<Guess>,
}

/// An end that is worth trying before the middle of those that are left.
#[derive(Debug, Clone, Copy)]
enum Guess {
    /// Where the match probably ends.
    End(usize),
    /// The end after that, which would confirm it.
    Beyond,
}

#[derive(Debug)]
pub(super) struct Chain<'a, S> {
    pub(super) number: usize,
    pub(super) query: &'a [S],
    pub(super) piece: Range<usize>,
    min_len: usize,
    /// The SMEMs that were found elsewhere. Any that lies inside one of them is passed over.
    pub(super) known: &'a [Known],
    /// It gives up if the match from the start of its piece grows longer than this.
    max_first_len: usize,
    /// No SMEM that is yet to be found starts earlier.
    pub(super) start: usize,
    pub(super) growing: Option<Growing>,
    pub(super) found: Vec<Smem>,
    /// The one among those that later ones are compared with, and after how many another takes its place. This is
    /// Brent's way to find a cycle.
    anchor: usize,
    patience: usize,
}

impl<'a, S: Symbol> Chain<'a, S> {
    pub(super) fn new(
        number: usize,
        query: &'a [S],
        piece: Range<usize>,
        min_len: usize,
        max_first_len: usize,
    ) -> Self {
        let (start, found) = (piece.start, Vec::new());
        Self {
            number,
            query,
            piece,
            min_len,
            known: &[],
            max_first_len,
            start,
            growing: None,
            found,
            anchor: 0,
            patience: 1,
        }
    }

    pub(super) fn has_given_up(&self) -> bool {
        let is_long = |growing: Growing| growing.end - self.start > self.max_first_len;
        self.start == self.piece.start && self.growing.is_some_and(is_long)
    }

    /// Its next move, unless it is over.
    #[inline]
    pub(super) fn next_move(&self, means: Means) -> Option<Move> {
        let Some(Growing { end, rows, absent, guess }) = self.growing else {
            let end =
                (self.start + self.min_len).max(self.found.last().map_or(0, |last| last.end + 1));
            let around = self.known
                [..self.known.partition_point(|(_, known)| known.start <= self.start as u64)]
                .last();
            let end = around.map_or(end, |(_, known)| {
                end.max(known.end as usize + usize::from(known.start < self.start as u64))
            });
            return (self.start < self.piece.end && end <= self.query.len())
                .then_some(Move::Search(end));
        };
        if self.has_given_up() {
            return None;
        }
        let len = end - self.start;
        let last_possible = absent.map_or(self.query.len(), |absent| absent - 1);
        let far = last_possible.min(self.start + (GALLOP_RATIO * len).max(MIN_GALLOP_LEN));
        let is_few = (means.has_fast_text && rows.len() <= FEW_ROWS)
            || (len >= LONG_MATCH_LEN && rows.len() <= FEW_ROWS_OF_LONG_MATCH);
        Some(match (guess, absent) {
            _ if is_few => Move::Compare(far),
            (Some(Guess::End(guess)), _) => Move::Search(guess),
            (Some(Guess::Beyond), Some(_)) => Move::Search(end + 1),
            (_, None) if means.has_reverse => Move::SearchReversed(far),
            (_, None) => Move::Search(far),
            (None, Some(absent)) => Move::Search(end.midpoint(absent)),
        })
    }

    /// Takes the outcome of [`Move::Search`] up to `end`.
    #[inline]
    pub(super) fn searched(&mut self, end: usize, probe: Probe) {
        match (probe, &mut self.growing) {
            (Probe::Absent(offset), None) => self.start += offset + 1,
            (Probe::Present(rows), None) => {
                self.growing = Some(Growing { end, rows, absent: None, guess: None })
            }
            (Probe::Absent(offset), Some(growing)) => {
                // A search from the right most often fails at a symbol that differs from the text.
                let failure = self.start + offset;
                growing.absent = Some(end);
                growing.guess =
                    (growing.end < failure && failure < end).then_some(Guess::End(failure));
            }
            (Probe::Present(rows), Some(growing)) => {
                let guess = matches!(growing.guess, Some(Guess::End(_))).then_some(Guess::Beyond);
                *growing = Growing { end, rows, guess, ..*growing };
            }
        }
        self.report_if_maximal();
    }

    /// Takes the outcome of [`Move::SearchReversed`] up to `end`. Its rows are of no use, so a search follows.
    pub(super) fn searched_reversed(&mut self, end: usize, probe: Probe) {
        let Some(growing) = &mut self.growing else { return };
        growing.absent =
            probe.absent_suffix().map(|offset| end.saturating_sub(offset).max(growing.end + 1));
        growing.guess = Some(Guess::End(growing.absent.map_or(end, |absent| absent - 1)));
        self.report_if_maximal();
    }

    /// Takes the outcome of [`Move::Compare`] up to `goal`: these `rows` match up to `end`, and none further.
    pub(super) fn compared(&mut self, goal: usize, end: usize, rows: Rows) {
        let Some(growing) = &mut self.growing else { return };
        let absent = if end < goal { Some(end + 1) } else { growing.absent };
        *growing = Growing { end, rows, absent, guess: None };
        self.report_if_maximal();
    }

    #[inline]
    fn report_if_maximal(&mut self) {
        let is_maximal = |growing: &mut Growing| {
            growing.end == self.query.len() || growing.absent == Some(growing.end + 1)
        };
        if let Some(Growing { end, rows, .. }) = self.growing.take_if(is_maximal) {
            self.found.push(Smem { query: self.number, start: self.start, end, rows });
            if self.known.is_empty() {
                self.skip_period();
            }
            self.start = self.found[self.found.len() - 1].start + 1;
        }
    }

    /// If the last SMEM is the same string as the anchor and overlaps it, the query has a period there. An SMEM
    /// depends only on its own symbols and one on each side, so the SMEMs repeat as long as the period does.
    fn skip_period(&mut self) {
        let newest = self.found.len() - 1;
        let (anchor, last) = (self.found[self.anchor], self.found[newest]);
        if last.start > anchor.end {
            (self.anchor, self.patience) = (newest, 1);
        } else if newest > self.anchor && (last.rows, last.len()) == (anchor.rows, anchor.len()) {
            let period = last.start - anchor.start;
            let ahead =
                &self.query[last.end..self.query.len().min(self.piece.end + 2 * last.len())];
            let period_end = last.end + common_prefix_len(ahead, &self.query[anchor.end..]);
            for model in self.anchor + 1.. {
                let Smem { start, end, .. } = self.found[model];
                if end + period >= period_end || start + period >= self.piece.end {
                    break;
                }
                self.found.push(Smem {
                    start: start + period,
                    end: end + period,
                    ..self.found[model]
                });
            }
            (self.anchor, self.patience) = (self.found.len() - 1, 1);
        } else if newest - self.anchor >= self.patience {
            (self.anchor, self.patience) = (newest, 2 * self.patience);
        }
    }
}
