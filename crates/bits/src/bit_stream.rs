//! Fields of any width, end to end in words, the lowest bit first.

/// The 64 bits from `position` on. The last word of a stream is spare, and reads as zeros.
#[inline(always)]
pub fn window(words: &[u64], position: usize) -> u64 {
    // Whether a field straddles two words is a coin toss, so both are always read.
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

/// Appends fields, in amortized O(1) time each.
#[derive(Debug, Default)]
pub struct BitWriter {
    full: Vec<u64>,
    last: u64,
    /// The bits of `last` that are in use.
    used: u32,
}

impl BitWriter {
    /// A writer that holds the first `len` bits of `words`, whose other bits are zeros.
    pub fn of_words(mut words: Vec<u64>, len: usize) -> Self {
        let last = words.get(len / 64).copied().unwrap_or(0);
        words.truncate(len / 64);
        Self { full: words, last, used: len as u32 % 64 }
    }

    /// The number of bits so far.
    #[inline]
    pub fn position(&self) -> usize {
        64 * self.full.len() + self.used as usize
    }

    /// Appends the low `width` bits of `value`. The width is at most 64.
    #[inline]
    pub fn put(&mut self, value: u64, width: u32) {
        let value = value & low_ones(width);
        self.last |= value << self.used;
        if self.used + width >= 64 {
            self.full.push(self.last);
            self.last = value.unbounded_shr(64 - self.used);
        }
        self.used = (self.used + width) % 64;
    }

    /// Appends `zeros` zeros and a one.
    #[inline]
    pub fn put_unary(&mut self, zeros: usize) {
        (0..zeros / 64).for_each(|_| self.put(0, 64));
        self.put(1 << (zeros % 64), zeros as u32 % 64 + 1);
    }

    /// Appends all bits of `other`, in time linear in its words.
    pub fn append(&mut self, other: &Self) {
        other.full.iter().for_each(|&word| self.put(word, 64));
        self.put(other.last, other.used);
    }

    /// The words, with a spare one at the end.
    pub fn finish(mut self) -> Vec<u64> {
        self.full.extend([self.last, 0]);
        self.full
    }
}

impl FromIterator<bool> for BitWriter {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut writer = Self::default();
        bits.into_iter().for_each(|bit| writer.put(bit.into(), 1));
        writer
    }
}
