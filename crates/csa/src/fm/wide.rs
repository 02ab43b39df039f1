//! The FM-index over a large alphabet.

use tersa_bits::internal::{WideTree, WideTreeBuilder};
use tersa_store::{Feature, Persist, Sections, Source};

use super::any_bwt::AnyBwt;
use super::engine::Fm;
use super::search::Search;
use super::table::FirstSteps;
use crate::alphabet::Alphabet;
use crate::engine::Engine;
use crate::input::{self, Input};
use crate::{Csa, Error, Kind, Options, Symbol, Text};

/// An [`FmIndex`](crate::FmIndex) over tokens or words: up to 2^31 different symbols, each a `u16` or a `u32`.
///
/// Its BWT is one wavelet tree in the shape of the symbols' Huffman code. A step reads a cache line for every two
/// bits of its symbol's code, and the [extensions](Csa::extensions_many) of a range cost at most a step each. The size is about
/// 1.15 H₀ bits per symbol, 1.4 more for the default samples, and 36 bytes for each different symbol.
///
/// ```
/// use tersa_csa::{Csa, Extensions, Options, WideFmIndex};
///
/// let index = WideFmIndex::new(&[464_u32, 200_019, 318, 464, 200_019, 373], &Options::new())?;
/// assert_eq!(index.count(&[464, 200_019]), 2);
///
/// let mut before = Extensions::new();
/// index.extensions_many(&[index.search(&[464])], &mut before);
/// assert_eq!(before[0].symbol(), 318);
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct WideFmIndex<S: Symbol = u32>(Fm<WideTree, FirstRows<S>>);

impl<S: Symbol> WideFmIndex<S> {
    /// Indexes `text` at the cost of the [`Algorithm`](crate::Algorithm). The peak is about 9 bytes per symbol, and 15 with over 65,535 different ones.
    pub fn new(text: impl Into<Text<S>>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The [`Options::sample`] that it was built with. O(1).
    pub fn sample(&self) -> u32 {
        self.0.sample()
    }
}

impl<S: Symbol> Csa for WideFmIndex<S> {
    type Symbol = S;

    fn kind_for(_: &Options) -> Kind {
        Kind::Fm
    }

    fn build(input: Input<'_, S>, options: &Options) -> Self {
        let builder = WideTreeBuilder::new(&input.suffixes.counts(input.alphabet.code_count()));
        Self(Fm::build(input, options, builder, WideTreeBuilder::extend, WideTreeBuilder::finish))
    }

    #[inline(never)]
    fn engine(&self) -> &dyn Engine<S> {
        &self.0
    }
}

impl<S: Symbol> Persist for WideFmIndex<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::WideFmIndex);
        self.0.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        if source.has("kind") && !source.has("bwt/codes") {
            return Err(source.wrong_structure("it is no FM-index over a large alphabet"));
        }
        Fm::load(source).map(Self)
    }
}

/// The first step of a search needs no walk, since the rows of each symbol are known.
#[derive(Debug, Clone)]
struct FirstRows<S: Symbol> {
    alphabet: Alphabet<S>,
    bwt: WideTree,
}

impl<S: Symbol> FirstSteps<WideTree> for FirstRows<S> {
    type Symbol = S;

    fn new(alphabet: &Alphabet<S>, bwt: &WideTree) -> Self {
        Self { alphabet: alphabet.clone(), bwt: bwt.clone() }
    }

    #[inline(always)]
    fn enter<'p>(&self, pattern: &'p [S]) -> Search<'p, S> {
        let (starts, len) = (self.bwt.first_rows(), self.bwt.len());
        let Some((&last, rest)) = pattern.split_last() else {
            return Search { bounds: [0, len], rest: pattern };
        };
        let bounds =
            self.alphabet.code(last).map_or([0; 2], |code| [starts[code], starts[code + 1]]);
        Search { bounds: bounds.map(|row| row.min(len)), rest }
    }

    #[inline(always)]
    fn enter_many<'p>(&self, patterns: &[&'p [S]]) -> Vec<Search<'p, S>> {
        patterns.iter().map(|pattern| self.enter(pattern)).collect()
    }

    fn save_in<'a>(&'a self, _: &mut Sections<'a>) {}

    fn load_from(
        _: &Source,
        alphabet: &Alphabet<S>,
        bwt: &WideTree,
    ) -> Result<Self, tersa_store::Error> {
        Ok(Self::new(alphabet, bwt))
    }
}
