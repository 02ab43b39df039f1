//! Listing by range minima.
//!
//! A row's *link* leads to the previous row of its document. Among the rows of a pattern, each document
//! has one first row, and that is the row whose link leads out of them. So if a range holds any first
//! row, then the row with its least link is one. The listing reports that row's document, and goes on at
//! both sides of the row.
//!
//! The links themselves are not stored, only where their minima are. As long as the left side goes
//! first, a range holds no first row exactly if the document at its minimum has been reported already
//! (Sadakane, 2007).

use std::collections::HashSet;
use std::iter::FusedIterator;

use tersa_bits::RangeMinimum;
use tersa_csa::{Csa, Positions, Row, Rows};

use crate::{DocumentId, DocumentIndex};

/// A lazy iterator over the documents among some rows, in no particular order.
///
/// Unless the index is bare, the first k take at most 2k + 1 range minima and as many lookups. Its memory
/// is in proportion to the documents that it has given.
#[derive(Debug, Clone)]
#[must_use]
pub struct Listing<'a, C: Csa> {
    index: &'a DocumentIndex<C>,
    seen: HashSet<DocumentId>,
    source: Candidates<'a, C>,
    probes: u64,
}

#[derive(Debug, Clone)]
enum Candidates<'a, C: Csa> {
    /// The ranges that are left, the leftmost last.
    Minima(&'a RangeMinimum, Vec<Rows>),
    All(Positions<'a, C::Symbol>),
}

impl<C: Csa> Listing<'_, C> {
    /// The work so far: the number of rows whose document it has asked for. O(1).
    pub fn probes(&self) -> u64 {
        self.probes
    }
}

impl<C: Csa> Iterator for Listing<'_, C> {
    type Item = DocumentId;

    fn next(&mut self) -> Option<DocumentId> {
        loop {
            let document = match &mut self.source {
                Candidates::All(positions) => self.index.document_at(positions.next()?),
                Candidates::Minima(minima, pending) => {
                    let rows = pending.pop()?;
                    let row = least_link(minima, rows);
                    let document = self.index.documents_of(&[row]).pop()?;
                    if !self.seen.contains(&document) {
                        pending.extend(sides(rows, row).rev());
                    }
                    document
                }
            };
            self.probes += 1;
            if self.seen.insert(document) {
                return Some(document);
            }
        }
    }
}

impl<C: Csa> FusedIterator for Listing<'_, C> {}

impl<C: Csa> DocumentIndex<C> {
    /// The documents among `rows`, as they are taken. For all of them, [`documents`](Self::documents) is
    /// faster.
    ///
    /// ```
    /// # use tersa_docret::csa::{Csa, FmIndex, Options, Text};
    /// # use tersa_docret::{DocumentId, DocumentIndex, Form};
    /// let text: Text = ["banana", "cherry", "ananas"].into_iter().collect();
    /// let index = DocumentIndex::<FmIndex>::new(text, &Options::new(), Form::Succinct)?;
    /// let any_one = index.list(index.csa().search(b"rr")).next();
    /// assert_eq!(any_one, Some(DocumentId(1)));
    /// # Ok::<(), tersa_docret::Error>(())
    /// ```
    pub fn list(&self, rows: Rows) -> Listing<'_, C> {
        let rows = self.within(rows);
        let source = match &self.links {
            Some(links) => Candidates::Minima(
                &links.minima,
                Vec::from_iter((!rows.is_empty()).then_some(rows)),
            ),
            None => Candidates::All(self.csa.locate_rows(rows)),
        };
        Listing { index: self, seen: HashSet::new(), source, probes: 0 }
    }
}

pub(crate) fn least_link(minima: &RangeMinimum, rows: Rows) -> Row {
    minima
        .position(rows.start().0 as usize..rows.end().0 as usize)
        .map_or(rows.start(), |row| Row(row as u64))
}

/// What is left of `rows` before and after `row`.
pub(crate) fn sides(rows: Rows, row: Row) -> impl DoubleEndedIterator<Item = Rows> {
    [Rows::new(rows.start(), row), Rows::new(Row(row.0 + 1), rows.end())]
        .into_iter()
        .filter(|side| !side.is_empty())
}
