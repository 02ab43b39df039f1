//! The marked rows: a sparse set whose membership test is far more often false than true.
//!
//! Positions fall into buckets of 256. Each member is one byte, its offset in its bucket, so one
//! vector comparison searches a bucket. At one member in 32 that is 10 bits per member, against
//! about 7.2 for Elias–Fano, for a test that needs no select. `fm-small` takes Elias–Fano.

use tersa_bits::internal::Kernel;
use tersa_bits::memory::prefetch;
use tersa_bits::{EliasFano, partition_point};
use tersa_store::{Array, Feature, Persist, Sections, Source};

const BUCKET: usize = 256;
const GROUP: usize = 1 << 16;
/// The offsets end with this many spare bytes, so that any of them can start a vector.
const VECTOR: usize = 16;

/// A sparse set with a membership test that also gives the rank.
#[derive(Debug, Clone)]
pub(crate) enum Marks {
    Fast(Buckets),
    Small(EliasFano),
}

impl Marks {
    /// The number of members before `position`, if it is a member.
    #[inline(always)]
    pub(crate) fn rank_if_member(&self, kernel: impl Kernel, position: usize) -> Option<usize> {
        match self {
            Self::Fast(buckets) => buckets.rank_if_member(kernel, position),
            Self::Small(members) => rank_among(members, position),
        }
    }

    /// Calls `visit` with the rank of each member among `len` positions from `start` on, and with its distance from `start`.
    #[inline(always)]
    pub(crate) fn for_each_within(
        &self,
        start: usize,
        len: usize,
        mut visit: impl FnMut(usize, usize),
    ) {
        match self {
            Self::Fast(buckets) => buckets.for_each_within(start, len, visit),
            Self::Small(members) => {
                for rank in (members.rank(start as u64)..members.len()).take(len) {
                    match (members.get(rank).unwrap_or(0) as usize).wrapping_sub(start) {
                        distance if distance < len => visit(rank, distance),
                        _ => break,
                    }
                }
            }
        }
    }

    /// The member that has `rank` others before it. There must be one.
    pub(crate) fn select(&self, rank: usize) -> usize {
        match self {
            Self::Fast(buckets) => buckets.select(rank),
            Self::Small(members) => members.get(rank).unwrap_or(0) as usize,
        }
    }

    /// Starts to fetch what a test of `position` reads first.
    #[inline(always)]
    pub(crate) fn prefetch_first(&self, position: usize) {
        match self {
            Self::Fast(buckets) => prefetch(&buckets.buckets, position / BUCKET),
            Self::Small(members) => members.prefetch_search(position as u64),
        }
    }

    /// Reads that, and starts to fetch the rest.
    #[inline(always)]
    pub(crate) fn prefetch_second(&self, position: usize) {
        match self {
            Self::Fast(buckets) => buckets.prefetch_offsets(position),
            Self::Small(members) => _ = members.prefetch_rest_of_search(position as u64),
        }
    }

    /// The same set of positions below `len` in Elias–Fano.
    pub(crate) fn shrunk(self, len: usize) -> Self {
        let mut members = Vec::new();
        self.for_each_within(0, len, |_, member| members.push(member as u64));
        Self::Small(EliasFano::with_bound(members, len as u64).expect("the members rise"))
    }
}

/// It stands apart, so that the loops of the other kinds stay short.
#[inline(never)]
fn rank_among(members: &EliasFano, position: usize) -> Option<usize> {
    members.position(position as u64)
}

/// The members by their offsets in their buckets. A test reads two cache lines.
#[derive(Debug, Clone)]
pub(crate) struct Buckets {
    offsets: Array<u8>,
    /// The members before each bucket, modulo 2^16.
    buckets: Array<u16>,
    /// The members before each group of 2^16 positions.
    groups: Array<u64>,
}

impl Buckets {
    #[inline(always)]
    fn rank_if_member(&self, kernel: impl Kernel, position: usize) -> Option<usize> {
        let (mut start, mut len) = self.bucket(position)?;
        loop {
            let offsets = self.offsets.get(start..)?.first_chunk()?;
            let found = kernel.find_byte(offsets, position as u8) as usize;
            if found < len.min(VECTOR) {
                return Some(start + found);
            } else if len <= VECTOR {
                return None;
            }
            (start, len) = (start + VECTOR, len - VECTOR);
        }
    }

    #[inline(always)]
    fn for_each_within(&self, start: usize, len: usize, mut visit: impl FnMut(usize, usize)) {
        for bucket in start / BUCKET..start.saturating_add(len).div_ceil(BUCKET) {
            let Some((first, count)) = self.bucket(bucket * BUCKET) else { return };
            let offsets = self.offsets.get(first..).unwrap_or_default();
            for (rank, &offset) in (first..first.saturating_add(count)).zip(offsets) {
                let distance = (bucket * BUCKET + usize::from(offset)).wrapping_sub(start);
                if distance < len {
                    visit(rank, distance);
                }
            }
        }
    }

