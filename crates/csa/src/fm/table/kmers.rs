//! The rows of all short strings of the most frequent symbols: [`ShortPatterns`] over bytes.

use tersa_store::{Array, Persist, Sections, Source};

use super::plan::{MAX_RADIX, Plan};
use crate::alphabet::{Alphabet, FIRST_SYMBOL};
use crate::fm::any_bwt::AnyBwt;
use crate::fm::search::Search;
use crate::short_patterns::ShortPatterns;

const NO_DIGIT: u8 = u8::MAX;

#[derive(Debug, Clone)]
pub(in crate::fm) struct Kmers {
    /// The digit of each byte.
    digits: Array<u8>,
    patterns: ShortPatterns,
}

impl Kmers {
    pub(super) fn new(alphabet: &Alphabet<u8>, bwt: &dyn AnyBwt, plan: &Plan) -> Self {
        let mut digits = vec![NO_DIGIT; 256];
        for (digit, &code) in (0..).zip(&plan.codes) {
            digits[usize::from(alphabet.symbols()[code - FIRST_SYMBOL])] = digit;
        }
        let prepend = |digit: usize, bounds| bwt.step_once(plan.codes[digit], bounds);
        let patterns = ShortPatterns::new(plan.codes.len(), plan.node_count, bwt.len(), &prepend);
        Self { digits: digits.into(), patterns }
    }

    #[inline(always)]
    pub(super) fn enter<'p>(&self, pattern: &'p [u8]) -> Search<'p> {
        let (node, rest) = self.longest_suffix(pattern);
        Search { bounds: self.patterns.bounds_of(node), rest }
    }

    #[inline(always)]
    pub(super) fn enter_many<'p>(&self, patterns: &[&'p [u8]]) -> Vec<Search<'p>> {
        let mut searches = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let (node, rest) = self.longest_suffix(pattern);
            self.patterns.prefetch(node);
            searches.push(Search { bounds: [node; 2], rest });
        }
        // The nodes have waited in the place of the bounds, while those were fetched.
        for search in &mut searches {
            search.bounds = self.patterns.bounds_of(search.bounds[0]);
        }
        searches
    }

    #[inline(always)]
    fn longest_suffix<'p>(&self, pattern: &'p [u8]) -> (usize, &'p [u8]) {
        let Some(digits) = self.digits.first_chunk::<256>() else { return (0, pattern) };
        self.patterns.longest_suffix(pattern, |byte| digits[usize::from(byte)].into())
    }
}

impl Persist for Kmers {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("shape", &[self.patterns.radix()]);
        sections.array("digits", &self.digits);
        sections.part("bounds", self.patterns.bounds());
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [radix] = source.numbers("shape")?;
        source.require(radix <= MAX_RADIX, "shape")?;
        let digits = source.array_of_len("digits", 256)?;
        Ok(Self { digits, patterns: ShortPatterns::of_bounds(radix, source.part("bounds")?) })
    }
}
