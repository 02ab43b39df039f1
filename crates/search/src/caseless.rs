//! Windows of a query that occur in any case.
//!
//! A window of bytes may start or end inside a character, and half a character has no other case. So each byte of the
//! query is replaced by a *cell* that names its whole character, and a window stands for all characters that it touches.

use std::collections::HashMap;

use tersa_csa::Rows;

use crate::Searcher;
use crate::case_folding::bytes_of_cases;

/// A cell has the place of its byte within its character in these lowest bits, and the character above them.
const PLACE_BITS: u32 = 2;
/// A byte that is not UTF-8 stands as this number plus its value.
const STRAY: u32 = 0x11_0000;

/// A cell for each byte of `query`.
pub fn cells(query: &[u8]) -> Vec<u32> {
    let mut cells = Vec::with_capacity(query.len());
    for chunk in query.utf8_chunks() {
        for character in chunk.valid().chars() {
            let places = 0..character.len_utf8() as u32;
            cells.extend(places.map(|place| u32::from(character) << PLACE_BITS | place));
        }
        cells.extend(chunk.invalid().iter().map(|&byte| (STRAY + u32::from(byte)) << PLACE_BITS));
    }
    cells
}

/// The bytes of each case of the character of `cell`.
fn spellings(cell: u32) -> Vec<Vec<u8>> {
    match char::from_u32(cell >> PLACE_BITS) {
        Some(character) => bytes_of_cases(character),
        None => vec![vec![(cell >> PLACE_BITS) as u8]],
    }
}

impl Searcher<'_> {
    /// As [`Csa::absent_suffixes`](tersa_csa::Csa::absent_suffixes), for `windows` of [`cells`] in any case. It takes a few
    /// interleaved steps per character for each spelling that the index holds.
    ///
    /// ```text
    /// while any window has characters left:
    ///     prepend each case of its last such character to each spelling that it has so far
    ///     if none of those occurs, the window is absent from that character on
    /// ```
    #[doc(hidden)]
    pub fn absent_suffixes_in_any_case(&self, windows: &[&[u32]]) -> Vec<Option<usize>> {
        let mut cases_of: HashMap<u32, Vec<Vec<u8>>> = HashMap::new();
        let (mut rests, mut outcomes) = (windows.to_vec(), vec![None; windows.len()]);
        // The number of a window and the rows of one of its spellings, by window.
        let mut branches: Vec<(usize, Rows)> =
            (0..windows.len()).map(|number| (number, self.index.all_rows())).collect();
        loop {
            branches.retain(|&(number, _)| !rests[number].is_empty());
            if branches.is_empty() {
                return outcomes;
            }
            let last_cell = |number: usize| rests[number][rests[number].len() - 1];
            for &(number, _) in &branches {
                cases_of.entry(last_cell(number)).or_insert_with_key(|&cell| spellings(cell));
            }
            let (mut numbers, mut searches) = (Vec::new(), Vec::new());
            for &(number, rows) in &branches {
                searches.extend(cases_of[&last_cell(number)].iter().map(|case| (&case[..], rows)));
                numbers.resize(searches.len(), number);
            }
            self.index.resume(&mut searches);

            branches.clear();
            let found: Vec<(usize, Rows)> =
                numbers.into_iter().zip(searches.iter().map(|&(_, rows)| rows)).collect();
            for longer in found.chunk_by(|one, other| one.0 == other.0) {
                let (number, earlier) = (longer[0].0, branches.len());
                branches.extend(longer.iter().filter(|&&(_, rows)| self.count_left(rows) > 0));
                // Only in a damaged index do the spellings outnumber the rows.
                branches.truncate(earlier + self.len());
                let (rest, last) = (rests[number], rests[number].len() - 1);
                if branches.len() == earlier {
                    outcomes[number] = Some(last);
                }
                rests[number] =
                    &rest[..last.saturating_sub(rest[last] as usize % (1 << PLACE_BITS))];
            }
        }
    }
}
