//! Digits in cells of 512, each in the shortest of several codes.
//!
//! Two cells share a [header](headers), which has the counts before the first. The second is stored in reverse, and counts back
//! from the next header. The size of a cell's body tells its code.
//!
//! | Bytes | Code | The body |
//! |---|---|---|
//! | 0 | constant | Nothing. All digits between the two headers are the same, and their counts show which. |
//! | 128 | plain | The digits, four in a byte |
//! | others | [`Code`] | A byte that names the code, and what that says |
//!
//! In groups of four, the digits `0000 0120 0000 3333` are:
//!
//! ```text
//! sparse   usual 0    flags 0101    digits 0120 3333
//! groups              flags 0100    one digit each 0 0 3    digits 0120
//! planes   order 0 3 1 2    not 0: 0000011000001111    not 3: 110000    not 1: 01
//! runs     5 × 0   1 × 1   1 × 2   5 × 0   4 × 3
//! gaps     usual 0    5 then 1   0 then 2   5 then 3   0 then 3   0 then 3   0 then 3
//! ```

mod decode;
mod encode;
mod headers;

use super::Coding;
use crate::arch::Kernel;
use crate::memory::prefetch;
use decode::{CHUNK_BYTES, Probe};
use headers::{Cell, HEADER_BYTES, PAIRED, Place};

const CELL_LEN: usize = 512;
const PLAIN_BYTES: usize = CELL_LEN / 4;

/// A code for digits that repeat. Two of them cut the cell into groups of 2^`shift`, with a flag for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Code {
    /// The flags; the digits of the flagged groups. All other digits are the `usual` one.
    Sparse { usual: u32, shift: u32 },
    /// The flags; one digit for each group without a flag, which has no other; the digits of the flagged groups.
    Groups { shift: u32 },
    /// A byte for each run of up to 64: its digit, and above that its length less one.
    Runs,
    /// A flag for each digit that is not the `usual` one; among those, one for each that is not the `second`; and among
    /// those, one for each that is the larger of the other two. Each kind of flag starts a byte.
    Planes { usual: u32, second: u32 },
    /// A byte for each digit that is not the `usual` one, or that follows 63 of those: the digit, and above that the number
    /// of usual ones before it.
    Gaps { usual: u32 },
}

impl Code {
    fn to_byte(self) -> u8 {
        (match self {
            Self::Sparse { usual, shift } => shift << 2 | usual,
            Self::Groups { shift } => 1 << 5 | shift << 2,
            Self::Runs => 2 << 5,
            Self::Planes { usual, second } => 3 << 5 | second << 2 | usual,
            Self::Gaps { usual } => 4 << 5 | usual,
        }) as u8
    }

    #[inline(always)]
    fn of_byte(byte: u8) -> Self {
        let (usual, shift) = (u32::from(byte & 3), u32::from(byte >> 2 & 7));
        match byte >> 5 {
            0 => Self::Sparse { usual, shift },
            1 => Self::Groups { shift },
            2 => Self::Runs,
            3 => Self::Planes { usual, second: shift % 4 },
            _ => Self::Gaps { usual },
        }
    }
}

/// Compressed digits: from 0.07 bits each in long runs, to 2.07. A query reads a header and then a body.
#[derive(Debug, Clone, Copy)]
pub struct Cells;

impl Coding for Cells {
    type Unit = u8;
    type Place = Place;
    const NAME: &str = "cells";
    const MARK: u64 = PAIRED as u64;
    // A whole header for each cell leaves room for the padding of each block.
    const UNITS_PER_DIGIT: f64 = (PLAIN_BYTES + HEADER_BYTES) as f64 / CELL_LEN as f64;

    fn encode(digits: &[u8]) -> Vec<u8> {
        encode::block(digits)
    }

    #[inline(always)]
    fn place(first: usize, offset: u32) -> Place {
        Place::new(first, offset)
    }

    #[inline(always)]
    fn prefetch(bytes: &[u8], place: Place, span: u32) {
        prefetch(bytes, place.header());
        prefetch(bytes, place.after(span).header().wrapping_add(2 * HEADER_BYTES - 2));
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

/// Starts to fetch the body of the cell at `place`.
#[inline(always)]
fn prefetch_body(bytes: &[u8], place: Place) {
    let cell = Cell::at(bytes, place);
    for ahead in [0, CHUNK_BYTES - 1, cell.size.max(CHUNK_BYTES)] {
        prefetch(bytes, cell.start.wrapping_add(ahead));
    }
}

#[inline(always)]
fn probe(kernel: impl Kernel, bytes: &[u8], place: Place) -> Probe {
    let cell = Cell::at(bytes, place);
    let body = bytes.get(cell.start..).unwrap_or_default();
    let found = match (cell.size, body) {
        (PLAIN_BYTES, _) => decode::packed(kernel, body, cell.offset),
        (1.., [code, rest @ ..]) => {
            decode::coded(kernel, Code::of_byte(*code), (rest, cell.size - 1), cell.offset)
        }
        _ => Probe::in_run(cell.constant_digit, cell.offset),
    };
    found.counted_from(cell.counts, cell.is_reversed)
}
