//! The Burrows–Wheeler transform and its inverse.

use tersa_bits::memory::{LOOKAHEAD, prefetch_far};
use tersa_store::{Array, Feature, Persist, Sections, Source};

use crate::offset::{Offset, counts_to_starts, is_narrow, tabulate};
use crate::symbol::densify;
use crate::{Error, Symbol};

/// The symbol before each suffix of a text, in the order of the suffixes.
///
/// The empty suffix comes first. The whole text has no symbol before it: its place is left out and
/// its row is noted. For `banana` that turns `annb$aa` into `annbaa` and row 4.
///
/// ```
/// let bwt = tersa_sa_construct::Bwt::from_parts(b"annbaa".to_vec(), 4);
/// assert_eq!(bwt.invert()?, b"banana");
/// # Ok::<(), tersa_sa_construct::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bwt<S> {
    symbols: Array<S>,
    primary_row: u64,
}

impl<S: Symbol> Bwt<S> {
    /// A transform that was made elsewhere. O(1); [`invert`](Self::invert) checks it.
    pub fn from_parts(symbols: Vec<S>, primary_row: u64) -> Self {
        Self { symbols: symbols.into(), primary_row }
    }

    pub(crate) fn of<O: Offset>(text: &[S], positions: &[O]) -> Self {
        let Some(whole) = positions.iter().position(|position| position.index() == 0) else {
            return Self::from_parts(Vec::new(), 0);
        };
        // The empty suffix takes place 0, so the rows before that of the whole text move up by one.
        let position = |place: usize| match place {
            0 => text.len(),
            _ => positions[place - usize::from(place <= whole)].index(),
        };
        let symbols = tabulate(text.len(), |place| {
            prefetch_far(text, position((place + LOOKAHEAD).min(text.len() - 1)));
            text.get(position(place).wrapping_sub(1)).map_or(0, |symbol| symbol.index())
        });
        Self::from_parts(symbols, whole as u64 + 1)
    }

    /// The transformed text. O(1).
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// The row of the whole text, where the empty suffix has row 0. O(1).
    pub fn primary_row(&self) -> u64 {
        self.primary_row
    }

    /// The text. Takes O(n) time, or O(n lg n) for symbols far larger than n, and one array.
    pub fn invert(&self) -> Result<Vec<S>, Error> {
        if is_narrow(self.symbols.len()) {
            self.invert_as::<u32>()
        } else {
            self.invert_as::<u64>()
        }
    }

    fn invert_as<O: Offset>(&self) -> Result<Vec<S>, Error> {
        // The LF mapping: the row of the suffix that is one symbol longer.
        let (alphabet, mut longer) = densify::<S, O>(&self.symbols);
        let mut next_rows = vec![0; alphabet.len()];
        for code in &longer {
            next_rows[code.index()] += 1;
        }
        counts_to_starts(&mut next_rows, 1);
        for entry in &mut longer {
            let row = &mut next_rows[entry.index()];
            *entry = O::from_index(*row);
            *row += 1;
        }

        let (mut text, mut row, primary) = (self.symbols.to_vec(), 0, self.primary_row as usize);
        for symbol in text.iter_mut().rev() {
            let place = row - usize::from(row > primary);
            if row == primary || place >= longer.len() {
                return Err(Error::NotATransform);
            }
            (*symbol, row) = (self.symbols[place], longer[place].index());
        }
        if row == primary { Ok(text) } else { Err(Error::NotATransform) }
    }
}

impl<S: Symbol> Persist for Bwt<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::SuffixArray);
        sections.numbers("symbol-bytes", &[size_of::<S>()]);
        sections.numbers("primary-row", &[self.primary_row as usize]);
        sections.array("transform", &self.symbols);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [primary_row] = source.numbers("primary-row")?;
        source.require_width::<S>("symbol-bytes")?;
        Ok(Self { symbols: source.array("transform")?, primary_row: primary_row as u64 })
    }
}
