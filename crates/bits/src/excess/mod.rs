//! The lowest points of a walk that goes up at each one and down at each zero.
//!
//! The *excess* at a position is the ones before it less the zeros before it:
//!
//! ```text
//! bits      1 1 0 1 1 0 0 0
//! excess   0 1 2 1 2 3 2 1 0
//! ```
//!
//! Minima are kept on three levels. Inside a line of 512 bits, tables read a byte at a time. Each
//! line has its minimum, and each group of 32 lines too. For every 2^k consecutive groups, a sparse
//! table names the lowest. So a query scans a bounded number of bytes and lines, whatever its range.

mod search;

use std::ops::Range;

use tersa_store::{Array, Persist, Sections, Source};

use crate::PackedInts;
use crate::bit_stream::{BitWriter, low_ones};
use crate::directory::LINE_BITS;
use crate::memory::prefetch;
use crate::ranked_bits::RankedBits;

const LINES_PER_GROUP: usize = 32;

/// What the eight bits of a byte do to the excess.
#[derive(Debug, Clone, Copy)]
#[repr(C, align(4))]
struct Byte {
    total: i8,
    /// The lowest excess before any of its bits, and the last bit that has it.
    lowest: i8,
    place: u8,
}

static BYTES: [Byte; 256] = {
    let mut table = [Byte { total: 0, lowest: 0, place: 0 }; 256];
    let mut step = 0;
    while step < 256 * 8 {
        let (byte, place) = (&mut table[step / 8], step % 8);
        if byte.total <= byte.lowest {
            (byte.lowest, byte.place) = (byte.total, place as u8);
        }
        byte.total += if (step / 8) >> place & 1 == 1 { 1 } else { -1 };
        step += 1;
    }
    table
};

/// An excess, and the position, line or group that has it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Low {
    pub(crate) excess: i64,
    pub(crate) at: usize,
}

impl Low {
    const NONE: Self = Self { excess: i64::MAX, at: 0 };

    /// The one with the lower excess, and on a tie the `later`.
    #[inline(always)]
    fn or(self, later: Self) -> Self {
        std::hint::select_unpredictable(later.excess <= self.excess, later, self)
    }
}

/// Bits, and the minima of their excess in 6% more.
#[derive(Debug, Clone)]
pub(crate) struct Excess {
    pub(crate) bits: RankedBits,
    /// The minimum of each line, less that of its group.
    lines: Array<[u16; LINES_PER_GROUP]>,
    groups: Array<i64>,
    /// For k = 1, 2, … and each group, the last lowest of the 2^k groups from there on.
    table: PackedInts,
}

impl Excess {
    pub(crate) fn new(bits: BitWriter) -> Self {
        let bits = RankedBits::new(bits);
        let end = bits.bit_count() + 1;
        let line = |start: usize| scan(&bits, start..end.min(start + LINE_BITS)).excess;
        let minima: Vec<i64> = (0..end).step_by(LINE_BITS).map(line).collect();

        let (mut lines, mut groups) = (Vec::new(), Vec::new());
        for minima in minima.chunks(LINES_PER_GROUP) {
            let lowest = minima.iter().copied().min().unwrap_or(0);
            let above = |line| minima.get(line).map_or(u16::MAX, |own: &i64| (own - lowest) as u16);
            lines.push(std::array::from_fn(above));
            groups.push(lowest);
        }

        let (mut table, mut row): (Vec<u64>, Vec<usize>) =
            (Vec::new(), (0..groups.len()).collect());
        for half in (0..groups.len().ilog2()).map(|level| 1 << level) {
            for first in 0..groups.len() - half {
                if groups[row[first + half]] <= groups[row[first]] {
                    row[first] = row[first + half];
                }
            }
            table.extend(row.iter().map(|&group| group as u64));
        }
        Self { bits, lines: lines.into(), groups: groups.into(), table: PackedInts::new(&table) }
    }

    /// The last position in `range` with the least excess. The range is not empty.
    ///
    /// The range is the end of its first line, some whole lines, and the start of its last line. The
    /// stored minima give the lowest whole line. Only a part that could hold the answer is scanned.
    #[inline(always)]
    pub(crate) fn last_minimum(&self, range: Range<usize>) -> Low {
        let (first, last) = (range.start / LINE_BITS, (range.end - 1) / LINE_BITS);
        if first == last {
            return scan(&self.bits, range);
        }
        let between = self.lowest_line(first + 1..last);
        let mut low = Low::NONE;
        if self.line_minimum(last) <= between.excess {
            low = scan(&self.bits, last * LINE_BITS..range.end);
        }
        let bar = between.excess.min(low.excess);
        if self.line_minimum(first) < bar {
            let start = scan(&self.bits, range.start..(first + 1) * LINE_BITS);
            if start.excess < bar {
                return start;
            }
        }
        if low.excess <= between.excess {
            return low;
        }
        scan(&self.bits, between.at * LINE_BITS..(between.at + 1) * LINE_BITS)
    }

