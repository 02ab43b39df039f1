//! Marks as bytes. Rows fall into buckets of 256, and each member is its offset in its bucket. So one vector comparison
//! searches a bucket.

use tersa_bits::internal::Kernel;
use tersa_bits::memory::prefetch;
use tersa_store::{Array, Persist, Sections, Source};

use super::counts::{Counts, CountsBuilder};

pub(super) const BUCKET_LEN: usize = 256;
/// The offsets end with this many spare bytes, so that any of them can start a vector.
const VECTOR_LEN: usize = 16;

#[derive(Debug, Clone)]
pub(crate) struct Bytes {
    pub(super) counts: Counts<BUCKET_LEN>,
    offsets: Array<u8>,
}

impl Bytes {
    #[inline(always)]
    pub(super) fn rank_if_member(&self, kernel: impl Kernel, row: usize) -> Option<usize> {
        let mut ranks = self.counts.ranks(row)?;
        loop {
            let offsets = self.offsets.get(ranks.start..)?.first_chunk()?;
            let found = kernel.find_byte(offsets, row as u8) as usize;
            if found < ranks.len().min(VECTOR_LEN) {
                return Some(ranks.start + found);
            } else if ranks.len() <= VECTOR_LEN {
                return None;
            }
            ranks.start += VECTOR_LEN;
        }
    }

    /// Calls `visit` with the rank and the row of each member in the bucket that starts at `start`.
    #[inline(always)]
    pub(super) fn for_each_in_bucket(&self, start: usize, mut visit: impl FnMut(usize, usize)) {
        let ranks = self.counts.ranks(start).unwrap_or_default();
        for (rank, &offset) in ranks.clone().zip(self.offsets.get(ranks).unwrap_or_default()) {
            visit(rank, start + usize::from(offset));
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_bucket(&self, row: usize) {
        if let Some(ranks) = self.counts.ranks(row) {
            prefetch(&self.offsets, ranks.start);
            prefetch(&self.offsets, ranks.start + VECTOR_LEN - 1);
        }
    }
}

impl Persist for Bytes {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("offsets", &self.offsets);
        self.counts.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { offsets: source.array("offsets")?, counts: Counts::load(source)? })
    }
}

/// [`Bytes`] that are added in order, in amortized O(1) time for each member and each bucket.
#[derive(Debug)]
pub(crate) struct BytesBuilder {
    counts: CountsBuilder<BUCKET_LEN>,
    offsets: Vec<u8>,
}

impl BytesBuilder {
    /// Makes room for `count` members below `len`. A vector that grew would leave its old memory resident.
    pub(crate) fn with_capacity(count: usize, len: usize) -> Self {
        Self {
            counts: CountsBuilder::with_capacity(len),
            offsets: Vec::with_capacity(count + VECTOR_LEN),
        }
    }

    /// The number of members so far.
    pub(crate) fn count(&self) -> usize {
        self.offsets.len()
    }

    /// Adds a member that is larger than the others.
    pub(crate) fn push(&mut self, member: usize) {
        self.counts.reach(member, self.offsets.len());
        self.offsets.push(member as u8);
    }

    /// Completes a set of rows below `len`.
    pub(crate) fn finish(mut self, len: usize) -> Bytes {
        let counts = self.counts.finish(len, self.offsets.len());
        self.offsets.extend([0; VECTOR_LEN]);
        Bytes { counts, offsets: self.offsets.into() }
    }
}
