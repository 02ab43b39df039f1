//! The Burrows–Wheeler transform of a block of the suffix array.

use tersa_bits::memory::{LOOKAHEAD, prefetch_far};
use tersa_bits::parallel;
use tersa_sa_construct::internal::Letter;
use tersa_sa_construct::{Slice, with_slice};

use crate::TASK_LEN;
use crate::alphabet::{SEPARATOR, TERMINATOR};

/// The code before the suffix at `position`, given the `letter` before it if there is one.
#[inline(always)]
fn code_before<C: Letter>(position: usize, letter: usize) -> C {
    C::from_index(if position == 0 { TERMINATOR } else { letter + SEPARATOR })
}

/// Makes `codes` the code before each of the suffixes at `positions`, on all threads.
pub(crate) fn codes_before<'a, C: Letter>(
    letters: &[impl Letter],
    positions: Slice<'_>,
    codes: &'a mut Vec<C>,
) -> &'a [C] {
    codes.resize(positions.len(), C::zeroed());
    let tasks = codes.chunks_mut(TASK_LEN / 4).zip(positions.chunks(TASK_LEN / 4));
    parallel::for_each(tasks, |(codes, positions)| {
        with_slice!(positions, |positions| gather(letters, positions, codes));
    });
    codes
}

/// Like [`codes_before`], if the sorter has already found the letter before each suffix.
pub(crate) fn codes_of_letters<'a, C: Letter>(
    letters_before: &[u32],
    positions: Slice<'_>,
    codes: &'a mut Vec<C>,
) -> &'a [C] {
    codes.clear();
    with_slice!(positions, |positions| {
        let code = |(position, &letter): (&_, &u32)| {
            code_before::<C>(Letter::index(*position), letter as usize)
        };
        codes.extend(positions.iter().zip(letters_before).map(code));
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
