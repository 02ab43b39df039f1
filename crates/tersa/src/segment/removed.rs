//! The documents of a segment that count no longer.
//!
//! A segment never changes. A second file lists its removed documents and the rows of all their suffixes.
//! A count is then the rows of a pattern less those listed, and every other answer leaves them out.

use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::{EliasFano, EliasFanoBuilder, parallel, partition_point};
use tersa_csa::internal::Probe;
use tersa_csa::{Csa, Position, Row, Rows};
use tersa_search::internal::Removals;
use tersa_store::internal::Container;
use tersa_store::{Persist, Sections, Source};

use super::{SEQUENCE, Segment};
use crate::DocumentId;

/// Removed documents are cut into pieces of so many positions, and a thread takes so many pieces at a time.
const PIECE_LEN: u64 = 1 << 16;
const PIECES_PER_TASK: usize = 16;

#[derive(Debug, Clone)]
pub(crate) struct Removed {
    documents: EliasFano,
    rows: EliasFano,
    /// How many of the documents are sequences.
    sequence_count: usize,
    pub(crate) file: Option<Container>,
}

impl Removed {
    /// Whether `file` holds such a list, and not a segment.
    pub(crate) fn is_in(file: &Container) -> bool {
        file.has("removed/sequences")
    }

    pub(crate) fn fits(&self, segment: &Segment) -> bool {
        self.documents.len() <= segment.names.len() && self.rows.len() as u64 <= segment.csa().len()
    }
}

impl Persist for Removed {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("removed/sequences", &[self.sequence_count]);
        sections.part("removed/documents", &self.documents);
        sections.part("removed/rows", &self.rows);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [sequence_count] = source.numbers("removed/sequences")?;
        let (documents, rows) = (source.part("removed/documents")?, source.part("removed/rows")?);
        Ok(Self { documents, rows, sequence_count, file: None })
    }
}

/// A document has a *number* among all that the segment stores, and a *rank* among those that are left.
impl Segment {
    /// Removes the documents with these numbers too, in a step for each of their symbols.
    pub(crate) fn remove(&mut self, numbers: &[usize]) {
        let mut pieces = Vec::new();
        for span in
            numbers.iter().filter_map(|&number| self.boundaries().range(DocumentId(number as u64)))
        {
            // The separator goes with its document.
            let end = self.csa().len().min(span.end.0.saturating_add(1));
            for start in (span.start.0..end).step_by(PIECE_LEN as usize) {
                pieces.push(Position(start)..Position(end.min(start + PIECE_LEN)));
            }
        }
        self.expect_decoding(pieces.iter().map(|piece| piece.end - piece.start).sum());
        let found =
            parallel::map(pieces.chunks(PIECES_PER_TASK), |pieces| self.csa().rows_within(pieces));
        let mut rows = Vec::with_capacity(found.iter().flatten().map(Vec::len).sum());
        for task in found.into_iter().flatten() {
            rows.extend(task.into_iter().map(u64::from));
        }
        let documents: Vec<u64> = numbers.iter().map(|&number| number as u64).collect();
        let mut sequence_count =
            numbers.iter().filter(|&&number| self.has(number, SEQUENCE)).count();
        if let Some(earlier) = &self.removed {
            sequence_count = sequence_count.saturating_add(earlier.sequence_count);
        }
        let documents = merged(self.removed.as_ref().map(|earlier| &earlier.documents), documents);
        let rows = merged(self.removed.as_ref().map(|earlier| &earlier.rows), rows);
        self.removed = Some(Removed { documents, rows, sequence_count, file: None });
    }

    /// The documents that are left.
    pub(crate) fn document_count(&self) -> u64 {
        (self.names.len() - self.removed.as_ref().map_or(0, |gone| gone.documents.len())) as u64
    }

