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

mod decode;
mod kmers;
mod lookup;
mod search;

use std::ops::Range;

use tersa_bits::internal::WaveletTreeBuilder;
use tersa_bits::{WaveletTree, dispatch};
use tersa_store::{Persist, Sections, Source};

use crate::alphabet::Alphabet;
use crate::engine::{Engine, Lookup, Window};
use crate::input::{self, Input};
use crate::samples::{Samples, SamplesBuilder};
use crate::{Csa, Error, Kind, Options, Rows, Text};
use kmers::Kmers;

/// The index of Ferragina and Manzini ("Opportunistic data structures with applications", 2000),
/// laid out for few cache misses. It is the fastest kind to search.
///
/// A search step or backward step reads one to four cache lines, and a forward step some twenty
/// times as many. A lookup takes fewer backward steps than the [`sample`](Options::sample)
/// distance. The size approaches the text's higher-order entropy, with a floor of about 2.3 bits per
/// symbol, and the default samples add 1.4 bits.
#[derive(Debug, Clone)]
pub struct FmIndex {
    alphabet: Alphabet<u8>,
    bwt: WaveletTree,
    kmers: Kmers,
    samples: Samples,
}

impl FmIndex {
    /// Indexes `text` at the cost of the [`Algorithm`](crate::Algorithm). [`Options::peak`] gives the memory.
    pub fn new(text: impl Into<Text>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), Kind::Fm, options)
    }

    /// The [`Options::sample`] that it was built with. O(1).
    pub fn sample(&self) -> u32 {
        self.samples.distance() as u32
    }

    fn search_all(&self, patterns: &[&[u8]]) -> (Vec<Rows>, Vec<usize>) {
        dispatch!(|kernel| search::many(self, kernel, patterns))
    }
}

impl Csa for FmIndex {
    type Symbol = u8;

    fn build(Input { alphabet, suffixes }: Input<'_, u8>, options: &Options) -> Self {
        let mut samples = SamplesBuilder::new(suffixes.len(), options.sample as usize);
        let mut bwt = WaveletTreeBuilder::new(alphabet.code_count(), suffixes.len());
        suffixes.stream::<u16>(|positions, codes| {
            rayon::join(|| bwt.extend(codes), || samples.extend(positions));
        });
        let (bwt, samples) = (bwt.finish(), samples.finish());
        Self { kmers: Kmers::new(&alphabet, &bwt), alphabet, bwt, samples }
    }

    #[inline]
    fn engine(&self) -> &dyn Engine<u8> {
        self
    }
}

impl Engine<u8> for FmIndex {
    fn row_count(&self) -> usize {
        self.bwt.len()
    }

    fn alphabet(&self) -> &Alphabet<u8> {
        &self.alphabet
    }

    fn first_code(&self, row: usize) -> usize {
        self.bwt.starts().partition_point(|&start| start <= row) - 1
    }

    fn successor(&self, row: usize) -> usize {
        let code = self.first_code(row);
        self.bwt.select(code as u16, row - self.bwt.starts()[code]).unwrap_or(0)
    }

    fn predecessor(&self, row: usize) -> usize {
        dispatch!(|kernel| self.bwt.access(kernel, row)).1
    }

    fn lookup(&self, row: usize) -> Lookup {
        dispatch!(|kernel| lookup::one(self, kernel, row))
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        dispatch!(|kernel| lookup::many(self, kernel, rows));
    }

    fn invert_many(&self, positions: &mut [usize]) {
        dispatch!(|kernel| decode::invert(self, kernel, positions));
    }

    fn rows_within(&self, ranges: &[Range<usize>]) -> Vec<u64> {
        dispatch!(|kernel| decode::rows_within(self, kernel, ranges))
    }

    fn prepend(&self, code: usize, rows: Rows) -> Rows {
        Rows::between(dispatch!(|kernel| search::step(&self.bwt, kernel, code, rows.bounds())))
    }

    fn search(&self, pattern: &[u8]) -> Rows {
        dispatch!(|kernel| search::one(self, kernel, pattern))
    }

    fn search_many(&self, patterns: &[&[u8]]) -> Vec<Rows> {
        self.search_all(patterns).0
    }

    fn absent_suffixes(&self, patterns: &[&[u8]]) -> Vec<Option<usize>> {
        let (found, unread) = self.search_all(patterns);
        found
            .into_iter()
            .zip(unread)
            .map(|(rows, unread)| rows.is_empty().then_some(unread))
            .collect()
    }

    fn prepend_many(&self, steps: &mut [(usize, Rows)]) {
        dispatch!(|kernel| search::steps(&self.bwt, kernel, steps));
    }

    fn cheap_steps(&self) -> usize {
        2
    }

    fn decode(&self, windows: &mut [Window<u8>]) {
        dispatch!(|kernel| decode::fill(self, kernel, windows));
    }
}

impl Persist for FmIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        Kind::Fm.save(sections);
        sections.part("alphabet", &self.alphabet);
        sections.part("bwt", &self.bwt);
        sections.part("k-mers", &self.kmers);
        self.samples.save_in(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Kind::Fm.require(source)?;
        let (alphabet, bwt): (Alphabet<u8>, WaveletTree) =
            (source.part("alphabet")?, source.part("bwt")?);
        source.require(bwt.alphabet_len() == alphabet.code_count(), "alphabet")?;
        let samples = Samples::load_from(source, bwt.len())?;
        Ok(Self { alphabet, bwt, kmers: source.part("k-mers")?, samples })
    }
}
