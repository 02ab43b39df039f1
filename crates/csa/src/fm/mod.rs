//! The FM-index.
//!
//! It stores the symbol before each sorted suffix: the Burrows–Wheeler transform (BWT).
//!
//! ```text
//! row      0  1  2  3  4  5  6
//! BWT      a  n  n  b  #  a  a
//! suffix   #  a  a  a  b  n  n     (first symbols of the suffixes of banana#)
//! ```
//!
//! The k-th `n` of the BWT and the k-th suffix that starts with `n` are one place of the text. So a
//! rank on the BWT steps one position back (LF), from a row or from both ends of a range of rows.
//! Search, locate and extract are all walks of such steps.

mod any_bwt;
mod backward;
mod batch;
mod engine;
mod genome;
mod layouts;
mod ranges;
mod run_length;
mod search;
mod single;
mod table;
mod wide;

use tersa_bits::internal::{BlockTrees, Cells, Flat, FlatBuilder, Lines};
use tersa_store::{Persist, Sections, Source};

use crate::engine::Engine;
use crate::input::{self, Input};
use crate::{Csa, Error, Kind, Options, Text};
use engine::Fm;
pub(crate) use genome::four_common_codes;
pub use run_length::RunLengthIndex;
pub use wide::WideFmIndex;

/// The index of Ferragina and Manzini ("Opportunistic data structures with applications", 2000),
/// laid out for few cache misses. It is the fastest kind to search.
///
/// A search step or backward step reads one to four cache lines, and in a genome one. A forward step reads
/// some twenty times as many. A lookup takes fewer backward steps than the [`sample`](Options::sample)
/// distance. The size approaches the text's higher-order entropy, with a floor of about 2.3 bits per
/// symbol, and the default samples add 1.4 bits.
///
/// ```
/// use tersa_csa::{Csa, FmIndex, Options, Position, Text};
///
/// let chromosomes: Text = ["GATTACA", "TACGATT"].into_iter().collect();
/// let index = FmIndex::new(chromosomes, &Options::new().sample(8))?;
/// assert_eq!(index.count_many(&["GATT", "ACAT"]), [2, 0]);
/// assert_eq!(index.locate(b"ACG").next(), Some(Position(9)));
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FmIndex(Layout);

#[derive(Debug, Clone)]
#[allow(clippy::large_enum_variant, reason = "each is a few hundred bytes of handles")]
enum Layout {
    Trees(Fm<BlockTrees<Lines>>),
    Flat(Fm<Flat>),
}

impl FmIndex {
    /// Indexes `text` at the cost of the [`Algorithm`](crate::Algorithm). [`Options::peak`] gives the memory.
    pub fn new(text: impl Into<Text>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The [`Options::sample`] that it was built with. O(1).
    pub fn sample(&self) -> u32 {
        match &self.0 {
            Layout::Trees(index) => index.sample(),
            Layout::Flat(index) => index.sample(),
        }
    }
}

impl Csa for FmIndex {
    type Symbol = u8;

    fn kind_for(_: &Options) -> Kind {
        Kind::Fm
    }

    fn build(input: Input<'_, u8>, options: &Options) -> Self {
        let (codes, len) = (input.alphabet.code_count(), input.suffixes.len());
        Self(match four_common_codes(len, codes, &|range| input.suffixes.codes_in(range)) {
            Some(common) => {
                let builder = FlatBuilder::new(codes, len, common);
                Layout::Flat(Fm::build(
                    input,
                    options,
                    builder,
                    FlatBuilder::extend,
                    FlatBuilder::finish,
                ))
            }
            None => Layout::Trees(Fm::with_trees(input, options)),
        })
    }

    #[inline(never)]
    fn engine(&self) -> &dyn Engine<u8> {
        match &self.0 {
            Layout::Trees(index) => index,
            Layout::Flat(index) => index,
        }
    }
}

impl Persist for FmIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match &self.0 {
            Layout::Trees(index) => index.save(sections),
            Layout::Flat(index) => index.save(sections),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self(match source.has("bwt/common") {
            true => Layout::Flat(Fm::load(source)?),
            false => Layout::Trees(Fm::load(source)?),
        }))
    }
}

/// An [`FmIndex`] that is laid out for size: near the text's higher-order entropy, with no floor.
///
/// Its wavelet trees are cut into cells of 512 digits, each stored in the shortest of several codes. So a
/// repetitive collection shrinks to little more than its samples, which add one bit per symbol by default.
/// Every query takes the same steps as in an `FmIndex`, and a step two to three times as long.
///
/// ```
/// use tersa_csa::{Csa, Options, SmallFmIndex};
///
/// let text = "to be or not to be ".repeat(20_000);
/// let index = SmallFmIndex::new(text.as_str(), &Options::new().sample(256))?;
/// assert_eq!(index.count(b"not"), 20_000);
/// assert!(index.parts().iter().map(|part| part.size_in_bytes()).sum::<u64>() < text.len() as u64 / 20);
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SmallFmIndex(Fm<BlockTrees<Cells>>);

impl SmallFmIndex {
    /// Indexes `text` at the cost of the [`Algorithm`](crate::Algorithm). [`Options::peak`] gives the memory.
    pub fn new(text: impl Into<Text>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The [`Options::sample`] that it was built with. O(1).
    pub fn sample(&self) -> u32 {
        self.0.sample()
    }
}

impl Csa for SmallFmIndex {
    type Symbol = u8;

    fn kind_for(_: &Options) -> Kind {
        Kind::FmSmall
    }

    fn build(input: Input<'_, u8>, options: &Options) -> Self {
        Self(Fm::with_trees(input, options))
    }

    #[inline(never)]
    fn engine(&self) -> &dyn Engine<u8> {
        &self.0
    }
}

impl Persist for SmallFmIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.0.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Fm::load(source).map(Self)
    }
}

#[test]
fn frequent_words_are_found_without_a_step() {
    use table::FirstSteps;

    let mut random = fastrand::Rng::with_seed(1);
    let words = ["suffix ", "array ", "compressed ", "wavelet ", "query "];
    let text: String = (0..60_000).map(|_| words[random.usize(..5)]).collect();
    let Layout::Trees(index) = FmIndex::new(text.as_str(), &Options::new()).unwrap().0 else {
        panic!("prose is not flat");
    };
    let left = |start: usize| {
        FirstSteps::<BlockTrees<Lines>>::enter(&index.table, &text.as_bytes()[start..][..20])
            .rest
            .len()
    };
    assert!((0..1_000).map(left).sum::<usize>() < 12 * 1_000, "more than 8 of 20 steps are saved");
}