    /// Starts to fetch the minima around `line`.
    #[inline(always)]
    pub(crate) fn prefetch_line(&self, line: usize) {
        prefetch(&self.lines, line / LINES_PER_GROUP);
    }

    #[inline(always)]
    fn line_minimum(&self, line: usize) -> i64 {
        let group = line / LINES_PER_GROUP;
        let above = self.lines.get(group).map_or(0, |lines| lines[line % LINES_PER_GROUP]);
        self.group_minimum(group).saturating_add(above.into())
    }

    #[inline(always)]
    fn group_minimum(&self, group: usize) -> i64 {
        self.groups.get(group).copied().unwrap_or(i64::MAX)
    }

    #[inline(always)]
    fn lowest_line(&self, lines: Range<usize>) -> Low {
        let (first, last) = (lines.start / LINES_PER_GROUP, lines.end / LINES_PER_GROUP);
        let mut low = self.lowest_in_group(first, &lines);
        if first + 1 < last {
            let group = self.lowest_group(first + 1..last);
            if group.excess <= low.excess {
                low = self.lowest_in_group(group.at, &lines);
            }
        }
        if first < last { low.or(self.lowest_in_group(last, &lines)) } else { low }
    }

    /// The last lowest of those `lines` that are in `group`.
    #[inline(always)]
    fn lowest_in_group(&self, group: usize, lines: &Range<usize>) -> Low {
        let Some(minima) = self.lines.get(group) else { return Low::NONE };
        let first = group * LINES_PER_GROUP;
        let [start, end] = [lines.start, lines.end]
            .map(|line| line.saturating_sub(first).min(LINES_PER_GROUP) as u32);
        // A key orders by minimum, and then by line backwards. The loop becomes vector code.
        let mut best = u32::MAX;
        for (line, &minimum) in (0u32..).zip(minima) {
            let key = u32::from(minimum) << 8 | (255 - line);
            best = best.min(if start <= line && line < end { key } else { u32::MAX });
        }
        let excess = self.group_minimum(group).saturating_add((best >> 8).into());
        if best == u32::MAX {
            Low::NONE
        } else {
            Low { excess, at: first + usize::from(!best as u8) }
        }
    }

    #[inline(always)]
    fn lowest_group(&self, groups: Range<usize>) -> Low {
        let level = groups.len().ilog2();
        self.lowest_of_span(groups.start, level)
            .or(self.lowest_of_span(groups.end - (1 << level), level))
    }

    /// The last lowest of the 2^`level` groups from `first` on.
    #[inline(always)]
    fn lowest_of_span(&self, first: usize, level: u32) -> Low {
        let row = (level as usize).checked_sub(1);
        let at = row.map_or(first, |row| self.table.at(row * self.groups.len() + first));
        let at = at.min(self.groups.len() - 1);
        Low { excess: self.group_minimum(at), at }
    }
}

/// The excess at `position`.
#[inline(always)]
pub(crate) fn excess_at(bits: &RankedBits, position: usize) -> i64 {
    (bits.rank(position) as i64).wrapping_mul(2).wrapping_sub(position as i64)
}

/// The last position in `range` with the least excess. The range is within a line, and not empty.
#[inline(always)]
fn scan(bits: &RankedBits, range: Range<usize>) -> Low {
    // A key orders by the excess from the start of the range, and then by position backwards.
    const PLACES: i32 = 1024;
    let (mut best, mut key, mut position) = (i32::MAX, PLACES - 1, range.start);
    while position < range.end {
        let len = (64 - position % 64).min(range.end - position);
        // Ones stand in for the bits beyond, since they only lead up.
        let word = bits.word(position / 64) >> (position % 64);
        let is_last = position + len == range.end;
        let (word, mut inside) = (word & low_ones(len as u32), key);
        let padded = word | !low_ones(len as u32 - u32::from(is_last));
        for byte in padded.to_le_bytes().map(|byte| BYTES[usize::from(byte)]) {
            best = best.min(inside + PLACES * i32::from(byte.lowest) - i32::from(byte.place));
            inside += PLACES * i32::from(byte.total) - 8;
        }
        key += PLACES * (2 * word.count_ones() as i32 - len as i32) - len as i32;
        position += len;
    }
    let excess = excess_at(bits, range.start).wrapping_add(best.div_euclid(PLACES).into());
    Low { excess, at: range.start + (PLACES - 1 - best.rem_euclid(PLACES)) as usize }
}

impl Persist for Excess {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("bits", &self.bits);
        sections.array("line-minima", &self.lines);
        sections.array("group-minima", &self.groups);
        sections.part("table", &self.table);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let bits: RankedBits = source.part("bits")?;
        let group_count = bits.bit_count() / LINE_BITS / LINES_PER_GROUP + 1;
        Ok(Self {
            bits,
            lines: source.array_of_len("line-minima", group_count)?,
            groups: source.array_of_len("group-minima", group_count)?,
            table: source.part("table")?,
        })
    }
}
