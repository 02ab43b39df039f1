//! The multi-level suffix array of Grossi and Vitter.

mod build;
mod kept;
mod levels;
mod lookup;

use tersa_bits::dispatch;
use tersa_sa_construct::Symbol;
use tersa_store::{Persist, Sections, Source};

use crate::alphabet::Alphabet;
use crate::engine::Engine;
use crate::input::{self, Input};
use crate::psi::PsiEngine;
use crate::{Csa, Error, Kind, Options, Row, Text};
use levels::Levels;

/// The compressed suffix array of Grossi and Vitter ("Compressed suffix arrays and suffix trees with
/// applications to text indexing and string matching", 2000). Its lookups take o(lg n) steps in
/// O(n) bits. In practice an [`FmIndex`](crate::FmIndex) that is sampled densely enough to be as large
/// looks positions up faster.
///
/// Level k holds the suffixes that start at multiples of 2^k, its *stride*, in their order. At about
/// level lg lg n so few are left that their positions are stored outright. Every other stored level
/// marks the rows that the next one *keeps*, and has the *successor* of the others: the row of the
/// suffix one stride later. For `banana#`:
///
/// ```text
/// level 0   position    6  5  3  1  0  4  2
///           kept        x           x  x  x
///           successor   4  0  5  6  3  1  2
/// level 1   position    6           0  4  2
///           kept                    x  x
///           successor   1                 2
/// level 2   position                0  4
/// ```
///
/// To look up row 3, follow its successor to row 6. That is the fourth kept row, so row 3 of level 1.
/// Its successor, row 2, is row 1 of level 2, at position 4. Undoing a step of 2 and a step of 1
/// gives position 1.
///
/// [`Options::epsilon`] chooses 1 + 1/ε of the levels to store. Between two of them a lookup takes
/// fewer than lg^ε n steps, each in O(1) time; with all levels it takes at most lg lg n. Successors
/// rise within each letter, and are stored in the code of Elias and Fano. Level 0 is Ψ, and stands in
/// for the text. A binary text takes fewer than (3.5 + 1/ε) n bits in all, and 2.3 n at ε = 1.
///
/// Searches cost as in [`Sadakane`](crate::Sadakane). An inverse lookup takes fewer than 8 lg n
/// forward steps, and a backward step is a lookup and an inverse one.
///
/// ```
/// use tersa_csa::{Csa, GrossiVitter, Options, Position, Row};
///
/// let index = GrossiVitter::new("banana", &Options::new().epsilon(0.5))?;
/// assert_eq!(index.levels().iter().map(|level| level.stride()).collect::<Vec<_>>(), [1, 2, 4]);
/// assert_eq!(index.position(Row(3)), Some(Position(1)));
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GrossiVitter<S: Symbol = u8>(PsiEngine<S, Levels>);

/// One stored level of a [`GrossiVitter`] index. Its figures take O(1) time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Level {
    depth: u32,
    rows: u64,
    bytes: u64,
}

impl Level {
    /// The k of level k.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The distance between the starts of its suffixes: 2^k.
    pub fn stride(&self) -> u64 {
        1 << self.depth
    }

    /// The number of its suffixes.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Its size in memory, and on disk.
    pub fn size_in_bytes(&self) -> u64 {
        self.bytes
    }

    /// The levels of several indexes, summed by depth, in time linear in their number.
    #[doc(hidden)]
    pub fn totals(levels: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut totals: Vec<Self> = Vec::new();
        for level in levels {
            match totals.binary_search_by_key(&level.depth, Self::depth) {
                Ok(place) => {
                    totals[place].rows += level.rows;
                    totals[place].bytes += level.bytes;
                }
                Err(place) => totals.insert(place, level),
            }
        }
        totals
    }
}

impl<S: Symbol> GrossiVitter<S> {
    /// Indexes `text` in linear time. The peak is 6 to 8 bytes per symbol for bytes.
    pub fn new(text: impl Into<Text<S>>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The [`Options::epsilon`] that it was built with. O(1).
    pub fn epsilon(&self) -> f64 {
        self.0.core.epsilon
    }

    /// The stored levels, from level 0 on. O(1) per array.
    pub fn levels(&self) -> Vec<Level> {
        let (levels, parts) = (&self.0.core, self.parts());
        let depths = levels.upper.iter().map(|level| level.depth).chain([levels.last_depth]);
        let level = |depth: u32| {
            let own = parts.iter().filter(|part| part.name() == levels::name(depth));
            let bytes = own.map(|part| part.size_in_bytes()).sum();
            Level { depth, rows: self.len().div_ceil(1 << depth), bytes }
        };
        depths.map(level).collect()
    }

    /// The depth and the row of each stop that the lookup of `row` makes, or `None` if there is no
    /// such row. One lookup.
    pub fn trace(&self, row: Row) -> Option<Vec<(u32, Row)>> {
        let mut stops = Vec::new();
        let mut visit = |depth: u32, row: usize| stops.push((depth, Row(row as u64)));
        (row.0 < self.len()).then(|| trace(&self.0.core, row.0 as usize, &mut visit))?;
        Some(stops)
    }
}

fn trace(levels: &Levels, row: usize, visit: &mut dyn FnMut(u32, usize)) {
    dispatch!(|kernel| levels.trace(kernel, row, &mut *visit));
}

impl<S: Symbol> Csa for GrossiVitter<S> {
    type Symbol = S;

    fn kind_for(_: &Options) -> Kind {
        Kind::GrossiVitter
    }

    fn build(Input { alphabet, suffixes }: Input<'_, S>, options: &Options) -> Self {
        let core = match suffixes.is_narrow() {
            true => build::levels::<u32>(suffixes, alphabet.code_count(), options.epsilon),
            false => build::levels::<u64>(suffixes, alphabet.code_count(), options.epsilon),
        };
        Self(PsiEngine { alphabet, core })
    }

    #[inline]
    fn engine(&self) -> &dyn Engine<S> {
        &self.0
    }
}

impl<S: Symbol> Persist for GrossiVitter<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        Kind::GrossiVitter.save(sections);
        sections.part("alphabet", &self.0.alphabet);
        self.0.core.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Kind::GrossiVitter.require(source)?;
        let (alphabet, core): (Alphabet<S>, _) = (source.part("alphabet")?, Levels::load(source)?);
        source.require(core.psi.code_count() == alphabet.code_count(), "alphabet")?;
        Ok(Self(PsiEngine { alphabet, core }))
    }
}
