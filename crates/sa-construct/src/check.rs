//! Checking a suffix array in linear time (Burkhardt and Kärkkäinen, 2003).
//!
//! A permutation is the suffix array exactly if each row is smaller than the next by its first
//! symbol or else by the row of its second suffix.

use rayon::prelude::*;

use crate::offset::Offset;
use crate::{Error, Symbol};

pub(crate) fn check<S: Symbol, O: Offset>(text: &[S], positions: &[O]) -> Result<(), Error> {
    if text.len() != positions.len() {
        return Err(Error::WrongLength {
            rows: positions.len() as u64,
            symbols: text.len() as u64,
        });
    }
    // Rows count from 1 here. That leaves 0 for the empty suffix, and for "not seen".
    let mut rows = vec![O::zeroed(); text.len() + 1];
    for (row, position) in positions.iter().enumerate() {
        match rows[..text.len()].get_mut(position.index()) {
            Some(seen) if seen.index() == 0 => *seen = O::from_index(row + 1),
            _ => return Err(Error::NotAPermutation { row: row as u64 }),
        }
    }
    let key = |position: O| (text[position.index()], rows[position.index() + 1]);
    match positions.par_windows(2).position_first(|pair| key(pair[0]) >= key(pair[1])) {
        Some(before) => Err(Error::OutOfOrder { row: before as u64 + 1 }),
        None => Ok(()),
    }
}
