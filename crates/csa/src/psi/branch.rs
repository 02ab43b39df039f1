//! [Finding a branch](crate::branch) by walking along its suffixes, with no lookup apart.
//!
//! A walk by Ψ comes to the end of a short prefix by itself. In a long one it soon passes a marked row, which tells its position.
//! It then jumps to the last inverse sample within the prefix. So no walk takes more steps than it must, and the search ends
//! with the first that finds the symbol.
//!
//! ```text
//! for each turn, while there are walks:
//!     if the prefix's length is unknown, and the first and the last walk read different symbols, it ends here
//!     for each walk:
//!         at its first marked row, note where its suffix starts; that also tells the prefix's length
//!         once both are known, jump
//!         at the end of the prefix, compare its symbol, and drop the walks on the wrong side
//!         else take a step
//! ```

use std::cmp::Ordering;

use tersa_bits::internal::Kernel;

use super::Forward;
use crate::Position;
use crate::alphabet::FIRST_SYMBOL;
use crate::branch::PrefixLen;
use crate::samples::{Destinations, Samples};

/// With fewer steps to go, a jump would save less than the reads of the marks cost.
const MIN_STEPS_TO_JUMP: usize = 12;

/// The walk along the suffix with this `number`, which has come `offset` symbols into it.
#[derive(Debug, Clone, Copy)]
struct Walk {
    number: usize,
    offset: usize,
    /// The position of the suffix, once that is known.
    start: Option<usize>,
}

/// See [`Csa::find_branch`](crate::Csa::find_branch).
#[inline(always)]
pub(super) fn find(
    forward: Forward<'_>,
    samples: &Samples,
    kernel: impl Kernel,
    (rows, shared): (&[usize], PrefixLen<'_>),
    code: usize,
) -> Result<usize, usize> {
    let psi = forward.psi;
    let mut walks =
        Vec::from_iter((0..rows.len()).map(|number| Walk { number, offset: 0, start: None }));
    let mut rows = rows.to_vec();
    let mut shared_len = if let PrefixLen::Known(len) = shared { Some(len as usize) } else { None };
    let mut smaller_count = 0;
    // Only a damaged index takes more turns.
    for _ in 0..=samples.distance() + forward.distance + MIN_STEPS_TO_JUMP {
        let (Some(&first), Some(&last)) = (rows.first(), rows.last()) else { break };
        if shared_len.is_none() {
            let first_code = psi.first_code(first);
            if first_code < FIRST_SYMBOL || last >= psi.rows_of(first_code).end {
                shared_len = Some(walks[0].offset);
            }
        }
        for (walk, &row) in walks.iter().zip(&rows) {
            psi.prefetch_bits(row);
            let guess = psi.prefetch_next_header(row);
            if walk.seeks_mark(shared_len) {
                samples.prefetch_second(row);
                samples.prefetch_first(guess);
            }
        }

        let mut turn = 0;
        while let (Some(walk), Some(row)) = (walks.get_mut(turn), rows.get_mut(turn)) {
            turn += 1;
            if walk.seeks_mark(shared_len)
                && let Some(arrival) = samples.arrival(kernel, *row, walk.offset)
            {
                let start = samples.position(arrival).wrapping_sub(walk.offset);
                walk.start = Some(start);
                if let (None, PrefixLen::ByPosition(len_at), 1..) =
                    (shared_len, shared, walk.number)
                {
                    shared_len = Some(len_at(Position(start as u64)) as usize);
                }
            }
            let Some(len) = shared_len else { continue };
            walk.jump(forward, row, len);
            if walk.offset >= len {
                let ruled_out = match psi.first_code(*row).cmp(&code) {
                    Ordering::Equal => return Ok(walk.number),
                    Ordering::Greater => turn - 1..walks.len(),
                    Ordering::Less => {
                        smaller_count = walk.number + 1;
                        0..turn
                    }
                };
                turn = ruled_out.start;
                walks.drain(ruled_out.clone());
                rows.drain(ruled_out);
            }
        }

        psi.successor_many(kernel, &mut rows);
        for (walk, &row) in walks.iter_mut().zip(&rows) {
            walk.offset += 1;
            psi.prefetch_header(row);
        }
    }
    Err(smaller_count)
}

impl Walk {
    #[inline(always)]
    fn seeks_mark(&self, shared_len: Option<usize>) -> bool {
        self.start.is_none()
            && shared_len.is_none_or(|len| len.saturating_sub(self.offset) >= MIN_STEPS_TO_JUMP)
    }

    /// Moves to the `row` of the last inverse sample within the first `len` symbols of its suffix, if that is known to lie ahead.
    #[inline(always)]
    fn jump(&mut self, forward: Forward<'_>, row: &mut usize, len: usize) {
        let Some(start) = self.start.filter(|_| len > self.offset) else { return };
        let end = start.saturating_add(len).min(forward.psi.len());
        let sample = end / forward.distance;
        let offset = (sample * forward.distance).saturating_sub(start);
        if offset > self.offset {
            (*row, self.offset) = (forward.rows.at(sample), offset);
        }
    }
}
