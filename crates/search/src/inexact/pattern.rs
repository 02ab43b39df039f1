//! What is sought, how far a hit may differ from it, and the hits.

use std::ops::Range;

use tersa_csa::{Position, Rows, Symbol};
use tersa_sa_construct::common_prefix_len;

use crate::Classes;

/// A pattern for [`Searcher::inexact`](crate::Searcher::inexact). Each method takes O(1) time.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Pattern<'a, S = u8> {
    pub(crate) symbols: &'a [S],
    pub(crate) classes: Option<&'a Classes>,
    pub(crate) fixed: Fixed,
}

/// How many symbols at which end must match without an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Fixed {
    Start(usize),
    End(usize),
}

impl Fixed {
    pub(crate) const NONE: Self = Self::End(0);

    /// The offsets at which a pattern of `len` symbols may have errors.
    pub(crate) fn free(self, len: usize) -> Range<usize> {
        match self {
            Self::Start(fixed) => fixed.min(len)..len,
            Self::End(fixed) => 0..len.saturating_sub(fixed),
        }
    }
}

impl<'a, S: Symbol> Pattern<'a, S> {
    /// Each of `symbols` matches only itself, and errors may be anywhere.
    pub fn new(symbols: &'a [S]) -> Self {
        Self { symbols, classes: None, fixed: Fixed::NONE }
    }

    /// Lets its symbols stand for their `classes`.
    pub fn classes(self, classes: &'a Classes) -> Self {
        Self { classes: Some(classes), ..self }
    }

    /// Allows no error in its last `len` symbols, in place of any other fixed part.
    pub fn fixed_end(self, len: usize) -> Self {
        Self { fixed: Fixed::End(len), ..self }
    }

    /// Allows no error in its first `len` symbols, in place of any other fixed part.
    pub fn fixed_start(self, len: usize) -> Self {
        Self { fixed: if len == 0 { Fixed::NONE } else { Fixed::Start(len) }, ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn free(&self) -> Range<usize> {
        self.fixed.free(self.len())
    }

    /// The symbols in `range`, as a pattern without a fixed part.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        Self { symbols: &self.symbols[range], fixed: Fixed::NONE, ..*self }
    }

    /// Whether its symbol at `offset` matches `symbol`.
    #[inline(always)]
    pub(crate) fn matches(&self, offset: usize, symbol: S) -> bool {
        match self.classes {
            None => self.symbols[offset] == symbol,
            Some(classes) => classes.matches(self.symbols[offset], symbol),
        }
    }

    /// For how many symbols it matches the start of `text`, from `offset` on.
    #[inline(always)]
    pub(crate) fn match_len(&self, offset: usize, text: &[S]) -> usize {
        let rest = &self.symbols[offset..];
        match self.classes {
            None => common_prefix_len(rest, text),
            Some(classes) => rest
                .iter()
                .zip(text)
                .take_while(|&(&code, &symbol)| classes.matches(code, symbol))
                .count(),
        }
    }
}

/// How far a hit may differ from its pattern. Each method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Tolerance {
    pub(crate) errors: u32,
    pub(crate) has_indels: bool,
}

impl Tolerance {
    /// Up to so many substitutions: the Hamming distance. Every place is a hit.
    pub fn mismatches(errors: u32) -> Self {
        Self { errors, has_indels: false }
    }

    /// Up to so many substitutions, insertions and deletions: the Levenshtein distance.
    ///
    /// One match can be stretched or cut at its ends for an edit or two, so there is one hit for each *site*.
    /// Every substring within the distance overlaps a hit whose distance is no greater.
    pub fn edits(errors: u32) -> Self {
        Self { errors, has_indels: errors > 0 }
    }

    /// The greatest distance.
    pub fn errors(self) -> u32 {
        self.errors
    }

    /// Whether a hit may have insertions and deletions.
    pub fn has_indels(self) -> bool {
        self.has_indels
    }

    /// How far an alignment can stray from a diagonal.
    pub(crate) fn band(self) -> usize {
        if self.has_indels { self.errors as usize } else { 0 }
    }
}

/// Where a [`Hit`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    /// At the start of each of these rows, which have not been looked up.
    Rows(Rows),
    /// At one position.
    At(Position),
}

/// One or more places at which a pattern matches. Every method takes O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hit {
    pub(crate) pattern: usize,
    pub(crate) place: Place,
    pub(crate) len: u64,
    pub(crate) distance: u32,
}

impl Hit {
    /// The number of the pattern in its batch.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// Where it starts.
    pub fn place(&self) -> Place {
        self.place
    }

    /// The number of its places.
    pub fn count(&self) -> u64 {
        match self.place {
            Place::Rows(rows) => rows.len(),
            Place::At(_) => 1,
        }
    }

    /// The length of the text that matches.
    pub fn string_len(&self) -> u64 {
        self.len
    }

    /// The number of its errors.
    pub fn distance(&self) -> u32 {
        self.distance
    }
}
