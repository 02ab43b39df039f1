//! The Burrows–Wheeler transform of a block of the suffix array.

use rayon::prelude::*;
use tersa_bits::memory::prefetch_far;
use tersa_sa_construct::internal::{LOOKAHEAD, Letter};
use tersa_sa_construct::{Slice, with_slice};

use crate::alphabet::{SEPARATOR, TERMINATOR};

/// The rows in one task of a parallel loop.
pub(crate) const TASK_LEN: usize = 1 << 16;

/// The code before the suffix at `position`, given the `letter` before it if there is one.
#[inline(always)]
pub(crate) fn code_before<C: Letter>(position: usize, letter: usize) -> C {
    C::from_index(if position == 0 { TERMINATOR } else { letter + SEPARATOR })
}

/// Makes `codes` the code before each of the suffixes at `positions`, on all threads.
pub(crate) fn codes_before<'a, C: Letter>(
    letters: &[impl Letter],
    positions: Slice<'_>,
    codes: &'a mut Vec<C>,
) -> &'a [C] {
    codes.resize(positions.count(), C::zeroed());
    with_slice!(positions, |positions| {
        let tasks = codes.par_chunks_mut(TASK_LEN / 4).zip(positions.par_chunks(TASK_LEN / 4));
        tasks.for_each(|(codes, positions)| gather(letters, positions, codes));
    });
    codes
}

fn gather<O: Letter, C: Letter>(letters: &[impl Letter], positions: &[O], codes: &mut [C]) {
    for (row, (code, position)) in codes.iter_mut().zip(positions).enumerate() {
        if let Some(later) = positions.get(row + LOOKAHEAD) {
            prefetch_far(letters, later.index().wrapping_sub(1));
        }
        *code = code_before(position.index(), letters[position.index().saturating_sub(1)].index());
    }
}
