//! Forward and backward search: the nearest position at which the excess is lower by a given amount.
//!
//! A search scans its own line, then the minima of its group's lines, then gallops over the groups,
//! and comes down the same way. Most end in their own word.

use std::ops::Range;

use super::{BYTES, Excess, LINES_PER_GROUP, excess_at};
use crate::bit_stream::low_ones;
use crate::directory::LINE_BITS;

/// For each byte, and each height from −7 to 7 at its start: the first and the last of its bits
/// before which the height is at most zero.
static TOUCHES: [[[u8; 2]; 16]; 256] = {
    let (mut table, mut cell) = ([[[8, 0]; 16]; 256], 0);
    while cell < 256 * 16 {
        let (byte, mut height, mut place) = (cell / 16, (cell % 16) as i32 - 7, 0);
        while place < 8 {
            if height <= 0 {
                let [first, _] = table[byte][cell % 16];
                table[byte][cell % 16] = [if first == 8 { place } else { first }, place];
            }
            height += if byte >> place & 1 == 1 { 1 } else { -1 };
            place += 1;
        }
        cell += 1;
    }
    table
};

impl Excess {
    /// The first position after `from` whose excess is less by `drop`, which is positive.
    #[inline(always)]
    pub(crate) fn forward(&self, from: usize, drop: i64) -> Option<usize> {
        self.scan_forward(from, drop).or_else(|| {
            let goal = excess_at(&self.bits, from).wrapping_sub(drop);
            let start = LINE_BITS * self.low_line(from / LINE_BITS + 1..usize::MAX, goal, true)?;
            self.scan_forward(start, excess_at(&self.bits, start).wrapping_sub(goal))
        })
    }

    /// The last position before `from` whose excess is less by `drop`, which is positive.
    #[inline(always)]
    pub(crate) fn backward(&self, from: usize, drop: i64) -> Option<usize> {
        let line = from.checked_sub(1)? / LINE_BITS;
        self.scan_backward(from, drop).or_else(|| {
            let goal = excess_at(&self.bits, from).wrapping_sub(drop);
            let end = LINE_BITS * (self.low_line(0..line, goal, false)? + 1);
            self.scan_backward(end, excess_at(&self.bits, end).wrapping_sub(goal))
        })
    }

    /// Scans forward to the end of the line, from a `position` whose excess is `height` above the goal.
    #[inline(always)]
    fn scan_forward(&self, mut position: usize, mut height: i64) -> Option<usize> {
        while height < LINE_BITS as i64 {
            // Ones stand in for the bits that are shifted in, since they only lead up.
            let len = 64 - position % 64;
            let word = self.bits.word(position / 64) >> (position % 64);
            let mut inside = height.max(-7);
            for (index, byte) in
                (word | !low_ones(len as u32)).to_le_bytes().into_iter().enumerate()
            {
                let effect = BYTES[usize::from(byte)];
                if inside + i64::from(effect.lowest) <= 0 {
                    return Some(position + 8 * index + touches(byte, inside)[0]);
                }
                inside += i64::from(effect.total);
            }
            height += 2 * i64::from(word.count_ones()) - len as i64;
            position += len;
            if position.is_multiple_of(LINE_BITS) {
                break;
            }
        }
        None
    }

    /// Scans backward to the start of the line, from a `position` whose excess is `height` above the goal.
    #[inline(always)]
    fn scan_backward(&self, mut position: usize, mut height: i64) -> Option<usize> {
        while (-1..=LINE_BITS as i64).contains(&height) {
            // Zeros stand in for the bits that are shifted in, since backwards they only lead up.
            let len = (position - 1) % 64 + 1;
            let word = self.bits.word((position - 1) / 64) << (64 - len);
            let mut inside = height;
            for (index, byte) in word.to_be_bytes().into_iter().enumerate() {
                let effect = BYTES[usize::from(byte)];
                inside -= i64::from(effect.total);
                if inside + i64::from(effect.lowest) <= 0 {
                    return (position + touches(byte, inside)[1]).checked_sub(8 * index + 8);
                }
            }
            height -= 2 * i64::from(word.count_ones()) - len as i64;
            position -= len;
            if position.is_multiple_of(LINE_BITS) {
                break;
            }
        }
        None
    }

    /// The first or the last of `lines` whose minimum is at most `goal`.
    #[inline(always)]
    fn low_line(&self, lines: Range<usize>, goal: i64, is_first: bool) -> Option<usize> {
        let near = if is_first { lines.start } else { lines.end.checked_sub(1)? } / LINES_PER_GROUP;
        let in_group = |group: usize| {
            let limit =
                u16::try_from(goal.checked_sub(self.group_minimum(group))?.min(0xfffe)).ok()?;
            let first = group * LINES_PER_GROUP;
            let mut low = 0u32;
            for (line, &minimum) in self.lines.get(group)?.iter().enumerate() {
                low |= u32::from(minimum <= limit) << line;
            }
            let before =
                |line: usize| low_ones(line.saturating_sub(first).min(LINES_PER_GROUP) as u32);
            let low = u64::from(low) & before(lines.end) & !before(lines.start);
            (low != 0)
                .then(|| first + if is_first { low.trailing_zeros() } else { low.ilog2() } as usize)
        };
        in_group(near).or_else(|| in_group(self.low_group(near, goal, is_first)?))
    }

    /// The nearest group after or before `near` whose minimum is at most `goal`.
    fn low_group(&self, near: usize, goal: i64, is_after: bool) -> Option<usize> {
        let room = if is_after { self.groups.len().checked_sub(near + 1)? } else { near };
        // Whether the 2^level groups beyond the nearest `skipped` ones exist, and are all too high.
        let is_high = |skipped: usize, level: u32| {
            let end = skipped + (1 << level);
            let first = || if is_after { near + 1 + skipped } else { near - end };
            end <= room && self.lowest_of_span(first(), level).excess > goal
        };
        let (mut skipped, mut level) = (0, 0);
        while is_high(skipped, level) {
            (skipped, level) = (skipped + (1 << level), level + 1);
        }
        for level in (0..level).rev() {
            skipped += usize::from(is_high(skipped, level)) << level;
        }
        (skipped < room).then(|| if is_after { near + 1 + skipped } else { near - 1 - skipped })
    }
}

#[inline(always)]
fn touches(byte: u8, height: i64) -> [usize; 2] {
    TOUCHES[usize::from(byte)][(height.max(-7) + 7) as usize % 16].map(usize::from)
}
