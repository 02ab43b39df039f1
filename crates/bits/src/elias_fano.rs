//! Sorted integers in the code of Elias and Fano.
//!
//! Each of m values below u is cut in two. Its low ⌊lg(u/m)⌋ bits are packed. Its high part is
//! written as the difference from the last one, in unary:
//!
//! ```text
//! values   2     3     9     14
//! low      0     1     1     0
//! high     1     1     4     7     as bits: 01 1 0001 0001
//! ```

use tersa_store::{Persist, Sections, Source};

use crate::arch::Kernel;
use crate::iter::{Sequence, iterable};
use crate::select_bits::SelectBits;
use crate::{Error, PackedInts, PackedIntsBuilder, dispatch, partition_point, varint};

/// A sparse dictionary: m sorted integers below u in about m (2.4 + lg(u/m)) bits. Values may
/// repeat.
///
/// A query reads three cache lines where the values are spread evenly, and takes O(lg m) time
/// however they cluster.
///
/// ```
/// let values = tersa_bits::EliasFano::new(&[2, 3, 9, 14])?;
/// assert_eq!(values.get(2), Some(9));
/// assert_eq!(values.rank(9), 2);
/// assert_eq!(values.successor(10), Some(14));
/// # Ok::<(), tersa_bits::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct EliasFano {
    low: PackedInts,
    high: SelectBits,
    /// No value is larger.
    largest: u64,
}

impl EliasFano {
    /// Encodes `values`, which must be sorted, in linear time.
    pub fn new(values: &[u64]) -> Result<Self, Error> {
        let largest = values.iter().copied().max().unwrap_or(0);
        Self::with_bound(values.iter().copied(), largest)
    }

    /// Encodes `values`, which must be sorted, in linear time. Until the last is known, their gaps
    /// wait in a buffer of one byte for every 7 of their bits.
    ///
    /// ```
    /// let multiples = tersa_bits::EliasFano::try_from_iter((0..).step_by(7).take_while(|&value| value < 100))?;
    /// assert_eq!((multiples.len(), multiples.predecessor(50)), (15, Some(49)));
    /// # Ok::<(), tersa_bits::Error>(())
    /// ```
    pub fn try_from_iter(values: impl IntoIterator<Item = u64>) -> Result<Self, Error> {
        let (mut gaps, mut last) = (varint::Buffer::default(), 0);
        for (position, value) in values.into_iter().enumerate() {
            gaps.push(value.checked_sub(last).ok_or(Error::Unsorted { position })?);
            last = value;
        }
        let mut sum = 0;
        let values = gaps.iter().map(|gap| {
            sum += gap;
            sum
        });
        Self::with_bound(values, last)
    }

    /// Encodes `values`, which must be sorted and at most `largest`, in linear time. It needs no buffer
    /// if the iterator knows its length.
    pub fn with_bound(values: impl IntoIterator<Item = u64>, largest: u64) -> Result<Self, Error> {
        let mut buffer = varint::Buffer::default();
        let (len, values) = varint::counted(values.into_iter(), &mut buffer);
        let mut builder = EliasFanoBuilder::new(len, largest);
        for value in values {
            builder.push(value)?;
        }
        builder.finish()
    }

    /// The number of values. O(1).
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.low.len()
    }

    /// Whether there are no values. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at `position`. One select.
    #[inline]
    pub fn get(&self, position: usize) -> Option<u64> {
        (position < self.len()).then(|| {
            dispatch!(|kernel| self.join(position, self.high.select::<1>(kernel, position)))
        })
    }

    /// The number of values below `value`. One select, and a search among its neighbours.
    #[inline]
    pub fn rank(&self, value: u64) -> usize {
        dispatch!(|kernel| self.search(kernel, value)).unwrap_or_else(|position| position)
    }

    /// The first position of `value`, if it is there. Costs a [`rank`](Self::rank).
    #[inline]
    pub fn position(&self, value: u64) -> Option<usize> {
        dispatch!(|kernel| self.search(kernel, value)).ok()
    }

    /// The smallest value that is at least `value`. Costs a rank and a get.
    pub fn successor(&self, value: u64) -> Option<u64> {
        self.get(self.rank(value))
    }

    /// The largest value that is at most `value`. Costs a rank, and at most a get.
    pub fn predecessor(&self, value: u64) -> Option<u64> {
        dispatch!(|kernel| self.last_up_to(kernel, value)).map(|(_, found)| found)
    }

    /// The number of values that are at most `value`.
    pub(crate) fn count_up_to(&self, value: u64) -> usize {
        value.checked_add(1).map_or(self.len(), |next| self.rank(next))
    }

    /// The first position of `value`, or else the position that it would have.
    #[doc(hidden)]
    #[inline(always)]
    pub fn search(&self, kernel: impl Kernel, value: u64) -> Result<usize, usize> {
        if value > self.largest {
            return Err(self.len());
        }
        let high = (value >> self.low.width()) as usize;
        let low = (value - ((high as u64) << self.low.width())) as usize;
        // The values with this high part are the run of ones after zero number `high - 1`.
        let run = if high == 0 { 0 } else { self.high.select::<0>(kernel, high - 1) + 1 };
        let ones = (self.high.words().get(run / 64).unwrap_or(&0) >> (run % 64)).trailing_ones();
        let run_end = match run + ones as usize {
            end if end / 64 == run / 64 => end,
            _ => self.high.select::<0>(kernel, high),
        };
        let [start, end] = [run, run_end].map(|bit| bit.wrapping_sub(high).min(self.len()));
        let position = partition_point(start..end, |position| self.low.at(position) < low);
        if position < end && self.low.at(position) == low { Ok(position) } else { Err(position) }
    }

    /// The last position whose value is at most `value`, and that value.
    #[doc(hidden)]
    #[inline(always)]
    pub fn last_up_to(&self, kernel: impl Kernel, value: u64) -> Option<(usize, u64)> {
        let bound = value.saturating_add(1);
        let (Ok(after) | Err(after)) =
            if value < self.largest { self.search(kernel, bound) } else { Err(self.len()) };
        let position = after.checked_sub(1)?;
        // Its one is the last before the place that the one of `bound` would have, and as a rule in the same word.
        let end = after.saturating_add((bound >> self.low.width()) as usize);
        let ones = self.high.words().get(end / 64).unwrap_or(&0) & !(u64::MAX << (end % 64));
        let one = match ones.checked_ilog2() {
            Some(bit) => end - end % 64 + bit as usize,
            None => self.high.select::<1>(kernel, position),
        };
        Some((position, self.join(position, one)))
    }

    /// Starts to fetch what a [`search`](Self::search) for `value` reads first.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_search(&self, value: u64) {
        self.high.prefetch_sample::<0>((value >> self.low.width()).saturating_sub(1) as usize);
    }

    /// Starts to fetch what that search reads next. Call it once the first prefetch has had time to
    /// arrive. Returns an estimate of the position that the search will find.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_rest_of_search(&self, value: u64) -> usize {
        let zero = (value >> self.low.width()).saturating_sub(1) as usize;
        let position = self.high.prefetch_bits::<0>(zero).wrapping_sub(zero);
        self.low.prefetch(position);
        position
    }

    /// The value at `position`, whose one among the high bits is at `one`.
    #[inline(always)]
    fn join(&self, position: usize, one: usize) -> u64 {
        (one.wrapping_sub(position) as u64) << self.low.width() | self.low.at(position) as u64
    }
}

