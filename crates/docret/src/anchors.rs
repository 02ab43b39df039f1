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
        pattern.iter().rev().fold(Rows::new(Row(0), Row(self.boundaries.len())), |rows, &symbol| {
            let mut steps = [(symbol, rows)];
            self.csa.prepend_many(&mut steps);
            steps[0].1
        })
    }

    fn starting_in(&self, rows: Rows) -> Vec<DocumentId> {
        // Row 0 is the last separator, which the first document follows. The others' successors rise.
        let (count, next) =
            (self.boundaries.len(), |row: usize| self.csa.successor(Row(row as u64)));
        let bound =
            |end: Row| Row(partition_point(1..count as usize, |row| next(row) < Some(end)) as u64);
        let first = next(0).filter(|&row| rows.contains(row)).map(|_| DocumentId(0));
        let before = self.holders(Rows::new(bound(rows.start()), bound(rows.end())));
        first
            .into_iter()
            .chain(before.map(|before| DocumentId(before.0 + 1)).filter(|later| later.0 < count))
            .collect()
    }

    fn holders(&self, rows: Rows) -> impl Iterator<Item = DocumentId> {
        self.frequencies(&[rows]).into_iter().map(|(document, _)| document)
    }
}
