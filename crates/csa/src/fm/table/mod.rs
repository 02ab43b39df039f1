//! A table that takes the first steps of a search at once. Those cost the most, since their ranges are wide.
//!
//! In a genome all short strings are about as likely, and [`Kmers`] has them all. In prose or code a few
//! longer ones make up most of the text, and [`Frequent`] has those. An index gets the one that saves more.

mod frequent;
mod kmers;
mod plan;

use std::fmt::Debug;

use tersa_store::{Sections, Source};

use super::layouts::Bwt;
use super::search::Search;
use crate::Symbol;
use crate::alphabet::Alphabet;
use frequent::Frequent;
use kmers::Kmers;
use plan::Plan;

#[derive(Debug, Clone)]
pub(super) enum Table {
    Kmers(Kmers),
    Frequent(Frequent),
}

/// A way to take the first steps of a search at once, beside a BWT in the layout `B`.
pub(super) trait FirstSteps<B>: Clone + Debug + Send + Sync {
    type Symbol: Symbol;

    /// The table for the text of `bwt`.
    fn new(alphabet: &Alphabet<Self::Symbol>, bwt: &B) -> Self;

    /// The search for `pattern`, as far as the table takes it.
    fn enter<'p>(&self, pattern: &'p [Self::Symbol]) -> Search<'p, Self::Symbol>;

    /// The same for each pattern, interleaved.
    fn enter_many<'p>(&self, patterns: &[&'p [Self::Symbol]]) -> Vec<Search<'p, Self::Symbol>>;

    /// Adds its part to an index, under the name of its kind.
    fn save_in<'a>(&'a self, sections: &mut Sections<'a>);

    /// The table that was saved beside this `alphabet` and this `bwt`.
    fn load_from(
        source: &Source,
        alphabet: &Alphabet<Self::Symbol>,
        bwt: &B,
    ) -> Result<Self, tersa_store::Error>;
}

impl<B: Bwt> FirstSteps<B> for Table {
    type Symbol = u8;

    fn new(alphabet: &Alphabet<u8>, bwt: &B) -> Self {
        let bits = bwt.table_bits();
        let plan = Plan::new(bwt, bits);
        let rival = (!plan.is_genome).then(|| Frequent::new(alphabet, bwt, bits));
        match rival.filter(|frequent| frequent.saved_steps() > plan.saved_steps) {
            Some(frequent) => Self::Frequent(frequent),
            None => Self::Kmers(Kmers::new(alphabet, bwt, &plan)),
        }
    }

    #[inline(always)]
    fn enter<'p>(&self, pattern: &'p [u8]) -> Search<'p> {
        match self {
            Self::Kmers(table) => table.enter(pattern),
            Self::Frequent(table) => table.enter(pattern),
        }
    }

    #[inline(always)]
    fn enter_many<'p>(&self, patterns: &[&'p [u8]]) -> Vec<Search<'p>> {
        match self {
            Self::Kmers(table) => table.enter_many(patterns),
            Self::Frequent(table) => table.enter_many(patterns),
        }
    }

    fn save_in<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Kmers(table) => sections.part("k-mers", table),
            Self::Frequent(table) => sections.array("frequent-strings", &table.buckets),
        }
    }

    fn load_from(source: &Source, _: &Alphabet<u8>, bwt: &B) -> Result<Self, tersa_store::Error> {
        let len = bwt.count();
        Ok(match source.has("frequent-strings") {
            true => Self::Frequent(Frequent { buckets: source.array("frequent-strings")?, len }),
            false => Self::Kmers(source.part("k-mers")?),
        })
    }
}
