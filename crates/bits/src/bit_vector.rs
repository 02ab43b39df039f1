//! Plain bits with rank and select.

use sux::bits::BitVec;
use sux::rank_sel::{Rank9, SelectAdapt, SelectZeroAdapt};
use sux::traits::{NumBits, Rank, Select, SelectZero};
use tersa_store::Persist;
use tersa_store::internal::{Sections, Source};

use crate::dispatch;
use crate::words::Words;

/// Bits with constant-time rank and select of ones and zeros, in about 1.6 n bits.
///
/// It joins Vigna's Rank9 and adaptive select from the sux crate ("Broadword implementation of
/// rank/select queries", 2008). Those trust their directories, so only the bits are saved: loading
/// maps them and builds the directories again, in O(n / 64) time.
///
/// ```
/// let bits: tersa_bits::BitVector = [false, true, true, false, true].into_iter().collect();
/// assert_eq!(bits.rank_one(3), 2);
/// assert_eq!(bits.select_one(2), Some(4));
/// assert_eq!(bits.select_zero(1), Some(3));
/// ```
#[derive(Debug, Clone)]
pub struct BitVector(SelectZeroAdapt<SelectAdapt<Rank9<BitVec<Words>>>>);

impl BitVector {
    fn from_words(words: Words, len: usize) -> Option<Self> {
        Some(Self(SelectZeroAdapt::new(SelectAdapt::new(Rank9::new(words.into_bits(len)?)))))
    }

    /// The number of bits. O(1).
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no bits. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of ones. O(1).
    pub fn count_ones(&self) -> usize {
        self.0.num_ones()
    }

    /// The bit at `position`. O(1).
    #[inline]
    pub fn get(&self, position: usize) -> Option<bool> {
        (position < self.len()).then(|| self.words()[position / 64] >> (position % 64) & 1 == 1)
    }

    /// The number of ones before `position`. O(1).
    #[inline]
    pub fn rank_one(&self, position: usize) -> usize {
        dispatch!(|_| self.0.rank(position))
    }

    /// The number of zeros before `position`. O(1).
    #[inline]
    pub fn rank_zero(&self, position: usize) -> usize {
        position.min(self.len()) - self.rank_one(position)
    }

    /// The position of the one that has `rank` ones before it. O(1).
    #[inline]
    pub fn select_one(&self, rank: usize) -> Option<usize> {
        dispatch!(|_| self.0.select(rank))
    }

    /// The position of the zero that has `rank` zeros before it. O(1).
    #[inline]
    pub fn select_zero(&self, rank: usize) -> Option<usize> {
        dispatch!(|_| self.0.select_zero(rank))
    }

    fn words(&self) -> &[u64] {
        self.0.as_ref()
    }
}

impl FromIterator<bool> for BitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let (words, len) = BitVec::<Vec<u64>>::from_iter(bits).into_raw_parts();
        Self::from_words(Words(words.into()), len).expect("the words were made for these bits")
    }
}

impl Persist for BitVector {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len()]);
        sections.array("words", self.words());
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [len] = source.numbers("shape")?;
        Self::from_words(Words(source.array("words")?), len).ok_or_else(|| source.misfit("words"))
    }
}
