//! The order of a part's suffixes, from the order that they had in another text.
//!
//! Suffixes that are equal up to the end of a document are ordered by what follows. So when a document gets a new neighbour, those
//! of its suffixes move that occur twice. They are few as a rule, and each finds its place among the others by a binary search.

use std::ops::Range;

use tersa_bits::partition_point;
use tersa_sa_construct::{Symbol, common_prefix_len};

/// A repair is given up once it has compared so many letters for each of the part. Sorting anew is then about as fast.
const WORK_PER_LETTER: usize = 256;
/// What a comparison costs apart from its length, in compared letters.
const WORK_PER_COMPARISON: usize = 256;
/// Every repair may do so much work.
const MIN_WORK: usize = 1 << 16;

/// An order of a part's suffixes that is right but for some.
#[derive(Debug)]
pub(crate) struct Presorted {
    /// The offsets of the other suffixes, in their order.
    pub(crate) order: Vec<u32>,
    /// The offsets of those whose place is not known.
    pub(crate) unsettled: Vec<Range<usize>>,
}

impl Presorted {
    /// The order of the suffixes of `letters` that start at or before `len`, unless finding it takes too long.
    pub(super) fn repair<L: Symbol>(self, letters: &[L], len: usize) -> Option<Vec<u32>> {
        let Self { mut order, unsettled } = self;
        let mut comparer = Comparer { letters, work_left: MIN_WORK + WORK_PER_LETTER * len };

        // Each suffix with the number of settled ones before it.
        let mut placed = Vec::new();
        for offset in unsettled.into_iter().flatten().chain((len < letters.len()).then_some(len)) {
            placed.push((comparer.place_among(&order, offset)?, offset as u32));
        }
        placed.sort_unstable();

        // From the last place to the first, the settled suffixes after it move up, and leave a gap for those that go there.
        let (mut settled, mut waiting) = (order.len(), placed.len());
        order.resize(settled + waiting, 0);
        for group in placed.chunk_by(|one, other| one.0 == other.0).rev() {
            let (place, mut sorted) = (group[0].0, Vec::new());
            for &(_, offset) in group {
                sorted.insert(comparer.place_among(&sorted, offset as usize)?, offset);
                comparer.work_left = comparer.work_left.saturating_sub(sorted.len());
            }
            order.copy_within(place..settled, place + waiting);
            (settled, waiting) = (place, waiting - group.len());
            order[place + waiting..][..group.len()].copy_from_slice(&sorted);
        }
        Some(order)
    }
}

struct Comparer<'a, L> {
    letters: &'a [L],
    work_left: usize,
}

impl<L: Symbol> Comparer<'_, L> {
    /// The number of the `sorted` suffixes that are smaller than the one at `offset`, unless the work has run out.
    fn place_among(&mut self, sorted: &[u32], offset: usize) -> Option<usize> {
        let own = &self.letters[offset..];
        let place = partition_point(0..sorted.len(), |place| {
            let other = &self.letters[sorted[place] as usize..];
            let shared = common_prefix_len(own, other);
            self.work_left = self.work_left.saturating_sub(WORK_PER_COMPARISON + shared);
            other.get(shared) < own.get(shared)
        });
        (self.work_left > 0).then_some(place)
    }
}
