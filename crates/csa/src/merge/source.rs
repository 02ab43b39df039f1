//! Where the parts of a text come from.

use std::borrow::Cow;
use std::ops::Range;

use tersa_bits::memory::release;

use super::{Codes, Part};

/// A text of bytes that is taken from its end, a part at a time.
pub(crate) trait Source: Send {
    /// The number of symbols and separators.
    fn len(&self) -> usize;

    /// The memory that it holds.
    fn size_in_bytes(&self) -> u64;

    /// The codes in `range`, none of which has been taken.
    fn codes_in(&self, range: Range<usize>, codes: &Codes) -> Vec<u16>;

    /// Takes a part of at most `most` positions before `end`. One of fewer than `least` is not worth a pass over the rest. The text goes
    /// on from `end` with the codes `following`.
    fn take(
        &mut self,
        end: usize,
        least_and_most: [usize; 2],
        codes: &Codes,
        following: &[u16],
    ) -> Part;
}

/// A text in memory. If it is owned, it is freed as it is taken.
pub(crate) struct TextSource<'a> {
    pub(crate) symbols: Cow<'a, [u8]>,
    pub(crate) separators: &'a [usize],
}

impl TextSource<'_> {
    /// The offsets of the separators in `range`.
    fn separators_in(&self, range: &Range<usize>) -> Vec<usize> {
        let [first, last] = [range.start, range.end]
            .map(|bound| self.separators.partition_point(|&position| position < bound));
        self.separators[first..last].iter().map(|position| position - range.start).collect()
    }
}

impl Source for TextSource<'_> {
    fn len(&self) -> usize {
        self.symbols.len()
    }

    fn size_in_bytes(&self) -> u64 {
        self.symbols.len() as u64
    }

    fn codes_in(&self, range: Range<usize>, codes: &Codes) -> Vec<u16> {
        codes.of_text(&self.symbols[range.clone()], &self.separators_in(&range))
    }

    fn take(
        &mut self,
        end: usize,
        [_, most]: [usize; 2],
        codes: &Codes,
        following: &[u16],
    ) -> Part {
        let range = end.saturating_sub(most)..end;
        let (symbols, separators) = (&self.symbols[range.clone()], self.separators_in(&range));
        let part = Part::new(range.start, symbols, &separators, codes, following);
        if let Cow::Owned(symbols) = &mut self.symbols {
            release(&mut symbols[range.start..]);
            symbols.truncate(range.start);
            // A limit on addresses counts what is released, too.
            symbols.shrink_to_fit();
        }
        part
    }
}
