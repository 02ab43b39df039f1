//! A cache line of 2-bit digits that carries its own counts, so that a rank costs one cache miss.
//!
//! Each half of the line has one bit of each of 224 digits (28 bytes), then two 16-bit counts:
//!
//! ```text
//! | low bits  | zeros before | ones before   |
//! | high bits | twos before  | threes before |
//! ```

use bytemuck::{Pod, Zeroable};

use crate::arch::Kernel;
use crate::memory::prefetch;

pub(crate) const DIGITS_PER_LINE: usize = 224;
/// A span of up to this many digits lies within one unaligned word of each half. So the rank at its
/// end follows from the rank at its start by one popcount.
const SHORT_SPAN: usize = 32;

/// For each digit, the masks that XOR both of its bits to ones. An AND of the halves then finds it.
pub(crate) static FLIPS: [Line; 4] = {
    const X: u64 = u64::MAX;
    [Line([X; 8]), Line([0, 0, 0, 0, X, X, X, X]), Line([X, X, X, X, 0, 0, 0, 0]), Line([0; 8])]
};

/// For each offset, ones at the digits before it. Loading these is faster than shifting.
pub(crate) static BEFORE: Masks = {
    let (mut masks, mut bit) = ([[0; 4]; 256], 0);
    while bit < 255 {
        masks[bit + 1] = masks[bit];
        masks[bit + 1][bit / 64] |= 1 << (bit % 64);
        bit += 1;
    }
    Masks(masks)
};

#[repr(align(32))]
pub(crate) struct Masks(pub(crate) [[u64; 4]; 256]);

/// 224 digits, and how often each digit occurs before them, modulo 2^16.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([u64; 8]);

impl Line {
    /// The line of the two lowest bits of `digits`, with these counts `before` it.
    pub(crate) fn new(digits: &[u8; DIGITS_PER_LINE], before: [u16; 4]) -> Self {
        planes(digits).counted(before)
    }

    fn counted(mut self, before: [u16; 4]) -> Self {
        let slots = bytemuck::cast_mut::<Self, [u16; 32]>(&mut self);
        for (digit, count) in (0..).zip(before) {
            slots[Self::count_slot(digit)] = count;
        }
        self
    }

    /// Writes `digit` over the zero at `offset`.
    #[inline(always)]
    pub(crate) fn put(&mut self, offset: usize, digit: u64) {
        self.0[offset / 64 % 4] |= (digit & 1) << (offset % 64);
        self.0[4 + offset / 64 % 4] |= (digit >> 1 & 1) << (offset % 64);
    }

    #[inline(always)]
    pub(crate) fn digit(&self, offset: u32) -> u32 {
        let bit =
            |half: usize| (self.0[4 * half + (offset as usize / 64) % 4] >> (offset % 64)) & 1;
        (bit(0) | bit(1) << 1) as u32
    }

    /// The occurrences of `digit` before this line.
    #[inline(always)]
    pub(crate) fn before(&self, digit: u32) -> u32 {
        bytemuck::cast_ref::<Self, [u16; 32]>(self)[Self::count_slot(digit)].into()
    }

    /// The occurrences of `digit` before the digit at `offset`.
    #[inline(always)]
    pub(crate) fn rank(&self, kernel: impl Kernel, digit: u32, offset: u32) -> u32 {
        self.before(digit) + kernel.count_in_line(self, digit, offset)
    }

    /// The [`rank`](Self::rank) in each of two `lines`, at its one of `offsets`.
    #[inline(always)]
    pub(crate) fn rank_in_both(
        kernel: impl Kernel,
        lines: [&Self; 2],
        digit: u32,
        offsets: [u32; 2],
    ) -> [u32; 2] {
        let within = kernel.count_in_lines(lines, digit, offsets);
        [lines[0].before(digit) + within[0], lines[1].before(digit) + within[1]]
    }

    /// The [`rank`](Self::rank) of all four digits, for about the work of two.
    #[inline(always)]
    pub(crate) fn ranks(&self, kernel: impl Kernel, offset: u32) -> FourCounts {
        let here = self.counts_within(kernel, offset);
        FourCounts((self.0[3] >> 32 | self.0[7] >> 32 << 32).wrapping_add(here.0))
    }

    /// The same without the earlier lines.
    #[inline(always)]
    pub(crate) fn counts_within(&self, kernel: impl Kernel, offset: u32) -> FourCounts {
        let bits = kernel.count_bits_in_line(self, offset);
        FourCounts::of_bits((offset % 256).into(), bits & 0xffff, bits >> 16 & 0xffff, bits >> 32)
    }

