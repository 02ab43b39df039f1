//! Finding a digit in a cell, and counting those before it.

use std::borrow::Cow;
use std::hint::select_unpredictable;

use super::{CELL_LEN, Code};
use crate::arch::Kernel;
use crate::line::BEFORE;

/// The bytes of a cell's body that the kernel counts at once.
pub(super) const CHUNK_BYTES: usize = 64;
pub(super) const CHUNK_BITS: u32 = 8 * CHUNK_BYTES as u32;

/// The digit at some offset of a cell, with the counts of the digits before that offset.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub(super) digit: u32,
    /// The ones, twos and threes in 16 bits each, as in a header. The lowest 16 bits mean nothing.
    counts: u64,
}

impl Probe {
    /// The probe at offset `len` of a run of `digit`.
    #[inline(always)]
    pub(super) fn in_run(digit: u32, len: u32) -> Self {
        Self { digit, counts: u64::from(len) << (16 * digit) }
    }

    /// The same digit, with further `counts` of digits before it.
    #[inline(always)]
    fn after(self, counts: u64) -> Self {
        Self { counts: self.counts.wrapping_add(counts), ..self }
    }

    /// The probe in the block, from that in a cell and the `counts` at which the cell's digits start. If those are stored in
    /// reverse, the digit itself and those that are stored before it come after it.
    #[inline(always)]
    pub(super) fn counted_from(self, counts: u64, is_reversed: bool) -> Self {
        let before = self.counts & !0xffff;
        let through = before.wrapping_add(1 << (16 * self.digit) & !0xffff);
        let counts = select_unpredictable(
            is_reversed,
            counts.wrapping_sub(through),
            counts.wrapping_add(before),
        );
        Self { counts, ..self }
    }

    /// The rank of `digit` at the probe's `offset`. The zeros are not counted, but follow from the offset.
    #[inline(always)]
    pub(super) fn rank(self, digit: u32, offset: u32) -> u32 {
        let others = (self.counts >> 16) + (self.counts >> 32) + (self.counts >> 48);
        let zeros = u64::from(offset).wrapping_sub(others) & 0xffff;
        ((self.counts & !0xffff | zeros) >> (16 * (digit % 4))) as u32 & 0xffff
    }
}

/// The digit at `offset` among digits that are four to a byte.
#[inline(always)]
pub(super) fn packed(kernel: impl Kernel, bytes: &[u8], offset: u32) -> Probe {
    let mut counts = count(kernel, bytes, 2 * offset);
    if let Some(rest @ 1..) = (2 * offset).checked_sub(CHUNK_BITS) {
        counts += count(kernel, bytes.get(CHUNK_BYTES..).unwrap_or_default(), rest);
    }
    Probe { digit: bits_at(bytes, 2 * offset) % 4, counts }
}

