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

use tersa_bits::internal::{Chains, Kernel, Walks, checkpoint, interleave, thread_count};
use tersa_bits::memory::huge_zeroed;
use tersa_bits::{dispatch, parallel};
use tersa_sa_construct::internal::Offset;

use super::Part;

const PIECES_PER_TASK: usize = 32;
const TASKS_PER_THREAD: usize = 8;
/// The bounds on the length of a piece. The longest is no power of two, so that the chains write to different sets of the cache.
const PIECE_LENS: [usize; 2] = [16, 250_037];
/// What stands for an open rank that needs a search step.
const NO_DISTANCE: usize = usize::MAX;

/// The ranks of the suffixes of `part`, by their offsets. The rest has this `bwt`, and the whole of it is in `first_row`.
pub(super) fn of<B: Walks, O: Offset>(part: &Part, bwt: &B, first_row: usize) -> Vec<O> {
    if bwt.count() == 0 {
        return Vec::new();
    }
    let piece_len = part.len.div_ceil(PIECES_PER_TASK * TASKS_PER_THREAD * thread_count());
    let piece_len = piece_len.clamp(PIECE_LENS[0], PIECE_LENS[1]);
    let task_len = PIECES_PER_TASK * piece_len;

    let mut ranks: Vec<O> = huge_zeroed(part.len);
    let open = parallel::map((0..).step_by(task_len).zip(ranks.chunks_mut(task_len)), |task| {
        let (first, ranks) = task;
        let piece = |start: usize| {
            let end = part.len.min(start + piece_len);
            Piece { start, next: end, end, bounds: [0, bwt.count()] }
        };
        let mut pieces = Vec::from_iter((first..first + ranks.len()).step_by(piece_len).map(piece));
        dispatch!(|kernel| {
            let mut task = Task { part, bwt, kernel, first, ranks, narrowed: Vec::new() };
            task.narrow(&mut pieces);
            task.narrowed.extend(pieces.iter().filter(|piece| piece.is_narrow()));
            interleave(&mut task);
        });
        Vec::from_iter(pieces.iter().map(Piece::open))
    });

    for offsets in open.into_iter().flatten().rev() {
        checkpoint();
        let mut rank = ranks.get(offsets.end).map_or(first_row, |rank| rank.index());
        for offset in offsets.rev() {
            let (code, distance) = (usize::from(part.code(offset)), ranks[offset]);
            ranks[offset] = O::from_index(match distance == O::from_index(NO_DISTANCE) {
                true => bwt.starts()[code] + bwt.rank(code, rank),
                false => rank.wrapping_add(distance.index()),
            });
            rank = ranks[offset].index();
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

struct Task<'a, B, K, O> {
    part: &'a Part,
    bwt: &'a B,
    kernel: K,
    /// The ranks from the offset `first` on.
    first: usize,
    ranks: &'a mut [O],
    /// The pieces whose chains have not started.
    narrowed: Vec<Piece>,
}

impl<B: Walks, K: Kernel, O: Offset> Task<'_, B, K, O> {
    /// Searches backward in each of `pieces` until its range is empty or it ends. Each round begins all steps before it finishes any.
    #[inline(always)]
    fn narrow(&mut self, pieces: &mut [Piece]) {
        let (mut wide, mut steps) = (Vec::from_iter(pieces), Vec::new());
        while !wide.is_empty() {
            for piece in &wide {
                let [low, high] = piece.bounds;
                steps.push([self.begin(piece.next - 1, low), self.begin(piece.next - 1, high)]);
            }
            for (piece, [low, high]) in wide.iter_mut().zip(steps.drain(..)) {
                let [old_low, old_high] = piece.bounds;
                let low = self.bwt.finish_rank(self.kernel, low)[0];
                let high = self.bwt.finish_rank(self.kernel, high)[0];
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

    /// Begins the step to the rank at `offset`, from that of the next suffix.
    #[inline(always)]
    fn begin(&self, offset: usize, next_rank: usize) -> B::Rank {
        self.bwt.begin_rank(self.part.code(offset).into(), [next_rank; 2])
    }
}

impl<B: Walks, K: Kernel, O: Offset> Chains for Task<'_, B, K, O> {
    /// The start of a piece, the offset that its step leads to, and that step.
    type Lane = (usize, usize, B::Rank);
    const RESUMES_AT_ONCE: bool = B::TAKES_ONE_READ;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        loop {
            let Piece { start, next, bounds, .. } = self.narrowed.pop()?;
            if next > start {
                return Some((start, next - 1, self.begin(next - 1, bounds[0])));
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, (_, _, step): &mut Self::Lane) -> bool {
        self.bwt.advance_rank(self.kernel, step)
    }

    #[inline(always)]
    fn resume(&mut self, (start, offset, step): &mut Self::Lane) -> bool {
        let [rank, _] = self.bwt.end_rank(step);
        self.ranks[*offset - self.first] = O::from_index(rank);
        if offset == start {
            return false;
        }
        *offset -= 1;
        *step = self.begin(*offset, rank);
        true
    }
}
