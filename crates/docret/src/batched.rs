//! [Listing](crate::listing) in batches, so that the lookups of many ranges overlap.
//!
//! The lazy listing gives a range up as soon as it meets a document that it has seen, which is right
//! only because it goes strictly from left to right. A batch probes many ranges before it knows what
//! lies to their left. So here a range is given up only if its document has been seen *further left*:
//!
//! ```text
//! while documents are missing:
//!     take the leftmost pending ranges, and probe each at its least link
//!     for each probe, unless its document is known at an earlier row:
//!         note the row for that document, and make both sides of the row pending
//! ```
//!
//! A probe that is not given up though its row is not its document's first wastes further probes. To
//! bound that waste, the batches shrink to one range after 4d probes for d documents. Fewer than 4.25d + 1
//! ranges are then pending, and from there on only a document's first row makes two more. So there are
//! at most 11d + 1 probes in all.

use std::collections::{BTreeMap, HashMap};

use tersa_bits::internal::thread_count;
use tersa_bits::{RangeMinimum, parallel};
use tersa_csa::{Row, Rows};

use crate::DocumentId;
use crate::listing::{least_link, sides};

/// The ranges that one thread probes at a time.
const TASK_LEN: usize = 256;
const BATCHED_PROBES_PER_DOCUMENT: usize = 4;

/// The `count` documents among `rows`, in any order. `minima` is over the links of the rows.
pub(crate) fn list(
    minima: &RangeMinimum,
    rows: Rows,
    count: usize,
    documents_of: &(dyn Fn(&[Row]) -> Vec<DocumentId> + Sync),
) -> Vec<DocumentId> {
    let threads = if count < 8 * TASK_LEN { 1 } else { thread_count() };
    let full_len = (count / 4).clamp(1, threads * TASK_LEN);
    let probe = |ranges: &[Rows]| -> Vec<(DocumentId, Row)> {
        let least: Vec<Row> = ranges.iter().map(|&rows| least_link(minima, rows)).collect();
        documents_of(&least).into_iter().zip(least).collect()
    };

    let mut pending = BTreeMap::from([(rows.start(), rows)]);
    let mut first_rows: HashMap<DocumentId, Row> = HashMap::with_capacity(count);
    let mut probes = 0;
    while first_rows.len() < count && !pending.is_empty() {
        let len = if probes < BATCHED_PROBES_PER_DOCUMENT * count { full_len } else { 1 };
        let mut batch = Vec::with_capacity(len);
        while batch.len() < len
            && let Some((_, leftmost)) = pending.pop_first()
        {
            batch.push(leftmost);
        }
        probes += batch.len();

        let found = parallel::map(batch.chunks(TASK_LEN), probe);
        for (&rows, (document, row)) in batch.iter().zip(found.into_iter().flatten()) {
            let first = first_rows.entry(document).or_insert(row);
            if row <= *first {
                *first = row;
                pending.extend(sides(rows, row).map(|side| (side.start(), side)));
            }
        }
    }
    first_rows.into_keys().collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    /// Lists the middle half of the rows with these `documents`. Returns the probes for each document.
    fn probes_per_document(documents: &[u64]) -> f64 {
        let mut last_rows = HashMap::new();
        let links = (1..).zip(documents).map(|(end, document)| last_rows.insert(document, end));
        let minima = RangeMinimum::new(links);
        let range = documents.len() / 4..documents.len() * 3 / 4;
        let expected: BTreeSet<u64> = documents[range.clone()].iter().copied().collect();

        let probes = AtomicUsize::new(0);
        let documents_of = |rows: &[Row]| {
            probes.fetch_add(rows.len(), Ordering::Relaxed);
            rows.iter().map(|row| DocumentId(documents[row.0 as usize])).collect()
        };
        let rows = Rows::new(Row(range.start as u64), Row(range.end as u64));
        let mut found = list(&minima, rows, expected.len(), &documents_of);
        found.sort();
        assert!(found.iter().map(|document| &document.0).eq(&expected));
        assert!(probes.load(Ordering::Relaxed) <= 11 * expected.len() + 1);
        probes.into_inner() as f64 / expected.len() as f64
    }

    #[test]
    fn the_probes_follow_the_documents_and_not_the_rows() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [1, 7, 100, 5_000] {
            for len in [40 * count, 400_000] {
                let mut skewed = || (count as f64).powf(random.f64().powi(2)) as u64;
                let shapes: [Vec<u64>; 4] = [
                    (0..len).map(|_| skewed()).collect(),
                    (0..len).map(|row| row % count).collect(),
                    (0..len).map(|row| row * count / len).collect(),
                    (0..len).map(|row| (row + 1).trailing_zeros().into()).collect(),
                ];
                for documents in shapes {
                    // On ordinary input the cap is not what ends the waste.
                    let probes = probes_per_document(&documents);
                    assert!(probes <= 4.0, "{probes} for each of {count} among {len}");
                }
            }
        }
    }
}
