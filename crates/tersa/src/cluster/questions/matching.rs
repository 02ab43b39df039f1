//! Searching a shard, and which of its occurrences count for the whole index.

use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_bits::internal::Phase;

use crate::cluster::batch::Packed;
use crate::cluster::shard::Shard;
use crate::query::Matching;
use crate::{Error, Index, Matches};

impl Matching {
    /// The matches of `patterns`, which are no regular expressions.
    pub(super) fn search<'a>(
        &self,
        index: &'a Index,
        patterns: &Packed<u8>,
    ) -> Result<Matches<'a>, Error> {
        match self.inexact() {
            None => Ok(index.search_with(&patterns.to_vec(), &self.exact())),
            Some(options) => index.search_inexact(&patterns.to_vec(), &options),
        }
    }

    /// The same at the same cost, but for a part of the patterns at a time, and with at most `limit` occurrences for each. It hands
    /// the numbers of each part and its matches to `take`, in order.
    pub fn search_in_parts(
        &self,
        index: &Index,
        patterns: &Packed<u8>,
        limit: u64,
        mut take: impl FnMut(Range<usize>, Matches<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(options) = self.inexact() else {
            return patterns.in_parts(|numbers, part| {
                take(numbers, index.search_with(part, &self.exact()).limit(limit))
            });
        };
        let patterns = patterns.to_vec();
        let _phase = Phase::counted("Searching", patterns.len() as u64);
        for part in index.search_inexact_in_batches(&patterns, &options.limit(limit)) {
            let (numbers, matches) = part?;
            take(numbers.clone(), matches)?;
            Phase::advance(numbers.len() as u64);
        }
        Ok(())
    }
}

/// Which occurrences of one pattern count: those within a distance, in the shards before some last one, and so many in that.
#[derive(Debug, Clone, Copy, BorshSerialize, BorshDeserialize)]
pub(super) struct Cutoff {
    pub(super) distance: u32,
    pub(super) last_shard: usize,
    pub(super) in_last_shard: u64,
}

impl Cutoff {
    /// How many occurrences count in `shard`.
    pub(super) fn quota(self, shard: &Shard) -> u64 {
        match shard.number.cmp(&self.last_shard) {
            std::cmp::Ordering::Less => u64::MAX,
            std::cmp::Ordering::Equal => self.in_last_shard,
            std::cmp::Ordering::Greater => 0,
        }
    }
}

/// Drops the hits that are farther from their patterns than its `cutoffs` allow, if there are any.
pub(super) fn keep_near<S>(matches: &mut Matches<'_, S>, cutoffs: &[Cutoff]) {
    let is_near = |pattern: usize, distance| {
        cutoffs.get(pattern).is_none_or(|cutoff| distance <= cutoff.distance)
    };
    matches.hits.retain(|hit| is_near(hit.pattern, hit.distance));
}
