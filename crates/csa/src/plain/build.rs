//! The arrays of the plain kind.

use tersa_bits::internal::Phase;
use tersa_bits::{DirectCodes, EliasFano, PackedInts, RangeMinimum, parallel, width_of};
use tersa_sa_construct::internal::{Offset, inverse, lcp_before_zeros};
use tersa_sa_construct::{Numbers, Symbol, with_slice};

use super::Arrays;
use super::search::to_differences;
use crate::input::Suffixes;
use crate::sorting;
use crate::text::{Letters, with_letters};

pub(super) fn arrays(suffixes: Suffixes<'_>, code_count: usize) -> Arrays {
    let of = |letters: &Letters, all: &Numbers| {
        with_letters!(letters, |letters| {
            with_slice!(all.slice(), |positions| of_positions(letters, code_count, positions))
        })
    };
    match suffixes {
        Suffixes::Sorted(letters, positions) => of(letters, positions),
        Suffixes::ToSort(letters, sorter) => of(letters, &sorting::sort(letters, sorter)),
        Suffixes::ToSortInBlocks(..) | Suffixes::ToMerge(_) => {
            unreachable!("this kind is sorted whole")
        }
    }
}

fn of_positions<L: Symbol, O: Offset>(letters: &[L], code_count: usize, positions: &[O]) -> Arrays {
    let _phase = Phase::estimated("Finding common prefixes", positions.len() as u64, 70);
    let lcp = lcp_before_zeros(letters, positions);
    let letter_width = width_of(code_count as u64 - 2).max(1);
    let packed = PackedInts::par_with_width(letters, letter_width, |letter| letter.index() as u64);

    let is_separator = |&position: &usize| letters[position].index() == 0;
    let separators: Vec<usize> = (0..letters.len()).filter(is_separator).collect();
    let separators = separators.into_iter().map(|position| position as u64);
    let separators = EliasFano::with_bound(separators, letters.len() as u64).expect("they rise");
    of_lcp(packed, separators, positions, lcp)
}

/// The rest of the build, which does not depend on the type of the letters.
fn of_lcp<O: Offset>(
    letters: PackedInts,
    separators: EliasFano,
    positions: &[O],
    mut entries: Vec<O>,
) -> Arrays {
    let len = positions.len();
    let number = |value: &O| value.index() as u64;
    let encode = |values: &[O]| DirectCodes::in_two_passes(values.iter().map(number));
    let pack = |values: &[O]| PackedInts::par_with_width(values, width_of(len as u64), number);

    let (lcp, minima) =
        parallel::join(|| encode(&entries), || RangeMinimum::new(entries.iter().copied()));
    entries.push(O::zeroed());
    to_differences(&mut entries);
    let (differences, packed_positions) =
        parallel::join(|| encode(&entries[..len]), || pack(positions));
    drop(entries);
    let rows = pack(&inverse(positions));
    Arrays { letters, separators, positions: packed_positions, rows, lcp, minima, differences }
}
