//! Sorting a bucket by the first 256 symbols of its suffixes.
//!
//! Suffixes that are still tied form a *group*, and a round sorts a group by one 64-bit word for each
//! suffix. The round compares each suffix with the group's middle one, the *pivot*. Of the suffixes
//! below the pivot, one that shares fewer bits with it comes earlier; of those above, later. So the
//! number of shared bits, mirrored above the pivot, is a sort key: the suffix's *departure*.
//!
//! ```text
//! suffix      0…    100…   10101 (the pivot)   1011…   11…
//! shares      0     2      5                   3       1
//! departure   0     2      5                   10 − 3  10 − 1
//! ```
//!
//! A word holds the departure, then the suffix's bits after the first difference, and last its number
//! in the bucket. So a long common prefix is passed in one round. A round reads only text that has
//! been prefetched: first the *head* that is copied with each suffix, and later 448 bits at a time.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use tersa_bits::internal::low_ones;
use tersa_bits::memory::LOOKAHEAD;
use tersa_bits::{dispatch, width_of};

use super::cover::PERIOD;
use crate::offset::Offset;
use crate::packed_text::{PackedText, WINDOW_BITS, shared_bits, window_of};

const HEAD_BYTES: usize = 20;
/// The deepest bit from which a window lies within a head, wherever in its byte the suffix starts.
const HEAD_DEPTH: usize = 8 * (HEAD_BYTES - 8);
/// The bits that a round looks at beyond the heads.
const REACH: usize = 8 * WINDOW_BITS;
const REACH_BYTES: usize = (REACH + WINDOW_BITS) / 8;

/// A bucket and its work space.
#[derive(Debug, Default)]
pub(super) struct PrefixSorter {
    suffixes: Vec<Suffix>,
    /// In the order found so far. The lowest bits of each say which suffix it stands for.
    words: Vec<u64>,
    number_bits: u32,
    groups: Vec<Group>,
    reads: Reads,
    ties: Vec<Range<usize>>,
}

/// A suffix with a copy of its first bytes, its *head*. A cache miss in the text costs as much as
/// sorting a suffix does, and for most suffixes the head is all that is ever read.
#[derive(Debug, Clone, Copy)]
pub(super) struct Suffix {
    pub(super) position: usize,
    pub(super) letter_before: u32,
    head: [u8; HEAD_BYTES],
}

/// Neighbouring words whose suffixes share their first `depth` bits.
#[derive(Debug, Clone)]
struct Group {
    places: Range<usize>,
    depth: usize,
}

impl Suffix {
    /// The bits of the head from `depth` on, and then zeros.
    #[inline(always)]
    fn head_window(&self, text: &PackedText, depth: usize) -> u64 {
        let start = depth.min(HEAD_DEPTH);
        window_of(&self.head, text.start(self.position) % 8 + start) << (depth - start)
    }
}

/// The places in the text that the waiting groups will read, in that order.
#[derive(Debug, Default)]
struct Reads {
    bits: Vec<usize>,
    done: usize,
}

impl Reads {
    #[inline(always)]
    fn push(&mut self, text: &PackedText, bit: usize) {
        if self.bits.len() < self.done + LOOKAHEAD {
            text.prefetch(bit, REACH_BYTES);
        }
        self.bits.push(bit);
    }

    /// Notes that the next is being read, and starts to fetch a later one.
    #[inline(always)]
    fn advance(&mut self, text: &PackedText) {
        if let Some(&bit) = self.bits.get(self.done + LOOKAHEAD) {
            text.prefetch(bit, REACH_BYTES);
        }
        self.done += 1;
    }
}

impl PrefixSorter {
    /// Sorts the suffixes at `positions`, and returns the runs of them that are still tied. Those keep
    /// their order.
    pub(super) fn sort<O: Offset>(
        &mut self,
        text: &PackedText,
        positions: &[O],
    ) -> &[Range<usize>] {
        self.words.clear();
        self.words.extend(0..positions.len() as u64);
        self.number_bits = width_of(positions.len().saturating_sub(1) as u64);
        self.ties.clear();
        self.groups.clear();
        self.reads.bits.clear();
        self.reads.done = 0;
        if positions.len() > 1 {
            self.groups.push(Group { places: 0..positions.len(), depth: 0 });
        }
        dispatch!(|_| {
            self.fetch(text, positions);
            // The groups wait in line, which gives their text the time to arrive.
            let mut next = 0;
            while let Some(group) = self.groups.get(next).cloned() {
                self.refine(text, group);
                next += 1;
            }
        });
        &self.ties
    }

    /// Sorts each tied run by `compare`, which takes positions.
    pub(super) fn break_ties(
        &mut self,
        prefetch: impl Fn(usize),
        compare: impl Fn(usize, usize) -> Ordering,
    ) {
        let position =
            |word: u64| self.suffixes[(word & low_ones(self.number_bits)) as usize].position;
        for tie in &self.ties {
            for &word in &self.words[tie.clone()] {
                prefetch(position(word));
            }
        }
        for tie in &self.ties {
            // The suffixes of a periodic region are in order already, or in reverse order. A merge
            // sort takes linear time on either.
            self.words[tie.clone()].sort_by(|&one, &other| compare(position(one), position(other)));
        }
    }

