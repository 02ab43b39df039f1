//! One type for all kinds.

use tersa_store::{Persist, Sections, Source};

use crate::engine::Engine;
use crate::{Csa, Error, FmIndex, Kind, Options, Text};

/// A suffix array over bytes whose kind is chosen at run time, or by the file that it is read from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum AnyCsa {
    /// Of [`Kind::Fm`].
    Fm(FmIndex),
}

impl AnyCsa {
    /// Indexes `text`, at the cost that the type of that kind gives.
    pub fn new(kind: Kind, text: impl Into<Text>, options: &Options) -> Result<Self, Error> {
        Ok(match kind {
            Kind::Fm => Self::Fm(FmIndex::new(text, options)?),
        })
    }

    /// The kind. O(1).
    pub fn kind(&self) -> Kind {
        match self {
            Self::Fm(_) => Kind::Fm,
        }
    }

    /// The [`Options::sample`] that it was built with, if its kind has samples. O(1).
    pub fn sample(&self) -> Option<u32> {
        match self {
            Self::Fm(index) => Some(index.sample()),
        }
    }
}

impl Csa for AnyCsa {
    type Symbol = u8;

    #[inline]
    fn engine(&self) -> &dyn Engine<u8> {
        match self {
            Self::Fm(index) => index,
        }
    }
}

impl Persist for AnyCsa {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match self {
            Self::Fm(index) => index.save(sections),
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        match Kind::load(source)? {
            Kind::Fm => FmIndex::load(source).map(Self::Fm),
        }
    }
}

/// Every kind saves its name, so that it can be loaded as an [`AnyCsa`] and as no other kind.
impl Kind {
    pub(crate) fn save(self, sections: &mut Sections<'_>) {
        sections.array("kind", self.name().as_bytes());
    }

    pub(crate) fn require(self, source: &Source) -> Result<(), tersa_store::Error> {
        source.require(Self::load(source)? == self, "kind")
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let name = source.array::<u8>("kind")?.escape_ascii().to_string();
        name.parse().map_err(|_| source.too_new(format!("an index of the kind `{name}`")))
    }
}
