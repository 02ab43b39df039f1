//! How long the parts are, and how many are sorted side by side.

use tersa_bits::internal::{CountedBytes, thread_count};
use tersa_sa_construct::{Algorithm, Sorter};

use super::part::MAX_OVERLAP;
use crate::peak::Shape;
use crate::{Kind, Options};

/// libsais sorts a part and its overlap with 31-bit offsets.
const MAX_PART_LEN: usize = i32::MAX as usize - MAX_OVERLAP - 1;
/// However tight the memory is, a part has so many positions, and this share of the text. The second bound keeps the time linear.
const MIN_PART_LEN: usize = 1 << 16;
const MAX_PARTS: usize = 64;
/// A BWT of runs is rebuilt in time that follows the runs, so its parts may be a smaller share.
const MAX_PARTS_OF_RUNS: usize = 1 << 12;
/// The part at the end of the text is longer than the others by one in so many.
const END_BONUS_RATIO: usize = 14;
/// Sorting a symbol takes as long as passing over so many rows of the rest.
pub(super) const PASSES_PER_SORT: usize = 8;

/// The bytes for a position of a part that waits for its turn: its letter and its offset, with their share of the overlap.
const WAITING_BYTES: f64 = 5.15;
/// What the part at hand takes on top, beside its ranks: its letters once more, if it has to be sorted again.
const RENAMED_BYTES: f64 = 1.0;
/// What it takes instead of those and the ranks while it is read from an index: its symbols, and their rows.
const READING_BYTES: f64 = 9.0;
/// What a BWT of plain bytes must leave for each position, to the text, the samples and the parts.
const BESIDE_BYTES: f64 = 2.0;
/// The allocator keeps some of what earlier jobs have freed. So this share of the memory is left unplanned, up to a limit.
const SLACK_RATIO: u64 = 16;
const MAX_SLACK: u64 = 128 << 20;

#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) sorter: Sorter,
    pub(super) threads: usize,
    /// Whether 32 bits hold a row.
    pub(super) is_narrow: bool,
    is_join: bool,
    len: usize,
    memory: u64,
    part_lens: [usize; 2],
    /// The bytes for each position of a part that waits, and what one part takes on top.
    waiting: f64,
    at_hand: f64,
    /// The bytes for each row that the builder of the index takes beyond what the rest frees.
    beyond_rest: f64,
}

impl Plan {
    pub(super) fn new(options: &Options, len: usize, code_count: usize) -> Self {
        let algorithm =
            if cfg!(feature = "libsais") { Algorithm::Sais } else { Algorithm::Blockwise };
        let most_parts =
            if options.kind == Kind::RunLength { MAX_PARTS_OF_RUNS } else { MAX_PARTS };
        let longest = options.part_len.min(MAX_PART_LEN);
        let shape = Shape::new(len as u64, code_count - 2);
        Self {
            sorter: Sorter::new(algorithm).expect("this build has the algorithm"),
            threads: thread_count(),
            is_narrow: u32::try_from(len).is_ok() && !options.always_wide,
            is_join: options.is_join,
            len,
            memory: options.memory - MAX_SLACK.min(options.memory / SLACK_RATIO),
            part_lens: [len.div_ceil(most_parts).max(MIN_PART_LEN).min(longest), longest],
            waiting: waiting_bytes(&shape),
            at_hand: at_hand_bytes(len as u64, options.is_join),
            beyond_rest: if options.kind == Kind::Sadakane { shape.packed } else { 0.0 },
        }
    }

    /// Whether a BWT of so many codes can be [`CountedBytes`], beside a suffix array of so many bytes for each row.
    pub(super) fn has_room_for_bytes(&self, code_count: usize, array_bytes: usize) -> bool {
        let bytes = CountedBytes::bytes_per_symbol(code_count) + array_bytes as f64 + BESIDE_BYTES;
        code_count <= CountedBytes::MAX_ALPHABET_LEN
            && (bytes + self.beyond_rest) * self.len as f64 <= self.memory as f64
    }

    /// The longest that each of the next parts may be, if so many positions are `left`, and so many bytes are `held`.
    ///
    /// More parts side by side keep more threads busy. But they are shorter, and each costs a pass over the rest.
    pub(super) fn next_parts(&self, left: usize, held: u64) -> Vec<usize> {
        let free = self.memory.saturating_sub(held) as f64 - self.beyond_rest * self.len as f64;
        let part_len =
            |count: usize| (free / (count as f64 * self.waiting + self.at_hand)) as usize;
        let time = |count: usize| {
            let parts = count.max(self.len / part_len(count).max(1));
            PASSES_PER_SORT as f64 / count as f64 + parts as f64 / 2.0 / self.threads as f64
        };
        // The blockwise sorter uses all threads by itself.
        let most = if self.sorter.is_opaque() { self.threads } else { 1 };
        let counts = (2..=most).filter(|&count| part_len(count) >= self.part_lens[0]);
        let count = counts.chain([1]).min_by(|&one, &other| time(one).total_cmp(&time(other)));
        let count = count.unwrap_or(1);

        let longest = part_len(count).clamp(self.part_lens[0], self.part_lens[1]);
        if self.is_join {
            // A part ends with its index, and cutting it shorter would only add a pass.
            return vec![longest; count];
        }
        // All parts that are left get the same length.
        let rounds = left.div_ceil(count * longest);
        let mut lens = vec![left.div_ceil(count * rounds.max(1)); count];
        if left == self.len && rounds == 1 {
            // The part at the end of the text gets more, since it has neither an overlap to sort nor ranks to hold.
            lens[0] = longest.min(lens[0] + lens[0] / END_BONUS_RATIO);
        }
        lens
    }
}

/// The bytes that the parts of a text of `len` positions take at least, while they are sorted or while they are `joined`.
pub(crate) fn least_for_parts(len: u64, shape: &Shape, kind: Kind, is_join: bool) -> u64 {
    let most_parts = if kind == Kind::RunLength { MAX_PARTS_OF_RUNS } else { MAX_PARTS };
    let part_len = len.div_ceil(most_parts as u64).max(len.min(MIN_PART_LEN as u64));
    // Parts that have to be sorted are planned with twice that length, and two at a time.
    let (scale, count) = if is_join { (1.0, 1.0) } else { (2.0, 2.0) };
    (scale * part_len as f64 * (count * waiting_bytes(shape) + at_hand_bytes(len, is_join))) as u64
}

fn waiting_bytes(shape: &Shape) -> f64 {
    let own = if cfg!(feature = "libsais") { 0.0 } else { shape.packed + shape.blocks };
    WAITING_BYTES + (shape.letter - 1.0) + own
}

fn at_hand_bytes(len: u64, is_join: bool) -> f64 {
    let rank = if u32::try_from(len).is_ok() { 4.0 } else { 8.0 };
    if is_join { READING_BYTES } else { rank + RENAMED_BYTES }
}
