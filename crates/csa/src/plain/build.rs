//! The arrays of the plain kind.

use tersa_bits::internal::{EliasFanoBuilder, width_of};
use tersa_bits::{DirectCodes, PackedInts, RangeMinimum};
use tersa_sa_construct::internal::{Offset, inverse, lcp_before_zeros};
use tersa_sa_construct::{Symbol, with_slice};

use super::Arrays;
use super::search::lean_within;
use crate::input::Order;

pub(super) fn arrays<L: Symbol>(letters: &[L], code_count: usize, order: Order<'_>) -> Arrays {
    order.whole(letters, |all| {
        with_slice!(all, |positions| of_positions(letters, code_count, positions))
    })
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
    let pack = |values: &[O]| PackedInts::of(values, width_of(len as u64), number);
    let letter_width = width_of(code_count as u64 - 2).max(1);
    let (leans, (packed_letters, packed_positions)) = rayon::join(
        || DirectCodes::of(shared[..len].iter().map(number)),
        || (PackedInts::of(letters, letter_width, |letter| letter.index() as u64), pack(positions)),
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
