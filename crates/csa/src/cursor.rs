//! A search that goes one symbol at a time.

use tersa_sa_construct::Symbol;

use crate::engine::Engine;
use crate::{Positions, Rows};

/// A pattern that grows at its front, and its rows. Copy it to try several symbols.
///
/// ```
/// use tersa_csa::{Csa, FmIndex, Options};
///
/// let index = FmIndex::new("banana", &Options::new())?;
/// let an = index.cursor().prepend(b'n').prepend(b'a');
/// assert_eq!(an.count(), 2);
/// assert_eq!(an.prepend(b'b').count(), 1);
/// assert_eq!(an.prepend(b'a').count(), 0);
/// # Ok::<(), tersa_csa::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Cursor<'a, S: Symbol = u8> {
    engine: &'a dyn Engine<S>,
    rows: Rows,
    pattern_len: u64,
}

impl<'a, S: Symbol> Cursor<'a, S> {
    pub(crate) fn new(engine: &'a dyn Engine<S>) -> Self {
        Self { engine, rows: Rows::between([0, engine.row_count()]), pattern_len: 0 }
    }

    /// The cursor on `symbol` followed by this pattern. One search step.
    pub fn prepend(self, symbol: S) -> Self {
        let rows = self.engine.prepend_symbol(symbol, self.rows);
        Self { rows, pattern_len: self.pattern_len + 1, ..self }
    }

    /// The number of symbols in the pattern. O(1).
    pub fn pattern_len(self) -> u64 {
        self.pattern_len
    }

    /// The rows that start with the pattern. O(1).
    pub fn rows(self) -> Rows {
        self.rows
    }

    /// The number of occurrences. O(1).
    pub fn count(self) -> u64 {
        self.rows.len()
    }

    /// Where the pattern starts. One interleaved lookup for each position that is taken.
    pub fn locate(self) -> Positions<'a, S> {
        Positions::new(self.engine, self.rows)
    }
}
