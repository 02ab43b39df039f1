//! Listing by range minima.
//!
//! If any row of a range is its document's first among the pattern's rows, then the row with the least
//! link is. So the listing takes that row and, if its document is new, goes on at both sides of it. The
//! links are not stored: as long as the left side goes first, a document that has been seen tells that the
//! range has no more to give (Sadakane, 2007).

use std::collections::{BTreeMap, HashMap, HashSet};
use std::iter::FusedIterator;

use rayon::prelude::*;
use tersa_bits::RangeMinimum;
use tersa_csa::{Csa, Positions, Row, Rows};

use crate::{DocumentId, DocumentIndex};

/// The ranges that one thread takes in a round of the eager listing.
const BATCH_LEN: usize = 256;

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
    /// The rows whose documents it has asked for so far. Each took one range minimum.
    #[doc(hidden)]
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

    /// The listing in batches of the leftmost ranges, so that their lookups overlap. A range is given up
    /// only if its document has been seen further left, which may cost some more probes.
    pub(crate) fn list_in_batches(&self, minima: &RangeMinimum, rows: Rows) -> Vec<DocumentId> {
        let (expected, mut pending) =
            (self.document_count(rows) as usize, BTreeMap::from([(rows.start(), rows)]));
        let threads = if expected < 8 * BATCH_LEN { 1 } else { rayon::current_num_threads() };
        let probe = |ranges: &[Rows]| {
            let least: Vec<Row> = ranges.iter().map(|&rows| least_link(minima, rows)).collect();
            self.documents_of(&least).into_iter().zip(least).collect::<Vec<_>>()
        };
        let mut first_rows: HashMap<DocumentId, Row> = HashMap::with_capacity(expected);
        while first_rows.len() < expected && !pending.is_empty() {
            let len = (expected / 4).clamp(1, threads * BATCH_LEN);
            let batch: Vec<Rows> =
                std::iter::from_fn(|| Some(pending.pop_first()?.1)).take(len).collect();
            let found = match batch.len() {
                ..=BATCH_LEN => probe(&batch),
                _ => batch.par_chunks(BATCH_LEN).flat_map_iter(probe).collect(),
            };
            for (rows, (document, row)) in batch.into_iter().zip(found) {
                let first = first_rows.entry(document).or_insert(row);
                if row <= *first {
                    *first = row;
                    pending.extend(sides(rows, row).map(|side| (side.start(), side)));
                }
            }
        }
        first_rows.into_keys().collect()
    }
}

fn least_link(minima: &RangeMinimum, rows: Rows) -> Row {
    minima
        .position(rows.start().0 as usize..rows.end().0 as usize)
        .map_or(rows.start(), |row| Row(row as u64))
}

/// What is left of `rows` before and after `row`.
fn sides(rows: Rows, row: Row) -> impl DoubleEndedIterator<Item = Rows> {
    [Rows::new(rows.start(), row), Rows::new(Row(row.0 + 1), rows.end())]
        .into_iter()
        .filter(|side| !side.is_empty())
}
