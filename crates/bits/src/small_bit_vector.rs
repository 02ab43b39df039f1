//! Plain bits with rank and select in 4% more space.

use tersa_store::{Persist, Sections, Source};

use crate::iter::{Sequence, iterable};
use crate::ranked_bits::RankedBits;
use crate::{BitWriter, dispatch};

/// Bits with rank and select of ones and zeros, in 1.04 n bits. It is the bit vector that Tersa's
/// indexes are made of.
///
/// It counts the ones before every 512 bits, and samples the place of every 2,048th one and zero,
/// much as Poppy does (Zhou, Andersen and Kaminsky, 2013). A rank reads two cache lines, and waits
/// for both at once. A select reads a sample, searches the counts up to the next sample, and reads
/// one line: O(1) where the bits sought are dense, and O(lg n) at worst.
///
/// ```
/// let bits: tersa_bits::SmallBitVector = [false, true, true, false, true].into_iter().collect();
/// assert_eq!(bits.rank_one(3), 2);
/// assert_eq!(bits.select_one(2), Some(4));
/// assert_eq!(bits.select_zero(2), None);
/// ```
#[derive(Debug, Clone)]
pub struct SmallBitVector {
    bits: RankedBits,
    ones: usize,
}

impl SmallBitVector {
    fn new(bits: RankedBits) -> Self {
        Self { ones: bits.rank(bits.bit_count()).min(bits.bit_count()), bits }
    }

    /// The number of bits. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.bits.bit_count()
    }

    /// Whether there are no bits. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of ones. O(1).
    #[inline]
    pub fn count_ones(&self) -> usize {
        self.ones
    }

    /// The bit at `position`. O(1).
    #[inline]
    pub fn get(&self, position: usize) -> Option<bool> {
        (position < self.len()).then(|| self.bits.get(position))
    }

    /// The number of ones before `position`. O(1).
    #[inline]
    pub fn rank_one(&self, position: usize) -> usize {
        dispatch!(|_| self.bits.rank(position.min(self.len())))
    }

    /// The number of zeros before `position`. O(1).
    #[inline]
    pub fn rank_zero(&self, position: usize) -> usize {
        position.min(self.len()).saturating_sub(self.rank_one(position))
    }

    /// The position of the one that has `rank` ones before it. One select.
    #[inline]
    pub fn select_one(&self, rank: usize) -> Option<usize> {
        (rank < self.ones).then(|| dispatch!(|kernel| self.bits.select(kernel, true, rank)))
    }

    /// The position of the zero that has `rank` zeros before it. One select.
    #[inline]
    pub fn select_zero(&self, rank: usize) -> Option<usize> {
        let zeros = self.len() - self.ones;
        (rank < zeros).then(|| dispatch!(|kernel| self.bits.select(kernel, false, rank)))
    }

    /// The 64 bits from position 64 · `number` on.
    pub(crate) fn word(&self, number: usize) -> u64 {
        self.bits.word(number)
    }
}

impl Sequence for SmallBitVector {
    type Item = bool;
    type Cursor = ();

    #[inline]
    fn item(&self, position: usize) -> bool {
        self.bits.get(position)
    }
}

iterable!(SmallBitVector, bool, "The bits in order, in O(1) time each.");

impl From<BitWriter> for SmallBitVector {
    fn from(bits: BitWriter) -> Self {
        Self::new(RankedBits::new(bits))
    }
}

impl FromIterator<bool> for SmallBitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        BitWriter::from_iter(bits).into()
    }
}

impl Persist for SmallBitVector {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.bits.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        RankedBits::load(source).map(Self::new)
    }
}
