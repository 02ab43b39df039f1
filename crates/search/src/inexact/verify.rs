//! Comparing patterns with windows of the text, and keeping the hits.
//!
//! With edits, a site depends on all matches near it. So the windows of a pattern are joined where they overlap. A
//! window that is cut from a longer one gets margins, and reports only the hits that start in its own part.

use std::ops::Range;

use tersa_bits::internal::checkpoint;
use tersa_bits::internal::joined;
use tersa_csa::internal::Excerpts;
use tersa_csa::{Position, Symbol};

use super::folding::MAX_STRETCH;
use super::model::Model;
use super::scheme::ErrorsByPart;
use super::sites::SiteFinder;
use super::{Hit, Place, Query, Tolerance, hamming};
use crate::{Error, Searcher};

/// So many symbols are decoded at a time, unless one window is longer.
const BATCH_LEN: usize = 1 << 15;

/// A substring of a window, and its distance from the pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) distance: u32,
}

#[derive(Debug, Clone)]
struct Window {
    pattern: usize,
    span: Range<usize>,
    /// The starts of the hits that it reports.
    own: Range<usize>,
    /// A bit for each search of a scheme that has proposed it, if it is one start without indels.
    searches: u16,
}

pub(super) struct Verifier<'a, S: Symbol> {
    searcher: &'a Searcher<'a, S>,
    pub(super) queries: &'a [Query<'a, S>],
    pub(super) tolerance: Tolerance,
    pub(super) limit: u64,
    windows: Vec<Window>,
    hits: Vec<Hit>,
    /// The places that each pattern has so far, and the steps that verifying it has taken.
    counts: Vec<u64>,
    steps: Vec<f64>,
    excerpts: Excerpts<S>,
    sites: SiteFinder,
}

