//! Whether a segment's candidates are looked up, or its documents are scanned.

use std::ops::Range;

use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::parallel;
use tersa_csa::{Csa, Position, Row};
use tersa_search::Place;
use tersa_search::internal::Prices;

use super::Scope;
use crate::DocumentId;
use crate::segment::Segment;

/// The lookups that one thread makes at a time.
const TASK_LEN: usize = 1 << 8;
/// Asking the filter about a document takes about so many search steps.
const STEPS_PER_NAME: u64 = 16;

/// What a sweep looks for.
pub(in crate::query) trait Sought: Sync {
    /// Places in the segment with this `number` such that every match holds one, each with the length of its match if that
    /// is known. There are none if a scan is better at these `prices`.
    fn places(&self, number: usize, segment: &Segment, prices: Prices)
    -> Option<Vec<(Place, u64)>>;
}

/// A position that a match may hold. If the match is certain, it starts there and has this length.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::query) struct Candidate {
    pub(in crate::query) position: u64,
    pub(in crate::query) len: u64,
}

/// What is read of one segment, in the order of the text.
#[derive(Debug)]
pub(in crate::query) enum Plan {
    Candidates(Vec<Candidate>),
    /// Runs of whole documents.
    Scan(Vec<Range<u64>>),
}

impl Plan {
    pub(super) fn new(scope: &Scope<'_>, number: usize, sought: &dyn Sought) -> Self {
        let segment = &scope.index.segments[number];
        let places_within = |scan_price: u64| {
            let mut prices = segment.searcher().prices(0);
            prices.scan = scope.index.tuning.scan_price.unwrap_or(scan_price);
            sought.places(number, segment, prices)
        };
        // What a scan costs is known only once the filter has seen every name. A few candidates take less time than that.
        if scope.filter.is_some()
            && let Some(places) = places_within(STEPS_PER_NAME * segment.document_count())
        {
            return Self::look_up(scope, number, &places);
        }
        let runs = wanted_runs(scope, number);
        let wanted_len = runs.iter().map(|run| run.end - run.start).sum();
        match places_within(segment.searcher().prices(wanted_len).scan) {
            Some(places) => Self::look_up(scope, number, &places),
            None => Self::Scan(runs),
        }
    }

    fn look_up(scope: &Scope<'_>, number: usize, places: &[(Place, u64)]) -> Self {
        let segment = &scope.index.segments[number];
        // Until it has been looked up, a candidate has its row in place of its position.
        let (mut candidates, mut known) = (Vec::new(), Vec::new());
        for &(place, len) in places {
            match place {
                Place::At(position) => known.push(Candidate { position: position.0, len }),
                Place::Rows(rows) => {
                    let rows = segment.ranges_left(rows).flat_map(|left| left.iter());
                    candidates.extend(rows.map(|row| Candidate { position: row.0, len }));
                }
            }
        }
        segment.expect_lookups(candidates.len() as u64);
        parallel::for_each(candidates.chunks_mut(TASK_LEN), |task| {
            let rows: Vec<Row> = task.iter().map(|candidate| Row(candidate.position)).collect();
            for (candidate, position) in
                task.iter_mut().zip(segment.csa().position_many(&rows).into_iter().flatten())
            {
                candidate.position = position.0;
            }
        });
        candidates.append(&mut known);
        in_pool(|| candidates.par_sort_unstable());

        if scope.filter.is_some() {
            let mut last: Option<(DocumentId, bool)> = None;
            candidates.retain(|candidate| {
                let Some((document, _)) =
                    segment.boundaries().resolve(Position(candidate.position))
                else {
                    return false;
                };
                if last.is_none_or(|(known, _)| known != document) {
                    last = Some((document, scope.document(number, document).is_some()));
                }
                last == Some((document, true))
            });
        }
        Self::Candidates(candidates)
    }
}

/// The positions of the documents that are to be read, with their separators.
fn wanted_runs(scope: &Scope<'_>, number: usize) -> Vec<Range<u64>> {
    let segment = &scope.index.segments[number];
    let len = segment.csa().len();
    if scope.filter.is_none() && segment.removed.is_none() {
        return std::iter::once(0..len).collect();
    }
    let mut runs: Vec<Range<u64>> = Vec::new();
    for (document, span) in (0..).map(DocumentId).zip(segment.boundaries()) {
        if span.end.0 >= len || scope.document(number, document).is_none() {
            continue;
        }
        match runs.last_mut() {
            Some(last) if last.end == span.start.0 => last.end = span.end.0 + 1,
            _ => runs.push(span.start.0..span.end.0 + 1),
        }
    }
    runs
}
