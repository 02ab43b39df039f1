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
use crate::branch::Shared;
use crate::samples::{Destinations, Samples};

/// With fewer steps to go, a jump would save less than the reads of the marks cost.
const MIN_STEPS_TO_JUMP: usize = 12;

/// A walk that has come `offset` symbols into its suffix.
#[derive(Debug, Clone, Copy)]
struct Walk {
    row: usize,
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
    (rows, shared): (&[usize], Shared<'_>),
    code: usize,
) -> Result<usize, usize> {
    let psi = forward.psi;
    let mut walks = Vec::from_iter(rows.iter().map(|&row| Walk { row, offset: 0, start: None }));
    let mut shared_len = if let Shared::Len(len) = shared { Some(len as usize) } else { None };
    let (mut first, mut end) = (0, walks.len());
    // Only a damaged index takes more turns.
    for _ in 0..=samples.distance() + forward.distance + MIN_STEPS_TO_JUMP {
        if first >= end {
            break;
        }
        if shared_len.is_none() {
            let first_code = psi.first_code(walks[first].row);
            if first_code < FIRST_SYMBOL || walks[end - 1].row >= psi.rows_of(first_code).end {
                shared_len = Some(walks[first].offset);
            }
        }
        let seeks_mark = |walk: &Walk, len: Option<usize>| {
            walk.start.is_none() && len.is_none_or(|len| len >= walk.offset + MIN_STEPS_TO_JUMP)
        };
        for walk in &walks[first..end] {
            psi.prefetch_bits(walk.row);
            let guess = psi.prefetch_next_header(walk.row);
            if seeks_mark(walk, shared_len) {
                samples.prefetch_second(walk.row);
                samples.prefetch_first(guess);
            }
        }

        let mut number = first;
        while number < end {
            let walk = &mut walks[number];
            if seeks_mark(walk, shared_len)
                && let Some(arrival) = samples.arrival(kernel, walk.row, walk.offset)
            {
                let start = samples.position(arrival).wrapping_sub(walk.offset);
                walk.start = Some(start);
                if let (None, Shared::ByPosition(len_at), 1..) = (shared_len, shared, number) {
                    shared_len = Some(len_at(Position(start as u64)) as usize);
                }
            }
            if let (Some(start), Some(len)) = (walk.start, shared_len) {
                walk.jump(forward, start, len);
            }
            if shared_len.is_some_and(|len| walk.offset >= len) {
                match psi.first_code(walk.row).cmp(&code) {
                    Ordering::Equal => return Ok(number),
                    Ordering::Less => first = number + 1,
                    Ordering::Greater => end = number,
                }
            } else {
                (walk.row, walk.offset) = (psi.successor(kernel, walk.row), walk.offset + 1);
                psi.prefetch_header(walk.row);
            }
            number += 1;
        }
    }
    Err(first)
}

impl Walk {
    /// Moves to the last inverse sample within `len` symbols from the `start` of its suffix, if that lies ahead.
    #[inline(always)]
    fn jump(&mut self, forward: Forward<'_>, start: usize, len: usize) {
        let sample = start.saturating_add(len).min(forward.psi.len()) / forward.distance;
        let offset = (sample * forward.distance).saturating_sub(start);
        if offset > self.offset {
            (self.row, self.offset) = (forward.rows.at(sample), offset);
        }
    }
}
