//! Checking a suffix array in linear time (Burkhardt and Kärkkäinen, 2003).
//!
//! A permutation is the suffix array exactly if each row is smaller than the next by its first
//! symbol or else by the row of its second suffix.

use tersa_bits::parallel;

use crate::offset::{Offset, tasks};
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
    let faults = parallel::map(tasks(positions.len()), |mut task| {
        task.find(|&row| row > 0 && key(positions[row - 1]) >= key(positions[row]))
    });
    match faults.into_iter().flatten().next() {
        Some(row) => Err(Error::OutOfOrder { row: row as u64 }),
        None => Ok(()),
    }
}
