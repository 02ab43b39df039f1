//! What counts as an occurrence, and which of a shard's occurrences count for the whole index.

use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_bits::internal::Phase;

use crate::cluster::batch::Packed;
use crate::cluster::shard::Shard;
use crate::{Error, Index, InexactOptions, Matches, SearchOptions};

/// The options of an exact, an inexact or a regular search in bytes. A search in tokens has none.
#[derive(Debug, Clone, Default, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Matching {
    /// See [`SearchOptions::ignore_case`].
    pub ignore_case: bool,
    /// See [`SearchOptions::both_strands`].
    pub both_strands: bool,
    /// Whether the patterns are regular expressions. None of the options below counts then.
    pub regex: bool,
    /// See [`InexactOptions::mismatches`].
    pub mismatches: Option<u32>,
    /// See [`InexactOptions::edits`].
    pub edits: Option<u32>,
    /// See [`InexactOptions::best`].
    pub best: bool,
    /// See [`InexactOptions::fixed_end`].
    pub fixed_end: usize,
    /// See [`InexactOptions::iupac`].
    pub iupac: bool,
    /// See [`InexactOptions::max_steps`].
    pub max_steps: Option<u64>,
    /// See [`InexactOptions::skip_hopeless`].
    pub skip_hopeless: bool,
}

impl Matching {
    pub(super) fn exact(&self) -> SearchOptions {
        SearchOptions::new().ignore_case(self.ignore_case).both_strands(self.both_strands)
    }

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

    /// The options of an inexact search, if a pattern may have errors or codes.
    fn inexact(&self) -> Option<InexactOptions> {
        if self.mismatches.is_none() && self.edits.is_none() && !self.iupac {
            return None;
        }
        let mut options = InexactOptions::like(&self.exact())
            .mismatches(self.mismatches.unwrap_or(0))
            .best(self.best)
            .fixed_end(self.fixed_end)
            .iupac(self.iupac)
            .skip_hopeless(self.skip_hopeless);
        if let Some(edits) = self.edits {
            options = options.edits(edits);
        }
        if let Some(max_steps) = self.max_steps {
            options = options.max_steps(max_steps);
        }
        Some(options)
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
