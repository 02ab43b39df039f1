//! The codes of one block of rising numbers.
//!
//! A block is stored as the *slack* of each number: how much more than its index it lies above the
//! first. Slack never falls, and it stays level where the numbers are consecutive.
//!
//! ```text
//! numbers   40  41  42  45  46  56
//! slack      0   0   0   2   2  11
//! ```
//!
//! The bits may hold anything. Every read is checked, and every loop is bounded.

use std::ops::Range;

use tersa_bits::internal::{Kernel, field, low_ones, window};
use tersa_bits::partition_point;

pub(super) const BLOCK_LEN: usize = 128;
/// Elias–Fano keeps the high part of the slack at most this large.
pub(super) const MAX_HIGH: usize = 2 * BLOCK_LEN;
const HIGH_WORDS: usize = (BLOCK_LEN + MAX_HIGH) / 64;
/// The bits of the field that gives the length of all classes.
pub(super) const CLASSES_LEN_BITS: u32 = 12;
/// How a block is coded.
#[derive(Debug, Clone, Copy)]
pub(super) enum Code {
    /// All slack is zero, which takes no bits.
    Run,
    /// The low bits of each slack, and then the differences of the rest in unary.
    EliasFano { low_width: u32 },
    /// A one for each index at which the slack jumps; then the class of each jump, in unary; then
    /// each jump's place in its class. With the classes apart, no jump waits for the one before it.
    Jumps(Grading),
}

/// Class c holds the next 2^(`base` + c · `step`) sizes of jump, from 1 up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grading {
    pub(super) base: u32,
    pub(super) step: u32,
}

impl Grading {
    pub(super) fn class(self, jump: usize) -> u32 {
        // The step is 1 or 2.
        ((((jump - 1) >> self.base) * ((1 << self.step) - 1) + 1).ilog2()) >> (self.step - 1)
    }

    #[inline(always)]
    pub(super) fn width(self, class: u32) -> u32 {
        self.base + class * self.step
    }

    #[inline(always)]
    pub(super) fn smallest(self, class: u32) -> usize {
        let every_step = if self.step == 1 { u64::MAX } else { u64::MAX / 3 };
        ((every_step & low_ones(class * self.step)) << self.base).wrapping_add(1) as usize
    }

    /// The bits that the classes of `jumps` take, and that their places take.
    pub(super) fn size(self, jumps: &[usize]) -> [usize; 2] {
        let classes = jumps.iter().map(|&jump| self.class(jump) as usize).sum::<usize>();
        [classes + jumps.len(), jumps.len() * self.base as usize + classes * self.step as usize]
    }
}

impl Code {
    pub(super) const BITS: u32 = 6;
    const RUN: usize = 47;
    const JUMPS: usize = 48;

    pub(super) fn to_number(self) -> usize {
        match self {
            Self::EliasFano { low_width } => low_width as usize,
            Self::Run => Self::RUN,
            Self::Jumps(Grading { base, step }) => Self::JUMPS + (8 * (step - 1) + base) as usize,
        }
    }

    #[inline(always)]
    pub(super) fn from_number(number: usize) -> Self {
        match number % (1 << Self::BITS) {
            width @ ..Self::RUN => Self::EliasFano { low_width: width as u32 },
            Self::RUN => Self::Run,
            other => {
                Self::Jumps(Grading { base: other as u32 % 8, step: other as u32 / 8 % 2 + 1 })
            }
        }
    }
}

/// A coded block, which starts `start` bits into `words`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) words: &'a [u64],
    pub(super) start: usize,
    pub(super) code: Code,
}

