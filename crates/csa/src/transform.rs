//! The Burrows–Wheeler transform of a block of the suffix array.

use rayon::prelude::*;
use tersa_bits::internal::prefetch_far;
use tersa_sa_construct::internal::{LOOKAHEAD, Letter, PackedText, Slice};
use tersa_sa_construct::with_slice;

use crate::alphabet::{SEPARATOR, TERMINATOR};

/// The rows in one task of a parallel loop.
pub(crate) const TASK_LEN: usize = 1 << 16;

/// Letters in any order.
pub(crate) trait Readable: Sync {
    fn read(&self, position: usize) -> usize;
    fn prefetch(&self, position: usize);
}

impl<L: Letter> Readable for Vec<L> {
    #[inline(always)]
    fn read(&self, position: usize) -> usize {
        self[position].index()
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        prefetch_far(self, position);
    }
}

impl Readable for PackedText {
    #[inline(always)]
    fn read(&self, position: usize) -> usize {
        self.letter(position)
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        self.prefetch_letter(position);
    }
}

/// Makes `codes` the code before each of the suffixes at `positions`, on all threads.
pub(crate) fn codes_before<'a, C: Letter>(
    letters: &impl Readable,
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

fn gather<O: Letter, C: Letter>(letters: &impl Readable, positions: &[O], codes: &mut [C]) {
    for (row, (code, position)) in codes.iter_mut().zip(positions).enumerate() {
        if let Some(later) = positions.get(row + LOOKAHEAD) {
            letters.prefetch(later.index().wrapping_sub(1));
        }
        let before = position.index().checked_sub(1);
        *code = C::from_index(before.map_or(TERMINATOR, |before| letters.read(before) + SEPARATOR));
    }
}
