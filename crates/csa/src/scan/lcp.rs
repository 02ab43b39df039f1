//! The LCP array from a sample of it (Kärkkäinen, Manzini and Puglisi, "Permuted longest-common-prefix array", 2009).
//!
//! In the order of the text, an entry is at least the one before less one. So the entries at every q-th position bound all between
//! them from both sides, and a comparison in the text starts at the lower bound. That takes O(q) time for each row, amortized.

use std::hint::select_unpredictable;

use tersa_bits::internal::thread_count;
use tersa_bits::memory::{LOOKAHEAD, huge_zeroed, prefetch_far};
use tersa_bits::parallel;
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Slice, Symbol, common_prefix_len, with_slice};

use super::Suffix;
use super::documents::Finder;
use crate::engine::Engine;
use crate::samples::for_each_multiple;
use crate::{TASK_LEN, Text};

/// The q beside a whole suffix array.
const DISTANCE: usize = 32;
/// The bounds on the q beside an index, where each sample costs a lookup and an inverse lookup.
const DISTANCES: [usize; 2] = [128, 1 << 12];
/// So many words of each suffix are compared before the sample is asked.
const HEAD_WORDS: usize = 3;
/// The rows whose samples are picked at a time.
const BLOCK_LEN: usize = 64 * TASK_LEN;

pub(super) struct SampledLcp<'a, S> {
    symbols: &'a [S],
    documents: Finder<'a>,
    /// q is 2^`shift`.
    shift: u32,
    /// The entry for each multiple of q.
    entries: Vec<usize>,
}

/// A row whose LCP is only known to lie within `bounds`. Its suffix and the one before start at the `pair` of positions.
#[derive(Debug, Clone, Copy, Default)]
struct Open {
    row: usize,
    pair: [usize; 2],
    bounds: [usize; 2],
}

impl<'a, S: Symbol> SampledLcp<'a, S> {
    const HEAD_LEN: usize = 8 * HEAD_WORDS / size_of::<S>();

    pub(super) fn of_array(symbols: &'a [S], separators: &'a [usize], array: Slice<'_>) -> Self {
        let mut neighbours = huge_zeroed(array.len().div_ceil(DISTANCE));
        with_slice!(array, |array| for start in (0..array.len()).step_by(BLOCK_LEN) {
            let firsts = (start..array.len().min(start + BLOCK_LEN)).step_by(TASK_LEN);
            let picked = parallel::map(firsts, |first| {
                let (mut picked, task) =
                    (Vec::new(), &array[first..array.len().min(first + TASK_LEN)]);
                for_each_multiple(task, 0, DISTANCE, |index, number| {
                    picked.push((number, array[(first + index).saturating_sub(1)].index()));
                });
                picked
            });
            for (number, neighbour) in picked.into_iter().flatten() {
                neighbours[number] = neighbour;
            }
        });
        Self::of_neighbours(symbols, separators, DISTANCE, neighbours)
    }

    pub(super) fn of_index(text: &'a Text<S>, engine: &dyn Engine<S>) -> Self {
        let distance =
            (2 * engine.costs().lookup).next_power_of_two().clamp(DISTANCES[0], DISTANCES[1]);
        let mut neighbours = Vec::from_iter((0..engine.row_count()).step_by(distance));
        parallel::for_each(neighbours.chunks_mut(TASK_LEN / 64), |task| {
            let rows = engine.invert_many(task);
            for (neighbour, row) in task.iter_mut().zip(rows) {
                *neighbour = row.saturating_sub(1);
            }
            engine.lookup_many(task);
        });
        Self::of_neighbours(text.symbols(), text.separators(), distance, neighbours)
    }

    /// Takes the position in the row before that of each multiple of the `distance`. The first row is a separator's, so any will do there.
    fn of_neighbours(
        symbols: &'a [S],
        separators: &'a [usize],
        distance: usize,
        mut entries: Vec<usize>,
    ) -> Self {
        let documents = Finder::new(separators);
        // Each task starts from nothing, which may cost it n comparisons. So there are few.
        let task_len = entries.len().div_ceil(8 * thread_count()).max(1);
        parallel::for_each(entries.chunks_mut(task_len).enumerate(), |(task, entries)| {
            let mut shared: usize = 0;
            for index in 0..entries.len() {
                if let Some(&later) = entries.get(index + LOOKAHEAD / 8) {
                    prefetch_far(symbols, later);
                }
                let pair = [(task * task_len + index) * distance, entries[index]];
                let room = documents.find(pair[0]).1.min(documents.find(pair[1]).1);
                shared = extend(symbols, pair, [shared.saturating_sub(distance), room]);
                entries[index] = shared;
            }
        });
        Self { symbols, documents, shift: distance.ilog2(), entries }
    }

