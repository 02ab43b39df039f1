//! The suffix array as it is, beside its text.

mod build;
mod search;

use std::ops::Range;

use tersa_bits::{DirectCodes, EliasFano, PackedInts, RangeMinimum, dispatch, partition_point};
use tersa_sa_construct::Symbol;
use tersa_store::{Persist, Sections, Source};

use crate::alphabet::{Alphabet, SEPARATOR};
use crate::engine::{Costs, Engine, Lookup, Window};
use crate::extension::{self, Collector};
use crate::input::{self, Input};
use crate::{Csa, Error, Kind, Options, Position, Rows, Text};

/// The suffix array of Manber and Myers (1990), uncompressed: for those who have the memory, and want
/// every lookup in one read.
///
/// It packs the text, the suffix array and its inverse, and the LCP array, in about 2 lg n + lg σ + 18
/// bits per symbol. Lookups, inverse lookups, forward and backward steps take O(1) time. A search for
/// a pattern P takes O(|P| + lg n) in all, and one step of a cursor O(lg n).
///
/// ```
/// use tersa_csa::{Options, Plain, Position};
///
/// let index = Plain::new("banana", &Options::new())?;
/// assert_eq!(index.common_extension(Position(1), Position(3)), Some(3)); // ana
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Plain<S: Symbol = u8> {
    alphabet: Alphabet<S>,
    arrays: Arrays,
}

#[derive(Debug, Clone)]
struct Arrays {
    /// Each code less one.
    letters: PackedInts,
    separators: EliasFano,
    positions: PackedInts,
    rows: PackedInts,
    /// What each row shares with the one before it, short of any separator.
    lcp: DirectCodes,
    minima: RangeMinimum,
    /// What lets a binary search skip comparisons: see [`search`].
    differences: DirectCodes,
}

impl<S: Symbol> Plain<S> {
    /// Indexes `text` in linear time. The peak is about 18 bytes per symbol for bytes, the index
    /// included.
    pub fn new(text: impl Into<Text<S>>, options: &Options) -> Result<Self, Error> {
        input::build(text.into(), options)
    }

    /// The longest common extension: for how many symbols the text is the same from both positions,
    /// short of any separator. It is `None` if either is out of range. O(1).
    pub fn common_extension(&self, one: Position, other: Position) -> Option<u64> {
        let Arrays { rows, separators, lcp, minima, .. } = &self.arrays;
        let [first, second] = [rows.get(one.0 as usize)?, rows.get(other.0 as usize)?];
        if first == second {
            return Some(separators.successor(one.0)?.saturating_sub(one.0));
        }
        let between =
            first.min(second) as usize + 1..(first.max(second) as usize).saturating_add(1);
        lcp.get(minima.position(between)?)
    }

    fn letters(&self, pattern: &[S]) -> Option<Vec<usize>> {
        pattern.iter().map(|&symbol| Some(self.alphabet.code(symbol)? - SEPARATOR)).collect()
    }
}

impl Arrays {
    /// The rows that start with `letters`, and the number of comparisons.
    fn search(&self, letters: &[usize]) -> (Rows, usize) {
        let (start, end) = dispatch!(|_| (self.bound(letters, false), self.bound(letters, true)));
        (Rows::between([start.row, end.row]), start.comparisons + end.comparisons)
    }
}

impl<S: Symbol> Csa for Plain<S> {
    type Symbol = S;

    fn kind_for(_: &Options) -> Kind {
        Kind::Plain
    }

    fn build(Input { alphabet, suffixes }: Input<'_, S>, _: &Options) -> Self {
        Self { arrays: build::arrays(suffixes, alphabet.code_count()), alphabet }
    }

    #[inline]
    fn engine(&self) -> &dyn Engine<S> {
        self
    }
}

impl<S: Symbol> Engine<S> for Plain<S> {
    fn row_count(&self) -> usize {
        self.arrays.positions.len()
    }

    fn alphabet(&self) -> &Alphabet<S> {
        &self.alphabet
    }

    fn first_code(&self, row: usize) -> usize {
        self.arrays.letters.at(self.arrays.positions.at(row)) + SEPARATOR
    }

