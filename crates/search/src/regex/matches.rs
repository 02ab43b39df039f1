//! The matches of an expression in one index, in order.

use std::iter::FusedIterator;
use std::ops::Range;
use std::vec;

use tersa_csa::{Position, Row};

use super::{Prices, Regex};
use crate::Searcher;
use crate::stretches::Margin;

/// A scan decodes so many symbols at a time, and the rest of their last line.
const PIECE_LEN: u64 = 1 << 20;

impl<'a> Searcher<'a> {
    /// The matches of `regex`, in order.
    ///
    /// It counts what a match must hold, within a budget of steps. If that is rare, it takes a lookup and decodes some hundred
    /// symbols for each candidate. Otherwise it decodes the text, a piece at a time as the matches are taken.
    ///
    /// ```
    /// use tersa_search::csa::{FmIndex, Options, Position};
    /// use tersa_search::{Regex, Searcher};
    ///
    /// let index = FmIndex::new("x = NULL;\ny = 0xffULL;", &Options::new())?;
    /// let (searcher, regex) = (Searcher::new(&index), Regex::new("0x[0-9a-f]+ULL")?);
    /// assert_eq!(searcher.regex(&regex).collect::<Vec<_>>(), [Position(14)..Position(21)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn regex<'r>(&'r self, regex: &'r Regex) -> RegexMatches<'r> {
        self.regex_at_prices(regex, self.prices(self.len() as u64))
    }

    /// Like [`regex`](Self::regex), so that tests reach both ways with short texts.
    #[doc(hidden)]
    pub fn regex_at_prices<'r>(&'r self, regex: &'r Regex, prices: Prices) -> RegexMatches<'r> {
        let candidates = self.candidates(regex.factors(), prices, &drop).map(|ranges| {
            let rows: Vec<Row> = ranges.iter().flat_map(|rows| rows.iter()).collect();
            let mut positions: Vec<u64> =
                self.index.positions(&rows).into_iter().map(u64::from).collect();
            positions.sort_unstable();
            positions
        });
        RegexMatches {
            searcher: self,
            regex,
            candidates,
            searched: 0,
            ready: Vec::new().into_iter(),
        }
    }
}

/// An iterator over the positions of the matches of a [`Regex`], from [`Searcher::regex`].
#[derive(Debug)]
#[must_use]
pub struct RegexMatches<'a> {
    searcher: &'a Searcher<'a>,
    regex: &'a Regex,
    /// Their positions in order, unless the text is scanned.
    candidates: Option<Vec<u64>>,
    /// All lines before this position have been searched.
    searched: u64,
    ready: vec::IntoIter<Range<Position>>,
}

impl RegexMatches<'_> {
    /// The matches of all candidates, or those in the next piece of the text.
    fn search_more(&mut self) -> Vec<Range<Position>> {
        let rest = self.searched..self.searcher.len() as u64;
        let stretches = match &self.candidates {
            Some(positions) => {
                self.searched = rest.end;
                self.searcher.stretches_around(positions.iter().copied(), self.regex.margin(), rest)
            }
            None => {
                let piece = rest.start..rest.end.min(rest.start + PIECE_LEN);
                let stretches =
                    self.searcher.stretches_over([piece.clone()], Margin::of_lines(0, 0), rest);
                self.searched =
                    stretches.iter().map(|stretch| stretch.window().end).fold(piece.end, u64::max);
                stretches
            }
        };
        let (mut finder, mut matches) = (self.regex.finder(), Vec::new());
        for passage in stretches.iter().flat_map(|stretch| stretch.passages()) {
            finder.each_in(&passage, |found| {
                matches.push(Position(found.start)..Position(found.end))
            });
        }
        matches.sort_by_key(|found| (found.start, found.end));
        matches
    }
}

impl Iterator for RegexMatches<'_> {
    type Item = Range<Position>;

    fn next(&mut self) -> Option<Range<Position>> {
        while self.ready.len() == 0 && self.searched < self.searcher.len() as u64 {
            self.ready = self.search_more().into_iter();
        }
        self.ready.next()
    }
}

impl FusedIterator for RegexMatches<'_> {}
