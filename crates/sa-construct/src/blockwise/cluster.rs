//! Splitters that start alike, as thousands do on a text with many runs of spaces.
//!
//! A binary search among them would read the text of each splitter that it probes. Instead, a suffix is
//! compared with one of them, the pivot. That gives it a word as in [`prefixes`](super::prefixes). The
//! splitters' own words are stored, so the search among those reads no more text.

use std::ops::Range;

use super::cover::PERIOD;
use crate::packed_text::{KEY_BITS, PackedText, shared_bits};

/// Fewer splitters than this are searched directly.
const MIN_LEN: usize = 3;

/// Neighbouring splitters that share their first `depth` bits.
#[derive(Debug, Default)]
pub(super) struct Cluster {
    places: Range<usize>,
    depth: usize,
    /// The position of the middle one.
    pivot: usize,
    /// Their distinct words in order, and the splitters that have each. Both are empty in a leaf.
    words: Vec<u128>,
    parts: Vec<Cluster>,
}

impl Cluster {
    /// The cluster of the splitters at `places` in `positions`.
    pub(super) fn new(
        text: &PackedText,
        positions: &[usize],
        places: Range<usize>,
        depth: usize,
    ) -> Self {
        let pivot = positions[places.start.midpoint(places.end)];
        let mut cluster = Self { places: places.clone(), depth, pivot, ..Self::default() };
        if places.len() >= MIN_LEN && depth < text.start(PERIOD) {
            let words = Vec::from_iter(places.map(|at| (cluster.word(text, positions[at]), at)));
            for tied in words.chunk_by(|one, other| one.0 == other.0) {
                let ((word, depth), first) = tied[0];
                cluster.words.push(word);
                cluster.parts.push(Self::new(text, positions, first..first + tied.len(), depth));
            }
        }
        cluster
    }

    /// The splitters that the words cannot tell from the suffix at `position`, which starts as these do.
    /// Those before them are smaller, and those after them larger.
    #[inline]
    pub(super) fn ties(&self, text: &PackedText, position: usize) -> Range<usize> {
        let mut cluster = self;
        while !cluster.words.is_empty() {
            match cluster.words.binary_search(&cluster.word(text, position).0) {
                Ok(part) => cluster = &cluster.parts[part],
                Err(part) => {
                    let next = cluster.parts.get(part);
                    let place = next.map_or(cluster.places.end, |next| next.places.start);
                    return place..place;
                }
            }
        }
        cluster.places.clone()
    }

    /// The word of the suffix at `position`, and the bits that it shares with all that have this word.
    #[inline(always)]
    fn word(&self, text: &PackedText, position: usize) -> (u128, usize) {
        let [own, pivot] = [position, self.pivot].map(|at| text.start(at) + self.depth);
        let room = text.start(PERIOD) - self.depth;
        let shared = shared_bits(room, |bit| text.window(own + bit) ^ text.window(pivot + bit));
        let kept = KEY_BITS.min(room - shared);
        let rest = text.key(own + shared) & !(u128::MAX >> kept);
        let departure = if rest >> 127 == 1 { 2 * room - shared } else { shared };
        ((departure as u128) << KEY_BITS | rest >> (128 - KEY_BITS), self.depth + shared + kept)
    }
}
