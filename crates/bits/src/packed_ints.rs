//! Integers of one width, end to end.

use rayon::prelude::*;
use sux::bits::BitFieldVec;
use sux::traits::bit_field_slice::SliceByValueMut;
use tersa_store::Persist;
use tersa_store::internal::{Sections, Source};

use crate::arch::memory::{huge_zeroed, prefetch};
use crate::bit_stream::{field, low_ones};
use crate::words::Words;

/// The number of bits that `largest` needs.
pub fn width_of(largest: u64) -> u32 {
    u64::BITS - largest.leading_zeros()
}

/// Integers in as many bits each as the largest of them needs.
///
/// ```
/// let numbers = tersa_bits::PackedInts::new(&[5, 0, 7, 2]);
/// assert_eq!((numbers.width(), numbers.get(2)), (3, Some(7)));
/// ```
#[derive(Debug, Clone)]
pub struct PackedInts(BitFieldVec<Words>);

impl PackedInts {
    /// Packs `values`, in linear time.
    pub fn new(values: &[u64]) -> Self {
        Self::with_width(values.iter().copied(), width_of(values.iter().fold(0, |a, b| a | b)))
    }

    /// Packs the low `width` bits of each value.
    #[doc(hidden)]
    pub fn with_width(values: impl ExactSizeIterator<Item = u64>, width: u32) -> Self {
        let mut builder = PackedIntsBuilder::new(values.len(), width);
        values.enumerate().for_each(|(index, value)| builder.set(index, value));
        builder.finish()
    }

    /// Packs the `value` of each of `items`, which fits in `width` bits, on all threads.
    #[doc(hidden)]
    pub fn of<T: Sync>(items: &[T], width: u32, value: impl Fn(&T) -> u64 + Sync) -> Self {
        // The integers of a task fill whole words.
        const TASK_LEN: usize = 1 << 16;
        let width = width as usize;
        let mut words: Vec<u64> = huge_zeroed(word_count(items.len(), width));
        let tasks =
            words.par_chunks_mut(TASK_LEN / 64 * width.max(1)).zip(items.par_chunks(TASK_LEN));
        tasks.for_each(|(words, items)| {
            let (mut word, mut position) = (0, 0);
            for value in items.iter().map(&value) {
                let (index, offset) = (position / 64, position as u32 % 64);
                word |= value << offset;
                words[index] = word;
                position += width;
                word = if position / 64 > index { value.unbounded_shr(64 - offset) } else { word };
            }
            words.iter_mut().skip(position / 64).take(1).for_each(|last| *last = word);
        });
        Self(BitFieldVec::wrap(Words(words.into()), width, items.len()))
    }

    /// The number of integers. O(1).
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no integers. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bits that each integer takes. O(1).
    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.0.bit_width() as u32
    }

    /// The integer at `position`. O(1).
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<u64> {
        (position < self.len()).then(|| self.at(position) as u64)
    }

    /// The integers in order, in O(1) time each.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
        (0..self.len()).map(|position| self.at(position) as u64)
    }

    /// The integer at `position`, or any integer of this width if there is none.
    #[doc(hidden)]
    #[inline(always)]
    pub fn at(&self, position: usize) -> usize {
        // sux branches on whether the integer straddles two words, which is a coin toss.
        field(self.0.as_slice(), position.wrapping_mul(self.0.bit_width()), self.width()) as usize
    }

    /// Starts to fetch the integer at `position`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        let word = position.wrapping_mul(self.0.bit_width()) / 64;
        prefetch(self.0.as_slice(), word);
        prefetch(self.0.as_slice(), word + 1);
    }
}

impl Persist for PackedInts {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len(), self.0.bit_width()]);
        sections.array("words", self.0.as_slice());
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [len, width] = source.numbers("shape")?;
        source.require(width <= 64 && len < 1 << 56, "shape")?;
        let words = source.array_of_len("words", word_count(len, width))?;
        Ok(Self(BitFieldVec::wrap(Words(words), width, len)))
    }
}

/// [`PackedInts`] that start as zeros and are set in any order.
#[derive(Debug)]
pub struct PackedIntsBuilder(BitFieldVec<Vec<u64>>);

impl PackedIntsBuilder {
    /// `len` zeros of `width` bits, which is at most 64.
    pub fn new(len: usize, width: u32) -> Self {
        let width = width as usize;
        Self(BitFieldVec::wrap(huge_zeroed(word_count(len, width)), width, len))
    }

    /// Stores the low bits of `value`. Panics if `position` is out of bounds.
    #[inline]
    pub fn set(&mut self, position: usize, value: u64) {
        self.0.set_value(position, value & low_ones(self.0.bit_width() as u32));
    }

    /// Freezes the integers, in O(1) time.
    pub fn finish(self) -> PackedInts {
        let (words, width, len) = self.0.into_raw_parts();
        PackedInts(BitFieldVec::wrap(Words(words.into()), width, len))
    }
}

fn word_count(len: usize, width: usize) -> usize {
    len * width / 64 + 2
}
