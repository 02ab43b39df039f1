//! Where the documents lie in the text.

use std::ops::Range;

use tersa_bits::EliasFano;
use tersa_csa::{Position, Symbol, Text};
use tersa_store::{Persist, Sections, Source};

use crate::DocumentId;

/// The positions of a text's separators: about 2.4 + lg(n / d) bits for each of d documents.
///
/// ```
/// use tersa_docret::csa::Position;
/// use tersa_docret::{Boundaries, DocumentId};
///
/// let boundaries: Boundaries = [4, 0, 7].into_iter().collect(); // the lengths
/// assert_eq!(boundaries.resolve(Position(8)), Some((DocumentId(2), 2)));
/// assert_eq!(boundaries.range(DocumentId(2)), Some(Position(6)..Position(13)));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Boundaries {
    separators: EliasFano,
}

impl Boundaries {
    /// The boundaries in `text`, in O(d) time.
    pub fn new<S: Symbol>(text: &Text<S>) -> Self {
        text.documents().map(|document| document.len() as u64).collect()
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

    /// The [`range`](Self::range) of each document, in order, in amortized O(1) time each.
    pub fn iter(&self) -> BoundariesIter<'_> {
        BoundariesIter { separators: self.separators.iter(), start: 0 }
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

/// An iterator over the ranges of all documents, from [`Boundaries::iter`].
#[derive(Debug, Clone)]
#[must_use]
pub struct BoundariesIter<'a> {
    separators: tersa_bits::Iter<&'a EliasFano>,
    /// Where the next document starts.
    start: u64,
}

impl Iterator for BoundariesIter<'_> {
    type Item = Range<Position>;

    fn next(&mut self) -> Option<Range<Position>> {
        let end = self.separators.next()?;
        let range = Position(end.min(self.start))..Position(end);
        self.start = end.saturating_add(1);
        Some(range)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.separators.size_hint()
    }
}

impl ExactSizeIterator for BoundariesIter<'_> {}

impl<'a> IntoIterator for &'a Boundaries {
    type Item = Range<Position>;
    type IntoIter = BoundariesIter<'a>;

    fn into_iter(self) -> BoundariesIter<'a> {
        self.iter()
    }
}

/// The boundaries of documents with these lengths, in O(d) time.
impl FromIterator<u64> for Boundaries {
    fn from_iter<I: IntoIterator<Item = u64>>(lens: I) -> Self {
        let mut start = 0u64;
        let separators = lens.into_iter().map(|len| {
            let separator = start.saturating_add(len);
            start = separator.saturating_add(1);
            separator
        });
        Self { separators: EliasFano::try_from_iter(separators).expect("sums of lengths rise") }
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
