//! The suffixes whose order may change when a document gets another neighbour.
//!
//! If the text from a position up to the seam occurs only once, every comparison of that suffix ends before the seam. So only the
//! suffixes within the longest end that occurs twice are in doubt, and a backward search from the seam finds that end.

use std::ops::Range;

use tersa_bits::partition_point;

use crate::Rows;
use crate::alphabet::FIRST_SYMBOL;
use crate::engine::{Engine, Window};

/// So many symbols are decoded first, and then four times as many each time.
const FIRST_WINDOW_LEN: usize = 64;
/// An end that is longer takes too long to put in order.
const MAX_REPEATED_LEN: usize = 1 << 17;

/// The length of the longest end of `stretch` that occurs twice, or that of all of it if such an end is very long. The stretch ends with
/// a separator.
pub(super) fn repeated_end(engine: &dyn Engine<u8>, stretch: Range<usize>) -> usize {
    let separator_count =
        partition_point(0..engine.row_count(), |row| engine.first_code(row) < FIRST_SYMBOL);
    // The rows of the text from `start` to the seam.
    let (mut start, mut rows) = (stretch.end - 1, Rows::between([0, separator_count]));
    let mut window_len = FIRST_WINDOW_LEN;
    while start > stretch.start && stretch.end - start < MAX_REPEATED_LEN {
        let mut windows = [Window::new(start.saturating_sub(window_len).max(stretch.start)..start)];
        engine.decode(&mut windows);
        let [Window { symbols, mut separators, .. }] = windows;
        separators.sort_unstable();
        for (offset, &symbol) in symbols.iter().enumerate().rev() {
            if rows.len() < 2 {
                return stretch.end - start - 1;
            }
            rows = match separators.pop_if(|last| *last == offset) {
                Some(_) => engine.prepend_separators(rows)[1].within(engine.row_count()),
                None => engine.prepend_symbol(symbol, rows),
            };
            start -= 1;
        }
        window_len *= 4;
    }
    stretch.len()
}
