//! Where the documents lie in the text.

use std::ops::Range;

use tersa_bits::{EliasFano, EliasFanoBuilder};
use tersa_csa::{Position, Symbol, Text};
use tersa_store::{Persist, Sections, Source};

use crate::DocumentId;

/// The positions of a text's separators: about 2.4 + lg(n / d) bits for each of d documents.
#[derive(Debug, Clone)]
pub struct Boundaries {
    separators: EliasFano,
}

impl Boundaries {
    /// The boundaries in `text`, in O(d) time.
    pub fn new<S: Symbol>(text: &Text<S>) -> Self {
        let mut separators =
            EliasFanoBuilder::new(text.documents().len(), text.len().saturating_sub(1));
        let mut start = 0;
        for (number, document) in text.documents().enumerate() {
            separators.set(number, start + document.len() as u64);
            start += document.len() as u64 + 1;
        }
        Self { separators: separators.finish() }
    }

    /// The number of documents. O(1).
    pub fn len(&self) -> u64 {
        self.separators.len() as u64
    }

    /// Whether there are no documents. O(1).
    pub fn is_empty(&self) -> bool {
        self.separators.is_empty()
    }

    /// The positions of the symbols of `document`. Its separator is at the end of the range. Two
    /// selects.
    pub fn range(&self, document: DocumentId) -> Option<Range<Position>> {
        let end = self.separators.get(document.0 as usize)?;
        Some(Position(self.start(document.0 as usize).min(end))..Position(end))
    }

    /// The document that `position` belongs to, and its offset there. One rank and one select.
    pub fn resolve(&self, position: Position) -> Option<(DocumentId, u64)> {
        let number = self.separators.rank(position.0);
        let offset = position.0.saturating_sub(self.start(number));
        (number < self.separators.len()).then_some((DocumentId(number as u64), offset))
    }

    /// The document that `position` belongs to. One rank.
    pub(crate) fn document_at(&self, position: Position) -> Option<DocumentId> {
        Some(DocumentId(self.separators.rank(position.0) as u64))
            .filter(|found| found.0 < self.len())
    }

    fn start(&self, number: usize) -> u64 {
        self.separators.get(number.wrapping_sub(1)).map_or(0, |before| before.saturating_add(1))
    }
}

impl Persist for Boundaries {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.separators.save(sections);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        Ok(Self { separators: EliasFano::load(source)? })
    }
}
