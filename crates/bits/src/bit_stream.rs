//! Fields of any width, end to end in words, the lowest bit first.

/// The 64 bits from `position` on. The last word of a stream is spare, and reads as zeros.
#[inline(always)]
pub fn window(words: &[u64], position: usize) -> u64 {
    // The processor cannot predict whether a field straddles two words, so both are always read.
    let Some(&[low, high]) = words.get(position / 64..position / 64 + 2) else { return 0 };
    ((u128::from(high) << 64 | u128::from(low)) >> (position % 64)) as u64
}

/// The `width` bits from `position` on.
#[inline(always)]
pub fn field(words: &[u64], position: usize, width: u32) -> u64 {
    window(words, position) & low_ones(width)
}

/// A word whose `count` lowest bits are ones.
#[inline(always)]
pub fn low_ones(count: u32) -> u64 {
    !u64::MAX.unbounded_shl(count)
}

/// Bits that are appended a field at a time, to make a bit vector from.
///
/// ```
/// use tersa_bits::{BitWriter, SmallBitVector};
///
/// // The degrees 2, 0 and 1 in unary: 001 1 01
/// let mut bits = BitWriter::new();
/// for degree in [2, 0, 1] {
///     bits.put_unary(degree);
/// }
/// assert_eq!(SmallBitVector::from(bits).select_one(2), Some(5));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct BitWriter {
    full: Vec<u64>,
    last: u64,
    /// The bits of `last` that are in use.
    used: u32,
}

impl BitWriter {
    /// A writer without bits. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// A writer that holds the first `len` bits of `words`, the lowest bit of each word first. Words
    /// that are missing count as zeros, and only they take time.
    pub fn from_words(mut words: Vec<u64>, len: usize) -> Self {
        let used = len as u32 % 64;
        let last = words.get(len / 64).map_or(0, |word| word & low_ones(used));
        words.resize(len / 64, 0);
        Self { full: words, last, used }
    }

    /// The position of the next bit, which is the number of bits so far. O(1).
    #[inline]
    pub fn position(&self) -> usize {
        64 * self.full.len() + self.used as usize
    }

    /// Appends the low `width` bits of `value`, the lowest first, in amortized O(1) time. Panics if
    /// the width is above 64.
    #[inline]
    pub fn put(&mut self, value: u64, width: u32) {
        assert!(width <= 64, "a field has at most 64 bits");
        let value = value & low_ones(width);
        self.last |= value << self.used;
        if self.used + width >= 64 {
            self.full.push(self.last);
            self.last = value.unbounded_shr(64 - self.used);
        }
        self.used = (self.used + width) % 64;
    }

    /// Appends `zeros` zeros and a one, in amortized O(1) time for each word.
    #[inline]
    pub fn put_unary(&mut self, zeros: usize) {
        for _ in 0..zeros / 64 {
            self.put(0, 64);
        }
        self.put(1 << (zeros % 64), zeros as u32 % 64 + 1);
    }

    /// Appends all bits of `other`, in time linear in its words.
    pub fn append(&mut self, other: &Self) {
        for &word in &other.full {
            self.put(word, 64);
        }
        self.put(other.last, other.used);
    }

    /// The words that hold the bits, padded with at least 64 zeros. Amortized O(1).
    pub fn finish(mut self) -> Vec<u64> {
        self.full.extend([self.last, 0]);
        self.full
    }
}

impl FromIterator<bool> for BitWriter {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut writer = Self::default();
        for bit in bits {
            writer.put(bit.into(), 1);
        }
        writer
    }
}
