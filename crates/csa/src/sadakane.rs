//! Sadakane's index: [Ψ](crate::psi), and [samples](crate::samples) to walk to.

use tersa_bits::internal::Kernel;
use tersa_bits::{dispatch, parallel};
use tersa_sa_construct::Symbol;
use tersa_store::{Persist, Sections, Source};

use crate::alphabet::Alphabet;
use crate::engine::{Engine, Lookup};
use crate::input::{self, Input, Suffixes};
use crate::psi::{Coding, Forward, Positioner, Psi, PsiBuilder, PsiEngine};
use crate::samples::{Arrival, Destinations, Samples, SamplesBuilder};
use crate::{Csa, Error, Kind, Options, Text, walk};

/// The compressed suffix array of Sadakane ("New text indexing functionalities of the compressed
/// suffix arrays", 2003): Ψ in compressed blocks, as a self-index.
///
/// No cost grows with the alphabet, so it is the kind for `u16` and `u32` symbols, such as tokens. A
/// forward step waits for memory twice and scans part of a block. A search step adds a binary search
/// of one symbol's blocks. A lookup takes fewer forward steps than the [`sample`](Options::sample)
/// distance, and a backward step costs three lookups. The size follows the text's higher-order
/// entropy, and the default samples add 1.4 bits per symbol.
///
/// ```
/// use tersa_csa::{Csa, Options, Sadakane};
///
/// let tokens: Vec<u32> = vec![900_000, 7, 900_000, 7, 12];
/// let index = Sadakane::new(tokens, &Options::new())?;
/// assert_eq!(index.count(&[900_000, 7]), 2);
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sadakane<S: Symbol = u8>(PsiEngine<S, Core>);

#[derive(Debug, Clone)]
struct Core {
    psi: Psi,
    samples: Samples,
}

impl<S: Symbol> Sadakane<S> {
    /// Indexes `text` at the cost of the [`Algorithm`](crate::Algorithm). [`Options::peak`] gives the memory.
    pub fn new(text: impl Into<Text<S>>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The [`Options::sample`] that it was built with. O(1).
    pub fn sample(&self) -> u32 {
        self.0.core.samples.distance() as u32
    }
}

impl Core {
    fn new(suffixes: Suffixes<'_>, code_count: usize, distance: usize) -> Self {
        let mut psi = PsiBuilder::new(suffixes, code_count);
        let mut samples = SamplesBuilder::new(suffixes.len(), distance);
        suffixes.stream_samples(distance, &mut |codes, picked| {
            parallel::join(|| psi.extend(codes), || samples.extend(picked));
        });
        Self { psi: psi.finish(Coding::Smallest), samples: samples.finish() }
    }

    /// The position `steps` before a sampled one. On the ring, the last position is before the first.
    #[inline(always)]
    fn before(&self, sampled: usize, steps: usize) -> usize {
        sampled.checked_sub(steps).unwrap_or(self.psi.len().wrapping_sub(steps))
    }

    #[inline(always)]
    fn walk_to_sample(&self, kernel: impl Kernel, mut row: usize) -> Arrival {
        let mut steps = 0;
        loop {
            // Few rows are marked, so the two reads of the step overlap the two of the marks.
            self.samples.marks.prefetch_first(row);
            self.psi.prefetch_bits(row);
            self.samples.marks.prefetch_first(self.psi.prefetch_next_header(row));
            if let Some(arrival) = self.samples.arrival(kernel, row, steps) {
                return arrival;
            }
            (row, steps) = (self.psi.successor(kernel, row), steps + 1);
        }
    }
}

impl Positioner for Core {
    #[inline(always)]
    fn stepper(&self) -> Forward<'_> {
        Forward {
            psi: &self.psi,
            rows: &self.samples.inverse,
            distance: self.samples.inverse_distance(),
        }
    }

    fn samples(&self) -> Option<&Samples> {
        Some(&self.samples)
    }

    fn lookup(&self, row: usize) -> Lookup {
        let arrival = dispatch!(|kernel| self.walk_to_sample(kernel, row));
        let steps = arrival.steps;
        Lookup { position: self.before(self.samples.position(arrival), steps), steps }
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        let arrivals =
            dispatch!(|kernel| walk::arrivals(self.stepper(), kernel, &self.samples, rows));
        for (row, (sampled, steps)) in rows.iter_mut().zip(self.samples.positions(&arrivals)) {
            *row = self.before(sampled, steps);
        }
    }
}

impl<S: Symbol> Csa for Sadakane<S> {
    type Symbol = S;

    fn kind_for(_: &Options) -> Kind {
        Kind::Sadakane
    }

    fn build(Input { alphabet, suffixes }: Input<'_, S>, options: &Options) -> Self {
        let core = Core::new(suffixes, alphabet.code_count(), options.sample as usize);
        Self(PsiEngine { alphabet, core })
    }

    #[inline]
    fn engine(&self) -> &dyn Engine<S> {
        &self.0
    }
}

impl<S: Symbol> Persist for Sadakane<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        Kind::Sadakane.save(sections);
        sections.part("alphabet", &self.0.alphabet);
        sections.part("psi", &self.0.core.psi);
        self.0.core.samples.save_in(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Kind::Sadakane.require(source)?;
        let (alphabet, psi): (Alphabet<S>, Psi) = (source.part("alphabet")?, source.part("psi")?);
        source.require(psi.code_count() == alphabet.code_count(), "alphabet")?;
        let samples = Samples::load_from(source, psi.len())?;
        Ok(Self(PsiEngine { alphabet, core: Core { psi, samples } }))
    }
}