    /// Their symbols and separators.
    pub(crate) fn len(&self) -> u64 {
        self.csa()
            .len()
            .saturating_sub(self.removed.as_ref().map_or(0, |gone| gone.rows.len() as u64))
    }

    /// Whether they are all sequences.
    pub(crate) fn is_all_sequences(&self) -> bool {
        let gone = self.removed.as_ref().map_or(0, |gone| gone.sequence_count);
        self.sequence_count.wrapping_sub(gone) as u64 == self.document_count()
    }

    /// The rank of the document with this `number`, unless it is removed.
    #[inline]
    pub(crate) fn rank_of(&self, number: u64) -> Option<u64> {
        let Some(Removed { documents, .. }) = &self.removed else { return Some(number) };
        let before = documents.rank(number);
        (documents.get(before) != Some(number)).then_some(number.saturating_sub(before as u64))
    }

    /// The number of the document with this `rank`.
    pub(crate) fn number_of(&self, rank: u64) -> usize {
        let Some(Removed { documents, .. }) = &self.removed else { return rank as usize };
        let is_before =
            |gone: usize| documents.get(gone).is_some_and(|at| at <= rank + gone as u64);
        rank as usize + partition_point(0..documents.len(), is_before)
    }

    /// How many of `rows` are in documents that are left.
    #[inline]
    pub(crate) fn count_left(&self, rows: Rows) -> u64 {
        let Some(Removed { rows: gone, .. }) = &self.removed else { return rows.len() };
        rows.len().saturating_sub(gone.rank(rows.end().0).saturating_sub(gone.rank(rows.start().0)) as u64)
    }

    /// Those rows, as the ranges between the removed ones. Some ranges are empty. It takes O(1) time
    /// for each removed row.
    pub(crate) fn ranges_left(&self, rows: Rows) -> impl Iterator<Item = Rows> {
        let removed = self.removed.iter().flat_map(move |Removed { rows: gone, .. }| {
            (gone.rank(rows.start().0)..gone.rank(rows.end().0)).filter_map(|at| gone.get(at))
        });
        let mut start = rows.start();
        removed.map(Row).chain([rows.end()]).map(move |gap| {
            let end = gap.clamp(start, rows.end());
            let range = Rows::new(start, end);
            start = rows.end().min(end + 1);
            range
        })
    }

    /// As [`Csa::absent_suffixes`], for the documents that are left.
    pub(crate) fn absent_suffixes(&self, patterns: &[&[u8]]) -> Vec<Option<usize>> {
        self.searcher().probe_many(patterns).into_iter().map(Probe::absent_suffix).collect()
    }
}

/// The `earlier` values and the `new` ones together. Only the new ones are sorted, or held unpacked.
fn merged(earlier: Option<&EliasFano>, mut new: Vec<u64>) -> EliasFano {
    in_pool(|| new.par_sort_unstable());
    let earlier_len = earlier.map_or(0, EliasFano::len);
    let earlier_last = earlier.and_then(|earlier| earlier.get(earlier_len.checked_sub(1)?));
    let largest = earlier_last.max(new.last().copied()).unwrap_or(0);
    let (mut builder, mut last) = (EliasFanoBuilder::new(earlier_len + new.len(), largest), 0);
    let mut push = |value: u64| {
        // Only a damaged list is out of order.
        last = value.clamp(last, largest);
        builder.push(last).expect("the values are sorted");
    };
    let mut new = new.into_iter().peekable();
    for value in earlier.into_iter().flatten() {
        while let Some(smaller) = new.next_if(|&next| next < value) {
            push(smaller);
        }
        push(value);
    }
    new.for_each(push);
    builder.finish().expect("all values have been pushed")
}

impl Removals for Segment {
    fn count_left(&self, rows: Rows) -> u64 {
        self.count_left(rows)
    }

    fn is_left(&self, position: Position) -> bool {
        self.boundaries()
            .resolve(position)
            .is_some_and(|(number, _)| self.rank_of(number.0).is_some())
    }
}
