//! The Burrows–Wheeler transform of a block of the suffix array.

use rayon::prelude::*;
use tersa_bits::internal::prefetch_far;
use tersa_sa_construct::internal::{LOOKAHEAD, Letter, Slice};
use tersa_sa_construct::with_slice;

use crate::alphabet::{SEPARATOR, TERMINATOR};

/// The rows in one task of a parallel loop.
pub(crate) const TASK_LEN: usize = 1 << 16;

/// Makes `codes` the code before each of the suffixes at `positions`, on all threads.
pub(crate) fn codes_before<L: Letter, C: Letter>(
    letters: &[L],
    positions: Slice<'_>,
    codes: &mut Vec<C>,
) {
    codes.resize(positions.count(), C::zeroed());
    with_slice!(positions, |positions| {
        let tasks = codes.par_chunks_mut(TASK_LEN).zip(positions.par_chunks(TASK_LEN));
        tasks.for_each(|(codes, positions)| gather(letters, positions, codes));
    });
}

fn gather<L: Letter, O: Letter, C: Letter>(letters: &[L], positions: &[O], codes: &mut [C]) {
    for (row, (code, position)) in codes.iter_mut().zip(positions).enumerate() {
        if let Some(later) = positions.get(row + LOOKAHEAD) {
            prefetch_far(letters, later.index().wrapping_sub(1));
        }
        let before = letters.get(position.index().wrapping_sub(1));
        *code = C::from_index(before.map_or(TERMINATOR, |letter| letter.index() + SEPARATOR));
    }
}