impl<'a, S: Symbol> Verifier<'a, S> {
    pub(super) fn new(
        searcher: &'a Searcher<'a, S>,
        queries: &'a [Query<'a, S>],
        tolerance: Tolerance,
        limit: u64,
    ) -> Self {
        Self {
            searcher,
            queries,
            tolerance,
            limit,
            windows: Vec::new(),
            hits: Vec::new(),
            counts: vec![0; queries.len()],
            steps: vec![0.0; queries.len()],
            excerpts: Excerpts::default(),
            sites: SiteFinder::default(),
        }
    }

    /// Keeps `hit`, unless it is wholly in removed documents.
    pub(super) fn report(&mut self, hit: Hit) -> Result<(), Error> {
        let count = match hit.place {
            Place::Rows(rows) => self.searcher.count_left(rows),
            Place::At(position) => {
                self.searcher.removals.is_none_or(|removals| removals.is_left(position)).into()
            }
        };
        if count > 0 {
            if self.hits.len() == self.searcher.max_hits {
                return Err(Error::TooManyHits {
                    pattern: hit.pattern,
                    allowed: self.searcher.max_hits,
                });
            }
            self.counts[hit.pattern] += count;
            self.hits.push(hit);
        }
        Ok(())
    }

    pub(super) fn has_enough(&self, pattern: usize) -> bool {
        self.counts[pattern] >= self.limit
    }

    /// Names the present state for [`forget`](Self::forget).
    pub(super) fn mark(&self) -> usize {
        self.hits.len()
    }

    /// Drops all hits of `pattern`, none of which was reported before `mark`.
    pub(super) fn forget(&mut self, pattern: usize, mark: usize) {
        self.hits.extract_if(mark.., |hit| hit.pattern == pattern).for_each(drop);
        self.counts[pattern] = 0;
    }

    /// Queues the windows for all `starts` near which `pattern` may match. They are in order, and each comes with
    /// the search of a scheme that has proposed it, if one has.
    pub(super) fn add_starts(
        &mut self,
        pattern: usize,
        starts: impl Iterator<Item = (isize, Option<u8>)>,
    ) {
        let query = &self.queries[pattern];
        if self.tolerance.has_indels || query.folding.is_some() {
            let spans = starts.map(|(start, _)| self.span_at(pattern, start));
            for span in joined(spans) {
                self.add_span(pattern, span);
            }
            return;
        }
        for (start, search) in starts {
            let (span, searches) =
                (self.span_at(pattern, start), search.map_or(0, |search| 1 << search));
            match self.windows.last_mut() {
                Some(last) if last.pattern == pattern && last.span == span => {
                    last.searches |= searches
                }
                _ if span.len() < query.pattern.len() => {}
                _ => self.windows.push(Window { pattern, own: span.clone(), span, searches }),
            }
        }
    }

    /// Like [`add_starts`](Self::add_starts), if the pattern may match elsewhere too.
    pub(super) fn add_some_starts(&mut self, pattern: usize, starts: impl Iterator<Item = isize>) {
        for own in joined(starts.map(|start| self.span_at(pattern, start))) {
            self.add_with_margins(pattern, own, &(0..self.searcher.len()));
        }
    }

    /// Queues the windows for a `span`, across whose ends `pattern` matches nowhere.
    pub(super) fn add_span(&mut self, pattern: usize, span: Range<usize>) {
        let own_len = BATCH_LEN.max(8 * self.margin(pattern));
        for start in span.clone().step_by(own_len) {
            self.add_with_margins(pattern, start..span.end.min(start + own_len), &span);
        }
    }

    /// Verifies the windows that are queued.
    pub(super) fn flush(&mut self) -> Result<(), Error> {
        let mut queued = std::mem::take(&mut self.windows);
        let (mut batch, mut len) = (Vec::new(), 0);
        for window in queued.drain(..) {
            if !self.has_enough(window.pattern) {
                len += window.span.len();
                batch.push(window);
            }
            if len >= BATCH_LEN {
                self.verify(&batch)?;
                batch.clear();
                len = 0;
            }
        }
        self.windows = queued;
        self.verify(&batch)
    }

    /// All hits, in the order of the patterns.
    pub(super) fn finish(mut self) -> Vec<Hit> {
        self.hits.sort_by_key(|hit| hit.pattern);
        self.hits
    }

    /// The positions that a match of `pattern` can cover if a part of it puts its start at `start`.
    fn span_at(&self, pattern: usize, start: isize) -> Range<usize> {
        let (len, band) = (self.queries[pattern].pattern.len(), self.tolerance.band());
        let slack = if self.queries[pattern].folding.is_some() {
            MAX_STRETCH * (len + band + 1)
        } else {
            band
        };
        let clamped = |position: isize| (position.max(0) as usize).min(self.searcher.len());
        clamped(start - slack as isize)..clamped(start + (len + slack) as isize)
    }

    /// How far from the start of a hit the text can have a bearing on it.
    fn margin(&self, pattern: usize) -> usize {
        let Query { pattern, folding, .. } = &self.queries[pattern];
        let (len, band) = (pattern.len(), self.tolerance.band());
        let margin = match band {
            0 => len,
            _ if len > 3 * band => len + 6 * band + 2,
            _ => 4 * (len + band),
        };
        if folding.is_some() { MAX_STRETCH * (margin + 2) } else { margin }
    }

    fn add_with_margins(&mut self, pattern: usize, own: Range<usize>, within: &Range<usize>) {
        let margin = self.margin(pattern);
        let span =
            own.start.saturating_sub(margin).max(within.start)..within.end.min(own.end + margin);
        self.windows.push(Window { pattern, span, own, searches: 0 });
    }

    fn verify(&mut self, windows: &[Window]) -> Result<(), Error> {
        checkpoint();
        let (mut excerpts, mut matches) = (std::mem::take(&mut self.excerpts), Vec::new());
        self.searcher.decode(
            &Vec::from_iter(windows.iter().map(|window| window.span.clone())),
            &mut excerpts,
        );
        for (number, window) in windows.iter().enumerate() {
            for (offset, text) in excerpts.pieces(number) {
                matches.clear();
                self.compare(window.pattern, text, &mut matches)?;
                for &Match { start, end, distance } in &matches {
                    let position = window.span.start + offset + start;
                    if window.own.contains(&position) && self.is_owner_among(window, text) {
                        let (place, len) =
                            (Place::At(Position(position as u64)), (end - start) as u64);
                        self.report(Hit { pattern: window.pattern, place, len, distance })?;
                    }
                }
            }
        }
        self.excerpts = excerpts;
        Ok(())
    }

    /// Adds the matches of the pattern with this `number` in a `text` without separators.
    fn compare(
        &mut self,
        number: usize,
        text: &[S],
        matches: &mut Vec<Match>,
    ) -> Result<(), Error> {
        let (Query { pattern, folding, .. }, Tolerance { errors, has_indels }) =
            (&self.queries[number], self.tolerance);
        let mut work = (0, 0);
        let mut find = |text: &[S], matches: &mut Vec<Match>| {
            if has_indels {
                self.sites.find(pattern, errors, text, matches);
                work = std::mem::take(&mut self.sites.work);
            } else {
                work.1 = hamming::find(pattern, errors, text, matches);
            }
        };
        match folding {
            Some(folding) => folding.find(text, matches, find),
            None => find(text, matches),
        }
        // On a periodic text, no comparison ends as early as the model expects.
        self.steps[number] += Model::comparing(work.0, work.1);
        let (needed, allowed) = (self.steps[number] as u64, self.searcher.max_steps);
        if needed > allowed {
            Err(Error::TooManySteps { pattern: number, needed, allowed })
        } else {
            Ok(())
        }
    }

    /// Whether the match that is all of `text` is for `window` to report. The search that owns it may have found it
    /// in the index, and reported it there.
    fn is_owner_among(&self, window: &Window, text: &[S]) -> bool {
        let Query { pattern, plan, .. } = &self.queries[window.pattern];
        let Some(plan) = plan.as_ref().filter(|_| window.searches != 0) else { return true };
        let (mut distribution, mut offset) = (ErrorsByPart::default(), 0);
        loop {
            offset += pattern.match_len(offset, &text[offset..]);
            if offset == text.len() {
                return plan
                    .scheme
                    .owner(distribution)
                    .is_some_and(|search| window.searches >> search & 1 == 1);
            }
            distribution =
                distribution.plus(plan.cuts.partition_point(|&cut| cut <= offset) as u8 - 1, 1);
            offset += 1;
        }
    }
}
