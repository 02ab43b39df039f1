//! What counts as an occurrence, and which of a shard's occurrences count for the whole index.

use borsh::{BorshDeserialize, BorshSerialize};

use crate::cluster::batch::Packed;
use crate::cluster::shard::Shard;
use crate::{Error, InexactOptions, Matches, SearchOptions};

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
    /// Whether a pattern may have errors or codes. O(1).
    pub fn is_inexact(&self) -> bool {
        self.mismatches.is_some() || self.edits.is_some() || self.iupac
    }

    pub(super) fn exact(&self) -> SearchOptions {
        SearchOptions::new().ignore_case(self.ignore_case).both_strands(self.both_strands)
    }

    /// The matches of `patterns`, which are no regular expressions, with at most `limit` occurrences for each.
    pub(super) fn search<'a>(
        &self,
        shard: &'a Shard,
        patterns: &Packed<u8>,
        limit: u64,
    ) -> Result<Matches<'a>, Error> {
        let (index, patterns) = (shard.bytes()?, patterns.to_vec());
        if !self.is_inexact() {
            return Ok(index.search_with(&patterns, &self.exact()).limit(limit));
        }
        let mut options = InexactOptions::like(&self.exact())
            .mismatches(self.mismatches.unwrap_or(0))
            .best(self.best)
            .fixed_end(self.fixed_end)
            .iupac(self.iupac)
            .skip_hopeless(self.skip_hopeless)
            .limit(limit);
        if let Some(edits) = self.edits {
            options = options.edits(edits);
        }
        if let Some(max_steps) = self.max_steps {
            options = options.max_steps(max_steps);
        }
        index.search_inexact(&patterns, &options)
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
