//! What the index holds of other texts.

use std::cmp::Reverse;
use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};

use super::{Broadcast, Hit, Matching, Question, ask};
use crate::analysis::merge_stretches;
use crate::cluster::batch::{Batch, Packed};
use crate::cluster::shard::Shard;
use crate::{Error, OverlapOptions, SmemOptions};

/// The [stretches](crate::Index::overlap) of each query that the index holds: the union of those that the shards hold.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Overlap {
    /// The queries.
    pub queries: Batch,
    /// See [`OverlapOptions::min_len`].
    pub min_len: u64,
    /// Only its cases and strands count.
    pub matching: Matching,
}

impl Question for Overlap {
    const NAME: &str = "overlap";
    type Answer = Vec<Vec<Range<u64>>>;

    fn answer(&self, shard: &Shard) -> Result<Self::Answer, Error> {
        let options = OverlapOptions::new()
            .min_len(self.min_len)
            .ignore_case(self.matching.ignore_case)
            .both_strands(self.matching.both_strands);
        Ok(match &self.queries {
            Batch::Bytes(queries) => shard.bytes()?.overlap_with(&queries.to_vec(), &options),
            Batch::Tokens(queries) => shard.tokens()?.overlap_many(&queries.to_vec(), self.min_len),
        })
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Self::Answer, Error> {
        let mut whole = vec![Vec::new(); self.queries.len()];
        for answer in ask(shards, self)? {
            for (stretches, more) in whole.iter_mut().zip(answer) {
                stretches.extend(more);
            }
        }
        whole.iter_mut().for_each(merge_stretches);
        Ok(whole)
    }
}

/// For each passage, the length of its longest start that occurs, and the [source](crate::Index::sources) of that.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Sources {
    /// The passages.
    pub passages: Batch,
    /// Only its cases and strands count.
    pub matching: Matching,
}

impl Question for Sources {
    const NAME: &str = "sources";
    type Answer = Vec<Option<(usize, Hit)>>;

    fn answer(&self, shard: &Shard) -> Result<Self::Answer, Error> {
        let sources = match &self.passages {
            Batch::Bytes(all) => {
                shard.bytes()?.longest_starts(&all.to_vec(), &self.matching.exact())
            }
            Batch::Tokens(all) => shard.tokens()?.longest_starts(&all.to_vec()),
        };
        let in_whole = |(len, found)| (len, Hit::of(found, shard));
        Ok(sources.into_iter().map(|source| source.map(in_whole)).collect())
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Self::Answer, Error> {
        let mut whole: Self::Answer = vec![None; self.passages.len()];
        for answer in ask(shards, self)? {
            for (best, source) in whole.iter_mut().zip(answer) {
                if source.map(|(len, _)| len) > best.map(|(len, _)| len) {
                    *best = source;
                }
            }
        }
        Ok(whole)
    }
}

/// The [SMEMs](crate::Index::smems) of some queries. One of the whole index is one of each shard that holds it.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Smems {
    /// The queries.
    pub queries: Packed<u8>,
    /// See [`SmemOptions::min_len`].
    pub min_len: u64,
    /// See [`SmemOptions::both_strands`].
    pub both_strands: bool,
}

/// An [`Smem`](crate::Smem).
#[derive(Debug, Clone, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct FoundSmem {
    /// The number of the query.
    pub query: usize,
    /// Its offsets there.
    pub range: Range<u64>,
    /// The number of its occurrences.
    pub count: u64,
}

impl Question for Smems {
    const NAME: &str = "smems";
    type Answer = Vec<FoundSmem>;

    fn answer(&self, shard: &Shard) -> Result<Vec<FoundSmem>, Error> {
        let options = SmemOptions::new().min_len(self.min_len).both_strands(self.both_strands);
        let smems = shard.bytes()?.smems(&self.queries.to_vec(), &options);
        let found = smems.iter().map(|smem| FoundSmem {
            query: smem.query(),
            range: smem.range(),
            count: smem.count(),
        });
        Ok(found.collect())
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Vec<FoundSmem>, Error> {
        let mut all = ask(shards, self)?.concat();
        all.sort_by_key(|smem| (smem.query, smem.range.start, Reverse(smem.range.end)));
        let mut maximal: Vec<FoundSmem> = Vec::new();
        for smem in all {
            match maximal.last_mut().filter(|last| last.query == smem.query) {
                Some(last) if last.range == smem.range => last.count += smem.count,
                Some(last) if last.range.end >= smem.range.end => {}
                _ => maximal.push(smem),
            }
        }
        Ok(maximal)
    }
}

/// The [matching statistics](crate::Index::matching_statistics) of one query.
#[derive(Debug, BorshSerialize, BorshDeserialize)]
pub struct Statistics {
    /// The query.
    pub query: Vec<u8>,
}

impl Question for Statistics {
    const NAME: &str = "matching statistics";
    type Answer = Vec<u64>;

    fn answer(&self, shard: &Shard) -> Result<Vec<u64>, Error> {
        Ok(shard.bytes()?.matching_statistics(&self.query))
    }

    fn gather(&self, shards: Broadcast<'_>) -> Result<Vec<u64>, Error> {
        let mut whole = vec![0; self.query.len()];
        for answer in ask(shards, self)? {
            for (longest, len) in whole.iter_mut().zip(answer) {
                *longest = len.max(*longest);
            }
        }
        Ok(whole)
    }
}
