//! The documents of a segment that count no longer.
//!
//! A segment never changes. A second file lists its removed documents and the rows of all their suffixes.
//! A count is then the rows of a pattern less those listed, and every other answer leaves them out.
//!
//! A short removal does not rewrite a long list. Its rows go into a list that is *stacked* on that one, and lists of like
//! length are joined. So there are O(lg n) of them, and a row is rewritten O(lg n) times.

use std::ops::Range;

use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::{EliasFano, EliasFanoBuilder, parallel, partition_point};
use tersa_csa::internal::Probe;
use tersa_csa::{Csa, Position, Row, Rows};
use tersa_search::internal::Removals;
use tersa_store::internal::Container;
use tersa_store::{Feature, Persist, Sections, Source};

use super::{SEQUENCE, Segment, with_index};
use crate::DocumentId;

/// Removed documents are cut into pieces of so many positions, and a thread takes so many pieces at a time.
const PIECE_LEN: u64 = 1 << 16;
const PIECES_PER_TASK: usize = 16;
/// A list is left as it is if it has so many rows, and this many times as many as the one that is stacked on it.
const MIN_KEPT_LEN: usize = 1 << 20;
const STACK_RATIO: usize = 8;
/// No segment is long enough for a higher stack.
const MAX_LISTS: usize = 16;

#[derive(Debug, Clone)]
pub(crate) struct Removed {
    /// All removed documents, those of the earlier lists included, and how many of them are sequences.
    documents: EliasFano,
    sequence_count: usize,
    /// In a segment of tokens, the rows at which all those documents start.
    starts: Option<EliasFano>,
    /// The rows that the earlier lists do not have.
    rows: EliasFano,
    is_stacked: bool,
    /// The list that it is stacked on, once it is in its segment.
    earlier: Option<Box<Self>>,
    pub(crate) file: Option<Container>,
}

impl Removed {
    /// Whether `file` holds such a list, and not a segment.
    pub(crate) fn is_in(file: &Container) -> bool {
        file.has("removed/sequences")
    }

    /// This list and those below it, the newest first.
    #[inline]
    fn stack(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |list| list.earlier.as_deref())
    }

    /// The rows of the whole stack.
    fn row_count(&self) -> u64 {
        self.stack().map(|list| list.rows.len() as u64).fold(0, u64::saturating_add)
    }
}

impl Persist for Removed {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("removed/sequences", &[self.sequence_count]);
        sections.part("removed/documents", &self.documents);
        sections.part("removed/rows", &self.rows);
        if let Some(starts) = &self.starts {
            sections.part("removed/starts", starts);
        }
        if self.is_stacked {
            sections.require(Feature::StackedRemovals);
            sections.numbers("removed/stacked", &[]);
        }
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let [sequence_count] = source.numbers("removed/sequences")?;
        let (documents, rows) = (source.part("removed/documents")?, source.part("removed/rows")?);
        let is_stacked = source.has("removed/stacked");
        let starts = source
            .has("removed/starts/shape")
            .then(|| source.part("removed/starts"))
            .transpose()?;
        Ok(Self { documents, sequence_count, starts, rows, is_stacked, earlier: None, file: None })
    }
}

/// A document has a *number* among all that the segment stores, and a *rank* among those that are left.
impl Segment {
    /// Its lists of removals in the order of their files, the oldest first.
    pub(crate) fn removal_lists(&self) -> impl Iterator<Item = &Removed> {
        Vec::from_iter(self.removed.iter().flat_map(Removed::stack)).into_iter().rev()
    }

    /// The segment with one more `list` that has been loaded, unless that does not fit it.
    pub(crate) fn with_list(mut self, list: Removed) -> Option<Self> {
        let list = Removed { earlier: self.removed.take().map(Box::new), ..list };
        let fits = list.is_stacked == list.earlier.is_some()
            && list.starts.is_some() == self.has_tokens()
            && list.stack().count() <= MAX_LISTS
            && list.documents.len() <= self.names.len()
            && list.row_count() <= self.stored_len();
        fits.then_some(Self { removed: Some(list), ..self })
    }

