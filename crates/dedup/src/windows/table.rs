//! The different windows of a partition, in a hash table over the pieces that first had them.
//!
//! ```text
//! for each piece, in the order of the text:
//!     append it to the table's text
//!     for each of its windows:
//!         if no earlier window has the same bytes, enter it
//!         else it is a repeat, and so are the next for as long as both pieces go on alike
//!     if no window was entered, take the piece off again
//! ```
//!
//! So a million copies of a record take the memory of one, and a run of one letter takes one comparison.

use std::io;
use std::ops::Range;

use tersa_bits::memory::{huge_zeroed, prefetch};

use super::fingerprints::{Fingerprints, scaled};
use crate::disk::Piece;

/// Slots are fetched so many windows ahead.
const AHEAD: usize = 32;
/// The table has so many slots for each window if the memory allows, and is full once it has the least number.
const SLOTS_PER_WINDOW: f64 = 2.0;
const MIN_SLOTS_PER_WINDOW: f64 = 1.25;

#[derive(Debug)]
pub(crate) struct WindowTable {
    len: usize,
    fingerprints: Fingerprints,
    hashes: Vec<u32>,
    /// A hash, and one more than the offset of its window in the text. Slots are probed in a row, and an empty one is zeros.
    slots: Vec<[u32; 2]>,
    /// The windows and the bytes that there is still room for.
    room: (usize, usize),
    text: Vec<u8>,
    /// The offset of each piece in the text, and its position.
    pieces: Vec<(usize, u64)>,
}

impl WindowTable {
    /// A table for so many `windows` of `len` bytes, in pieces of so many `bytes`, within limits on its slots and its text.
    pub(crate) fn new(
        len: usize,
        (bytes, windows): (u64, u64),
        (max_slots, max_bytes): (usize, usize),
    ) -> Self {
        let slot_count = ((SLOTS_PER_WINDOW * windows as f64) as usize + 2).min(max_slots);
        Self {
            len,
            fingerprints: Fingerprints::new(len, 0),
            hashes: Vec::new(),
            slots: huge_zeroed(slot_count),
            room: ((slot_count as f64 / MIN_SLOTS_PER_WINDOW) as usize, max_bytes),
            text: Vec::with_capacity(max_bytes.min(bytes as usize)),
            pieces: Vec::new(),
        }
    }

    /// The most windows that a table of so many slots holds at its best speed.
    pub(crate) fn easy_load(slots: usize) -> u64 {
        (slots as f64 / SLOTS_PER_WINDOW) as u64
    }

    /// Calls `repeat` on the positions of each run of windows of `piece` that have been seen before, with the position of an
    /// earlier copy. Returns false, and does nothing, if the table may have no room for the piece.
    pub(crate) fn add(
        &mut self,
        piece: &Piece,
        mut repeat: impl FnMut(Range<u64>, u64) -> io::Result<()>,
    ) -> io::Result<bool> {
        let (first, windows) = (self.text.len(), piece.bytes.len() + 1 - self.len);
        let cost = piece.bytes.len() + 2 * size_of::<(usize, u64)>();
        if windows > self.room.0 || cost > self.room.1 {
            return Ok(false);
        }
        self.fingerprints.of(&piece.bytes, &mut self.hashes);
        for window in 0..AHEAD.min(windows) {
            self.prefetch(window);
        }
        self.text.extend_from_slice(&piece.bytes);
        self.pieces.push((first, piece.position));

        let (mut window, mut entered, mut cycle) = (0, 0, Cycle::default());
        while window < windows {
            self.prefetch(window + AHEAD);
            let Some(earlier) = self.find_or_enter(self.hashes[window], first + window) else {
                (window, entered) = (window + 1, entered + 1);
                continue;
            };
            let earlier = cycle.nearer_copy(earlier, first + window);
            let (len, source) = self.run_from(earlier, first + window);
            let position = piece.position + window as u64;
            repeat(position..position + len as u64, source)?;
            window += len;
        }
        if entered == 0 {
            self.text.truncate(first);
            self.pieces.pop();
        } else {
            self.room = (self.room.0 - entered, self.room.1 - cost);
        }
        Ok(true)
    }

    #[inline(always)]
    fn prefetch(&self, window: usize) {
        if let Some(&hash) = self.hashes.get(window) {
            prefetch(&self.slots, scaled(hash, self.slots.len()));
        }
    }

    /// The offset of the first window with the bytes of that at `offset`, unless it is the first itself.
    #[inline(always)]
    fn find_or_enter(&mut self, hash: u32, offset: usize) -> Option<usize> {
        let mut slot = scaled(hash, self.slots.len());
        loop {
            let [its_hash, after] = self.slots[slot];
            let Some(earlier) = (after as usize).checked_sub(1) else {
                self.slots[slot] = [hash, offset as u32 + 1];
                return None;
            };
            if its_hash == hash
                && self.text[earlier..][..self.len] == self.text[offset..][..self.len]
            {
                return Some(earlier);
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
    }

    /// How many windows from `offset` on equal those from `earlier` on, of which the first do, and the position of `earlier`.
    fn run_from(&self, earlier: usize, offset: usize) -> (usize, u64) {
        let next = self.pieces.partition_point(|&(start, _)| start <= earlier);
        let ((start, position), end) =
            (self.pieces[next - 1], self.pieces.get(next).map_or(self.text.len(), |piece| piece.0));
        let rests = self.text[earlier + self.len..end].iter().zip(&self.text[offset + self.len..]);
        (
            1 + rests.take_while(|(one, other)| one == other).count(),
            position + (earlier - start) as u64,
        )
    }
}

/// Notices that a piece comes back to an earlier window, as Brent's algorithm finds a cycle. The piece is then periodic, and
/// is compared with itself: the earlier piece may be short, and each return to it compares a whole window.
#[derive(Debug, Default)]
struct Cycle {
    finds: usize,
    /// An earlier window, and its copy in the piece.
    anchor: Option<(usize, usize)>,
}

impl Cycle {
    fn nearer_copy(&mut self, earlier: usize, offset: usize) -> usize {
        if let Some((_, copy)) = self.anchor.filter(|&(anchor, _)| anchor == earlier) {
            return copy;
        }
        self.finds += 1;
        if self.finds.is_power_of_two() {
            self.anchor = Some((earlier, offset));
        }
        earlier
    }
}
