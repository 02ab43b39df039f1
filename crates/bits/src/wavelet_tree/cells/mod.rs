//! Digits in cells of 512, each in the shortest of several codes.
//!
//! A block has a header for each cell and one more, and then the cells' bodies. A header is four 16-bit
//! numbers: where the body starts, and the ones, twos and threes before the cell. The body's size tells its code.
//!
//! | Bytes | Code | The body |
//! |---|---|---|
//! | 0 | constant | Nothing. The counts of the next header show the digit. |
//! | 128 | plain | The digits, four in a byte |
//! | others | [`Code`] | A byte that names the code, and what that says |
//!
//! In groups of four, the digits `0000 0120 0000 3333` are:
//!
//! ```text
//! sparse   usual 0    flags 0101    digits 0120 3333
//! groups              flags 0100    one digit each 0 0 3    digits 0120
//! runs     5 × 0   1 × 1   1 × 2   5 × 0   4 × 3
//! ```

mod decode;
mod encode;

use std::hint::select_unpredictable;

use super::Coding;
use crate::arch::Kernel;
use crate::memory::prefetch;
use decode::{CHUNK_BYTES, Probe};

const CELL_LEN: usize = 512;
const PLAIN_BYTES: usize = CELL_LEN / 4;
const HEADER_BYTES: usize = 8;

/// A code for digits that repeat. Two of them cut the cell into groups of 2^`shift`, with a flag for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Code {
    /// The flags; the digits of the flagged groups. All other digits are the `usual` one.
    Sparse { usual: u32, shift: u32 },
    /// The flags; one digit for each group without a flag, which has no other; the digits of the flagged groups.
    Groups { shift: u32 },
    /// A byte for each run of up to 64: its digit, and above that its length less one.
    Runs,
}

impl Code {
    fn to_byte(self) -> u8 {
        (match self {
            Self::Sparse { usual, shift } => shift << 2 | usual,
            Self::Groups { shift } => 1 << 5 | shift << 2,
            Self::Runs => 2 << 5,
        }) as u8
    }

    #[inline(always)]
    fn of_byte(byte: u8) -> Self {
        let (usual, shift) = (u32::from(byte & 3), u32::from(byte >> 2 & 7));
        match byte >> 5 {
            0 => Self::Sparse { usual, shift },
            1 => Self::Groups { shift },
            _ => Self::Runs,
        }
    }
}

/// Compressed digits: from 0.13 bits each in long runs, to 2.13. A query reads a header and then a body.
#[derive(Debug, Clone, Copy)]
pub struct Cells;

impl Coding for Cells {
    type Unit = u8;
    type Place = Place;
    const NAME: &str = "cells";
    const UNITS_PER_DIGIT: f64 = (PLAIN_BYTES + HEADER_BYTES + 1) as f64 / CELL_LEN as f64;

    fn encode(digits: &[u8]) -> Vec<u8> {
        encode::block(digits)
    }

    #[inline(always)]
    fn place(first: usize, offset: u32) -> Place {
        Place { first, offset }
    }

    #[inline(always)]
    fn prefetch(bytes: &[u8], place: Place, span: u32) {
        prefetch(bytes, place.header());
        prefetch(bytes, place.after(span).header().wrapping_add(2 * HEADER_BYTES - 1));
    }

    #[inline(always)]
    fn prepare(bytes: &[u8], place: Place, span: u32) {
        prefetch_body(bytes, place);
        if span > 1 {
            prefetch_body(bytes, place.after(span));
        }
    }

    #[inline(always)]
    fn rank(kernel: impl Kernel, bytes: &[u8], place: Place, span: u32, digit: u32) -> (u32, u32) {
        let found = probe(kernel, bytes, place);
        let (rank, end) = (found.rank(digit, place.offset), place.after(span));
        match span {
            0 | 1 => (rank, span & u32::from(found.digit == digit)),
            _ => (rank, probe(kernel, bytes, end).rank(digit, end.offset).wrapping_sub(rank)),
        }
    }

    #[inline(always)]
    fn ranks(kernel: impl Kernel, bytes: &[u8], place: Place) -> [u32; 4] {
        let found = probe(kernel, bytes, place);
        [0, 1, 2, 3].map(|digit| found.rank(digit, place.offset))
    }

    #[inline(always)]
    fn access(kernel: impl Kernel, bytes: &[u8], place: Place) -> (u32, u32) {
        let found = probe(kernel, bytes, place);
        (found.digit, found.rank(found.digit, place.offset))
    }
}

/// The first byte of a block, and an offset among its digits.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    first: usize,
    offset: u32,
}

impl Place {
    #[inline(always)]
    fn after(self, span: u32) -> Self {
        Self { offset: self.offset.wrapping_add(span), ..self }
    }

    #[inline(always)]
    fn header(self) -> usize {
        self.first.wrapping_add(self.offset as usize / CELL_LEN * HEADER_BYTES)
    }

    #[inline(always)]
    fn in_cell(self) -> u32 {
        self.offset % CELL_LEN as u32
    }
}

/// What the headers say about a cell.
struct Cell {
    start: usize,
    header: u64,
    /// The next header less this one.
    growth: u64,
}

impl Cell {
    #[inline(always)]
    fn at(bytes: &[u8], place: Place) -> Self {
        let headers = bytes.get(place.header()..).and_then(<[u8]>::first_chunk);
        let headers = headers.map_or(0, |&bytes| u128::from_le_bytes(bytes));
        let (header, next) = (headers as u64, (headers >> 64) as u64);
        let start = place.first.wrapping_add(usize::from(header as u16));
        Self { start, header, growth: next.wrapping_sub(header) }
    }

    #[inline(always)]
    fn size(&self) -> usize {
        usize::from(self.growth as u16)
    }
}

/// Starts to fetch the half of a plain body that is counted, or the whole of a coded one.
#[inline(always)]
fn prefetch_body(bytes: &[u8], place: Place) {
    let cell = Cell::at(bytes, place);
    let half = place.in_cell() as usize / (CELL_LEN / 2) * CHUNK_BYTES;
    let (first, last) = select_unpredictable(
        cell.size() == PLAIN_BYTES,
        (half, half + CHUNK_BYTES - 1),
        (0, cell.size().max(CHUNK_BYTES)),
    );
    let start = select_unpredictable(cell.size() == 0, place.header(), cell.start);
    for ahead in [first, first + CHUNK_BYTES - 1, last] {
        prefetch(bytes, start.wrapping_add(ahead));
    }
}

#[inline(always)]
fn probe(kernel: impl Kernel, bytes: &[u8], place: Place) -> Probe {
    let (cell, within) = (Cell::at(bytes, place), place.in_cell());
    let body = bytes.get(cell.start..).unwrap_or_default();
    let found = match (cell.size(), body.first_chunk(), body) {
        (PLAIN_BYTES, Some(body), _) => decode::plain(kernel, body, cell.growth & !0xffff, within),
        (1.., _, [code, body @ ..]) => decode::coded(kernel, Code::of_byte(*code), body, within),
        _ => Probe::in_run(cell.growth.trailing_zeros() / 16 % 4, within),
    };
    found.after(cell.header & !0xffff)
}
