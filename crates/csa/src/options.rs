//! The choices that change an index's size and speed.

use std::fmt;
use std::str::FromStr;

use tersa_sa_construct::{Algorithm, Sorter};
use tersa_store::{Sections, Source};

use crate::Error;

pub(crate) const MAX_SAMPLE: u32 = 1 << 16;

/// A kind of suffix array. It displays and parses as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// [`FmIndex`](crate::FmIndex).
    #[default]
    Fm,
    /// [`SmallFmIndex`](crate::SmallFmIndex).
    FmSmall,
    /// [`GrossiVitter`](crate::GrossiVitter).
    GrossiVitter,
    /// [`Sadakane`](crate::Sadakane).
    Sadakane,
    /// [`Plain`](crate::Plain).
    Plain,
    /// [`RunLengthIndex`](crate::RunLengthIndex).
    RunLength,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Fm,
        Self::FmSmall,
        Self::GrossiVitter,
        Self::Sadakane,
        Self::Plain,
        Self::RunLength,
    ];

    /// The name in lower case, such as `fm`. O(1).
    pub fn name(self) -> &'static str {
        match self {
            Self::Fm => "fm",
            Self::FmSmall => "fm-small",
            Self::GrossiVitter => "grossi-vitter",
            Self::Sadakane => "sadakane",
            Self::Plain => "plain",
            Self::RunLength => "run-length",
        }
    }

    /// Whether it is made from a BWT and samples alone, and so can be built by merging.
    #[doc(hidden)]
    pub fn is_merged(self) -> bool {
        !matches!(self, Self::GrossiVitter | Self::Plain)
    }
}

/// Every kind saves its name, so that it can be loaded as an `AnyCsa` and as no other kind.
impl Kind {
    pub(crate) fn save(self, sections: &mut Sections<'_>) {
        sections.array("kind", self.name().as_bytes());
    }

    pub(crate) fn require(self, source: &Source) -> Result<(), tersa_store::Error> {
        match Self::load(source)? {
            stored if stored == self => Ok(()),
            stored => {
                Err(source.wrong_structure(format!("its kind is `{stored}`, and not `{self}`")))
            }
        }
    }

    pub(crate) fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let name = source.array::<u8>("kind")?.escape_ascii().to_string();
        name.parse().map_err(|_| source.too_new(format!("an index of the kind `{name}`")))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let kind = Self::ALL.iter().find(|kind| kind.name() == name);
        kind.copied().ok_or_else(|| Error::UnknownKind(name.to_owned()))
    }
}

/// How to build an index. No option changes an answer. Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) kind: Kind,
    pub(crate) sample: u32,
    pub(crate) epsilon: f64,
    pub(crate) algorithm: Algorithm,
    pub(crate) always_wide: bool,
    pub(crate) memory: u64,
    pub(crate) part_len: usize,
    /// Whether the text comes from other indexes.
    pub(crate) is_join: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            kind: Kind::Fm,
            sample: 32,
            epsilon: 0.5,
            algorithm: Algorithm::Auto,
            always_wide: false,
            memory: u64::MAX,
            part_len: usize::MAX,
            is_join: false,
        }
    }

    /// The kind that an [`AnyCsa`](crate::AnyCsa) is built as. The default is [`Kind::Fm`].
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Samples every `sample`-th position of the text. The distance is between 1 and 65,536. The default is 32.
    /// Half the distance makes locating twice as fast, and the samples twice as large.
    pub fn sample(self, sample: u32) -> Self {
        Self { sample, ..self }
    }

    /// Stores 1 + 1/`epsilon` levels of a [`GrossiVitter`](crate::GrossiVitter) index, rounded up, or
    /// all if there are fewer. It is above 0 and at most 1. The default is 0.5.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sorts the suffixes with `algorithm`. The index is the same with each.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sorts with 64-bit positions on any text, so that tests reach that code with short texts.
    #[doc(hidden)]
    pub fn always_wide(self) -> Self {
        Self { always_wide: true, ..self }
    }

    /// Makes a build take the fastest way within so many `bytes`, its text included, or else the leanest.
    #[doc(hidden)]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Merges parts of at most `len` positions, so that tests reach many seams with short texts.
    #[doc(hidden)]
    pub fn part_len(self, len: usize) -> Self {
        Self { part_len: len.max(1), ..self }
    }

    /// Gives the error that a build with these options would give.
    pub fn check(&self) -> Result<(), Error> {
        self.checked_sorter().map(drop)
    }

    /// The sample and the epsilon. O(1).
    #[doc(hidden)]
    pub fn dials(&self) -> (u32, f64) {
        (self.sample, self.epsilon)
    }

    pub(crate) fn checked_sorter(&self) -> Result<Sorter, Error> {
        if !(1..=MAX_SAMPLE).contains(&self.sample) {
            return Err(Error::Sample(self.sample));
        }
        if !(self.epsilon > 0.0 && self.epsilon <= 1.0) {
            return Err(Error::Epsilon(self.epsilon));
        }
        let sorter = Sorter::new(self.algorithm)?;
        Ok(if self.always_wide { sorter.always_wide() } else { sorter })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
