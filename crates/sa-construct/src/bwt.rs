//! The Burrows–Wheeler transform and its inverse.

use rayon::prelude::*;
use tersa_bits::internal::prefetch_far;

use crate::offset::{LOOKAHEAD, Offset, is_narrow, tabulate};
use crate::symbol::densify;
use crate::{Error, Symbol};

/// The symbol before each suffix of a text, in the order of the suffixes.
///
/// The empty suffix comes first. The whole text has no symbol before it: its place is left out and
/// its row is noted. For `banana` that turns `annb$aa` into `annbaa` and row 4.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bwt<S> {
    symbols: Vec<S>,
    primary_row: u64,
}

impl<S: Symbol> Bwt<S> {
    /// A transform that was made elsewhere. O(1); [`invert`](Self::invert) checks it.
    pub fn from_parts(symbols: Vec<S>, primary_row: u64) -> Self {
        Self { symbols, primary_row }
    }

    pub(crate) fn of<O: Offset>(text: &[S], positions: &[O]) -> Self {
        let Some(whole) = positions.par_iter().position_any(|position| position.index() == 0)
        else {
            return Self::from_parts(Vec::new(), 0);
        };
        let position = |place: usize| match place {
            0 => text.len(),
            _ => positions[place - usize::from(place <= whole)].index(),
        };
        let symbols = tabulate(text.len(), |place| {
            prefetch_far(text, position((place + LOOKAHEAD).min(text.len() - 1)));
            text[position(place) - 1].index()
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
        longer.iter().for_each(|code| next_rows[code.index()] += 1);
        next_rows.iter_mut().fold(1, |start, count| start + std::mem::replace(count, start));
        for entry in &mut longer {
            let row = &mut next_rows[entry.index()];
            *entry = O::from_index(*row);
            *row += 1;
        }

        let (mut text, mut row, primary) = (self.symbols.clone(), 0, self.primary_row as usize);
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
