//! Answering the patterns of a query, a batch at a time.

use std::ops::Range;

use anyhow::Result;
use tersa::{AnyIndex, Index, Matches, RegexMatches, TokenIndex};

use super::batches::{Batch, Batches};
use crate::hints;
use crate::matching::Matching;
use crate::terminal::Terminal;
use crate::tokens::Spelling;

/// Patterns, and the index that they are for.
#[derive(Debug)]
pub(crate) enum Opened {
    Bytes(Patterns, Index),
    Tokens(TokenPatterns, TokenIndex),
}

impl Opened {
    pub(crate) fn index(&self) -> AnyIndex {
        match self {
            Self::Bytes(_, index) => index.clone().into(),
            Self::Tokens(_, index) => index.clone().into(),
        }
    }

    /// For a command that takes no tokens.
    pub(crate) fn into_bytes(self) -> Result<(Patterns, Index)> {
        match self {
            Self::Bytes(patterns, index) => Ok((patterns, index)),
            Self::Tokens(..) => Err(tersa::Error::HoldsTokens.into()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct TokenPatterns {
    pub(super) batches: Batches,
    pub(super) is_ids: bool,
}

impl TokenPatterns {
    pub(crate) fn is_ids(&self) -> bool {
        self.is_ids
    }

    /// Calls `answer` on each batch with the ids of its patterns, and then gives a hint about the first ones.
    pub(crate) fn for_each_batch(
        self,
        index: &TokenIndex,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch, Vec<Vec<u32>>) -> Result<()>,
    ) -> Result<()> {
        if self.batches.files.is_empty() && self.batches.first.len() == 0 {
            return Ok(());
        }
        let spelling = Spelling::of(index, self.is_ids)?;
        let first = self.batches.for_each(terminal, |batch| {
            answer(batch, spelling.read_patterns(&batch.patterns(), terminal)?)
        })?;
        spelling.hint_at_slips(&first.patterns(), index, terminal);
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct Patterns {
    pub(super) batches: Batches,
    pub(super) matching: Matching,
}

impl Patterns {
    pub(crate) fn matching(&self) -> Matching {
        self.matching.clone()
    }

    /// Searches for all, and calls `answer` on consecutive parts of each batch, with their matches up to `limit`.
    pub(crate) fn search(
        self,
        index: &Index,
        terminal: Terminal,
        limit: u64,
        mut answer: impl FnMut(&Batch, Range<usize>, Matches<'_>) -> Result<()>,
    ) -> Result<()> {
        let matching = self.matching();
        self.for_each_literal_batch(index, terminal, |batch| {
            let answer = |numbers, matches: Matches<'_>| answer(batch, numbers, matches);
            matching.for_each_part(
                index,
                &batch.patterns(),
                &|number| batch.label(number),
                limit,
                answer,
            )
        })
    }

    /// Like [`for_each_batch`](Self::for_each_batch), with a warning about reads that are mostly N.
    pub(crate) fn for_each_literal_batch(
        self,
        index: &Index,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        let mut has_warned = self.matching.has_codes || self.batches.files.is_empty();
        self.for_each_batch(index, terminal, |batch| {
            let reads = (0..batch.len()).map(|number| (batch.label(number), batch.pattern(number)));
            has_warned =
                has_warned || (batch.has(b'N') && hints::about_gaps(reads, index, terminal));
            answer(batch)
        })
    }

    /// Calls `answer` on each as a regular expression, with its label.
    pub(crate) fn search_regexes(
        self,
        index: &Index,
        terminal: Terminal,
        mut answer: impl FnMut(&[u8], RegexMatches<'_>) -> Result<()>,
    ) -> Result<()> {
        let matching = self.matching();
        self.for_each_batch(index, terminal, |batch| {
            for number in 0..batch.len() {
                answer(
                    batch.label(number),
                    matching.search_regex(index, &[batch.pattern(number)])?,
                )?;
            }
            Ok(())
        })
    }

    /// All of them at once.
    pub(crate) fn all(self, index: &Index, terminal: Terminal) -> Result<Vec<Vec<u8>>> {
        let mut all = Vec::new();
        self.for_each_batch(index, terminal, |batch| {
            all.extend(batch.patterns().into_iter().map(<[u8]>::to_vec));
            Ok(())
        })?;
        Ok(all)
    }

    /// Calls `answer` on the patterns in order, and then gives a hint about the first ones.
    fn for_each_batch(
        self,
        index: &Index,
        terminal: Terminal,
        answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        let is_hex = self.batches.is_hex;
        let first = self.batches.for_each(terminal, answer)?;
        if self.matching.is_regex {
            hints::about_line_ends(&first.patterns(), index, terminal);
        } else if !is_hex {
            hints::about_absent(&first.patterns(), index, &self.matching, terminal);
        }
        Ok(())
    }
}
