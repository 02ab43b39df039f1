//! Finding the cell of a digit.
//!
//! A block starts with a header for each pair of cells, and one more. A header is four 16-bit numbers and a byte: where the
//! pair's bodies start, the ones, twos and threes before it, and the size of its first body. In a block of format version 1,
//! each cell has a header without that byte, and none is reversed.

use std::hint::select_unpredictable;

use super::CELL_LEN;

pub(super) const HEADER_BYTES: usize = 9;
const UNPAIRED_HEADER_BYTES: usize = 8;
/// Added to the `first_unit` of a block whose cells come in pairs. Blocks of format version 1 lack it.
pub(super) const PAIRED: usize = 1 << 63;

/// Where a block starts among the bytes, with its [`PAIRED`] bit, and an offset among its digits.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    marked_first: usize,
    pub(super) offset: u32,
}

impl Place {
    #[inline(always)]
    pub(super) fn new(marked_first: usize, offset: u32) -> Self {
        Self { marked_first, offset }
    }

    #[inline(always)]
    pub(super) fn after(self, span: u32) -> Self {
        Self { offset: self.offset.wrapping_add(span), ..self }
    }

    /// Where the header of its cell starts.
    #[inline(always)]
    pub(super) fn header(self) -> usize {
        let cell = self.offset as usize / CELL_LEN;
        self.first()
            + if self.is_paired() { cell / 2 * HEADER_BYTES } else { cell * UNPAIRED_HEADER_BYTES }
    }

    #[inline(always)]
    fn first(self) -> usize {
        self.marked_first & !PAIRED
    }

    #[inline(always)]
    fn is_paired(self) -> bool {
        self.marked_first & PAIRED != 0
    }
}

/// What the headers say about the cell of a place.
pub(super) struct Cell {
    pub(super) start: usize,
    pub(super) size: usize,
    pub(super) is_reversed: bool,
    /// The place's offset among the digits as they are stored.
    pub(super) offset: u32,
    /// The ones, twos and threes before the cell or, if it is reversed, up to its end. They start at bits 16, 32 and 48.
    pub(super) counts: u64,
    /// Its only digit, if it has no body.
    pub(super) constant_digit: u32,
}

impl Cell {
    #[inline(always)]
    pub(super) fn at(bytes: &[u8], place: Place) -> Self {
        let word = |start: usize| {
            bytes
                .get(start..start + 8)
                .and_then(<[u8]>::first_chunk)
                .map_or(0, |&word| u64::from_le_bytes(word))
        };
        let header_len = if place.is_paired() { HEADER_BYTES } else { UNPAIRED_HEADER_BYTES };
        let (header, next) = (word(place.header()), word(place.header() + header_len));
        let growth = next.wrapping_sub(header);
        let both_sizes = usize::from(growth as u16);
        let first_size = match bytes.get(place.header() + 8) {
            Some(&size) if place.is_paired() => size.into(),
            _ => both_sizes,
        };

        let (start, within) =
            (place.first() + usize::from(header as u16), place.offset % CELL_LEN as u32);
        let is_reversed = place.is_paired() & (place.offset as usize / CELL_LEN % 2 == 1);
        Self {
            start: start + select_unpredictable(is_reversed, first_size, 0),
            size: select_unpredictable(
                is_reversed,
                both_sizes.saturating_sub(first_size),
                first_size,
            ),
            is_reversed,
            offset: select_unpredictable(is_reversed, CELL_LEN as u32 - 1 - within, within),
            counts: select_unpredictable(is_reversed, next, header) & !0xffff,
            constant_digit: growth.trailing_zeros() / 16 % 4,
        }
    }
}