impl Block<'_> {
    /// How far the number at `index` lies above the first.
    #[inline(always)]
    pub(super) fn rise(self, kernel: impl Kernel, index: usize) -> usize {
        index.wrapping_add(match self.code {
            Code::Run => 0,
            Code::EliasFano { low_width } => {
                self.elias_fano(kernel, low_width, &self.highs(low_width), index)
            }
            Code::Jumps(grading) => Jumps::new(self, grading).sum(self.jumps_up_to(index)),
        })
    }

    /// Replaces each of the rising `indexes` by its [rise](Self::rise). The jumps are read once for all.
    #[inline(always)]
    pub(super) fn rises(self, kernel: impl Kernel, indexes: &mut [usize]) {
        let Code::Jumps(grading) = self.code else {
            for index in indexes {
                *index = self.rise(kernel, *index);
            }
            return;
        };
        let (mut jumps, mut taken, mut slack) = (Jumps::new(self, grading), 0, 0usize);
        for index in indexes {
            let count = self.jumps_up_to(*index).max(taken);
            (slack, taken) = (slack.wrapping_add(jumps.sum(count - taken)), count);
            *index = index.wrapping_add(slack);
        }
    }

    /// The first of `indexes` whose rise is at least `goal`, or else their end.
    #[inline(always)]
    pub(super) fn first_reaching(
        self,
        kernel: impl Kernel,
        indexes: Range<usize>,
        goal: usize,
    ) -> usize {
        let found = match self.code {
            Code::Run => goal,
            Code::EliasFano { low_width } => {
                let highs = self.highs(low_width);
                partition_point(
                    indexes.clone(),
                    #[inline(always)]
                    |index| {
                        index.wrapping_add(self.elias_fano(kernel, low_width, &highs, index)) < goal
                    },
                )
            }
            Code::Jumps(grading) => {
                let (mut places, mut jumps) = (self.jump_places(), Jumps::new(self, grading));
                // The slack is level from `start` to the next jump.
                let (mut start, mut slack) = (0, 0usize);
                while places != 0 && slack.wrapping_add(places.trailing_zeros() as usize) <= goal {
                    (start, slack) =
                        (places.trailing_zeros() as usize, slack.wrapping_add(jumps.take()));
                    places &= places - 1;
                }
                start.max(goal.saturating_sub(slack))
            }
        };
        found.max(indexes.start).min(indexes.end)
    }

    /// Three bits that lie, as near as can be guessed, in the cache lines that reading the number at
    /// `index` touches.
    #[inline(always)]
    pub(super) fn reach(self, index: usize) -> [usize; 3] {
        match self.code {
            Code::EliasFano { low_width } => {
                let high = self.start + BLOCK_LEN * low_width as usize;
                [self.start + index * low_width as usize, high, high + 3 * index + 64]
            }
            _ => [
                self.start,
                self.start + 2 * BLOCK_LEN + index,
                self.start + 2 * BLOCK_LEN + 4 * index,
            ],
        }
    }

    /// The words of an Elias–Fano block's high parts, each with the number of ones before it.
    #[inline(always)]
    fn highs(self, low_width: u32) -> [(u64, u32); HIGH_WORDS] {
        let (mut highs, mut ones) = ([(0, 0); HIGH_WORDS], 0);
        for (number, high) in highs.iter_mut().enumerate() {
            *high = (
                window(self.words, self.start + BLOCK_LEN * low_width as usize + 64 * number),
                ones,
            );
            ones += high.0.count_ones();
        }
        highs
    }

    /// The slack at `index`. Nothing branches on which word holds its one, since that is unpredictable.
    #[inline(always)]
    fn elias_fano(
        self,
        kernel: impl Kernel,
        low_width: u32,
        highs: &[(u64, u32); HIGH_WORDS],
        index: usize,
    ) -> usize {
        let low = field(self.words, self.start + index * low_width as usize, low_width) as usize;
        let number = highs[1..].iter().filter(|high| high.1 <= index as u32).count();
        let (word, rank) = (highs[number].0, index as u32 - highs[number].1);
        let offset = if rank < word.count_ones() { kernel.select_in_word(word, rank) } else { 0 };
        (64 * number + offset as usize).wrapping_sub(index) << low_width | low
    }

    /// The number of jumps at `index` or before.
    #[inline(always)]
    fn jumps_up_to(self, index: usize) -> u32 {
        (self.jump_places() << (BLOCK_LEN - 1 - index)).count_ones()
    }

    #[inline(always)]
    fn jump_places(self) -> u128 {
        u128::from(window(self.words, self.start + 64)) << 64
            | u128::from(window(self.words, self.start))
    }
}

/// Reads the jumps of a block in order.
struct Jumps<'a> {
    words: &'a [u64],
    grading: Grading,
    /// The unread ones among the 64 bits of classes from `word_start` on.
    word: u64,
    word_start: usize,
    class_start: usize,
    place_start: usize,
}

impl<'a> Jumps<'a> {
    #[inline(always)]
    fn new(Block { words, start, .. }: Block<'a>, grading: Grading) -> Self {
        let class_start = start + BLOCK_LEN + CLASSES_LEN_BITS as usize;
        let place_start = class_start + field(words, start + BLOCK_LEN, CLASSES_LEN_BITS) as usize;
        let word = window(words, class_start);
        Self { words, grading, word, word_start: class_start, class_start, place_start }
    }

    #[inline(always)]
    fn take(&mut self) -> usize {
        let (class, place) = self.take_parts();
        place.wrapping_add(self.grading.smallest(class))
    }

    /// The sum of the next `count` jumps. The smallest jump of a class c is 1 + 2^base · (2^(c · step) − 1) / (2^step − 1), so
    /// the loop only has to add up the powers.
    #[inline(always)]
    fn sum(&mut self, count: u32) -> usize {
        let (mut places, mut powers) = (0usize, 0usize);
        for _ in 0..count {
            let (class, place) = self.take_parts();
            places = places.wrapping_add(place);
            powers = powers.wrapping_add(1usize.wrapping_shl(self.grading.width(class)));
        }
        let above_one = powers.wrapping_sub((count as usize) << self.grading.base);
        let above_one = if self.grading.step == 1 { above_one } else { above_one / 3 };
        places.wrapping_add(above_one).wrapping_add(count as usize)
    }

    /// The class of the next jump, and its place in that.
    #[inline(always)]
    fn take_parts(&mut self) -> (u32, usize) {
        // No class is as long as a word.
        if self.word == 0 {
            self.word_start += 64;
            self.word = window(self.words, self.word_start);
        }
        let one = self.word_start + self.word.trailing_zeros() as usize;
        let class = one.wrapping_sub(self.class_start) as u32 % 64;
        (self.word, self.class_start) = (self.word & self.word.wrapping_sub(1), one + 1);

        // No place has more than the 57 bits that eight bytes hold at any offset.
        let (bytes, width) =
            (bytemuck::cast_slice::<u64, u8>(self.words), self.grading.width(class));
        let start = self.place_start / 8;
        let bits = match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(&eight) => u64::from_le_bytes(eight) >> (self.place_start % 8),
            None => window(self.words, self.place_start),
        };
        self.place_start += width as usize;
        (class, (bits & !u64::MAX.wrapping_shl(width)) as usize)
    }
}
