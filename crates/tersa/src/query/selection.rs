//! The documents that hold some patterns and lack others.

use tersa_csa::{Csa, Rows};
use tersa_docret::{Form, Query, top_k};
use tersa_search::Place;

use super::matches::Hit;
use crate::segment::with_index;
use crate::{DocumentId, Index, Matches};

/// The documents that hold all or any of some patterns, and none of some others.
/// [`Matches::select_all`] and [`Matches::select_any`] make one.
///
/// Listing a pattern costs a few lookups for each document if the index was built [with
/// documents](crate::Options::with_docs), and else one for each occurrence. It ignores any
/// [`limit`](Matches::limit).
///
/// ```
/// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
/// builder.add("a.c", "lock(); lock(); unlock();")?;
/// builder.add("b.c", "lock(); // TODO")?;
/// builder.add("c.c", "lock();")?;
/// let index = builder.finish()?;
///
/// let matches = index.search(&["lock"]);
/// let finished = matches.select_all().without(&["TODO"]);
/// assert_eq!(finished.count(), 2);
/// assert_eq!(finished.top(1), [(tersa::DocumentId(0), 3)]);
/// # Ok::<(), tersa::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Selection<'a, S = u8> {
    matches: &'a Matches<'a, S>,
    needs_all: bool,
    unwanted: Vec<Hit>,
}

impl<S> Matches<'_, S> {
    /// Selects the documents that hold all the patterns. Without patterns, that is every document. O(1).
    pub fn select_all(&self) -> Selection<'_, S> {
        Selection { matches: self, needs_all: true, unwanted: Vec::new() }
    }

    /// Selects the documents that hold any of the patterns. O(1).
    pub fn select_any(&self) -> Selection<'_, S> {
        Selection { matches: self, needs_all: false, unwanted: Vec::new() }
    }
}

impl Selection<'_> {
    /// Leaves out the documents that hold any of `patterns`. One exact search, in the cases and on the strands
    /// of the first.
    pub fn without(self, patterns: &[impl AsRef<[u8]> + Sync]) -> Self {
        let unwanted = self.matches.index.search_with(patterns, &self.matches.options);
        self.without_matches(unwanted)
    }
}

impl<S: Sync> Selection<'_, S> {
    /// Leaves out the documents in which another search has found anything. O(1) for each of its hits.
    ///
    /// # Panics
    ///
    /// If that search was in another [`Index`].
    pub fn without_matches(mut self, unwanted: Matches<'_, S>) -> Self {
        assert!(std::ptr::eq(unwanted.index, self.matches.index), "both searches are in one index");
        unwanted.expect_listing();
        self.unwanted.extend(unwanted.hits);
        self
    }

    /// The documents in order. It lists the rarest pattern first, and stops when no document is left.
    pub fn documents(&self) -> Vec<DocumentId> {
        self.matches.index.gather(&|number, segment| {
            with_index!(segment, |index| index.select(&self.query(number)))
        })
    }

    /// The number of the documents. For one pattern in one spelling that is O(1) per segment, if the
    /// index was built with documents and no removed one holds the pattern. Otherwise it lists them.
    pub fn count(&self) -> u64 {
        let mut count = 0;
        for (number, segment) in self.matches.index.segments.iter().enumerate() {
            let is_one_term = !self.needs_all || self.matches.pattern_count == 1;
            let mut hits = self.matches.hits.iter().filter(|hit| hit.segment == number);
            count += match (hits.next().map(|hit| hit.place), hits.next()) {
                (Some(Place::Rows(rows)), None)
                    if is_one_term
                        && self.unwanted.is_empty()
                        && segment.count_left(rows) == rows.len() =>
                {
                    if segment.form() == Form::Bare {
                        segment.expect_lookups(rows.len());
                    }
                    with_index!(segment, |index| index.document_count(rows))
                }
                _ => {
                    let found =
                        with_index!(segment, |index| index.select(&self.query(number))).into_iter();
                    found.filter(|found| segment.rank_of(found.0).is_some()).count() as u64
                }
            };
        }
        count
    }

    /// The documents in order, each with the number of the patterns' occurrences there. One interleaved
    /// lookup for each occurrence, on all threads.
    pub fn frequencies(&self) -> Vec<(DocumentId, u64)> {
        let index = self.matches.index;
        index.in_each_segment(&|segment, content| {
            let counts = with_index!(content, |text| text
                .select_with_frequencies(&self.query(segment)))
            .into_iter();
            counts
                .filter_map(|(number, count)| Some((index.id_of(segment, number)?, count)))
                .collect()
        })
    }

    /// The `limit` documents with the most occurrences, and of equals the first, at the cost of
    /// [`frequencies`](Self::frequencies).
    pub fn top(&self, limit: usize) -> Vec<(DocumentId, u64)> {
        top_k(self.frequencies(), limit)
    }

    fn query(&self, segment: usize) -> Query {
        if segment == 0 {
            self.matches.expect_listing();
        }
        let Matches { index, hits, .. } = self.matches;
        let mut query = Query::new().exclude(&ranges(index, &self.unwanted, segment));
        if !self.needs_all {
            return query.require(&ranges(index, hits, segment));
        }
        let mut terms = vec![Vec::new(); self.matches.pattern_count];
        for (hit, rows) in
            hits.iter().filter(|hit| hit.segment == segment).zip(ranges(index, hits, segment))
        {
            terms[hit.pattern].push(rows);
        }
        for spellings in &terms {
            query = query.require(spellings);
        }
        query
    }
}

/// The rows of those `hits` that are in `segment`. A position takes an inverse lookup.
pub(super) fn ranges(index: &Index, hits: &[Hit], segment: usize) -> Vec<Rows> {
    let (mut ranges, mut numbers, mut positions) = (Vec::new(), Vec::new(), Vec::new());
    for hit in hits.iter().filter(|hit| hit.segment == segment) {
        match hit.place {
            Place::Rows(rows) => ranges.push(rows),
            Place::At(position) => {
                numbers.push(ranges.len());
                positions.push(position);
                ranges.push(Rows::default());
            }
        }
    }
    let rows = with_index!(index.segments[segment], |text| text.csa().row_many(&positions))
        .unwrap_or_default();
    for (number, row) in numbers.into_iter().zip(rows) {
        ranges[number] = Rows::new(row, row.checked_add(1).unwrap_or(row));
    }
    ranges
}
