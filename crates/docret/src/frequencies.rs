//! How often patterns occur in each document, and the documents in which that is most.

use std::cmp::Reverse;
use std::collections::HashMap;

use tersa_bits::internal::thread_count;
use tersa_bits::parallel;
use tersa_csa::{Csa, Row, Rows};

use crate::{DocumentId, DocumentIndex};

/// The most rows that are looked up in one batch, and the fewest that are worth another thread.
const MAX_BATCH_LEN: u64 = 1 << 11;
const MIN_BATCH_LEN: u64 = 1 << 7;
/// The threads get several tasks each, so that none waits long for the others.
const TASKS_PER_THREAD: usize = 4;

/// The `limit` documents with the greatest counts: the greatest first, and equal ones in the order of
/// their numbers. O(d + k lg k) for k of d documents.
pub fn top_k(mut counts: Vec<(DocumentId, u64)>, limit: usize) -> Vec<(DocumentId, u64)> {
    let rank = |&(document, count): &(DocumentId, u64)| (Reverse(count), document);
    if limit < counts.len() {
        counts.select_nth_unstable_by_key(limit, rank);
        counts.truncate(limit);
    }
    counts.sort_unstable_by_key(rank);
    counts
}

impl<C: Csa> DocumentIndex<C> {
    /// Each document among any of `ranges`, in order, with the number of its rows there. One interleaved
    /// lookup for each row, or in the fast form one read, on all threads.
    ///
    /// ```
    /// # use tersa_docret::csa::{Csa, FmIndex, Options, Text};
    /// # use tersa_docret::{DocumentId, DocumentIndex, Form};
    /// let text: Text = ["banana", "cherry", "ananas"].into_iter().collect();
    /// let index = DocumentIndex::<FmIndex>::new(text, &Options::new(), Form::Succinct)?;
    /// let counts = index.frequencies(&[index.csa().search(b"an"), index.csa().search(b"s")]);
    /// assert_eq!(counts, [(DocumentId(0), 2), (DocumentId(2), 3)]);
    /// # Ok::<(), tersa_docret::Error>(())
    /// ```
    pub fn frequencies(&self, ranges: &[Rows]) -> Vec<(DocumentId, u64)> {
        let ranges: Vec<Rows> = ranges.iter().map(|&rows| self.within(rows)).collect();
        tally(&ranges, &|rows| self.documents_of(rows))
    }

    /// The [`top_k`] documents among `rows`, at the cost of [`frequencies`](Self::frequencies).
    pub fn top(&self, rows: Rows, limit: usize) -> Vec<(DocumentId, u64)> {
        top_k(self.frequencies(&[rows]), limit)
    }
}

/// Counts the documents of all rows in `ranges`. Each task keeps a table of its documents, so the memory
/// follows the documents and not the rows.
fn tally(
    ranges: &[Rows],
    documents_of: &(dyn Fn(&[Row]) -> Vec<DocumentId> + Sync),
) -> Vec<(DocumentId, u64)> {
    let batches = batches(ranges);
    let task_len = batches.len().div_ceil(TASKS_PER_THREAD * thread_count()).max(1);
    let tables = parallel::map(batches.chunks(task_len), |batches| {
        let mut counts: HashMap<DocumentId, u64> = HashMap::new();
        for batch in batches {
            let mut documents = documents_of(&Vec::from_iter(batch.iter().copied().flatten()));
            documents.sort_unstable();
            for equals in documents.chunk_by(PartialEq::eq) {
                *counts.entry(equals[0]).or_default() += equals.len() as u64;
            }
        }
        counts
    });

    let mut counts: Vec<(DocumentId, u64)> = tables.into_iter().flatten().collect();
    counts.sort_unstable();
    let mut totals = Vec::new();
    for equals in counts.chunk_by(|one, other| one.0 == other.0) {
        totals.push((equals[0].0, equals.iter().map(|one| one.1).sum()));
    }
    totals
}

/// The rows of `ranges` in batches of equal size: a long range is cut, and short ones are joined.
fn batches(ranges: &[Rows]) -> Vec<Vec<Rows>> {
    let total = ranges.iter().map(|rows| rows.len()).fold(0, u64::saturating_add);
    let batch_len = total.div_ceil(thread_count() as u64).clamp(MIN_BATCH_LEN, MAX_BATCH_LEN);
    let (mut batches, mut room) = (Vec::new(), 0);
    for &(mut rest) in ranges {
        while !rest.is_empty() {
            if room == 0 {
                batches.push(Vec::new());
                room = batch_len;
            }
            let piece = rest.first(room);
            let last = batches.len() - 1;
            batches[last].push(piece);
            room -= piece.len();
            rest = Rows::new(piece.end(), rest.end());
        }
    }
    batches
}