    pub(super) fn size_in_bytes(&self) -> u64 {
        size_of_val(&self.entries[..]) as u64
    }

    /// Fills `suffixes` for consecutive rows with these `positions`. The row before them has the position `before`.
    pub(super) fn fill<O: Letter>(
        &self,
        before: Option<usize>,
        positions: &[O],
        suffixes: &mut [Suffix],
    ) {
        // The first loop compares the starts of all neighbours, and lists the rows for which that is not enough.
        let (mut open, mut open_count) = (vec![Open::default(); positions.len() + 1], 0);
        let mut last = before
            .map_or((0, 0, [0; HEAD_WORDS]), |at| (at, self.documents.find(at).1, self.head(at)));
        for (row, suffix) in suffixes.iter_mut().enumerate() {
            if let Some(later) = positions.get(row + LOOKAHEAD / 2) {
                prefetch_far(self.symbols, later.index());
                prefetch_far(self.symbols, later.index() + Self::HEAD_LEN - 1);
            }
            let position = positions[row].index();
            let ((document, room), head) = (self.documents.find(position), self.head(position));
            let (neighbour, last_room, last_head) =
                std::mem::replace(&mut last, (position, room, head));
            let (shared, most) =
                (shared_bytes(head, last_head) / size_of::<S>(), room.min(last_room));
            *suffix = Suffix { position, shared: shared.min(most), document };
            open[open_count] = Open { row, pair: [position, neighbour], bounds: [shared, most] };
            open_count += usize::from((shared == Self::HEAD_LEN) & (shared < most));
        }

        // The second narrows their bounds by the sample, and so finds where the third will read the text.
        let open = &mut open[..open_count];
        for index in 0..open.len() {
            if let Some(later) = open.get(index + LOOKAHEAD / 2) {
                prefetch_far(&self.entries, later.pair[0] >> self.shift);
            }
            let Open { pair, bounds, .. } = &mut open[index];
            let [least, most] = self.bounds(pair[0]);
            *bounds = [least.max(bounds[0]), most.min(bounds[1])];
        }
        for (index, &Open { row, pair, bounds }) in open.iter().enumerate() {
            if let Some(later) = open.get(index + LOOKAHEAD / 4) {
                prefetch_far(self.symbols, later.pair[0] + later.bounds[0]);
                prefetch_far(self.symbols, later.pair[1] + later.bounds[0]);
            }
            suffixes[row].shared = extend(self.symbols, pair, bounds);
        }
    }

    /// The first bytes from `position` on. Zeros follow the text.
    #[inline(always)]
    fn head(&self, position: usize) -> [u64; HEAD_WORDS] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.symbols[position..]);
        let mut head = [0; 8 * HEAD_WORDS];
        match bytes.first_chunk() {
            Some(whole) => head = *whole,
            None => head[..bytes.len()].copy_from_slice(bytes),
        }
        bytemuck::cast(head)
    }

    /// The least and the most that the entry for `position` can be.
    #[inline(always)]
    fn bounds(&self, position: usize) -> [usize; 2] {
        let (number, offset) = (position >> self.shift, position & ((1 << self.shift) - 1));
        let most = self
            .entries
            .get(number + 1)
            .map_or(usize::MAX, |next| next + (1 << self.shift) - offset);
        [self.entries[number].saturating_sub(offset), most]
    }
}

/// What the suffixes at a `pair` of positions share, which lies within these bounds.
#[inline(always)]
fn extend<S: Symbol>(symbols: &[S], [one, other]: [usize; 2], [least, most]: [usize; 2]) -> usize {
    let least = least.min(most);
    least
        + common_prefix_len(
            &symbols[one + least..one + most],
            &symbols[other + least..other + most],
        )
}

/// The bytes that two heads share. The processor cannot predict in which word they differ, so all are compared.
#[inline(always)]
fn shared_bytes(one: [u64; HEAD_WORDS], other: [u64; HEAD_WORDS]) -> usize {
    let mut bits = 0;
    for word in (0..HEAD_WORDS).rev() {
        let difference = one[word] ^ other[word];
        bits = difference.trailing_zeros() + select_unpredictable(difference == 0, bits, 0);
    }
    bits as usize / 8
}
