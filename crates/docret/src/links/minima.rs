//! The range minima over the links, as they come.
//!
//! Their builder needs a stack of the links that no later one has been smaller than. With few documents, that is nearly all of
//! them. But the links other than 0 differ from each other, so the stack is a set, and is kept as bits.

use tersa_bits::RangeMinimum;
use tersa_bits::internal::RangeMinimumBuilder;

#[derive(Debug, Default)]
pub(super) struct Minima {
    /// The words of the set that are not zero, each with its number.
    stack: Vec<(usize, u64)>,
    builder: RangeMinimumBuilder,
}

impl Minima {
    #[inline(always)]
    pub(super) fn extend(&mut self, links: &[usize]) {
        for &link in links {
            let (number, bit, mut larger) = (link / 64, 1u64 << (link % 64), 0);
            while let Some((_, word)) = self.stack.pop_if(|top| top.0 > number) {
                larger += word.count_ones();
            }
            let word = self.stack.pop_if(|top| top.0 == number).map_or(0, |top| top.1);
            let kept = word & (bit | (bit - 1));
            larger += (word ^ kept).count_ones();
            self.stack.push((number, kept | bit));
            self.builder.push(larger as usize);
        }
    }

    pub(super) fn finish(self) -> RangeMinimum {
        self.builder.finish()
    }
}