    /// The suffixes in order.
    pub(super) fn sorted(&self) -> impl Iterator<Item = &Suffix> {
        self.words.iter().map(|word| &self.suffixes[(word & low_ones(self.number_bits)) as usize])
    }

    #[inline(always)]
    fn fetch<O: Offset>(&mut self, text: &PackedText, positions: &[O]) {
        let prefetch = |at: &O| text.prefetch(text.start(at.index()), HEAD_BYTES);
        positions.iter().take(LOOKAHEAD).for_each(prefetch);
        self.suffixes.clear();
        self.suffixes.extend(positions.iter().enumerate().map(|(number, position)| {
            if let Some(later) = positions.get(number + LOOKAHEAD) {
                prefetch(later);
            }
            let position = position.index();
            let letter_before = text.letter(position.saturating_sub(1)) as u32;
            Suffix { position, letter_before, head: text.bytes_at(position) }
        }));
    }

    /// One round for one group.
    #[inline(always)]
    fn refine(&mut self, text: &PackedText, Group { places, depth }: Group) {
        let layout = Layout::new(text, depth, self.number_bits);
        let suffix = |word: u64| &self.suffixes[layout.number(word) as usize];
        let words = &mut self.words[places.clone()];
        let pivot = suffix(words[words.len() / 2]);
        if depth <= HEAD_DEPTH {
            for word in words.iter_mut() {
                let window = |suffix: &Suffix, bit| suffix.head_window(text, depth + bit);
                *word = layout.next_word(*word, [suffix(*word), pivot], window);
            }
        } else {
            for word in words.iter_mut() {
                let window =
                    |suffix: &Suffix, bit| text.window(text.start(suffix.position) + depth + bit);
                self.reads.advance(text);
                *word = layout.next_word(*word, [suffix(*word), pivot], window);
            }
        }
        match words {
            [one, other] => (*one, *other) = ((*one).min(*other), (*one).max(*other)),
            _ => words.sort_unstable(),
        }

        let mut end = places.start;
        for tied in words.chunk_by(|one, other| (one ^ other) >> layout.number_bits == 0) {
            end += tied.len();
            if tied.len() == 1 {
                continue;
            }
            let (places, depth) = (end - tied.len()..end, depth + layout.settled_bits(tied[0]));
            if depth >= text.start(PERIOD) {
                self.ties.push(places);
                continue;
            }
            if depth > HEAD_DEPTH {
                let deeper = |&word: &u64| text.start(suffix(word).position) + depth;
                tied.iter().for_each(|word| self.reads.push(text, deeper(word)));
            }
            self.groups.push(Group { places, depth });
        }
    }
}

/// The fields of the words of one group.
struct Layout {
    /// The bits from the group's depth on that this round looks at.
    room: usize,
    number_bits: u32,
}

impl Layout {
    const DEPARTURE_BITS: u32 = (2 * REACH).ilog2() + 1;

    #[inline(always)]
    fn new(text: &PackedText, depth: usize, number_bits: u32) -> Self {
        let end = if depth <= HEAD_DEPTH { HEAD_DEPTH + WINDOW_BITS } else { depth + REACH };
        Self { room: end.min(text.start(PERIOD)) - depth, number_bits }
    }

    /// The new word of the suffix `own`, whose old one is `word`. `window` gives a suffix's bits from
    /// an offset on, counted from the group's depth.
    #[inline(always)]
    fn next_word(
        &self,
        word: u64,
        [own, pivot]: [&Suffix; 2],
        window: impl Fn(&Suffix, usize) -> u64,
    ) -> u64 {
        let shared = shared_bits(self.room, |bit| window(own, bit) ^ window(pivot, bit));
        let in_prefix = !u64::MAX.unbounded_shr((self.room - shared) as u32);
        let rest = window(own, shared) & in_prefix;
        let departure = select_unpredictable(rest >> 63 == 1, 2 * self.room - shared, shared);
        let following = rest << 1 >> Self::DEPARTURE_BITS & !low_ones(self.number_bits);
        (departure as u64) << (64 - Self::DEPARTURE_BITS) | following | self.number(word)
    }

    #[inline(always)]
    fn number(&self, word: u64) -> u64 {
        word & low_ones(self.number_bits)
    }

    /// The bits that suffixes share if their words are the same but for the number.
    #[inline(always)]
    fn settled_bits(&self, word: u64) -> usize {
        let departure = (word >> (64 - Self::DEPARTURE_BITS)) as usize;
        let following = 64 - Self::DEPARTURE_BITS - self.number_bits;
        self.room.min(departure.min(2 * self.room - departure) + 1 + following as usize)
    }
}
