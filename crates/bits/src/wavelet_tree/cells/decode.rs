//! Finding a digit in a cell, and counting those before it.

use std::hint::select_unpredictable;

use super::{CELL_LEN, Code};
use crate::arch::{Kernel, Portable};

/// Bodies are read so many bytes at a time.
pub(super) const CHUNK_BYTES: usize = 64;
pub(super) const CHUNK_BITS: u32 = 8 * CHUNK_BYTES as u32;

/// A digit, and what comes before it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub(super) digit: u32,
    /// The ones, twos and threes in 16 bits each, as in a header. The lowest 16 bits mean nothing.
    counts: u64,
}

impl Probe {
    /// After `len` of the same `digit`.
    #[inline(always)]
    pub(super) fn in_run(digit: u32, len: u32) -> Self {
        Self { digit, counts: u64::from(len) << (16 * digit) }
    }

    /// With so many more digits before it.
    #[inline(always)]
    pub(super) fn after(self, counts: u64) -> Self {
        Self { counts: self.counts.wrapping_add(counts), ..self }
    }

    /// How many of the digits before it, which are `offset` in all, equal `digit`.
    #[inline(always)]
    pub(super) fn rank(self, digit: u32, offset: u32) -> u32 {
        let others = (self.counts >> 16) + (self.counts >> 32) + (self.counts >> 48);
        let zeros = u64::from(offset).wrapping_sub(others) & 0xffff;
        ((self.counts & !0xffff | zeros) >> (16 * (digit % 4))) as u32 & 0xffff
    }
}

/// The digit at `offset` among digits that are four to a byte.
#[inline(always)]
pub(super) fn plain(kernel: impl Kernel, bytes: &[u8], offset: u32) -> Probe {
    let mut counts = count(kernel, bytes, 2 * offset);
    if let Some(rest @ 1..) = (2 * offset).checked_sub(CHUNK_BITS) {
        counts += count(kernel, bytes.get(CHUNK_BYTES..).unwrap_or_default(), rest);
    }
    Probe { digit: bits_at(bytes, 2 * offset) % 4, counts }
}

/// The digit at `offset` in a cell whose `body` follows the byte that names its `code`.
#[inline(always)]
pub(super) fn coded(kernel: impl Kernel, code: Code, body: &[u8], offset: u32) -> Probe {
    match code {
        Code::Sparse { usual, shift } => {
            let place = Place::of(kernel, body, shift, offset);
            let flagged = plain(kernel, place.digits, place.flagged_digits);
            place.pick(flagged, Probe::in_run(usual, offset - place.flagged_digits))
        }
        Code::Groups { shift } => {
            let (place, groups) =
                (Place::of(kernel, body, shift, offset), CELL_LEN as u32 >> shift);
            let single_bytes = (groups - flags(kernel, body, groups).0).div_ceil(4) as usize;
            let flagged = plain(
                kernel,
                place.digits.get(single_bytes..).unwrap_or_default(),
                place.flagged_digits,
            );
            let others = offset - place.flagged_digits;
            let single = plain(kernel, place.digits, others >> shift);
            let in_group = Probe::in_run(single.digit, others % (1 << shift));
            place.pick(flagged, in_group.after(single.counts << shift))
        }
        Code::Runs => {
            let (mut counts, mut left) = (0, offset);
            for &run in body {
                let (digit, len) = (u32::from(run % 4), u32::from(run / 4) + 1);
                if left < len {
                    return Probe::in_run(digit, left).after(counts);
                }
                (counts, left) = (counts + Probe::in_run(digit, len).counts, left - len);
            }
            Probe { digit: 0, counts }
        }
    }
}

/// Where an offset lies among the groups of a cell.
struct Place<'a> {
    is_flagged: bool,
    /// The digits before it that are in flagged groups.
    flagged_digits: u32,
    /// What follows the flags.
    digits: &'a [u8],
}

impl<'a> Place<'a> {
    #[inline(always)]
    fn of(kernel: impl Kernel, body: &'a [u8], shift: u32, offset: u32) -> Self {
        let (before, is_flagged) = flags(kernel, body, offset >> shift);
        let flagged_digits = (before << shift) + u32::from(is_flagged) * (offset % (1 << shift));
        let digits = body.get((CELL_LEN / 8) >> shift..).unwrap_or_default();
        Self { is_flagged, flagged_digits, digits }
    }

    /// Joins what was found in the `flagged` groups and in the `others`.
    #[inline(always)]
    fn pick(&self, flagged: Probe, others: Probe) -> Probe {
        let digit = select_unpredictable(self.is_flagged, flagged.digit, others.digit);
        Probe { digit, counts: flagged.counts + others.counts }
    }
}

/// The flags that are set before the one with this `number`, and whether it is.
#[inline(always)]
fn flags(kernel: impl Kernel, bytes: &[u8], number: u32) -> (u32, bool) {
    // As digits, a one or a two is one flag, and a three is two.
    let before = count(kernel, bytes, number).wrapping_mul(0x1_0001_0002) >> 48;
    (before as u32, bits_at(bytes, number) % 2 == 1)
}

/// [`Kernel::count_digits`], for any number of `bytes`.
#[inline(always)]
fn count(kernel: impl Kernel, bytes: &[u8], len: u32) -> u64 {
    match bytes.first_chunk() {
        Some(bytes) => kernel.count_digits(bytes, len),
        None => count_at_end(bytes, len),
    }
}

#[cold]
fn count_at_end(bytes: &[u8], len: u32) -> u64 {
    Portable.count_digits(&std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)), len)
}

/// The bits from `position` to the end of its byte.
#[inline(always)]
fn bits_at(bytes: &[u8], position: u32) -> u32 {
    bytes.get(position as usize / 8).map_or(0, |&byte| u32::from(byte) >> (position % 8))
}
