//! Plain bits with rank and select.

use std::sync::{Arc, OnceLock};

use sux::bits::BitVec;
use sux::rank_sel::{Rank9, SelectAdapt, SelectZeroAdapt};
use sux::traits::{NumBits, Rank, Select, SelectZero};
use tersa_store::{Persist, Sections, Source};

use crate::iter::{Sequence, iterable};
use crate::with_sux::Words;
use crate::{BitWriter, dispatch};

type Directories = SelectZeroAdapt<SelectAdapt<Rank9<BitVec<Words>>>>;

/// Bits with constant-time rank and select of ones and zeros, in 1.5 n to 1.8 n bits.
///
/// It joins Vigna's Rank9 and adaptive select from the sux crate ("Broadword implementation of
/// rank/select queries", 2008). Those trust their directories, so only the bits are saved. After
/// opening, the first rank, select or count builds the directories again, in O(n / 64) time.
/// [`SmallBitVector`](crate::SmallBitVector) is smaller, and maps its directories too.
///
/// ```
/// let bits: tersa_bits::BitVector = [false, true, true, false, true].into_iter().collect();
/// assert_eq!(bits.rank_one(3), 2);
/// assert_eq!(bits.select_one(2), Some(4));
/// assert_eq!(bits.select_zero(1), Some(3));
/// ```
#[derive(Debug, Clone)]
pub struct BitVector {
    bits: BitVec<Words>,
    directories: Arc<OnceLock<Directories>>,
}

impl BitVector {
    fn from_words(words: Words, len: usize) -> Option<Self> {
        Some(Self { bits: words.into_bits(len)?, directories: Arc::default() })
    }

    /// The number of bits. O(1).
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// Whether there are no bits. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of ones. O(1).
    pub fn count_ones(&self) -> usize {
        self.directories().num_ones()
    }

    /// The bit at `position`. O(1).
    #[inline]
    pub fn get(&self, position: usize) -> Option<bool> {
        (position < self.len()).then(|| self.item(position))
    }

    /// The number of ones before `position`. O(1).
    #[inline]
    pub fn rank_one(&self, position: usize) -> usize {
        dispatch!(|_| self.directories().rank(position))
    }

    /// The number of zeros before `position`. O(1).
    #[inline]
    pub fn rank_zero(&self, position: usize) -> usize {
        position.min(self.len()) - self.rank_one(position)
    }

    /// The position of the one that has `rank` ones before it. O(1).
    #[inline]
    pub fn select_one(&self, rank: usize) -> Option<usize> {
        dispatch!(|_| self.directories().select(rank))
    }

    /// The position of the zero that has `rank` zeros before it. O(1).
    #[inline]
    pub fn select_zero(&self, rank: usize) -> Option<usize> {
        dispatch!(|_| self.directories().select_zero(rank))
    }

    /// The 64 bits from position 64 · `number` on.
    pub(crate) fn word(&self, number: usize) -> u64 {
        self.words()[number]
    }

    fn words(&self) -> &[u64] {
        self.bits.as_ref()
    }

    #[inline]
    fn directories(&self) -> &Directories {
        self.directories.get().unwrap_or_else(|| self.build_directories())
    }

    #[cold]
    fn build_directories(&self) -> &Directories {
        let build = || SelectZeroAdapt::new(SelectAdapt::new(Rank9::new(self.bits.clone())));
        self.directories.get_or_init(build)
    }
}

impl Sequence for BitVector {
    type Item = bool;
    type Cursor = ();

    #[inline]
    fn item(&self, position: usize) -> bool {
        self.word(position / 64) >> (position % 64) & 1 == 1
    }
}

iterable!(BitVector, bool, "The bits in order, in O(1) time each.");

impl From<BitWriter> for BitVector {
    fn from(bits: BitWriter) -> Self {
        let (len, mut words) = (bits.position(), bits.finish());
        words.truncate(len.div_ceil(64));
        let vector = Self::from_words(Words(words.into()), len).expect("the words hold the bits");
        vector.build_directories();
        vector
    }
}

impl FromIterator<bool> for BitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        BitWriter::from_iter(bits).into()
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