    fn successor(&self, row: usize) -> usize {
        self.arrays.rows.at((self.arrays.positions.at(row) + 1) % self.row_count())
    }

    fn predecessor(&self, row: usize) -> usize {
        self.arrays.rows.at(self.arrays.positions.at(row).wrapping_sub(1).min(self.row_count() - 1))
    }

    fn cheap_steps(&self) -> usize {
        1
    }

    fn costs(&self) -> Costs {
        Costs { lookup: 1, extensions: 20 }
    }

    fn lookup(&self, row: usize) -> Lookup {
        Lookup { position: self.arrays.positions.at(row), steps: 0 }
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        for row in rows {
            *row = self.arrays.positions.at(*row);
        }
    }

    fn rows_within(&self, ranges: &[Range<usize>]) -> Vec<usize> {
        ranges.iter().cloned().flatten().map(|position| self.arrays.rows.at(position)).collect()
    }

    fn invert_many(&self, positions: &[usize]) -> Vec<usize> {
        positions.iter().map(|&position| self.arrays.rows.at(position)).collect()
    }

    fn prepend(&self, code: usize, rows: Rows) -> Rows {
        let key = |row: usize| (self.first_code(row), Engine::successor(self, row));
        let first =
            |rest: usize| partition_point(0..self.row_count(), |row| key(row) < (code, rest));
        Rows::between(rows.bounds().map(first))
    }

    fn extensions(&self, collector: Collector<'_, S>) -> usize {
        extension::by_steps(self, 1, collector)
    }

    fn search(&self, pattern: &[S]) -> Rows {
        self.letters(pattern).map_or(Rows::NONE, |letters| self.arrays.search(&letters).0)
    }

    fn search_many(&self, patterns: &[&[S]]) -> Vec<Rows> {
        patterns.iter().map(|pattern| Engine::search(self, pattern)).collect()
    }

    fn decode(&self, windows: &mut [Window<S>]) {
        for window in windows {
            window.fill(&self.alphabet, |position| self.arrays.letters.at(position) + SEPARATOR);
        }
    }
}

impl<S: Symbol> Persist for Plain<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        Kind::Plain.save(sections);
        sections.part("alphabet", &self.alphabet);
        sections.part("text/letters", &self.arrays.letters);
        sections.part("text/separators", &self.arrays.separators);
        sections.part("positions", &self.arrays.positions);
        sections.part("rows", &self.arrays.rows);
        sections.part("lcp", &self.arrays.lcp);
        sections.part("minima", &self.arrays.minima);
        sections.part("leans", &self.arrays.differences);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Kind::Plain.require(source)?;
        let arrays = Arrays {
            letters: source.part("text/letters")?,
            separators: source.part("text/separators")?,
            positions: source.part("positions")?,
            rows: source.part("rows")?,
            lcp: source.part("lcp")?,
            minima: source.part("minima")?,
            differences: source.part("leans")?,
        };
        let Arrays { letters, positions, .. } = &arrays;
        source.require(
            letters.len() == positions.len() && (1..=33).contains(&letters.width()),
            "text",
        )?;
        source.require(positions.width() <= 48, "positions")?;
        Ok(Self { alphabet: source.part("alphabet")?, arrays })
    }
}

#[test]
fn a_search_compares_each_symbol_once_and_each_turn_once() {
    // On these, a binary search that starts each comparison afresh takes |P| lg n.
    let staircase = (0..400).flat_map(|len| [vec![b'a'; len], vec![b'b']].concat()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let noise = (0..80_000).map(|_| random.u8(..2)).collect();
    for text in [vec![b'a'; 80_000], b"ab".repeat(40_000), staircase, noise] {
        let index = Plain::new(&text[..], &Options::new()).unwrap();
        for (start, len) in [(0, 1), (70_000, 300), (40_000, 5_000), (79_000, 1_000)] {
            let letters = index.letters(&text[start..start + len]).unwrap();
            let (_, comparisons) = index.arrays.search(&letters);
            assert!((len..=2 * (len + 17)).contains(&comparisons), "{comparisons} for {len}");
        }
    }
}