    /// The [`count_in_span`](Self::count_in_span) of all four digits.
    #[inline(always)]
    pub(crate) fn counts_in_span(&self, offset: u32, span: u32) -> FourCounts {
        let in_span = |word: u64| word >> (offset % 32) & !(u64::MAX << (span % 64));
        let [low, high] = self.words_around(offset);
        let (low, high) = (in_span(low), in_span(high));
        let ones = |word: u64| u64::from(word.count_ones());
        FourCounts::of_bits(span.into(), ones(low), ones(high), ones(low & high))
    }

    /// The occurrences of `digit` among `span` digits from `offset` on, for a third of the work of a rank.
    /// The place must [hold](Place::holds) them.
    #[inline(always)]
    pub(crate) fn count_in_span(&self, digit: u32, offset: u32, span: u32) -> u32 {
        let ([low, high], flips) = (self.words_around(offset), &FLIPS[digit as usize % 4].0);
        let matches = ((low ^ flips[0]) & (high ^ flips[4])) >> (offset % 32);
        (matches & !(u64::MAX << (span % 64))).count_ones()
    }

    /// The low and the high bits of 64 digits, from the last multiple of 32 up to `offset` on.
    #[inline(always)]
    fn words_around(&self, offset: u32) -> [u64; 2] {
        let (parts, first) =
            (bytemuck::cast_ref::<Self, [u32; 16]>(self), (offset as usize / 32).min(6));
        let word = |part: usize| bytemuck::cast([parts[part], parts[part + 1]]);
        [word(first), word(8 + first)]
    }

    /// The offset of the `digit` that has `rank` others before it in this line.
    pub(crate) fn select(&self, kernel: impl Kernel, digit: u32, mut rank: u32) -> Option<u32> {
        for word in 0..4 {
            let matches = self.matches(digit, word as usize);
            if rank < matches.count_ones() {
                return Some(64 * word + kernel.select_in_word(matches, rank));
            }
            rank -= matches.count_ones();
        }
        None
    }

    /// A one for each of 64 digits that equals `digit`. The top half of word 3 means nothing.
    #[inline(always)]
    pub(crate) fn matches(&self, digit: u32, word: usize) -> u64 {
        let flips = &FLIPS[digit as usize % 4].0;
        (self.0[word] ^ flips[0]) & (self.0[4 + word] ^ flips[4])
    }

    #[inline(always)]
    fn count_slot(digit: u32) -> usize {
        (14 + (digit & 1) + 8 * (digit & 2)) as usize
    }
}

/// A count for each digit, side by side in one word, so that all four are added at once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FourCounts(u64);

impl FourCounts {
    /// The counts among `len` digits, of which so many are `odd`, so many are 2 or 3, and so many are 3.
    #[inline(always)]
    fn of_bits(len: u64, odd: u64, large: u64, threes: u64) -> Self {
        Self(
            (len + threes - odd - large)
                | (odd - threes) << 16
                | (large - threes) << 32
                | threes << 48,
        )
    }

    #[inline(always)]
    pub(crate) fn all(self) -> [u32; 4] {
        bytemuck::cast::<_, [u16; 4]>(self.0).map(u32::from)
    }

    #[inline(always)]
    pub(crate) fn of(self, digit: usize) -> usize {
        usize::from((self.0 >> (16 * (digit % 4))) as u16)
    }
}

/// Where a digit is in an array of lines.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub(crate) line: usize,
    pub(crate) offset: u32,
}

impl Place {
    /// The place `span` digits later.
    #[inline(always)]
    pub(crate) fn after(self, span: u32) -> Self {
        let (offset, len) = (self.offset.wrapping_add(span), DIGITS_PER_LINE as u32);
        Self { line: self.line.wrapping_add((offset / len) as usize), offset: offset % len }
    }

    /// Whether `span` digits from here are few, and end in this line.
    #[inline(always)]
    pub(crate) fn holds(self, span: u32) -> bool {
        span <= SHORT_SPAN as u32 && self.offset.wrapping_add(span) <= DIGITS_PER_LINE as u32
    }

    /// Starts to fetch the lines for both ends of a `span` from here.
    #[inline(always)]
    pub(crate) fn prefetch(self, lines: &[Line], span: u32) {
        prefetch(lines, self.line);
        if !self.holds(span) {
            prefetch(lines, self.after(span).line);
        }
    }
}

