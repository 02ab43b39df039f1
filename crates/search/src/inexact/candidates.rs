//! From what a scheme has found in the index to windows of the text.

use std::mem;
use std::sync::Arc;

use tersa_csa::{Row, Rows, Symbol};

use super::descent::{Candidate, Job, Outcome};
use super::plan::Plan;
use super::verify::Verifier;
use super::{Hit, Tolerance};
use crate::{Error, Searcher};

/// The rows of several jobs are looked up together until they are so many.
const GROUP_LEN: usize = 1 << 11;
/// Under a limit of N hits, a job with very many rows first verifies 4N + 64 of them.
const SAMPLE_RATIO: u64 = 4;
const MIN_SAMPLE_LEN: u64 = 64;

/// Hands the hits of `outcome` to `verifier`, and has it verify the candidates. Returns the numbers of the patterns
/// that were given up, of which it has handed on nothing.
pub(super) fn settle<S: Symbol>(
    searcher: &Searcher<'_, S>,
    jobs: &[Job<'_, S>],
    Outcome { mut hits, mut candidates, .. }: Outcome,
    verifier: &mut Verifier<'_, S>,
) -> Result<Vec<usize>, Error> {
    hits.sort_by_key(|hit| hit.pattern);
    candidates.sort_unstable_by_key(|one| (one.job, one.offset, one.rows.start()));
    let tolerance = verifier.tolerance;
    if tolerance.has_indels {
        join_overlapping(&mut candidates);
    }
    let (mut later_hits, mut later_candidates) = (&hits[..], &mut candidates[..]);
    let (mut given_up, mut group) = (Vec::new(), Group::default());
    for (place, job) in jobs.iter().enumerate() {
        let count = later_hits.iter().take_while(|hit| hit.pattern == place).count();
        let hits = later_hits.split_off(..count).unwrap_or_default();
        let count = later_candidates.iter().take_while(|one| one.job as usize == place).count();
        let candidates = later_candidates.split_off_mut(..count).unwrap_or_default();
        if job.is_given_up() {
            given_up.push(job.number);
            continue;
        }
        let mark = verifier.mark();
        for &hit in hits {
            verifier.report(Hit { pattern: job.number, ..hit })?;
        }
        if candidates.is_empty() || verifier.has_enough(job.number) {
            continue;
        }

        let rows: u64 = candidates.iter().map(|one| one.rows.len()).sum();
        let sample_len = verifier.limit.saturating_mul(SAMPLE_RATIO).saturating_add(MIN_SAMPLE_LEN);
        if tolerance.has_indels && rows / 2 > sample_len {
            group.verify(searcher, verifier)?;
            if sample_is_enough(searcher, job, candidates, sample_len, verifier)? {
                continue;
            }
        }
        if are_too_many(searcher, job, rows, tolerance) {
            verifier.forget(job.number, mark);
            given_up.push(job.number);
            continue;
        }
        for &candidate in &*candidates {
            group.add(job, candidate);
        }
        if group.rows.len() >= GROUP_LEN {
            group.verify(searcher, verifier)?;
        }
    }
    group.verify(searcher, verifier)?;
    Ok(given_up)
}

/// Whether another way is likely to cost less than verifying so many `rows`.
fn are_too_many<S: Symbol>(
    searcher: &Searcher<'_, S>,
    job: &Job<'_, S>,
    rows: u64,
    tolerance: Tolerance,
) -> bool {
    let (model, len) = (searcher.model(), job.pattern.len());
    let cost = rows as f64 * (model.lookup + model.candidate(len, tolerance));
    let may_backtrack =
        !tolerance.has_indels && job.plan.scheme.0.len() > 1 && rows > GROUP_LEN as u64;
    let is_cheaper = |plan: Arc<Plan>| 2.0 * plan.cost < cost;
    cost > searcher.budget(len, tolerance)
        || rows > searcher.max_candidates()
        || (may_backtrack && searcher.backtracking(&job.pattern, tolerance).is_some_and(is_cheaper))
}

/// With indels, many paths end in the same rows. The `candidates` are sorted.
fn join_overlapping(candidates: &mut Vec<Candidate>) {
    candidates.dedup_by(|next, last| {
        let overlaps = (next.job, next.offset) == (last.job, last.offset)
            && next.rows.start() < last.rows.end();
        if overlaps {
            last.rows = Rows::new(last.rows.start(), last.rows.end().max(next.rows.end()));
            last.errors = last.errors.min(next.errors);
        }
        overlaps
    });
}

/// Verifies `len` of the most promising rows, and keeps their hits if they reach the limit.
fn sample_is_enough<S: Symbol>(
    searcher: &Searcher<'_, S>,
    job: &Job<'_, S>,
    candidates: &mut [Candidate],
    len: u64,
    verifier: &mut Verifier<'_, S>,
) -> Result<bool, Error> {
    candidates.sort_by_key(|one| (one.errors, one.offset));
    let (number, mut sample) = (job.number, Group::default());
    for &candidate in &*candidates {
        sample.add(
            job,
            Candidate { rows: candidate.rows.first(len - sample.rows.len() as u64), ..candidate },
        );
    }
    let mark = verifier.mark();
    verifier.add_some_starts(number, sample.look_up(searcher).iter().map(|start| start.position));
    verifier.flush()?;
    if !verifier.has_enough(number) {
        verifier.forget(number, mark);
    }
    Ok(verifier.has_enough(number))
}

/// Where a search expects a pattern to start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Start {
    pattern: usize,
    position: isize,
    /// Which search that is, if the scheme has several.
    search: Option<u8>,
}

/// Rows that wait for their lookups, each with its start less the row's own position.
#[derive(Default)]
struct Group {
    rows: Vec<Row>,
    starts: Vec<Start>,
}

impl Group {
    fn add<S>(&mut self, job: &Job<'_, S>, Candidate { rows, offset, search, .. }: Candidate) {
        let (pattern, search) = (job.number, (job.plan.scheme.0.len() > 1).then_some(search));
        self.rows.extend(rows);
        self.starts
            .resize(self.rows.len(), Start { pattern, position: -(offset as isize), search });
    }

    /// Empties the group, and gives its starts in order.
    fn look_up<S: Symbol>(&mut self, searcher: &Searcher<'_, S>) -> Vec<Start> {
        let (positions, mut starts) =
            (searcher.index.positions(&self.rows), mem::take(&mut self.starts));
        self.rows.clear();
        starts.truncate(positions.len());
        for (start, position) in starts.iter_mut().zip(positions) {
            start.position += position.0.min(searcher.len() as u64) as isize;
        }
        for of_pattern in starts.chunk_by_mut(|one, other| one.pattern == other.pattern) {
            of_pattern.sort_unstable_by_key(|start| start.position);
        }
        starts
    }

    fn verify<S: Symbol>(
        &mut self,
        searcher: &Searcher<'_, S>,
        verifier: &mut Verifier<'_, S>,
    ) -> Result<(), Error> {
        for starts in self.look_up(searcher).chunk_by(|one, other| one.pattern == other.pattern) {
            verifier.add_starts(
                starts[0].pattern,
                starts.iter().map(|start| (start.position, start.search)),
            );
        }
        verifier.flush()
    }
}
