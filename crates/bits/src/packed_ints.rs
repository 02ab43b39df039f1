//! Integers of one width, end to end.

use sux::bits::BitFieldVec;
use sux::traits::bit_field_slice::SliceByValueMut;
use tersa_store::{Persist, Sections, Source};

use crate::bit_stream::{field, low_ones};
use crate::iter::{Sequence, iterable};
use crate::memory::{huge_zeroed, prefetch};
use crate::with_sux::Words;
use crate::{parallel, varint};

/// The integers that one thread packs at a time. They fill whole words.
const TASK_LEN: usize = 1 << 16;

/// The number of bits that integers up to `largest` need. O(1).
#[inline]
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

    /// Packs the low `width` bits of each value, in linear time. A width above 64 counts as 64. It needs no
    /// buffer if the iterator knows its length.
    ///
    /// ```
    /// assert_eq!(tersa_bits::PackedInts::with_width(14..18, 4).get(3), Some(1));
    /// ```
    pub fn with_width(values: impl IntoIterator<Item = u64>, width: u32) -> Self {
        let mut buffer = varint::Buffer::default();
        let (len, values) = varint::counted(values.into_iter(), &mut buffer);
        let mut builder = PackedIntsBuilder::new(len, width);
        values.enumerate().for_each(|(position, value)| builder.set(position, value));
        builder.finish()
    }

    /// Like [`with_width`](Self::with_width) for the `value` of each of `items`, on all threads.
    #[doc(hidden)]
    pub fn par_with_width<T: Sync>(
        items: &[T],
        width: u32,
        value: impl Fn(&T) -> u64 + Sync,
    ) -> Self {
        let width = width.min(64) as usize;
        let mut words: Vec<u64> = huge_zeroed(word_count(items.len(), width));
        let tasks = items.chunks(TASK_LEN).zip(words.chunks_mut(TASK_LEN / 64 * width.max(1)));
        parallel::for_each(tasks, |(items, words)| {
            pack(items.iter().map(&value), width as u32, words);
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

    /// Like [`get`](Self::get) for hot loops: it does not check `position`, and gives an index.
    /// Beyond the end it returns an arbitrary integer of this width.
    #[doc(hidden)]
    #[inline(always)]
    pub fn at(&self, position: usize) -> usize {
        // sux's getter branches on whether the integer straddles two words, which is unpredictable.
        field(self.0.as_slice(), position.wrapping_mul(self.0.bit_width()), self.width()) as usize
    }

    /// Starts to fetch the integer at `position` into the cache. Any position is harmless. O(1).
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        let word = position.wrapping_mul(self.0.bit_width()) / 64;
        prefetch(self.0.as_slice(), word);
        prefetch(self.0.as_slice(), word + 1);
    }

    pub(crate) fn words(&self) -> &[u64] {
        self.0.as_slice()
    }
}

/// Writes `values` end to end into `words`. It stores the word at hand after every value, so that
/// nothing branches on where a word ends.
#[inline(always)]
fn pack(values: impl Iterator<Item = u64>, width: u32, words: &mut [u64]) {
    let (mut word, mut position) = (0, 0);
    for value in values {
        let (value, index, offset) = (value & low_ones(width), position / 64, position as u32 % 64);
        word |= value << offset;
        words[index] = word;
        position += width as usize;
        word = if position / 64 > index { value.unbounded_shr(64 - offset) } else { word };
    }
    if let Some(last) = words.get_mut(position / 64) {
        *last = word;
    }
}

impl Sequence for PackedInts {
    type Item = u64;
    type Cursor = ();

    #[inline]
    fn item(&self, position: usize) -> u64 {
        self.at(position) as u64
    }
}

iterable!(PackedInts, u64, "The integers in order, in O(1) time each.");

/// Until the largest value is known, the values wait in a buffer of one byte for every 7 of their bits.
impl FromIterator<u64> for PackedInts {
    fn from_iter<I: IntoIterator<Item = u64>>(values: I) -> Self {
        let values = varint::Buffer::from_iter(values);
        Self::with_width(values.iter(), width_of(values.iter().max().unwrap_or(0)))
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
///
/// ```
/// let mut inverse = tersa_bits::PackedIntsBuilder::new(3, 2);
/// for (position, value) in (0..).zip([2, 0, 1]) {
///     inverse.set(value, position);
/// }
/// assert_eq!(inverse.finish().iter().collect::<Vec<_>>(), [1, 2, 0]);
/// ```
#[derive(Debug)]
pub struct PackedIntsBuilder(BitFieldVec<Vec<u64>>);

impl PackedIntsBuilder {
    /// `len` zeros of `width` bits, in time linear in their size. A width above 64 counts as 64.
    pub fn new(len: usize, width: u32) -> Self {
        let width = width.min(64) as usize;
        Self(BitFieldVec::wrap(huge_zeroed(word_count(len, width)), width, len))
    }

    /// Stores the low bits of `value`, in O(1) time. Panics if `position` is out of bounds.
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
