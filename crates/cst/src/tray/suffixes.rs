//! A tray over the suffixes of a text.

use tersa_csa::{Position, Symbol};
use tersa_store::{Persist, Sections, Source};

use super::search::{Strings, Tray};
use crate::EnhancedSuffixArray;

/// The search of a [`Trie`](crate::Trie) over the suffixes of a text: a pattern is found in
/// O(|P| + lg σ) expected time, in some 150 bytes per symbol.
///
/// ```
/// use tersa_cst::{EnhancedSuffixArray, SuffixTray};
///
/// let tray = SuffixTray::new(&EnhancedSuffixArray::new("banana", &tersa_csa::Options::new())?);
/// assert_eq!(tray.locate(b"ana").map(|start| start.0).collect::<Vec<_>>(), [3, 1]);
/// # Ok::<(), tersa_cst::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SuffixTray<S: Symbol = u8> {
    array: EnhancedSuffixArray<S>,
    tray: Tray,
}

impl<S: Symbol> SuffixTray<S> {
    /// Builds it over `array`, whose memory it shares, in O(n lg n) time at worst.
    pub fn new(array: &EnhancedSuffixArray<S>) -> Self {
        Self { array: array.clone(), tray: Tray::new(array) }
    }

    /// Where `pattern` starts, in the order of the rows. One search, and O(1) for each.
    pub fn locate(&self, pattern: &[S]) -> impl ExactSizeIterator<Item = Position> + use<'_, S> {
        let rows = self.tray.search(&self.array, pattern);
        rows.map(|row| Position(self.array.0.position(row) as u64))
    }
}

impl<S: Symbol> Strings<S> for EnhancedSuffixArray<S> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn shared(&self, row: usize) -> usize {
        self.0.minima.lcp(row)
    }

    fn len(&self, row: usize) -> usize {
        self.0.room(self.0.position(row))
    }

    fn symbol(&self, row: usize, offset: usize) -> S {
        self.0.sorted.symbol(self.0.position(row).wrapping_add(offset)).unwrap_or(S::zeroed())
    }
}

impl<S: Symbol> Persist for SuffixTray<S> {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.array.save(sections);
        sections.part("tray", &self.tray);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { array: EnhancedSuffixArray::load(source)?, tray: source.part("tray")? })
    }
}
