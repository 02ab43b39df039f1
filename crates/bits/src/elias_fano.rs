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

use tersa_store::Persist;
use tersa_store::internal::{Sections, Source};

use crate::arch::Kernel;
use crate::packed_ints::{PackedInts, PackedIntsBuilder};
use crate::search::partition_point;
use crate::select_bits::SelectBits;
use crate::{Error, dispatch};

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
        if let Some(before) = values.windows(2).position(|pair| pair[0] > pair[1]) {
            return Err(Error::Unsorted { position: before + 1 });
        }
        let mut builder = EliasFanoBuilder::new(values.len(), values.last().copied().unwrap_or(0));
        values.iter().enumerate().for_each(|(position, &value)| builder.set(position, value));
        Ok(builder.finish())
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
        (position < self.len()).then(|| dispatch!(|kernel| self.at(kernel, position)))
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

    /// The largest value that is at most `value`. Costs a rank and a get.
    pub fn predecessor(&self, value: u64) -> Option<u64> {
        self.get(value.checked_add(1).map_or(self.len(), |next| self.rank(next)).checked_sub(1)?)
    }

    /// The values in order, in amortized O(1) time each.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        let ones = self.high.words().iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let rests = rests.take_while(|&rest| rest != 0);
            rests.map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        });
        ones.take(self.len()).enumerate().map(|(position, one)| self.join(position, one))
    }

    /// The value at `position`, or any value if there is none.
    #[doc(hidden)]
    #[inline(always)]
    pub fn at(&self, kernel: impl Kernel, position: usize) -> u64 {
        self.join(position, self.high.select::<1>(kernel, position))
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

    /// Starts to fetch what a [`search`](Self::search) for `value` reads first.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_search(&self, value: u64) {
        self.high.prefetch_sample::<0>((value >> self.low.width()).saturating_sub(1) as usize);
    }

    /// Starts to fetch the rest, some time later. Returns about the position that it will find.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_rest_of_search(&self, value: u64) -> usize {
        let zero = (value >> self.low.width()).saturating_sub(1) as usize;
        let position = self.high.prefetch_bits::<0>(zero).wrapping_sub(zero);
        self.low.prefetch(position);
        position
    }

    #[inline(always)]
    fn join(&self, position: usize, one: usize) -> u64 {
        (one.wrapping_sub(position) as u64) << self.low.width() | self.low.at(position) as u64
    }
}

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

/// An [`EliasFano`] whose values are set in any order.
#[derive(Debug)]
pub struct EliasFanoBuilder {
    low: PackedIntsBuilder,
    low_width: u32,
    high: Vec<u64>,
    largest: u64,
}

impl EliasFanoBuilder {
    /// Makes room for `len` values of at most `largest`.
    pub fn new(len: usize, largest: u64) -> Self {
        let low_width = low_width(len, largest);
        let high = vec![0; high_words(len, largest)];
        Self { low: PackedIntsBuilder::new(len, low_width), low_width, high, largest }
    }

    /// Sets a value. Each position must be set once, so that the values end up sorted.
    #[inline]
    pub fn set(&mut self, position: usize, value: u64) {
        self.low.set(position, value);
        let one = (value >> self.low_width) as usize + position;
        self.high[one / 64] |= 1 << (one % 64);
    }

    /// Builds the samples, in time linear in the number of words.
    pub fn finish(self) -> EliasFano {
        EliasFano {
            low: self.low.finish(),
            high: SelectBits::new(self.high),
            largest: self.largest,
        }
    }
}

fn low_width(len: usize, largest: u64) -> u32 {
    (largest / len.max(1) as u64).checked_ilog2().unwrap_or(0)
}

fn high_words(len: usize, largest: u64) -> usize {
    (len + (largest >> low_width(len, largest)) as usize) / 64 + 1
}
