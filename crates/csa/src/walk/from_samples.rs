//! From positions to their rows or their symbols: each walk starts at a position whose row is stored.
//!
//! A range of the text is cut at those positions, and each piece is one walk. With a distance of 4,
//! the range 2..7 has two pieces:
//!
//! ```text
//! position   0 1 2 3 | 4 5 6 7 | 8
//! forward    → → → →   → → →         from the rows of 0 and 4
//! backward       ← ←   ← ← ← ←       from the rows of 4 and 8
//! ```

use std::ops::Range;

use tersa_bits::internal::{Chains, Kernel, interleave};
use tersa_sa_construct::Symbol;

use super::Stepper;
use crate::alphabet::Alphabet;
use crate::engine::Window;

/// The row of every position in `ranges`, in order.
#[inline(always)]
pub(crate) fn rows_within<W: Stepper>(
    stepper: W,
    kernel: impl Kernel,
    ranges: &[Range<usize>],
) -> Vec<usize> {
    // Where the rows of each range start in the result.
    let (mut firsts, mut len) = (Vec::with_capacity(ranges.len()), 0);
    for range in ranges {
        firsts.push(len);
        len += range.len();
    }
    let mut rows = vec![0; len];
    walk(
        stepper,
        kernel,
        ranges,
        #[inline(always)]
        |number, position, step| {
            rows[firsts[number] + position - ranges[number].start] = stepper.passed_row(step);
        },
    );
    rows
}

/// Fills the `windows` with the symbols of the text.
#[inline(always)]
pub(crate) fn decode<W: Stepper, S: Symbol>(
    stepper: W,
    kernel: impl Kernel,
    alphabet: &Alphabet<S>,
    windows: &mut [Window<S>],
) {
    let ranges: Vec<Range<usize>> = windows.iter().map(Window::range).collect();
    walk(
        stepper,
        kernel,
        &ranges,
        #[inline(always)]
        |number, position, step| windows[number].put(position, stepper.passed_code(step), alphabet),
    );
}

/// Calls `visit` for every position in `ranges`, in no particular order: with the number of its
/// range, the position, and the step that has passed it.
#[inline(always)]
fn walk<W: Stepper>(
    stepper: W,
    kernel: impl Kernel,
    ranges: &[Range<usize>],
    visit: impl FnMut(usize, usize, &W::Step),
) {
    let pieces = Pieces { stepper, ranges, begun_ranges: 0, rest: 0..0, ready: Vec::new() };
    interleave(&mut PieceWalks { stepper, kernel, pieces, visit });
}

/// The positions `first..=last` of the range with this `number`.
#[derive(Clone, Copy)]
struct Piece {
    number: usize,
    first: usize,
    last: usize,
    /// The position that its walk passes next.
    position: usize,
}

/// Cuts ranges into pieces, some at a time, so that the reads of their inverse samples overlap.
struct Pieces<'a, W> {
    stepper: W,
    ranges: &'a [Range<usize>],
    begun_ranges: usize,
    /// The part of the last of those ranges that has not been cut yet.
    rest: Range<usize>,
    /// The next pieces, each with the row that its walk starts from.
    ready: Vec<(Piece, usize)>,
}

impl<W: Stepper> Pieces<'_, W> {
    const BATCH_LEN: usize = 32;

    fn next(&mut self) -> Option<(Piece, usize)> {
        if self.ready.is_empty() {
            let (pieces, mut samples): (Vec<Piece>, Vec<usize>) =
                std::iter::from_fn(|| self.cut()).take(Self::BATCH_LEN).unzip();
            self.stepper.sampled_rows(&mut samples);
            self.ready.extend(pieces.into_iter().zip(samples).rev());
        }
        self.ready.pop()
    }

    /// The next piece, and the number of the inverse sample that its walk starts from.
    fn cut(&mut self) -> Option<(Piece, usize)> {
        while self.rest.is_empty() {
            self.rest = self.ranges.get(self.begun_ranges)?.clone();
            self.begun_ranges += 1;
        }
        let (stepper, first) = (self.stepper, self.rest.start);
        let sample = first / stepper.inverse_distance();
        let before = sample * stepper.inverse_distance();
        let after = before + stepper.inverse_distance();
        let last = self.rest.end.min(after) - 1;
        self.rest.start = after;

        let (position, sample) = if !W::GOES_BACKWARD {
            (before, sample)
        } else if after < stepper.len() {
            (after - 1, sample + 1)
        } else {
            // On the ring, position 0 follows the last one.
            (stepper.len() - 1, 0)
        };
        Some((Piece { number: self.begun_ranges - 1, first, last, position }, sample))
    }
}

struct PieceWalks<'a, W, K, V> {
    stepper: W,
    kernel: K,
    pieces: Pieces<'a, W>,
    visit: V,
}

impl<W: Stepper, K: Kernel, V: FnMut(usize, usize, &W::Step)> Chains for PieceWalks<'_, W, K, V> {
    type Lane = (Piece, W::Step);
    const RESUMES_AT_ONCE: bool = W::TAKES_ONE_READ;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        let (piece, row) = self.pieces.next()?;
        Some((piece, self.stepper.begin(row)))
    }

    #[inline(always)]
    fn prepare(&self, (_, step): &Self::Lane) {
        self.stepper.prepare(step);
    }

    #[inline(always)]
    fn advance(&mut self, (_, step): &mut Self::Lane) -> bool {
        self.stepper.advance(self.kernel, step)
    }

    #[inline(always)]
    fn resume(&mut self, (piece, step): &mut Self::Lane) -> bool {
        let Piece { number, first, last, position } = *piece;
        let (is_inside, is_last) = if W::GOES_BACKWARD {
            (position <= last, position == first)
        } else {
            (position >= first, position == last)
        };
        if is_inside {
            (self.visit)(number, position, step);
        }
        if is_last {
            return false;
        }
        piece.position = if W::GOES_BACKWARD { position - 1 } else { position + 1 };
        *step = self.stepper.begin(self.stepper.next_row(self.kernel, step));
        true
    }
}
