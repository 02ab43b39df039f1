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
use crate::arch::memory::prefetch;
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
    const NAME: &str = "cells";
    const UNITS_PER_DIGIT: f64 = (PLAIN_BYTES + HEADER_BYTES + 1) as f64 / CELL_LEN as f64;

    fn encode(digits: &[u8]) -> Vec<u8> {
        encode::block(digits)
    }

    #[inline(always)]
    fn prefetch(bytes: &[u8], first: usize, offset: u32) {
        prefetch(bytes, header_of(first, offset));
        prefetch(bytes, header_of(first, offset).wrapping_add(HEADER_BYTES + 7));
    }

    #[inline(always)]
    fn prepare(bytes: &[u8], first: usize, offset: u32) {
        let cell = Cell::at(bytes, first, offset);
        let start = select_unpredictable(cell.size() == 0, header_of(first, offset), cell.start);
        let is_early = offset as usize % CELL_LEN < CELL_LEN / 2;
        let is_one_chunk = (cell.size() == PLAIN_BYTES) & is_early | (cell.size() == 0);
        let last = select_unpredictable(is_one_chunk, CHUNK_BYTES, 2 * CHUNK_BYTES) - 1;
        for ahead in [0, CHUNK_BYTES - 1, last] {
            prefetch(bytes, start.wrapping_add(ahead));
        }
    }

    #[inline(always)]
    fn ranks<const N: usize>(
        kernel: impl Kernel,
        bytes: &[u8],
        first: usize,
        digit: u32,
        mut offsets: [u32; N],
    ) -> [u32; N] {
        // The last offset that was probed, the rank there, and the rank after it.
        let mut last = None;
        for offset in &mut offsets {
            *offset = match last {
                Some((at, rank, after)) if offset.wrapping_sub(at) <= 1 => {
                    select_unpredictable(*offset == at, rank, after)
                }
                _ => {
                    let found = probe(kernel, bytes, first, *offset);
                    let rank = found.rank(digit, *offset);
                    last = Some((*offset, rank, rank + u32::from(found.digit == digit)));
                    rank
                }
            };
        }
        offsets
    }

    #[inline(always)]
    fn access(kernel: impl Kernel, bytes: &[u8], first: usize, offset: u32) -> (u32, u32) {
        let found = probe(kernel, bytes, first, offset);
        (found.digit, found.rank(found.digit, offset))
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
    fn at(bytes: &[u8], first: usize, offset: u32) -> Self {
        let headers = bytes.get(header_of(first, offset)..).and_then(<[u8]>::first_chunk);
        let headers = headers.map_or(0, |&bytes| u128::from_le_bytes(bytes));
        let (header, next) = (headers as u64, (headers >> 64) as u64);
        let start = first.wrapping_add(usize::from(header as u16));
        Self { start, header, growth: next.wrapping_sub(header) }
    }

    #[inline(always)]
    fn size(&self) -> usize {
        usize::from(self.growth as u16)
    }
}

#[inline(always)]
fn probe(kernel: impl Kernel, bytes: &[u8], first: usize, offset: u32) -> Probe {
    let (cell, within) = (Cell::at(bytes, first, offset), offset % CELL_LEN as u32);
    let found = match (cell.size(), bytes.get(cell.start..).unwrap_or_default()) {
        (0, _) | (_, []) => Probe::in_run(cell.growth.trailing_zeros() / 16 % 4, within),
        (PLAIN_BYTES, body) => decode::plain(kernel, body, within),
        (_, [code, body @ ..]) => decode::coded(kernel, Code::of_byte(*code), body, within),
    };
    found.after(cell.header & !0xffff)
}

#[inline(always)]
fn header_of(first: usize, offset: u32) -> usize {
    first.wrapping_add(offset as usize / CELL_LEN * HEADER_BYTES)
}
