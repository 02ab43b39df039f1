//! The rank of each suffix of a part: how many suffixes of the rest are smaller.
//!
//! A search step leads from the rank of one suffix to that of the suffix before it. That is a single chain of reads, so the part is
//! cut into *pieces*, each with a chain of its own. The rank at the end of a piece is not known, but it lies in the range of all
//! rows. Backward search narrows that range, and once the string that was searched does not occur in the rest, one rank is left.
//!
//! ```text
//! for each piece, interleaved and on all threads:
//!     search backward with both ends of the range, until it is empty
//!     go on with the rank alone, to the start of the piece
//! for each piece, from the last:
//!     fill in the ranks that it left open, from the first rank of the piece after it
//! ```
//!
//! In a text with long copies most ranks are left open, and the last loop has one thread. But while a range keeps its length, all its
//! rows move by the same distance. The first loop notes that distance, so that the last needs no search step there.

use std::ops::Range;

use tersa_bits::internal::{MAX_STEPS, Scan, checkpoint, thread_count};
use tersa_bits::memory::huge_zeroed;
use tersa_bits::{dispatch, parallel};
use tersa_sa_construct::internal::Offset;

use super::Part;

const PIECES_PER_TASK: usize = MAX_STEPS;
/// The codes and the ranks of so many steps of each piece are moved at a time.
const TILE_LEN: usize = 64;
/// The bounds on the length of a piece. It is odd, so that the chains write to different sets of the cache.
const MIN_PIECE_LEN: usize = 16;
const MAX_PIECE_LEN: usize = 1 << 17;
/// What stands for an open rank that needs a search step.
const NO_DISTANCE: usize = usize::MAX;

/// The ranks of the suffixes of `part`, by their offsets. The rest has this `bwt`, and the whole of it is in `first_row`.
pub(super) fn of<B: Scan, O: Offset>(part: &Part, bwt: &B, first_row: usize) -> Vec<O> {
    if bwt.symbol_count() == 0 {
        return Vec::new();
    }
    // In a repetitive text a range stays wide for thousands of steps, so each thread gets a second task only once the pieces are long.
    let longest = part.len.div_ceil(PIECES_PER_TASK * thread_count());
    let piece_len = longest.div_ceil(longest.div_ceil(MAX_PIECE_LEN)).max(MIN_PIECE_LEN) | 1;
    let task_len = PIECES_PER_TASK * piece_len;

    let mut ranks: Vec<O> = huge_zeroed(part.len);
    let open = parallel::map((0..).step_by(task_len).zip(ranks.chunks_mut(task_len)), |task| {
        let (first, ranks) = task;
        let piece = |start: usize| {
            let end = part.len.min(start + piece_len);
            Piece { start, next: end, end, bounds: [0, bwt.symbol_count()] }
        };
        let mut pieces = Vec::from_iter((first..first + ranks.len()).step_by(piece_len).map(piece));
        let mut task = Task { part, bwt, first, ranks };
        for half in pieces.chunks_mut(MAX_STEPS / 2) {
            task.narrow(half);
        }
        task.finish(pieces.iter().copied().filter(Piece::is_narrow).collect());
        Vec::from_iter(pieces.iter().map(Piece::open))
    });

    for offsets in open.into_iter().flatten().rev() {
        checkpoint();
        let mut rank = ranks.get(offsets.end).map_or(first_row, |rank| rank.index());
        // In a long run of one code, the steps come to a rank that they leave as it is.
        let mut idle_step = None;
        for offset in offsets.rev() {
            if ranks[offset] == O::from_index(NO_DISTANCE) {
                let (code, before) = (part.code(offset), rank);
                if idle_step != Some((code, rank)) {
                    step_all(bwt, &[code], std::slice::from_mut(&mut rank));
                    idle_step = (rank == before).then_some((code, rank));
                }
            } else {
                // The sum wraps around in the width of a rank.
                rank = O::from_index(rank.wrapping_add(ranks[offset].index())).index();
            }
            ranks[offset] = O::from_index(rank);
        }
    }
    ranks
}

