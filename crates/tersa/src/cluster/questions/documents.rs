//! The documents that hold patterns.

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_docret::top_k;

use super::Matching;
use super::matching::{Cutoff, keep_near};
use super::{Broadcast, Count, Question, ask};
use crate::cluster::batch::{Batch, Packed};
use crate::cluster::shard::Shard;
use crate::{DocumentId, Error, Matches};

/// What is wanted of some documents.
#[derive(Debug, Clone, Copy, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub enum Listing {
    /// Their number.
    Count,
    /// Each of them, in order.
    Documents,
    /// The same, with the number of occurrences there.
    Frequencies,
    /// So many with the most occurrences, and of equals the first.
    Top(usize),
}

/// The documents that hold all or any of some patterns, and none of some others.
#[derive(Debug, Clone, BorshSerialize, BorshDeserialize)]
pub struct Select {
    /// The wanted patterns, and the unwanted ones.
    patterns: [Batch; 2],
    cutoffs: [Vec<Cutoff>; 2],
    matching: Matching,
    needs_all: bool,
    listing: Listing,
}

/// The answer to a [`Select`].
#[derive(Debug, Default, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Selected {
    /// The number of documents, if only that was wanted.
    pub count: u64,
    /// Otherwise the number of each, and its occurrences or 0.
    pub documents: Vec<(u64, u64)>,
}

impl Select {
    /// Asks for the documents with all or any of the `wanted` patterns, and without the `unwanted` ones. O(1).
    pub fn new(
        [wanted, unwanted]: [Batch; 2],
        matching: Matching,
        needs_all: bool,
        listing: Listing,
    ) -> Self {
        Self {
            patterns: [wanted, unwanted],
            cutoffs: Default::default(),
            matching,
            needs_all,
            listing,
        }
    }

    fn select<S: Sync>(&self, mut matches: [Matches<'_, S>; 2], shard: &Shard) -> Selected {
        for (matches, cutoffs) in matches.iter_mut().zip(&self.cutoffs) {
            keep_near(matches, cutoffs);
        }
        let [wanted, unwanted] = matches;
        let selection = if self.needs_all { wanted.select_all() } else { wanted.select_any() };
        let selection = selection.without_matches(unwanted);
        match self.listing {
            Listing::Count => Selected { count: selection.count(), documents: Vec::new() },
            Listing::Documents => {
                self.list(selection.documents().into_iter().map(|id| (id, 0)).collect(), shard)
            }
            Listing::Frequencies | Listing::Top(_) => self.list(selection.frequencies(), shard),
        }
    }

    fn select_regex(&self, patterns: [&Packed<u8>; 2], shard: &Shard) -> Result<Selected, Error> {
        let index = shard.bytes()?;
        let [wanted, unwanted] =
            patterns.map(|patterns| index.search_regex(&patterns.to_vec(), &self.matching.exact()));
        let (wanted, unwanted) = (wanted?, unwanted?);
        let selection = if self.needs_all { wanted.select_all() } else { wanted.select_any() };
        Ok(self.list(selection.without(&unwanted).frequencies().to_vec(), shard))
    }

    fn list(&self, mut frequencies: Vec<(DocumentId, u64)>, shard: &Shard) -> Selected {
        match self.listing {
            Listing::Count => {
                return Selected { count: frequencies.len() as u64, documents: Vec::new() };
            }
            Listing::Top(limit) => frequencies = top_k(frequencies, limit),
            Listing::Documents | Listing::Frequencies => {}
        }
        let documents = frequencies.into_iter().map(|(id, count)| (shard.in_whole(id), count));
        Selected { count: 0, documents: documents.collect() }
    }
}

impl Question for Select {
    const NAME: &str = "select";
    type Answer = Selected;

    fn answer(&self, shard: &Shard) -> Result<Selected, Error> {
        match &self.patterns {
            [Batch::Bytes(wanted), Batch::Bytes(unwanted)] if self.matching.regex => {
                self.select_regex([wanted, unwanted], shard)
            }
            [Batch::Bytes(wanted), Batch::Bytes(unwanted)] => {
                let search = |patterns| self.matching.search(shard.bytes()?, patterns);
                Ok(self.select([search(wanted)?, search(unwanted)?], shard))
            }
            [Batch::Tokens(wanted), Batch::Tokens(unwanted)] => {
                let index = shard.tokens()?;
                Ok(self.select([wanted, unwanted].map(|one| index.search(&one.to_vec())), shard))
            }
            _ => Err(Error::HoldsTokens),
        }
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Selected, Error> {
        let mut question = self.clone();
        if self.matching.best {
            for (patterns, cutoffs) in self.patterns.iter().zip(&mut question.cutoffs) {
                (*cutoffs, _) = Count::cutoffs(patterns, &self.matching, 1, shards)?;
            }
        }
        let mut whole = Selected::default();
        for answer in ask(shards, &question)? {
            whole.count += answer.count;
            whole.documents.extend(answer.documents);
        }
        if let Listing::Top(limit) = self.listing {
            let candidates = whole.documents.iter().map(|&(id, count)| (DocumentId(id), count));
            let top = top_k(candidates.collect(), limit);
            whole.documents = top.into_iter().map(|(id, count)| (id.0, count)).collect();
        }
        Ok(whole)
    }
}

/// Where a pattern has to stand in a document.
#[derive(Debug, Clone, Copy, BorshSerialize, BorshDeserialize)]
pub enum Anchor {
    /// At its start.
    Start,
    /// At its end.
    End,
    /// From its start to its end.
    Both,
}

/// The numbers of the documents that start with, end with or are a pattern, in order.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Affix {
    /// The pattern.
    pub pattern: Vec<u8>,
    /// Where it stands.
    pub anchor: Anchor,
}

impl Question for Affix {
    const NAME: &str = "affix";
    type Answer = Vec<u64>;

    fn answer(&self, shard: &Shard) -> Result<Vec<u64>, Error> {
        let index = shard.bytes()?;
        let documents = match self.anchor {
            Anchor::Start => index.documents_starting_with(&self.pattern),
            Anchor::End => index.documents_ending_with(&self.pattern),
            Anchor::Both => index.documents_equal_to(&self.pattern),
        };
        Ok(documents.into_iter().map(|document| shard.in_whole(document)).collect())
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Vec<u64>, Error> {
        Ok(ask(shards, self)?.concat())
    }
}
