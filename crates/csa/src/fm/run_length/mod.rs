//! The FM-index of a repetitive text, in space that follows the runs of its BWT.
//!
//! In a collection of near copies, equal contexts are preceded by equal symbols, and so the BWT has few runs. It is stored as
//! [`Runs`]. Evenly spaced samples would outweigh that many times, so the [samples] are kept only near the edges of runs.

mod build;
mod chains;
mod lookup;
mod near_marks;
mod samples;

use tersa_bits::internal::{Runs, RunsBuilder, Scan, Walks};
use tersa_store::{Feature, Persist, Sections, Source};

use super::engine::Fm;
use super::layouts::Bwt;
use crate::engine::Engine;
use crate::input::{self, Input, Suffixes};
use crate::{Csa, Error, Kind, Options, Text};
use samples::RunSamples;

/// The walk that picks the samples starts anew after about so many positions.
const WALK_LEN: usize = 1 << 14;

/// An [`FmIndex`](crate::FmIndex) for collections of near copies, whose size follows the r runs of the BWT and not the n symbols: 6 to 9
/// bytes for each run. It pays where n / r is above about 30.
///
/// It is the r-index of Gagie, Navarro and Prezza ("Fully functional suffix trees and optimal text searching in BWT-runs bounded space", 2020),
/// with fewer samples as in the sr-index of Cobas, Gagie and Navarro (2021). A search step or backward step reads some six cache lines. Let s be the
/// [`sample`](Options::sample) distance, and d = s · n / 2r, but at most 65,536 and at least 2s.
///
/// | Query | Cost |
/// |---|---|
/// | A lookup, or an inverse lookup | Fewer than d backward steps |
/// | The position of the row after one whose position is known | One search in a sparse set, or else fewer than 2s backward steps |
///
/// So locating a pattern costs at most one lookup, and little more for each further occurrence. As a rule it costs far less, since that
/// lookup's walk may end a few rows after a sample.
///
/// ```
/// use tersa_csa::{Csa, Options, RunLengthIndex, Text};
///
/// let versions: Text = (0..1_000).map(|number| format!("{} in draft {number}", "to be or not to be, ".repeat(50))).collect();
/// let index = RunLengthIndex::new(versions, &Options::new())?;
/// assert!(index.len() / index.run_count() > 200);
/// assert_eq!(index.locate(b"draft 99").count(), 11);
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RunLengthIndex(Fm<Runs>);

impl RunLengthIndex {
    /// Indexes `text` at the cost of the [`Algorithm`](crate::Algorithm), and a backward step for each symbol. [`Options::peak`] gives the memory.
    pub fn new(text: impl Into<Text>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The [`Options::sample`] that it was built with. O(1).
    pub fn sample(&self) -> u32 {
        self.0.sample()
    }

    /// The number of runs in its BWT, in which the last separator differs from the others. O(1).
    pub fn run_count(&self) -> u64 {
        self.0.bwt.run_count() as u64
    }
}

impl Bwt for Runs {
    const KIND: Kind = Kind::RunLength;
    type Code = u16;
    type Samples = RunSamples;

    fn table_bits(&self) -> usize {
        (4 * self.run_count()).min(self.count() / 32)
    }

    fn read_codes(&self, start: usize, codes: &mut [u16]) -> bool {
        self.read(start, codes);
        true
    }

    fn known_run_count(&self) -> Option<usize> {
        Some(self.run_count())
    }
}

impl Csa for RunLengthIndex {
    type Symbol = u8;

    fn kind_for(_: &Options) -> Kind {
        Kind::RunLength
    }

    fn build(Input { alphabet, suffixes }: Input<'_, u8>, options: &Options) -> Self {
        let distance = options.sample as usize;
        let walk_len = WALK_LEN.next_multiple_of(distance);
        let merged = match suffixes {
            Suffixes::ToMerge(merger) => merger.runs(walk_len),
            _ => None,
        };
        let (bwt, starts) = merged.unwrap_or_else(|| {
            let (mut runs, mut starts) = (RunsBuilder::new(alphabet.code_count()), Vec::new());
            suffixes.stream_samples(walk_len, &mut |codes, samples| {
                runs.extend(codes);
                starts.extend(samples);
            });
            (runs.finish(), starts)
        });
        let samples = build::samples(&bwt, distance, walk_len, &starts);
        Self(Fm::of_parts(alphabet, bwt, samples))
    }

    #[inline(never)]
    fn engine(&self) -> &dyn Engine<u8> {
        &self.0
    }
}

impl Persist for RunLengthIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::RunLengthIndex);
        self.0.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Fm::load(source).map(Self)
    }
}

#[cfg(test)]
mod tests;
