//! Where the smallest value of any range is, without the values.
//!
//! The values go onto a stack from left to right, and each first pops the larger ones. A zero records
//! a pop and a one a push. The *depth* of a value is the number of values under it.
//!
//! ```text
//! values   5   7   3     4   2
//! bits     1   1   001   1   001
//! depth    0   1   0     1   0
//! ```
//!
//! The first minimum of a range pops all before it in the range, and stays under all after it. So it
//! is the last value of least depth, and depth is the excess of ones over zeros.

use std::ops::Range;

use tersa_store::{Persist, Sections, Source};

use crate::bit_stream::BitWriter;
use crate::dispatch;
use crate::excess::Excess;

/// The position of the minimum in any range of n values, in O(1) time and at most 2.2 n bits. The
/// values are not kept.
///
/// It is the structure of Fischer and Heun ("Space-efficient preprocessing schemes for range minimum
/// queries", 2011), in the simpler form of Ferrada and Navarro (2017).
///
/// ```
/// let minima = tersa_bits::RangeMinimum::new([5, 7, 3, 4, 3]);
/// assert_eq!(minima.position(0..2), Some(0));
/// assert_eq!(minima.position(1..5), Some(2));
/// ```
#[derive(Debug, Clone)]
pub struct RangeMinimum {
    len: usize,
    stack: Excess,
}

impl RangeMinimum {
    /// Reads `values` once, in linear time. Meanwhile it keeps a stack of those that no later
    /// value has been smaller than.
    pub fn new<T: Ord>(values: impl IntoIterator<Item = T>) -> Self {
        let (mut stack, mut builder) = (Vec::new(), RangeMinimumBuilder::default());
        for value in values {
            let larger = stack.iter().rev().take_while(|&top| *top > value).count();
            stack.truncate(stack.len() - larger);
            stack.push(value);
            builder.push(larger);
        }
        builder.finish()
    }

    /// The number of values. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no values. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The first position of the minimum in `range`, unless that is empty or ends past the values.
    /// Two selects, and a scan of at most three cache lines.
    pub fn position(&self, range: Range<usize>) -> Option<usize> {
        if range.is_empty() || range.end > self.len {
            return None;
        }
        let bits = &self.stack.bits;
        let found = dispatch!(|kernel| {
            // The two selects wait for memory together.
            let (first_line, first_rank) = bits.find_line(true, range.start);
            let (last_line, last_rank) = bits.find_line(true, range.end - 1);
            self.stack.prefetch_line(first_line);
            self.stack.prefetch_line(last_line);
            let first = bits.select_in_line(kernel, true, first_line, first_rank);
            let last = bits.select_in_line(kernel, true, last_line, last_rank);
            let low = self.stack.last_minimum(first..last.max(first) + 1);
            // A position plus its excess is twice the ones before it, and each one is a value.
            low.at.wrapping_add_signed(low.excess as isize) / 2
        });
        // Damaged bits must not lead a recursion out of its range.
        Some(found.clamp(range.start, range.end - 1))
    }
}

/// Builds a [`RangeMinimum`] for a caller that keeps the stack itself.
#[derive(Debug, Default)]
pub struct RangeMinimumBuilder {
    len: usize,
    bits: BitWriter,
}

impl RangeMinimumBuilder {
    /// Records a value that has popped so many `larger` ones.
    #[inline]
    pub fn push(&mut self, larger: usize) {
        self.bits.put_unary(larger);
        self.len += 1;
    }

    /// Completes the structure, in linear time.
    pub fn finish(self) -> RangeMinimum {
        RangeMinimum { len: self.len, stack: Excess::new(self.bits) }
    }
}

impl<T: Ord> FromIterator<T> for RangeMinimum {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::new(values)
    }
}

/// Two are equal if they give the same answer for every range. It takes time linear in their size.
impl PartialEq for RangeMinimum {
    fn eq(&self, other: &Self) -> bool {
        Sections::of(self) == Sections::of(other)
    }
}

impl Eq for RangeMinimum {}

impl Persist for RangeMinimum {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.len]);
        self.stack.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let ([len], stack) = (source.numbers("shape")?, Excess::load(source)?);
        source.require(len <= stack.bits.bit_count(), "shape")?;
        Ok(Self { len, stack })
    }
}
