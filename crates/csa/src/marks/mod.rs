//! The marked rows: a sparse set whose membership test is far more often false than true.
//!
//! Rows fall into buckets, and a test reads the [count](counts) of the members before its bucket, and then the bucket. At one
//! member in 32, [`Bytes`] takes 10 bits per member. [`Unary`] takes 7.5, and about twice the instructions.

mod bytes;
mod counts;
mod unary;

use tersa_bits::internal::Kernel;
use tersa_store::{Persist, Sections, Source};

use bytes::Bytes;
pub(crate) use bytes::BytesBuilder;
pub(crate) use unary::Unary;

/// A sparse set with a membership test that also gives the rank.
#[derive(Debug, Clone)]
pub(crate) enum Marks {
    Bytes(Bytes),
    Unary(Unary),
}

impl Marks {
    /// The number of members before `row`, if it is a member.
    #[inline(always)]
    pub(crate) fn rank_if_member(&self, kernel: impl Kernel, row: usize) -> Option<usize> {
        match self {
            Self::Bytes(marks) => marks.rank_if_member(kernel, row),
            Self::Unary(marks) => marks.rank_if_member(kernel, row),
        }
    }

    /// Calls `visit` with the rank of each member among `len` rows from `start` on, and with its distance from `start`.
    #[inline(always)]
    pub(crate) fn for_each_within(
        &self,
        start: usize,
        len: usize,
        mut visit: impl FnMut(usize, usize),
    ) {
        let mut visit_if_within = |rank: usize, member: usize| {
            if member.wrapping_sub(start) < len {
                visit(rank, member.wrapping_sub(start));
            }
        };
        let buckets = |bucket_len: usize| {
            (start - start % bucket_len..start.saturating_add(len)).step_by(bucket_len)
        };
        match self {
            Self::Bytes(marks) => {
                for bucket in buckets(bytes::BUCKET_LEN) {
                    marks.for_each_in_bucket(bucket, &mut visit_if_within);
                }
            }
            Self::Unary(marks) => {
                for bucket in buckets(unary::BUCKET_LEN) {
                    marks.for_each_in_bucket(bucket, &mut visit_if_within);
                }
            }
        }
    }

    /// The member that has `rank` others before it. There must be one.
    pub(crate) fn select(&self, rank: usize) -> usize {
        let mut found = 0;
        let note = |other: usize, member: usize| {
            if other == rank {
                found = member;
            }
        };
        match self {
            Self::Bytes(marks) => marks.for_each_in_bucket(marks.counts.bucket_holding(rank), note),
            Self::Unary(marks) => marks.for_each_in_bucket(marks.counts.bucket_holding(rank), note),
        }
        found
    }

    /// Starts to fetch what a test of `row` reads first.
    #[inline(always)]
    pub(crate) fn prefetch_first(&self, row: usize) {
        match self {
            Self::Bytes(marks) => marks.counts.prefetch(row),
            Self::Unary(marks) => marks.counts.prefetch(row),
        }
    }

    /// Reads that, and starts to fetch the rest.
    #[inline(always)]
    pub(crate) fn prefetch_second(&self, row: usize) {
        match self {
            Self::Bytes(marks) => marks.prefetch_bucket(row),
            Self::Unary(marks) => marks.prefetch_bucket(row),
        }
    }
}

impl Persist for Marks {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Bytes(marks) => marks.save(sections),
            Self::Unary(marks) => marks.save(sections),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        if source.has("words") {
            Unary::load(source).map(Self::Unary)
        } else {
            Bytes::load(source).map(Self::Bytes)
        }
    }
}

#[test]
fn marks_answer_as_a_sorted_list_does() {
    for (len, gap) in [(0, 1), (255, 1), (1_024, 3), (70_000, 1), (140_000, 29), (140_000, 50_000)]
    {
        let members: Vec<usize> = (0..len).filter(|at| at % gap == 0 || at + 1 == len).collect();
        let mut builder = BytesBuilder::with_capacity(members.len(), len);
        members.iter().for_each(|&member| builder.push(member));
        let bytes = builder.finish(len);
        for marks in [Marks::Unary(Unary::new(&bytes, len)), Marks::Bytes(bytes)] {
            let marks = tersa_store::testing::reloaded(&marks);
            for (row, &cpu) in (0..len + 2).zip(tersa_bits::Cpu::available().iter().cycle()) {
                let rank = tersa_bits::dispatch!(cpu, |kernel| marks.rank_if_member(kernel, row));
                assert_eq!(rank, members.binary_search(&row).ok());
            }
            for (rank, &member) in members.iter().enumerate().step_by(1 + members.len() / 500) {
                assert_eq!(marks.select(rank), member);
            }
            let (mut found, range) = (Vec::new(), len / 3..len - len / 5);
            marks.for_each_within(range.start, range.len(), |rank, distance| {
                found.push((rank, range.start + distance))
            });
            assert!(found.into_iter().eq(
                members.iter().copied().enumerate().filter(|(_, member)| range.contains(member))
            ));
        }
    }
}