    /// It takes two binary searches.
    fn select(&self, rank: usize) -> usize {
        let group = self.groups.partition_point(|&before| before <= rank as u64).saturating_sub(1);
        let first = group * (GROUP / BUCKET);
        let is_before =
            |bucket: usize| self.bucket(bucket * BUCKET).is_some_and(|(start, _)| start <= rank);
        let bucket = partition_point(first + 1..first + GROUP / BUCKET, is_before) - 1;
        bucket * BUCKET + self.offsets.get(rank).map_or(0, |&offset| offset.into())
    }

    /// Reads the first line and starts to fetch the second.
    #[inline(always)]
    fn prefetch_offsets(&self, position: usize) {
        if let Some((start, _)) = self.bucket(position) {
            prefetch(&self.offsets, start);
            prefetch(&self.offsets, start.wrapping_add(VECTOR - 1));
        }
    }

    /// The number of members before the bucket of `position`, and in it.
    #[inline(always)]
    fn bucket(&self, position: usize) -> Option<(usize, usize)> {
        let &[start, end] = self.buckets.get(position / BUCKET..)?.first_chunk()?;
        let group = *self.groups.get(position / GROUP)? as usize;
        let in_group = start.wrapping_sub(group as u16);
        Some((
            group.wrapping_add(in_group.into()),
            usize::from(end.wrapping_sub(start)).min(BUCKET),
        ))
    }
}

impl Persist for Marks {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Fast(Buckets { offsets, buckets, groups }) => {
                sections.array("offsets", offsets);
                sections.array("buckets", buckets);
                sections.array("groups", groups);
            }
            Self::Small(members) => {
                sections.require(Feature::CompactFmIndex);
                members.save(sections);
            }
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        if source.has("shape") {
            return EliasFano::load(source).map(Self::Small);
        }
        let (offsets, buckets) = (source.array("offsets")?, source.array("buckets")?);
        Ok(Self::Fast(Buckets { offsets, buckets, groups: source.array("groups")? }))
    }
}

/// [`Marks`] that are added in order, in amortized O(1) time for each member and each bucket.
#[derive(Debug, Default)]
pub(crate) struct MarksBuilder {
    offsets: Vec<u8>,
    buckets: Vec<u16>,
    groups: Vec<u64>,
}

impl MarksBuilder {
    /// Makes room for `count` members below `len`. A vector that grew would leave its old memory resident.
    pub(crate) fn with_capacity(count: usize, len: usize) -> Self {
        let (offsets, buckets) =
            (Vec::with_capacity(count + VECTOR), Vec::with_capacity(len / BUCKET + 2));
        Self { offsets, buckets, groups: Vec::new() }
    }

    /// The number of members so far.
    pub(crate) fn count(&self) -> usize {
        self.offsets.len()
    }

    /// Adds a member that is larger than the others.
    pub(crate) fn push(&mut self, member: usize) {
        self.open_buckets(member);
        self.offsets.push(member as u8);
    }

    /// Completes a set of positions below `len`.
    pub(crate) fn finish(mut self, len: usize) -> Marks {
        self.open_buckets(len + BUCKET);
        self.offsets.extend([0; VECTOR]);
        let Self { offsets, buckets, groups } = self;
        Marks::Fast(Buckets {
            offsets: offsets.into(),
            buckets: buckets.into(),
            groups: groups.into(),
        })
    }

    fn open_buckets(&mut self, position: usize) {
        if position / BUCKET >= self.buckets.len() {
            self.groups.resize(position / GROUP + 1, self.count() as u64);
            self.buckets.resize(position / BUCKET + 1, self.count() as u16);
        }
    }
}

#[test]
fn marks_answer_as_a_sorted_list_does() {
    for (len, gap) in [(0, 1), (255, 1), (257, 3), (70_000, 1), (140_000, 29), (140_000, 50_000)] {
        let members: Vec<usize> = (0..len).filter(|at| at % gap == 0 || at + 1 == len).collect();
        let mut builder = MarksBuilder::default();
        members.iter().for_each(|&member| builder.push(member));
        let fast = builder.finish(len);
        for marks in [fast.clone(), fast.shrunk(len)].iter().map(tersa_store::testing::reloaded) {
            for (position, &cpu) in (0..len + 2).zip(tersa_bits::Cpu::available().iter().cycle()) {
                let rank =
                    tersa_bits::dispatch!(cpu, |kernel| marks.rank_if_member(kernel, position));
                assert_eq!(rank, members.binary_search(&position).ok());
                assert!(rank.is_none_or(|rank| marks.select(rank) == position));
            }
            let mut within = Vec::new();
            marks.for_each_within(len / 3, len / 2, |rank, distance| {
                within.push((rank, len / 3 + distance))
            });
            let is_within =
                |(_, member): &(usize, usize)| (len / 3..len / 3 + len / 2).contains(member);
            assert_eq!(
                within,
                Vec::from_iter(members.iter().copied().enumerate().filter(is_within))
            );
        }
    }
}
