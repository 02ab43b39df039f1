//! A table that takes the first steps of a search at once. Those cost the most, since their ranges are wide.
//!
//! In a genome all short strings are about as likely, and [`Kmers`] has them all. In prose or code a few
//! longer ones make up most of the text, and [`Frequent`] has those. An index gets the one that saves more.

mod frequent;
mod kmers;
mod plan;

use tersa_store::{Sections, Source};

use super::step::{AnyBwt, Search};
use crate::alphabet::Alphabet;
use frequent::Frequent;
use kmers::Kmers;
use plan::Plan;

#[derive(Debug, Clone)]
pub(super) enum Table {
    Kmers(Kmers),
    Frequent(Frequent),
}

impl Table {
    /// The better table of at most so many `bits`.
    pub(super) fn new(alphabet: &Alphabet<u8>, bwt: &dyn AnyBwt, bits: usize) -> Self {
        let plan = Plan::new(bwt, bits);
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
