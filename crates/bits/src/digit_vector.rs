//! A sequence of 2-bit digits with rank in one cache line.

use tersa_store::{Array, Persist, Sections, Source};

use crate::arch::Kernel;
use crate::iter::{Sequence, iterable};
use crate::line::{DIGITS_PER_LINE, Line, Packer};
use crate::memory::prefetch;
use crate::search::partition_point;
use crate::{Error, dispatch};

/// The 16-bit counts of the lines cannot wrap twice within a group.
const LINES_PER_GROUP: usize = 256;

/// Digits from 0 to 3, such as the bases of DNA, in 2.29 bits each.
///
/// ```
/// let digits = tersa_bits::DigitVector::new(&[1, 0, 3, 0, 3, 0])?;
/// assert_eq!(digits.rank(0, 4), 2);
/// assert_eq!(digits.select(3, 1), Some(4));
/// # Ok::<(), tersa_bits::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct DigitVector {
    len: usize,
    lines: Array<Line>,
    /// The full counts before each group of lines. They are few enough to stay in the cache.
    groups: Array<[u64; 4]>,
}

impl DigitVector {
    /// Packs `digits`, in linear time. Fails if one is above 3.
    pub fn new(digits: &[u8]) -> Result<Self, Error> {
        Self::try_from_iter(digits.iter().copied())
    }

    /// Packs `digits` as they come, in linear time. Fails if one is above 3.
    pub fn try_from_iter(digits: impl IntoIterator<Item = u8>) -> Result<Self, Error> {
        let (mut packer, mut lines) = (Packer::default(), Vec::new());
        let (mut waiting, mut waiting_len) = ([0; DIGITS_PER_LINE], 0);
        for digit in digits {
            if digit > 3 {
                return Err(Error::OutsideAlphabet { value: digit.into(), alphabet_len: 4 });
            }
            waiting[waiting_len] = digit;
            waiting_len += 1;
            if waiting_len == DIGITS_PER_LINE {
                lines.push(packer.pack(&waiting));
                waiting_len = 0;
            }
        }
        let len = lines.len() * DIGITS_PER_LINE + waiting_len;
        // The position after the last digit needs a line too.
        waiting[waiting_len..].fill(0);
        lines.push(packer.pack(&waiting));
        Ok(Self::of_lines(len, lines))
    }

    /// The vector of `len` digits in `lines`, which have their counts.
    pub(crate) fn of_lines(len: usize, lines: Vec<Line>) -> Self {
        let (mut groups, mut counts) = (Vec::new(), [0; 4]);
        for line in lines.iter().step_by(LINES_PER_GROUP) {
            counts = [0, 1, 2, 3].map(|digit| widen(line.before(digit), counts[digit as usize]));
            groups.push(counts);
        }
        Self { len, lines: lines.into(), groups: groups.into() }
    }

    /// The number of digits. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no digits. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The digit at `position`. One cache line.
    #[inline]
    pub fn get(&self, position: usize) -> Option<u8> {
        let line = self.lines.get(position / DIGITS_PER_LINE).filter(|_| position < self.len)?;
        Some(line.digit((position % DIGITS_PER_LINE) as u32) as u8)
    }

    /// The number of times that `digit` occurs before `position`. One cache line.
    #[inline]
    pub fn rank(&self, digit: u8, position: usize) -> usize {
        if digit > 3 { 0 } else { dispatch!(|kernel| self.rank_with(kernel, digit, position)) }
    }

    /// The position of the `digit` that has `rank` others before it. O(lg n).
    pub fn select(&self, digit: u8, rank: usize) -> Option<usize> {
        if digit > 3 {
            return None;
        }
        let group = self.groups.partition_point(|counts| counts[usize::from(digit)] <= rank as u64);
        let first = group.checked_sub(1)? * LINES_PER_GROUP;
        let lines = first..(first + LINES_PER_GROUP).min(self.lines.len());
        let line =
            partition_point(lines, |line| self.before(digit, line) <= rank).checked_sub(1)?;
        let rest = u32::try_from(rank.checked_sub(self.before(digit, line))?).ok()?;
        let offset = dispatch!(|kernel| self.lines[line].select(kernel, digit.into(), rest))?;
        Some(line * DIGITS_PER_LINE + offset as usize).filter(|&position| position < self.len)
    }

    #[inline(always)]
    pub(crate) fn rank_with(&self, kernel: impl Kernel, digit: u8, position: usize) -> usize {
        let position = position.min(self.len);
        let (line, offset) = (position / DIGITS_PER_LINE, (position % DIGITS_PER_LINE) as u32);
        let in_line = kernel.count_in_line(&self.lines[line], digit.into(), offset);
        self.before(digit, line).wrapping_add(in_line as usize)
    }

    /// The rank of each digit at `position`.
    #[inline(always)]
    pub(crate) fn ranks_with(&self, kernel: impl Kernel, position: usize) -> [usize; 4] {
        let position = position.min(self.len);
        let (line, group) = (
            &self.lines[position / DIGITS_PER_LINE],
            &self.groups[position / DIGITS_PER_LINE / LINES_PER_GROUP],
        );
        let (within, mut ranks) =
            (line.counts_within(kernel, (position % DIGITS_PER_LINE) as u32), [0; 4]);
        for digit in 0..4 {
            ranks[digit] = (widen(line.before(digit as u32), group[digit]) as usize)
                .wrapping_add(within.of(digit));
        }
        ranks
    }

    /// Starts to fetch the line of `position`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: usize) {
        prefetch(&self.lines, position / DIGITS_PER_LINE);
    }

    #[inline(always)]
    fn before(&self, digit: u8, line: usize) -> usize {
        let group = self.groups[line / LINES_PER_GROUP][usize::from(digit & 3)];
        widen(self.lines[line].before(digit.into()), group) as usize
    }
}

impl Sequence for DigitVector {
    type Item = u8;
    type Cursor = ();

    #[inline]
    fn item(&self, position: usize) -> u8 {
        self.get(position).unwrap_or(0)
    }
}

iterable!(DigitVector, u8, "The digits in order, in O(1) time each.");

/// The count that is `wrapped` modulo 2^16 and follows `earlier` by less than that.
#[inline(always)]
fn widen(wrapped: u32, earlier: u64) -> u64 {
    earlier.wrapping_add((wrapped as u16).wrapping_sub(earlier as u16).into())
}

impl Persist for DigitVector {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len]);
        sections.array("lines", &self.lines);
        sections.array("groups", &self.groups);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [len] = source.numbers("shape")?;
        let lines = source.array_of_len("lines", len / DIGITS_PER_LINE + 1)?;
        let groups = source.array_of_len("groups", lines.len().div_ceil(LINES_PER_GROUP))?;
        Ok(Self { len, lines, groups })
    }
}
