//! A table that takes the first steps of a search at once. Those are the dearest, since their ranges are wide.
//!
//! In a genome all short strings are about as likely, and [`Kmers`] has them all. In prose or code a few
//! longer ones make up most of the text, and [`Frequent`] has those. An index gets the one that saves more.

mod frequent;
mod kmers;

use tersa_store::{Sections, Source};

use super::layouts::Bwt;
use super::search::Search;
use crate::alphabet::Alphabet;
use frequent::Frequent;
use kmers::Kmers;

#[derive(Debug, Clone)]
pub(super) enum Table {
    Kmers(Kmers),
    Frequent(Frequent),
}

impl Table {
    pub(super) fn new<B: Bwt>(alphabet: &Alphabet<u8>, bwt: &B) -> Self {
        let bits = bwt.count() / B::SYMBOLS_PER_TABLE_BIT;
        let plan = kmers::Plan::new(bwt, bits);
        let rival = (!plan.is_genome).then(|| Frequent::new(alphabet, bwt, bits));
        match rival.filter(|frequent| frequent.saved_steps() > plan.saved_steps) {
            Some(frequent) => Self::Frequent(frequent),
            None => Self::Kmers(Kmers::new(alphabet, bwt, &plan)),
        }
    }

    /// The search for `pattern`, as far as the table takes it.
    #[inline(always)]
    pub(super) fn enter<'p>(&self, pattern: &'p [u8]) -> Search<'p> {
        match self {
            Self::Kmers(table) => table.enter(pattern),
            Self::Frequent(table) => table.enter(pattern),
        }
    }

    /// The same for each pattern, interleaved.
    #[inline(always)]
    pub(super) fn enter_many<'p>(&self, patterns: &[&'p [u8]]) -> Vec<Search<'p>> {
        match self {
            Self::Kmers(table) => table.enter_many(patterns),
            Self::Frequent(table) => table.enter_many(patterns),
        }
    }

    /// Adds its part to an index, under the name of its kind.
    pub(super) fn save_in<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Kmers(table) => sections.part("k-mers", table),
            Self::Frequent(table) => sections.array("frequent-strings", &table.buckets),
        }
    }

    /// The table of an index of `len` rows.
    pub(super) fn load_from(source: &Source, len: usize) -> Result<Self, tersa_store::Error> {
        Ok(match source.has("frequent-strings") {
            true => Self::Frequent(Frequent { buckets: source.array("frequent-strings")?, len }),
            false => Self::Kmers(source.part("k-mers")?),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::fm::Layout;
    use crate::{FmIndex, Options};

    #[test]
    fn frequent_words_are_found_without_a_step() {
        let mut random = fastrand::Rng::with_seed(1);
        let words = ["suffix ", "array ", "compressed ", "wavelet ", "query "];
        let text: String = (0..60_000).map(|_| words[random.usize(..5)]).collect();
        let Layout::Trees(index) = FmIndex::new(text.as_str(), &Options::new()).unwrap().0 else {
            panic!("prose is not flat");
        };
        let left = |start: usize| index.table.enter(&text.as_bytes()[start..][..20]).rest.len();
        assert!(
            (0..1_000).map(left).sum::<usize>() < 12 * 1_000,
            "more than 8 of 20 steps are saved"
        );
    }
}
