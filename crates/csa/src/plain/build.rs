//! The arrays of the plain kind.

use tersa_bits::{DirectCodes, EliasFanoBuilder, PackedInts, RangeMinimum, width_of};
use tersa_sa_construct::internal::{Offset, inverse, lcp_before_zeros};
use tersa_sa_construct::{Numbers, Symbol, with_slice};

use super::Arrays;
use super::search::lean_within;
use crate::input::Suffixes;
use crate::text::{Letters, with_letters};

pub(super) fn arrays(suffixes: Suffixes<'_>, code_count: usize) -> Arrays {
    let of = |letters: &Letters, all: &Numbers| {
        with_letters!(letters, |letters| {
            with_slice!(all.slice(), |positions| of_positions(letters, code_count, positions))
        })
    };
    match suffixes {
        Suffixes::Sorted(letters, positions) => of(letters, positions),
        Suffixes::ToSort(letters, sorter) => {
            of(letters, &with_letters!(letters, |letters| sorter.sort(letters).into_positions()))
        }
        Suffixes::ToSortInBlocks(..) => unreachable!("the text of this kind is never packed"),
    }
}

fn of_positions<L: Symbol, O: Offset>(letters: &[L], code_count: usize, positions: &[O]) -> Arrays {
    let len = letters.len();
    let number = |value: &O| value.index() as u64;
    let mut shared = lcp_before_zeros(letters, positions);
    let (lcp, minima) = rayon::join(
        || DirectCodes::in_two_passes(shared.iter().map(number)),
        || RangeMinimum::new(shared.iter().copied()),
    );
    shared.push(O::zeroed());
    lean_within(&mut shared);
    let pack = |values: &[O]| PackedInts::par_with_width(values, width_of(len as u64), number);
    let letter_width = width_of(code_count as u64 - 2).max(1);
    let (leans, (packed_letters, packed_positions)) = rayon::join(
        || DirectCodes::in_two_passes(shared[..len].iter().map(number)),
        || {
            (
                PackedInts::par_with_width(letters, letter_width, |letter| letter.index() as u64),
                pack(positions),
            )
        },
    );
    drop(shared);

    let is_separator = |(_, letter): &(usize, &L)| letter.index() == 0;
    let places = letters.iter().enumerate().filter(is_separator);
    let mut separators = EliasFanoBuilder::new(places.clone().count(), len as u64);
    places.enumerate().for_each(|(number, (position, _))| separators.set(number, position as u64));

    Arrays {
        letters: packed_letters,
        rows: pack(&inverse(positions)),
        positions: packed_positions,
        separators: separators.finish(),
        lcp,
        minima,
        leans,
    }
}