/// Starts to fetch the line with this `number`, and those within `radius` of it. Neighbours cost little, since they share its
/// page.
#[inline(always)]
pub(crate) fn prefetch_around(lines: &[Line], number: usize, radius: usize) {
    for offset in 0..=2 * radius {
        prefetch(lines, number.wrapping_sub(radius).wrapping_add(offset));
    }
}

/// Cuts `items` into chunks of at most 64, one item for each digit from `place` on. It calls `visit` with the low and the high
/// bits of each chunk's digits, and with the chunk.
#[inline(always)]
pub(crate) fn for_each_word<T>(
    lines: &[Line],
    mut place: Place,
    mut items: &mut [T],
    mut visit: impl FnMut([u64; 2], &mut [T]),
) {
    while !items.is_empty() {
        let Some(Line(words)) = lines.get(place.line) else { return };
        let offset = place.offset as usize;
        let len = (64 - offset % 64).min(DIGITS_PER_LINE - offset).min(items.len());
        let (chunk, rest) = items.split_at_mut(len);
        visit([0, 4].map(|half| words[half + offset / 64] >> (offset % 64)), chunk);
        (place, items) = (place.after(len as u32), rest);
    }
}

/// Sorts fewer than 2^16 `items`, one for each digit from `place` on, stably by those digits, which occur `counts` times. It
/// overwrites as many of `spare`.
#[inline(always)]
pub(crate) fn sort_by_digit(
    lines: &[Line],
    place: Place,
    counts: [usize; 4],
    items: &mut [u32],
    spare: &mut [u32],
) {
    if counts.contains(&items.len()) {
        return;
    }
    // The next place for each digit takes 16 bits of `cursors`, which stays in a register.
    let mut cursors = 0u64;
    for (digit, &count) in counts[..3].iter().enumerate() {
        cursors =
            cursors.wrapping_add((count as u64).wrapping_mul(0x1_0001_0001_0000 << (16 * digit)));
    }
    for_each_word(
        lines,
        place,
        items,
        #[inline(always)]
        |[mut low, mut high], items| {
            for &item in &*items {
                let shift = (low & 1) << 4 | (high & 1) << 5;
                if let Some(place) = spare.get_mut(usize::from((cursors >> shift) as u16)) {
                    *place = item;
                }
                cursors = cursors.wrapping_add(1 << shift);
                (low, high) = (low >> 1, high >> 1);
            }
        },
    );
    items.copy_from_slice(&spare[..items.len()]);
}

/// The lines of `digits`, counting from zero. The position after the last digit has a line too.
pub(crate) fn pack(digits: &[u8]) -> impl Iterator<Item = Line> {
    let (whole, rest) = digits.as_chunks::<DIGITS_PER_LINE>();
    let mut last = [0; DIGITS_PER_LINE];
    last[..rest.len()].copy_from_slice(rest);
    let mut packer = Packer::default();
    whole.iter().copied().chain([last]).map(move |digits| packer.pack(&digits))
}

/// Makes consecutive lines, and keeps the running counts for them.
#[derive(Debug, Default)]
pub(crate) struct Packer {
    counts: [u16; 4],
}

impl Packer {
    pub(crate) fn pack(&mut self, digits: &[u8; DIGITS_PER_LINE]) -> Line {
        self.count(planes(digits))
    }

    /// The next line, from one that has its digits and no counts.
    pub(crate) fn count(&mut self, digits: Line) -> Line {
        let line = digits.counted(self.counts);
        for (digit, count) in (0..).zip(&mut self.counts) {
            let words = [0, 1, 2, 3].map(|word| line.matches(digit, word));
            let here = [words[0], words[1], words[2], words[3] << 32].map(u64::count_ones);
            *count = count.wrapping_add(here.iter().sum::<u32>() as u16);
        }
        line
    }
}

fn planes(digits: &[u8; DIGITS_PER_LINE]) -> Line {
    // The multiplication gathers the lowest bits of eight bytes in the top byte.
    let gather = |eight: u64| (eight & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080);
    let mut bytes = [0u8; 64];
    for (index, eight) in digits.as_chunks::<8>().0.iter().enumerate() {
        let eight = u64::from_le_bytes(*eight);
        bytes[index] = (gather(eight) >> 56) as u8;
        bytes[32 + index] = (gather(eight >> 1) >> 56) as u8;
    }
    bytemuck::cast(bytes)
}
