//! Patterns at the ends of documents.
//!
//! The first rows are those of the separators. A search that starts from them finds a pattern before a
//! separator, and their successors are the rows at which documents start.

use tersa_bits::partition_point;
use tersa_csa::{Csa, Row, Rows};

use crate::{DocumentId, DocumentIndex};

impl<C: Csa> DocumentIndex<C> {
    /// The documents that start with `pattern`, in order. One search, O(lg D) forward steps among D
    /// documents, and a lookup for each.
    pub fn starting_with(&self, pattern: &[C::Symbol]) -> Vec<DocumentId> {
        self.starting_in(self.csa.search(pattern))
    }

    /// The documents that end with `pattern`, in order. One search, and a lookup for each.
    pub fn ending_with(&self, pattern: &[C::Symbol]) -> Vec<DocumentId> {
        self.holders(self.before_separators(pattern)).collect()
    }

    /// The documents that are `pattern`, in order, at the cost of [`starting_with`](Self::starting_with).
    pub fn equal_to(&self, pattern: &[C::Symbol]) -> Vec<DocumentId> {
        self.starting_in(self.before_separators(pattern))
    }

    fn before_separators(&self, pattern: &[C::Symbol]) -> Rows {
        let mut rows = Rows::new(Row(0), Row(self.boundaries.len()));
        for &symbol in pattern.iter().rev() {
            rows = self.csa.prepend(symbol, rows);
        }
        rows
    }

    /// The documents whose first position is in one of `rows`: those after a separator whose successor is.
    fn starting_in(&self, rows: Rows) -> Vec<DocumentId> {
        let count = self.boundaries.len();
        let next = |row: usize| self.csa.successor(Row(row as u64));
        let mut found = Vec::new();
        // Row 0 is the last separator, which the first document follows on the ring.
        if next(0).is_some_and(|row| rows.contains(row)) {
            found.push(DocumentId(0));
        }
        // The successors of the other separators rise, so those among the rows are consecutive.
        let bound =
            |end: Row| Row(partition_point(1..count as usize, |row| next(row) < Some(end)) as u64);
        let before = self.holders(Rows::new(bound(rows.start()), bound(rows.end())));
        found.extend(before.map(|before| DocumentId(before.0 + 1)).filter(|later| later.0 < count));
        found
    }

    fn holders(&self, rows: Rows) -> impl Iterator<Item = DocumentId> {
        self.frequencies(&[rows]).into_iter().map(|(document, _)| document)
    }
}