    /// Removes the documents with these numbers too, in a step for each of their symbols.
    pub(crate) fn remove(&mut self, numbers: &[usize]) {
        self.remove_keeping(numbers, MIN_KEPT_LEN);
    }

    fn remove_keeping(&mut self, numbers: &[usize], min_kept_len: usize) {
        let mut pieces = Vec::new();
        for span in
            numbers.iter().filter_map(|&number| self.boundaries().range(DocumentId(number as u64)))
        {
            // The separator goes with its document.
            let end = self.stored_len().min(span.end.0.saturating_add(1));
            for start in (span.start.0..end).step_by(PIECE_LEN as usize) {
                pieces.push(Position(start)..Position(end.min(start + PIECE_LEN)));
            }
        }
        self.expect_decoding(pieces.iter().map(|piece| piece.end - piece.start).sum());
        let found = parallel::map(pieces.chunks(PIECES_PER_TASK), |pieces| {
            with_index!(self, |index| index.csa().rows_within(pieces))
        });
        let mut rows = Vec::with_capacity(found.iter().flatten().map(Vec::len).sum());
        for task in found.into_iter().flatten() {
            rows.extend(task.into_iter().map(u64::from));
        }
        let documents = numbers.iter().map(|&number| number as u64).collect();
        let sequences = numbers.iter().filter(|&&number| self.has(number, SEQUENCE)).count();

        let mut earlier = self.removed.take().map(Box::new);
        let sequence_count =
            earlier.as_ref().map_or(0, |list| list.sequence_count).saturating_add(sequences);
        let (mut documents, mut rows) = (sorted(documents), sorted(rows));
        let mut starts = self.has_tokens().then(|| self.rows_of_starts(numbers));
        if let Some(list) = &earlier {
            documents = merged(&list.documents, &documents);
            starts = starts.zip(list.starts.as_ref()).map(|(new, old)| merged(old, &new));
        }
        while let Some(list) =
            earlier.take_if(|list| list.rows.len() < min_kept_len.max(STACK_RATIO * rows.len()))
        {
            (rows, earlier) = (merged(&list.rows, &rows), list.earlier);
        }
        self.removed = Some(Removed {
            documents,
            sequence_count,
            starts,
            rows,
            is_stacked: earlier.is_some(),
            earlier,
            file: None,
        });
    }

    /// The rows at which the documents of tokens with these `numbers` start.
    fn rows_of_starts(&self, numbers: &[usize]) -> EliasFano {
        let spans =
            numbers.iter().filter_map(|&number| self.boundaries().range(DocumentId(number as u64)));
        let rows = self.tokens().row_many(&Vec::from_iter(spans.map(|span| span.start)));
        sorted(rows.into_iter().flatten().map(u64::from).collect())
    }

    /// The documents that are left.
    pub(crate) fn document_count(&self) -> u64 {
        (self.names.len() - self.removed.as_ref().map_or(0, |gone| gone.documents.len())) as u64
    }

    /// Their symbols and separators.
    pub(crate) fn len(&self) -> u64 {
        self.stored_len().saturating_sub(self.removed.as_ref().map_or(0, Removed::row_count))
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
        let Some(removed) = &self.removed else { return rows.len() };
        removed.stack().fold(rows.len(), |left, list| {
            left.saturating_sub(ranks(&list.rows, rows).len() as u64)
        })
    }