/// The offsets from `start` to `end`. The search has come to `next`, whose rank lies within the `bounds`, both included.
#[derive(Debug, Clone, Copy)]
struct Piece {
    start: usize,
    next: usize,
    end: usize,
    bounds: [usize; 2],
}

impl Piece {
    fn is_narrow(&self) -> bool {
        self.bounds[0] == self.bounds[1]
    }

    /// The offsets whose ranks are open once it has been narrowed.
    fn open(&self) -> Range<usize> {
        self.next + usize::from(self.is_narrow())..self.end
    }
}

struct Task<'a, B, O> {
    part: &'a Part,
    bwt: &'a B,
    /// The ranks from the offset `first` on.
    first: usize,
    ranks: &'a mut [O],
}

impl<B: Scan, O: Offset> Task<'_, B, O> {
    /// Searches backward in each of `pieces` until its range is empty or it ends.
    fn narrow(&mut self, pieces: &mut [Piece]) {
        let (mut wide, mut codes, mut bounds) = (Vec::from_iter(pieces), Vec::new(), Vec::new());
        let mut searches = Vec::new();
        while !wide.is_empty() {
            codes.clear();
            bounds.clear();
            searches.clear();
            for piece in &wide {
                // The pieces within a long run of one code all take the same step.
                let code = self.part.code(piece.next - 1);
                if codes.last() != Some(&code) || bounds.last_chunk() != Some(&piece.bounds) {
                    codes.extend([code; 2]);
                    bounds.extend(piece.bounds);
                }
                searches.push(bounds.len() - 2);
            }
            step_all(self.bwt, &codes, &mut bounds);
            for (piece, &search) in wide.iter_mut().zip(&searches) {
                let (low, high) = (bounds[search], bounds[search + 1]);
                let [old_low, old_high] = piece.bounds;
                (piece.next, piece.bounds) = (piece.next - 1, [low, high]);
                self.ranks[piece.next - self.first] = O::from_index(match high - low {
                    0 => low,
                    len if len == old_high - old_low => low.wrapping_sub(old_low),
                    _ => NO_DISTANCE,
                });
            }
            wide.retain(|piece| !piece.is_narrow() && piece.next > piece.start);
        }
    }

    /// Takes the narrow `pieces` to their starts, all in step. A *tile* has a row for each step, and a column for each piece.
    fn finish(&mut self, mut pieces: Vec<Piece>) {
        let (mut codes, mut found) = ([[0; MAX_STEPS]; TILE_LEN], [[0; MAX_STEPS]; TILE_LEN]);
        let (mut own_codes, mut ranks) = ([0; TILE_LEN], [0; MAX_STEPS]);
        loop {
            pieces.retain(|piece| piece.next > piece.start);
            let Some(shortest) = pieces.iter().map(|piece| piece.next - piece.start).min() else {
                return;
            };
            let steps = shortest.min(TILE_LEN);
            for (column, piece) in pieces.iter().enumerate().take(MAX_STEPS) {
                self.part.read_codes(piece.next - steps, &mut own_codes[..steps]);
                for (row, &code) in codes.iter_mut().zip(&own_codes[..steps]) {
                    row[column] = code;
                }
                ranks[column] = piece.bounds[0];
            }
            for row in (0..steps).rev() {
                step_all(self.bwt, &codes[row][..pieces.len()], &mut ranks[..pieces.len()]);
                found[row] = ranks;
            }
            for (column, piece) in pieces.iter_mut().enumerate().take(MAX_STEPS) {
                (piece.next, piece.bounds) = (piece.next - steps, [ranks[column]; 2]);
                for (rank, row) in
                    self.ranks[piece.next - self.first..][..steps].iter_mut().zip(&found)
                {
                    *rank = O::from_index(row[column]);
                }
            }
        }
    }
}

#[inline(never)]
pub(super) fn step_all(bwt: &impl Scan, codes: &[u16], ranks: &mut [usize]) {
    dispatch!(|kernel| bwt.step_all(kernel, codes, ranks));
}
