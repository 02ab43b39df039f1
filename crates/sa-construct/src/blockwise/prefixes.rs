//! Sorting a bucket by the first 256 symbols of its suffixes.
//!
//! A round sorts each group of tied suffixes by one word each. The word says on which side of a pivot the
//! suffix leaves it, and how late; then has the bits after that; and last the suffix's place in the group.
//!
//! ```text
//! suffix   0…    100…   10101 (the pivot)   1011…   11…
//! shares   0     2      5                   3       1
//! sorts    0     2      5                   10 − 3  10 − 1
//! ```
//!
//! So a long common prefix costs one round, in which it is read once and in order.

use std::ops::Range;

use tersa_bits::dispatch;
use tersa_bits::internal::{low_ones, width_of};

use super::cover::PERIOD;
use crate::offset::Offset;
use crate::packed_text::PackedText;

const LOOKAHEAD: usize = 48;

/// Work space.
#[derive(Debug)]
pub(super) struct PrefixSorter<O> {
    groups: Vec<Group>,
    ties: Vec<Range<usize>>,
    words: Vec<u64>,
    unsorted: Vec<O>,
}

/// Neighbouring suffixes that share their first `depth` bits.
#[derive(Debug, Clone)]
struct Group {
    places: Range<usize>,
    depth: usize,
}

/// The fields of the words of one group.
struct Layout {
    /// The bits from the group's depth to the end of the prefix.
    room: usize,
    departure_bits: u32,
    place_bits: u32,
}

impl<O> Default for PrefixSorter<O> {
    fn default() -> Self {
        Self { groups: Vec::new(), ties: Vec::new(), words: Vec::new(), unsorted: Vec::new() }
    }
}

impl<O: Offset> PrefixSorter<O> {
    /// Sorts `positions`, and returns the runs of them that are still tied. Those keep their order.
    pub(super) fn sort(&mut self, text: &PackedText, positions: &mut [O]) -> &[Range<usize>] {
        self.ties.clear();
        self.groups.clear();
        self.groups.extend(
            (positions.len() > 1).then_some(Group { places: 0..positions.len(), depth: 0 }),
        );
        dispatch!(|_| {
            // The groups wait in line, which gives their text the time to arrive.
            let mut next = 0;
            while let Some(group) = self.groups.get(next).cloned() {
                self.refine(text, &mut positions[group.places.clone()], &group);
                next += 1;
            }
        });
        &self.ties
    }

    #[inline(always)]
    fn refine(&mut self, text: &PackedText, positions: &mut [O], group: &Group) {
        let layout = Layout::new(text, group);
        let start = |position: O| text.start(position.index()) + group.depth;
        let (middle, pivot) = (positions.len() / 2, start(positions[positions.len() / 2]));
        self.words.clear();
        for (place, &position) in positions.iter().enumerate() {
            if let Some(&later) = positions.get(place + LOOKAHEAD) {
                text.prefetch(start(later));
            }
            let shared = match place == middle {
                true => layout.room,
                false => text.shared_bits(start(position), pivot, layout.room),
            };
            self.words.push(layout.word(shared, text.window(start(position) + shared), place));
        }
        self.words.sort_unstable();

        self.unsorted.clear();
        self.unsorted.extend_from_slice(positions);
        for (position, word) in positions.iter_mut().zip(&self.words) {
            *position = self.unsorted[(word & low_ones(layout.place_bits)) as usize];
        }
        let mut end = 0;
        for tied in self.words.chunk_by(|one, other| (one ^ other) >> layout.place_bits == 0) {
            end += tied.len();
            if tied.len() == 1 {
                continue;
            }
            let places = group.places.start + end - tied.len()..group.places.start + end;
            let settled = layout.settled_bits(tied[0]);
            if settled >= layout.room {
                self.ties.push(places);
                continue;
            }
            for &position in positions[end - tied.len()..end].iter().take(LOOKAHEAD) {
                text.prefetch(start(position) + settled + 64);
            }
            self.groups.push(Group { places, depth: group.depth + settled });
        }
    }
}

impl Layout {
    #[inline(always)]
    fn new(text: &PackedText, group: &Group) -> Self {
        let prefix_bits = text.start(PERIOD);
        Self {
            room: prefix_bits - group.depth,
            departure_bits: width_of(2 * prefix_bits as u64),
            place_bits: width_of(group.places.len() as u64 - 1),
        }
    }

    /// The word of a suffix that has `shared` bits of the pivot, and then the bits `rest`.
    #[inline(always)]
    fn word(&self, shared: usize, rest: u64, place: usize) -> u64 {
        let is_above = rest >> 63 == 1;
        let departure = std::hint::select_unpredictable(is_above, 2 * self.room - shared, shared);
        let in_prefix = !u64::MAX.unbounded_shr((self.room - shared) as u32);
        let following = (rest & in_prefix) << 1 >> self.departure_bits & !low_ones(self.place_bits);
        (departure as u64) << (64 - self.departure_bits) | following | place as u64
    }

    /// The bits that suffixes share if their words are the same but for the place.
    #[inline(always)]
    fn settled_bits(&self, word: u64) -> usize {
        let departure = (word >> (64 - self.departure_bits)) as usize;
        let following = 64 - self.departure_bits - self.place_bits;
        departure.min(2 * self.room - departure) + 1 + following as usize
    }
}
