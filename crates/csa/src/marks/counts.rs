//! The number of members before each bucket of rows.

use std::ops::Range;

use tersa_bits::memory::prefetch;
use tersa_bits::partition_point;
use tersa_store::{Array, Persist, Sections, Source};

const GROUP_LEN: usize = 1 << 16;

/// Sixteen bits for each bucket of `BUCKET_LEN` rows.
#[derive(Debug, Clone)]
pub(super) struct Counts<const BUCKET_LEN: usize> {
    /// The members before each bucket, modulo 2^16.
    buckets: Array<u16>,
    /// The members before each group of 2^16 rows.
    groups: Array<u64>,
}

impl<const BUCKET_LEN: usize> Counts<BUCKET_LEN> {
    /// The ranks of the members in the bucket of `row`.
    #[inline(always)]
    pub(super) fn ranks(&self, row: usize) -> Option<Range<usize>> {
        let &[start, end] = self.buckets.get(row / BUCKET_LEN..)?.first_chunk()?;
        // No count has more bits, unless it is damaged.
        let group = *self.groups.get(row / GROUP_LEN)? as usize % (1 << 48);
        let first = group + usize::from(start.wrapping_sub(group as u16));
        Some(first..first + usize::from(end.wrapping_sub(start)).min(BUCKET_LEN))
    }

    /// Starts to fetch those.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) {
        prefetch(&self.buckets, row / BUCKET_LEN);
    }

    /// The first row of the bucket that holds the member with this `rank`, by two binary searches.
    pub(super) fn bucket_holding(&self, rank: usize) -> usize {
        let group = self.groups.partition_point(|&before| before <= rank as u64).saturating_sub(1);
        let start = |bucket: usize| group * GROUP_LEN + bucket * BUCKET_LEN;
        let is_before =
            |bucket: usize| self.ranks(start(bucket)).is_some_and(|ranks| ranks.start <= rank);
        start(partition_point(1..GROUP_LEN / BUCKET_LEN, is_before) - 1)
    }
}

impl<const BUCKET_LEN: usize> Persist for Counts<BUCKET_LEN> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("buckets", &self.buckets);
        sections.array("groups", &self.groups);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { buckets: source.array("buckets")?, groups: source.array("groups")? })
    }
}

/// [`Counts`] of members that come in order.
#[derive(Debug)]
pub(super) struct CountsBuilder<const BUCKET_LEN: usize> {
    buckets: Vec<u16>,
    groups: Vec<u64>,
}

impl<const BUCKET_LEN: usize> CountsBuilder<BUCKET_LEN> {
    /// Makes room for rows below `len`.
    pub(super) fn with_capacity(len: usize) -> Self {
        Self { buckets: Vec::with_capacity(len / BUCKET_LEN + 2), groups: Vec::new() }
    }

    /// Notes that the next member is at `row` or later, and has this `rank`.
    pub(super) fn reach(&mut self, row: usize, rank: usize) {
        if row / BUCKET_LEN >= self.buckets.len() {
            self.groups.resize(row / GROUP_LEN + 1, rank as u64);
            self.buckets.resize(row / BUCKET_LEN + 1, rank as u16);
        }
    }

    /// Completes the counts of so many members below `len`.
    pub(super) fn finish(mut self, len: usize, count: usize) -> Counts<BUCKET_LEN> {
        self.reach(len + BUCKET_LEN, count);
        Counts { buckets: self.buckets.into(), groups: self.groups.into() }
    }
}
