//! The outcome of a search, before any occurrence is looked up.

use std::marker::PhantomData;

use tersa_docret::Form;
use tersa_search::Place;

use crate::{Index, InexactOptions, Occurrences, SearchOptions, SortedOccurrences, Strand};

/// The rows of one segment in which one spelling of a pattern occurs, or one position at which it does. There
/// is at least one row, though it may be in a removed document. A position never is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hit {
    pub(crate) pattern: usize,
    pub(crate) segment: usize,
    pub(crate) place: Place,
    /// The length of each occurrence.
    pub(crate) len: u64,
    pub(crate) strand: Strand,
    pub(crate) distance: u32,
}

impl Hit {
    /// The number of its places, those in removed documents included.
    pub(crate) fn count(&self) -> u64 {
        match self.place {
            Place::Rows(rows) => rows.len(),
            Place::At(_) => 1,
        }
    }

    /// The number of its occurrences.
    pub(crate) fn count_left(&self, index: &Index) -> u64 {
        match self.place {
            Place::Rows(rows) => index.segments[self.segment].count_left(rows),
            Place::At(_) => 1,
        }
    }
}

/// What [`Index::search`] found for a list of patterns. Its size does not depend on the number of
/// occurrences, unless the search was [inexact](Index::search_inexact). `S` is `u32` for a search in a
/// [`TokenIndex`](crate::TokenIndex).
///
/// ```
/// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
/// builder.add("fruit", "banana")?;
/// let index = builder.finish()?;
///
/// let matches = index.search(&["na", "x", "b"]);
/// assert_eq!(matches.counts(), [2, 0, 1]);
/// let found: Vec<_> = matches.sorted().map(|found| (found.pattern(), found.start())).collect();
/// assert_eq!(found, [(0, 2), (0, 4), (2, 0)]);
/// # Ok::<(), tersa::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Matches<'a, S = u8> {
    pub(crate) index: &'a Index,
    pub(crate) pattern_count: usize,
    /// In the order of the patterns, and then of the segments.
    pub(crate) hits: Vec<Hit>,
    pub(crate) options: SearchOptions,
    /// The options of the search, if that was inexact.
    pub(crate) inexact: Option<InexactOptions>,
    pub(super) refusals: Vec<tersa_search::Error>,
    limit: u64,
    symbols: PhantomData<S>,
}

impl<'a, S> Matches<'a, S> {
    pub(crate) fn new(
        index: &'a Index,
        pattern_count: usize,
        hits: Vec<Hit>,
        options: &SearchOptions,
    ) -> Self {
        Self {
            index,
            pattern_count,
            hits,
            options: options.clone(),
            inexact: None,
            refusals: Vec::new(),
            limit: u64::MAX,
            symbols: PhantomData,
        }
    }

    /// The number of occurrences of each pattern. O(1) per pattern and segment.
    pub fn counts(&self) -> Vec<u64> {
        let mut counts = vec![0; self.pattern_count];
        for hit in &self.hits {
            counts[hit.pattern] += hit.count_left(self.index);
        }
        counts.into_iter().map(|count: u64| count.min(self.limit)).collect()
    }

    /// Why some patterns were [skipped](InexactOptions::skip_hopeless), in their order. Their counts of 0 mean nothing.
    /// O(1).
    pub fn refusals(&self) -> &[tersa_search::Error] {
        &self.refusals
    }

    /// Keeps any `limit` occurrences of each pattern that has more. O(1).
    pub fn limit(self, limit: u64) -> Self {
        Self { limit: limit.min(self.limit), ..self }
    }

    /// The occurrences in no particular order. One interleaved lookup for each that is taken, and O(1)
    /// for each in a removed document.
    pub fn occurrences(self) -> Occurrences<'a> {
        Occurrences::new(self.index, self.limited())
    }

    /// The occurrences by pattern, then document, then start. Before it yields the first of a
    /// pattern, it looks up and sorts all of that pattern's, on all threads, in 16 bytes each.
    pub fn sorted(self) -> SortedOccurrences<'a> {
        SortedOccurrences::new(self.index, self.limited())
    }

    /// The least distance of each pattern's occurrences, or the greatest number if it has none.
    #[cfg(feature = "cluster")]
    pub(crate) fn least_distances(&self) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.pattern_count];
        for hit in self.hits.iter().filter(|hit| hit.count_left(self.index) > 0) {
            distances[hit.pattern] = hit.distance.min(distances[hit.pattern]);
        }
        distances
    }

    /// Says that the documents of the hits are wanted. That takes at most a lookup for each occurrence, and
    /// with the links of `with_docs` about one for each document.
    pub(super) fn expect_listing(&self) {
        for hit in &self.hits {
            let segment = &self.index.segments[hit.segment];
            let most =
                if segment.form() == Form::Bare { u64::MAX } else { segment.document_count() };
            segment.expect_lookups(hit.count().min(most));
        }
    }

    /// The hits without the rows that are removed or beyond the limit.
    pub(super) fn limited(self) -> Vec<Hit> {
        self.hits_within(|_| u64::MAX)
    }

    /// The same, with a `limit` for each pattern.
    pub(crate) fn hits_within(&self, limit: impl Fn(usize) -> u64) -> Vec<Hit> {
        let mut limited = Vec::with_capacity(self.hits.len());
        for hits in self.hits.chunk_by(|one, other| one.pattern == other.pattern) {
            let mut left = limit(hits[0].pattern).min(self.limit);
            for hit in hits {
                let Place::Rows(rows) = hit.place else {
                    limited.extend((left > 0).then_some(*hit));
                    left = left.saturating_sub(1);
                    continue;
                };
                for rows in self.index.segments[hit.segment].ranges_left(rows) {
                    if left == 0 {
                        break;
                    }
                    let rows = rows.first(left);
                    if !rows.is_empty() {
                        self.index.segments[hit.segment].expect_lookups(rows.len());
                        limited.push(Hit { place: Place::Rows(rows), ..*hit });
                    }
                    left -= rows.len();
                }
            }
        }
        limited
    }
}
