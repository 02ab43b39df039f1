//! The LCP array from a sample of it (Kärkkäinen, Manzini and Puglisi, "Permuted longest-common-prefix array", 2009).
//!
//! In the order of the text, an entry is at least the one before less one. So the entries at every q-th position bound all between
//! them from both sides, and a comparison in the text starts at the lower bound. That takes O(q) time for each row, amortized.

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

impl<'a, S: Symbol> SampledLcp<'a, S> {
    pub(super) fn of_array(text: &'a Text<S>, array: Slice<'_>) -> Self {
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
        Self::of_neighbours(text, DISTANCE, neighbours)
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
        Self::of_neighbours(text, distance, neighbours)
    }

    /// Takes the position in the row before that of each multiple of the `distance`. The first row is a separator's, so any will do there.
    fn of_neighbours(text: &'a Text<S>, distance: usize, mut entries: Vec<usize>) -> Self {
        let (symbols, documents) = (text.symbols(), Finder::new(text.separators()));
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
        // The first loop finds the bounds, and so where the second will read the text.
        let mut bounds = Vec::with_capacity(positions.len());
        let mut last_room = before.map_or(0, |position| self.documents.find(position).1);
        for (row, suffix) in suffixes.iter_mut().enumerate() {
            if let Some(later) = positions.get(row + LOOKAHEAD / 2) {
                prefetch_far(&self.entries, later.index() >> self.shift);
            }
            let position = positions[row].index();
            let (document, room) = self.documents.find(position);
            let [least, most] = self.bounds(position);
            bounds.push([least, most.min(room).min(last_room)]);
            (*suffix, last_room) = (Suffix { position, shared: 0, document }, room);
        }
        let mut neighbour = before.unwrap_or(0);
        for (row, suffix) in suffixes.iter_mut().enumerate() {
            if let Some(&[least, _]) = bounds.get(row + LOOKAHEAD / 4) {
                let later = &positions[row + LOOKAHEAD / 4 - 1..];
                prefetch_far(self.symbols, later[0].index() + least);
                prefetch_far(self.symbols, later[1].index() + least);
            }
            suffix.shared = extend(self.symbols, [suffix.position, neighbour], bounds[row]);
            neighbour = suffix.position;
        }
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