    /// Those rows, as the ranges between the removed ones. Some ranges are empty. It takes O(1) time
    /// for each removed row and list.
    pub(crate) fn ranges_left(&self, rows: Rows) -> impl Iterator<Item = Rows> {
        let lists = self.removed.iter().flat_map(Removed::stack);
        let mut lists: Vec<_> = lists
            .map(|list| ranks(&list.rows, rows).filter_map(|rank| list.rows.get(rank)).peekable())
            .collect();
        let removed = std::iter::from_fn(move || {
            let heads = lists.iter_mut().filter_map(|list| Some((*list.peek()?, list)));
            heads.min_by_key(|(row, _)| *row)?.1.next()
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

/// The places in `list` of those of `rows` that it has.
#[inline]
fn ranks(list: &EliasFano, rows: Rows) -> Range<usize> {
    list.rank(rows.start().0)..list.rank(rows.end().0)
}

fn sorted(mut values: Vec<u64>) -> EliasFano {
    in_pool(|| values.par_sort_unstable());
    EliasFano::new(&values).expect("the values are sorted")
}

/// The values of two lists together, in linear time and without unpacking them.
fn merged(one: &EliasFano, other: &EliasFano) -> EliasFano {
    let last_of = |list: &EliasFano| list.get(list.len().wrapping_sub(1)).unwrap_or(0);
    let largest = last_of(one).max(last_of(other));
    let (mut builder, mut last) = (EliasFanoBuilder::new(one.len() + other.len(), largest), 0);
    let mut push = |value: u64| {
        // Only a damaged list is out of order.
        last = value.clamp(last, largest);
        builder.push(last).expect("the values are sorted");
    };
    let mut other = other.iter().peekable();
    for value in one {
        while let Some(smaller) = other.next_if(|&next| next < value) {
            push(smaller);
        }
        push(value);
    }
    other.for_each(push);
    builder.finish().expect("all values have been pushed")
}

impl Removals for Segment {
    fn count_left(&self, rows: Rows) -> u64 {
        self.count_left(rows)
    }

    fn count_removed_starts(&self, rows: Rows) -> u64 {
        let starts = self.removed.as_ref().and_then(|list| list.starts.as_ref());
        starts.map_or(0, |starts| ranks(starts, rows).len() as u64)
    }

    fn is_left(&self, position: Position) -> bool {
        self.boundaries()
            .resolve(position)
            .is_some_and(|(number, _)| self.rank_of(number.0).is_some())
    }
}

#[cfg(test)]
mod tests {
    use crate::{Builder, Index, Options};

    /// Checks an index of the documents with the numbers that are `left`.
    fn check(index: &Index, left: &[usize]) {
        let found: Vec<_> =
            index.search(&["ana"]).sorted().map(|at| (at.document().0, at.start())).collect();
        let in_document = |(id, &number): (u64, &usize)| {
            (0..2 * length(number)).map(move |at| (id, at / 2 * 6 + at % 2 * 2 + 1))
        };
        assert_eq!(found, Vec::from_iter((0..).zip(left).flat_map(in_document)));
        assert_eq!(index.count("ana"), found.len() as u64);
        assert_eq!(
            index.symbol_count(),
            left.iter().map(|&number| 6 * length(number)).sum::<u64>()
        );
    }

    /// How often the document with this `number` has `banana`.
    fn length(number: usize) -> u64 {
        if number == 0 { 300 } else { 1 + number as u64 % 3 }
    }

    #[test]
    fn short_removals_are_stacked_on_a_long_one() {
        let mut builder = Builder::new(&Options::new()).unwrap();
        (0..80).for_each(|number| {
            builder.add(number.to_string(), "banana".repeat(length(number) as usize)).unwrap()
        });
        let (mut segment, mut heights) = (builder.finish().unwrap().segments.remove(0), Vec::new());
        let golden =
            std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v2/stacked.tersa");
        for number in 0..40 {
            segment.remove_keeping(&[number], 20);
            heights.push(segment.removal_lists().count());
            let index = Index::of_segments(vec![segment.clone()]);
            check(&Index::from_bytes(&index.to_bytes()).unwrap(), &Vec::from_iter(number + 1..80));
            if number == 12 && std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !golden.exists()
            {
                index.save(&golden).unwrap();
            }
        }
        // The long list stays until the others have an eighth of its rows.
        assert!(
            heights[1..15].iter().all(|height| (2..=3).contains(height))
                && heights[15..].contains(&1),
            "{heights:?}"
        );

        let stored = Index::open(golden).unwrap();
        stored.verify().unwrap();
        assert_eq!(stored.format_version(), 2);
        check(&stored, &Vec::from_iter(13..80));
    }
}
