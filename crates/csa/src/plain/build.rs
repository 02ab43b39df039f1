//! The arrays of the plain kind.

use tersa_bits::internal::{EliasFanoBuilder, width_of};
use tersa_bits::{DirectCodes, PackedInts, RangeMinimum};
use tersa_sa_construct::internal::{Offset, inverse, lcp_before_zeros};
use tersa_sa_construct::{Sorter, Symbol, with_slice};

use super::Arrays;
use super::search::lean_within;

pub(super) fn arrays<L: Symbol>(letters: &[L], code_count: usize, sorter: &Sorter) -> Arrays {
    let positions = sorter.sort(letters).into_positions();
    with_slice!(positions.slice(), |positions| of_positions(letters, code_count, positions))
}

fn of_positions<L: Symbol, O: Offset>(letters: &[L], code_count: usize, positions: &[O]) -> Arrays {
    let len = letters.len();
    let number = |value: &O| value.index() as u64;
    let mut shared = lcp_before_zeros(letters, positions);
    let (lcp, minima) = rayon::join(
        || DirectCodes::of(shared.iter().map(number)),
        || RangeMinimum::new(shared.iter().copied()),
    );
    shared.push(O::zeroed());
    lean_within(&mut shared);
    let (leans, packed_letters) = rayon::join(
        || DirectCodes::of(shared[..len].iter().map(number)),
        || {
            PackedInts::of(letters, width_of(code_count as u64 - 2).max(1), |letter| {
                letter.index() as u64
            })
        },
    );
    drop(shared);

    let is_separator = |(_, letter): &(usize, &L)| letter.index() == 0;
    let places = letters.iter().enumerate().filter(is_separator);
    let mut separators = EliasFanoBuilder::new(places.clone().count(), len as u64);
    places.enumerate().for_each(|(number, (position, _))| separators.set(number, position as u64));

    let pack = |values: &[O]| PackedInts::of(values, width_of(len as u64), number);
    Arrays {
        letters: packed_letters,
        rows: pack(&inverse(positions)),
        positions: pack(positions),
        separators: separators.finish(),
        lcp,
        minima,
        leans,
    }
}
