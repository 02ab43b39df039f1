//! What follows a context. The longest context that occurs is the longest of those that the shards have, and a shard that has only a
//! shorter one adds nothing to its counts.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_csa::Symbol;

use super::{Broadcast, Question, ask};
use crate::cluster::batch::Batch;
use crate::cluster::shard::Shard;
use crate::{Distribution, Error};

/// The symbols that follow one context.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Next {
    /// It has one string.
    pub context: Batch,
    /// Whether to [back off](crate::TokenIndex::backoff) to an end of it that anything follows.
    pub backoff: bool,
}

/// A [`Distribution`] of bytes or tokens.
#[derive(Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct NextSymbols {
    /// See [`Distribution::context_len`].
    pub context_len: usize,
    /// See [`Distribution::counts`].
    pub counts: Vec<(u32, u64)>,
    /// See [`Distribution::occurrences`].
    pub occurrences: u64,
}

impl NextSymbols {
    fn of<S: Symbol>(found: &Distribution<S>) -> Self {
        let counts = found.counts().iter().map(|&(symbol, count)| (symbol.into(), count)).collect();
        Self { context_len: found.context_len(), counts, occurrences: found.occurrences() }
    }
}

impl Question for Next {
    const NAME: &str = "next";
    type Answer = NextSymbols;

    fn answer(&self, shard: &Shard) -> Result<NextSymbols, Error> {
        Ok(match (&self.context, self.backoff) {
            (Batch::Bytes(one), false) => {
                NextSymbols::of(&shard.bytes()?.next_bytes(one.symbols()))
            }
            (Batch::Bytes(one), true) => NextSymbols::of(&shard.bytes()?.backoff(one.symbols())),
            (Batch::Tokens(one), false) => {
                NextSymbols::of(&shard.tokens()?.next_tokens(one.symbols()))
            }
            (Batch::Tokens(one), true) => NextSymbols::of(&shard.tokens()?.backoff(one.symbols())),
        })
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<NextSymbols, Error> {
        let answers = ask(shards, self)?;
        let context_len = answers.iter().map(|answer| answer.context_len).max().unwrap_or(0);
        if answers.iter().any(|answer| answer.context_len < context_len) {
            // A shard that has backed off further may have the longer context at the end of a document.
            return Self { context: self.context.suffix(context_len), backoff: false }
                .gather(shards);
        }
        let mut sums: BTreeMap<u32, u64> = BTreeMap::new();
        for &(symbol, count) in answers.iter().flat_map(|answer| &answer.counts) {
            *sums.entry(symbol).or_default() += count;
        }
        let mut counts = Vec::from_iter(sums);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let occurrences = answers.iter().map(|answer| answer.occurrences).sum();
        Ok(NextSymbols { context_len, counts, occurrences })
    }
}

/// The length of the longest end of one context that occurs.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct LongestSuffix {
    /// It has one string.
    pub context: Batch,
}

impl Question for LongestSuffix {
    const NAME: &str = "longest suffix";
    type Answer = usize;

    fn answer(&self, shard: &Shard) -> Result<usize, Error> {
        Ok(match &self.context {
            Batch::Bytes(one) => shard.bytes()?.longest_suffix(one.symbols()),
            Batch::Tokens(one) => shard.tokens()?.longest_suffix(one.symbols()),
        })
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<usize, Error> {
        Ok(ask(shards, self)?.into_iter().max().unwrap_or(0))
    }
}

/// The [`Prediction`](crate::Prediction) for each symbol of some texts: the length of its context, its count and the total.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Predict {
    /// No context reaches back into an earlier one.
    pub texts: Batch,
}

impl Question for Predict {
    const NAME: &str = "predict";
    type Answer = Vec<[u64; 3]>;

    fn answer(&self, shard: &Shard) -> Result<Vec<[u64; 3]>, Error> {
        // A prediction is held in its lane, in its text, in this list, and as it is handed on.
        shard.afford(self.texts.symbol_count() as u64 * 4 * size_of::<[u64; 4]>() as u64)?;
        let predictions = match &self.texts {
            Batch::Bytes(texts) => shard.bytes()?.probabilities_many(&texts.to_vec()),
            Batch::Tokens(texts) => shard.tokens()?.probabilities_many(&texts.to_vec()),
        };
        let all = predictions.into_iter().flatten();
        Ok(all.map(|one| [one.context_len() as u64, one.count(), one.total()]).collect())
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Vec<[u64; 3]>, Error> {
        let mut whole = vec![[0; 3]; self.texts.symbol_count()];
        for answer in ask(shards, self)? {
            for (so_far, [len, count, total]) in whole.iter_mut().zip(answer) {
                match len.cmp(&so_far[0]) {
                    Ordering::Greater => *so_far = [len, count, total],
                    Ordering::Equal => *so_far = [len, so_far[1] + count, so_far[2] + total],
                    Ordering::Less => {}
                }
            }
        }
        Ok(whole)
    }
}