impl Sequence for EliasFano {
    type Item = u64;
    /// The high bit after the one of the last value.
    type Cursor = usize;

    fn item(&self, position: usize) -> u64 {
        self.get(position).unwrap_or(0)
    }

    #[inline]
    fn next_item(&self, position: usize, next_bit: &mut usize) -> u64 {
        while let Some(word) = self.high.words().get(*next_bit / 64) {
            let rest = word >> (*next_bit % 64);
            if rest != 0 {
                *next_bit += rest.trailing_zeros() as usize;
                break;
            }
            *next_bit = (*next_bit / 64 + 1) * 64;
        }
        *next_bit += 1;
        self.join(position, *next_bit - 1)
    }
}

iterable!(EliasFano, u64, "The values in order, in amortized O(1) time each.");

impl Persist for EliasFano {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.largest as usize]);
        sections.part("low", &self.low);
        sections.part("high", &self.high);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [largest] = source.numbers("shape")?;
        let (low, high): (PackedInts, SelectBits) = (source.part("low")?, source.part("high")?);
        let largest = largest as u64;
        source.require(low.width() == low_width(low.len(), largest), "low")?;
        source.require(high.words().len() == high_words(low.len(), largest), "high")?;
        Ok(Self { low, high, largest })
    }
}

/// An [`EliasFano`] whose values are pushed one by one. It takes no more memory than the result.
///
/// ```
/// let mut builder = tersa_bits::EliasFanoBuilder::new(2, 1000);
/// builder.push(40)?;
/// builder.push(999)?;
/// assert_eq!(builder.finish()?.get(1), Some(999));
/// # Ok::<(), tersa_bits::Error>(())
/// ```
#[derive(Debug)]
pub struct EliasFanoBuilder {
    low: PackedIntsBuilder,
    low_width: u32,
    high: Vec<u64>,
    len: usize,
    largest: u64,
    pushed: usize,
    last: u64,
}

impl EliasFanoBuilder {
    /// Makes room for exactly `len` values of at most `largest`, in time linear in that room.
    pub fn new(len: usize, largest: u64) -> Self {
        let low_width = low_width(len, largest);
        let (low, high) =
            (PackedIntsBuilder::new(len, low_width), vec![0; high_words(len, largest)]);
        Self { low, low_width, high, len, largest, pushed: 0, last: 0 }
    }

    /// Appends `value`, in O(1) time. Fails if it is out of order, too large, or one too many.
    #[inline]
    pub fn push(&mut self, value: u64) -> Result<(), Error> {
        if self.pushed == self.len {
            return Err(Error::WrongCount { expected: self.len, given: self.len + 1 });
        } else if value < self.last {
            return Err(Error::Unsorted { position: self.pushed });
        } else if value > self.largest {
            return Err(Error::TooLarge { value, largest: self.largest });
        }
        self.low.set(self.pushed, value);
        let one = (value >> self.low_width) as usize + self.pushed;
        self.high[one / 64] |= 1 << (one % 64);
        (self.pushed, self.last) = (self.pushed + 1, value);
        Ok(())
    }

    /// Builds the samples for select, in time linear in the size. Fails if values are missing.
    pub fn finish(self) -> Result<EliasFano, Error> {
        if self.pushed < self.len {
            return Err(Error::WrongCount { expected: self.len, given: self.pushed });
        }
        let (low, high) = (self.low.finish(), SelectBits::new(self.high));
        Ok(EliasFano { low, high, largest: self.largest })
    }
}

fn low_width(len: usize, largest: u64) -> u32 {
    (largest / len.max(1) as u64).checked_ilog2().unwrap_or(0)
}

fn high_words(len: usize, largest: u64) -> usize {
    (len + (largest >> low_width(len, largest)) as usize) / 64 + 1
}
