//! The rows of every short pattern, in a table of about √n entries.
//!
//! Patterns are numbered level by level: the empty one is 0, and the symbol of rank r before the
//! pattern v is σ·v + r + 1.

use tersa_bits::PackedInts;
use tersa_csa::{Csa, Row, Rows};
use tersa_store::{Persist, Sections, Source};

/// The first row and the end of each pattern.
#[derive(Debug, Clone)]
pub(super) struct ShortPatterns(PackedInts);

impl ShortPatterns {
    pub(super) fn new(csa: &impl Csa) -> Self {
        let (alphabet, room) = (csa.alphabet(), csa.len().isqrt() as usize);
        let (mut cursors, mut level_start) = (vec![csa.cursor()], 0);
        while !alphabet.is_empty()
            && cursors.len() + (cursors.len() - level_start) * alphabet.len() <= room
        {
            let level = level_start..cursors.len();
            level_start = level.end;
            for shorter in level {
                let shorter = cursors[shorter];
                cursors.extend(alphabet.iter().map(|&symbol| shorter.prepend(symbol)));
            }
        }
        let bounds =
            cursors.iter().flat_map(|cursor| [cursor.rows().start().0, cursor.rows().end().0]);
        Self(PackedInts::new(&bounds.collect::<Vec<_>>()))
    }

    /// The rows of `pattern`, if it is short enough.
    pub(super) fn get<S: Ord>(&self, alphabet: &[S], pattern: &[S]) -> Option<Rows> {
        let mut number = 0usize;
        for symbol in pattern.iter().rev() {
            let Ok(rank) = alphabet.binary_search(symbol) else { return Some(Rows::default()) };
            number = number.saturating_mul(alphabet.len()).saturating_add(rank + 1);
            if number >= self.0.len() / 2 {
                return None;
            }
        }
        Some(Rows::new(Row(self.0.get(2 * number)?), Row(self.0.get(2 * number + 1)?)))
    }
}

impl Persist for ShortPatterns {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.0.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        PackedInts::load(source).map(Self)
    }
}