/// The digit at `offset` in a cell whose `body` of `size` bytes follows the byte that names its `code`. The slice goes on beyond
/// that, so that whole vectors can be read.
#[inline(always)]
pub(super) fn coded(
    kernel: impl Kernel,
    code: Code,
    (body, size): (&[u8], usize),
    offset: u32,
) -> Probe {
    match code {
        Code::Sparse { usual, shift } => {
            let spot = Spot::of(body, shift, offset);
            let flagged = packed(kernel, spot.digits, spot.flagged_digits);
            spot.pick(flagged, Probe::in_run(usual, offset - spot.flagged_digits))
        }
        Code::Groups { shift } => {
            let (spot, groups) = (Spot::of(body, shift, offset), CELL_LEN as u32 >> shift);
            let (before_last, last) = flags(body, groups - 1);
            let single_bytes = (groups - before_last - u32::from(last)).div_ceil(4) as usize;
            let flagged = packed(
                kernel,
                spot.digits.get(single_bytes..).unwrap_or_default(),
                spot.flagged_digits,
            );
            let others = offset - spot.flagged_digits;
            let single = packed(kernel, spot.digits, others >> shift);
            let in_group = Probe::in_run(single.digit, others % (1 << shift));
            spot.pick(flagged, in_group.after(single.counts << shift))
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
        Code::Planes { usual, second } => in_planes(body, [usual, second], offset),
        Code::Gaps { usual } => {
            in_gaps(body.get(..size.min(CELL_LEN)).unwrap_or_default(), usual, offset)
        }
    }
}

#[inline(always)]
fn in_planes(body: &[u8], [usual, second]: [u32; 2], offset: u32) -> Probe {
    let [third, fourth] = other_digits([usual, second]);
    let (before_last, last) = flags(body, CELL_LEN as u32 - 1);
    let second_plane = body.get(CELL_LEN / 8..).unwrap_or_default();
    let third_plane = second_plane
        .get((before_last + u32::from(last)).div_ceil(8) as usize..)
        .unwrap_or_default();

    let (unusual, is_unusual) = flags(body, offset);
    let (rare, is_rare) = flags(second_plane, unusual);
    let (fourths, is_fourth) = flags(third_plane, rare);
    let rare_digit = select_unpredictable(is_fourth, fourth, third);
    let digit =
        select_unpredictable(is_unusual, select_unpredictable(is_rare, rare_digit, second), usual);
    let mut counts = 0;
    for (digit, count) in [
        (usual, offset - unusual),
        (second, unusual - rare),
        (third, rare - fourths),
        (fourth, fourths),
    ] {
        counts += Probe::in_run(digit, count).counts;
    }
    Probe { digit, counts }
}

/// The two digits that are not among `these`, in order.
#[inline(always)]
pub(super) fn other_digits(these: [u32; 2]) -> [u32; 2] {
    let others: u32 = 0b1111 & !(1 << these[0] | 1 << these[1]);
    [others.trailing_zeros(), others.ilog2()]
}

#[inline(always)]
fn in_gaps(body: &[u8], usual: u32, offset: u32) -> Probe {
    let (mut counts, mut listed, mut next) = (0, 0, 0);
    for &byte in body {
        let (digit, position) = (u32::from(byte % 4), next + u32::from(byte / 4));
        if position >= offset {
            let found = Probe::in_run(usual, offset - listed).after(counts);
            return if position == offset { Probe { digit, ..found } } else { found };
        }
        (counts, listed, next) =
            (counts + Probe::in_run(digit, 1).counts, listed + 1, position + 1);
    }
    Probe::in_run(usual, offset - listed).after(counts)
}

/// Where an offset lies among the groups of a cell.
struct Spot<'a> {
    is_flagged: bool,
    /// How many digits before the offset are in flagged groups.
    flagged_digits: u32,
    /// The rest of the body, after the flags.
    digits: &'a [u8],
}

impl<'a> Spot<'a> {
    #[inline(always)]
    fn of(body: &'a [u8], shift: u32, offset: u32) -> Self {
        let (before, is_flagged) = flags(body, offset >> shift);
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

/// The rank of the flag with this `number`, and whether that flag is set.
#[inline(always)]
fn flags(bytes: &[u8], number: u32) -> (u32, bool) {
    let words: [u64; 8] = bytemuck::cast(*chunk(bytes));
    let mask = &BEFORE.0[number as usize % 256];
    let ones = |first: usize, mask: &[u64; 4]| -> u32 {
        (0..4).map(|word| (words[first + word] & mask[word]).count_ones()).sum()
    };
    let before = if number < 256 { ones(0, mask) } else { ones(0, &[u64::MAX; 4]) + ones(4, mask) };
    (before, bits_at(bytes, number) % 2 == 1)
}

/// [`Kernel::count_digits`], for any number of `bytes`.
#[inline(always)]
fn count(kernel: impl Kernel, bytes: &[u8], len: u32) -> u64 {
    kernel.count_digits(&chunk(bytes), len)
}

#[inline(always)]
fn chunk(bytes: &[u8]) -> Cow<'_, [u8; CHUNK_BYTES]> {
    bytes.first_chunk().map_or_else(|| Cow::Owned(padded(bytes)), Cow::Borrowed)
}

/// The end of the array, padded with zeros to a whole chunk.
#[cold]
fn padded(bytes: &[u8]) -> [u8; CHUNK_BYTES] {
    std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))
}

/// The bits from `position` to the end of its byte.
#[inline(always)]
fn bits_at(bytes: &[u8], position: u32) -> u32 {
    bytes.get(position as usize / 8).map_or(0, |&byte| u32::from(byte) >> (position % 8))
}
