//! One type for all kinds.

use tersa_sa_construct::Symbol;
use tersa_store::{Persist, Sections, Source};

use crate::engine::Engine;
use crate::input::{self, Input};
use crate::{
    Csa, Error, FmIndex, GrossiVitter, Kind, Level, Options, Plain, RunLengthIndex, Sadakane,
    SmallFmIndex, Text, WideFmIndex,
};

/// A suffix array over bytes whose kind is chosen at run time, or by the file that it is read from.
///
/// ```
/// use tersa_csa::{AnyCsa, Csa, Options};
///
/// let index = AnyCsa::new("banana", &Options::new().kind("sadakane".parse()?))?;
/// assert_eq!((index.kind().name(), index.count(b"na")), ("sadakane", 2));
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "each is a few hundred bytes of handles")]
pub enum AnyCsa {
    /// Of [`Kind::Fm`].
    Fm(FmIndex),
    /// Of [`Kind::FmSmall`].
    FmSmall(SmallFmIndex),
    /// Of [`Kind::GrossiVitter`].
    GrossiVitter(GrossiVitter),
    /// Of [`Kind::Sadakane`].
    Sadakane(Sadakane),
    /// Of [`Kind::Plain`].
    Plain(Plain),
    /// Of [`Kind::RunLength`].
    RunLength(RunLengthIndex),
}

impl AnyCsa {
    /// Indexes `text` as the [`Options::kind`], at the cost that the type of that kind gives.
    pub fn new(text: impl Into<Text>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The kind. O(1).
    pub fn kind(&self) -> Kind {
        match self {
            Self::Fm(_) => Kind::Fm,
            Self::FmSmall(_) => Kind::FmSmall,
            Self::GrossiVitter(_) => Kind::GrossiVitter,
            Self::Sadakane(_) => Kind::Sadakane,
            Self::Plain(_) => Kind::Plain,
            Self::RunLength(_) => Kind::RunLength,
        }
    }

    /// The [`Options::sample`] that it was built with, if its kind has samples. O(1).
    pub fn sample(&self) -> Option<u32> {
        match self {
            Self::Fm(index) => Some(index.sample()),
            Self::FmSmall(index) => Some(index.sample()),
            Self::Sadakane(index) => Some(index.sample()),
            Self::RunLength(index) => Some(index.sample()),
            Self::GrossiVitter(_) | Self::Plain(_) => None,
        }
    }

    /// The [`Options::epsilon`] that it was built with, if its kind has levels. O(1).
    pub fn epsilon(&self) -> Option<f64> {
        if let Self::GrossiVitter(index) = self { Some(index.epsilon()) } else { None }
    }

    /// Its stored levels, if its kind has any. O(1) per array.
    pub fn levels(&self) -> Vec<Level> {
        if let Self::GrossiVitter(index) = self { index.levels() } else { Vec::new() }
    }
}

impl Csa for AnyCsa {
    type Symbol = u8;

    fn build(input: Input<'_, u8>, options: &Options) -> Self {
        match options.kind {
            Kind::Fm => Self::Fm(Csa::build(input, options)),
            Kind::FmSmall => Self::FmSmall(Csa::build(input, options)),
            Kind::GrossiVitter => Self::GrossiVitter(Csa::build(input, options)),
            Kind::Sadakane => Self::Sadakane(Csa::build(input, options)),
            Kind::Plain => Self::Plain(Csa::build(input, options)),
            Kind::RunLength => Self::RunLength(Csa::build(input, options)),
        }
    }

    #[inline(never)]
    fn engine(&self) -> &dyn Engine<u8> {
        match self {
            Self::Fm(index) => index.engine(),
            Self::FmSmall(index) => index.engine(),
            Self::GrossiVitter(index) => index.engine(),
            Self::Sadakane(index) => index.engine(),
            Self::Plain(index) => index.engine(),
            Self::RunLength(index) => index.engine(),
        }
    }
}

impl Persist for AnyCsa {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Fm(index) => index.save(sections),
            Self::FmSmall(index) => index.save(sections),
            Self::GrossiVitter(index) => index.save(sections),
            Self::Sadakane(index) => index.save(sections),
            Self::Plain(index) => index.save(sections),
            Self::RunLength(index) => index.save(sections),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        match Kind::load(source)? {
            Kind::Fm => FmIndex::load(source).map(Self::Fm),
            Kind::FmSmall => SmallFmIndex::load(source).map(Self::FmSmall),
            Kind::GrossiVitter => GrossiVitter::load(source).map(Self::GrossiVitter),
            Kind::Sadakane => Sadakane::load(source).map(Self::Sadakane),
            Kind::Plain => Plain::load(source).map(Self::Plain),
            Kind::RunLength => RunLengthIndex::load(source).map(Self::RunLength),
        }
    }
}

macro_rules! equal_if_saved_alike {
    ($($kind:ident $(<$symbol:ident>)?),*) => {$(
        /// Equal texts and equal options give equal indexes. It compares all arrays, in linear time.
        impl $(<$symbol: Symbol>)? PartialEq for $kind $(<$symbol>)? {
            fn eq(&self, other: &Self) -> bool {
                Sections::of(self) == Sections::of(other)
            }
        }

        impl $(<$symbol: Symbol>)? Eq for $kind $(<$symbol>)? {}
    )*};
}
equal_if_saved_alike!(
    AnyCsa,
    FmIndex,
    SmallFmIndex,
    RunLengthIndex,
    WideFmIndex<S>,
    GrossiVitter<S>,
    Sadakane<S>,
    Plain<S>
);
