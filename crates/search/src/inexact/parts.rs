//! The pigeonhole filter, with counting.
//!
//! An error spoils one part of a pattern. So of any K + s parts, at least s match exactly wherever the pattern is
//! within K errors, and they all put its start within K of one position. A larger s takes more lookups, but leaves
//! next to no false starts. The exact counts of the parts tell which to take, and how many: the most frequent ones
//! are left out.

use std::f64::consts::E;
use std::ops::Range;

use tersa_csa::{Row, Rows, Symbol};

use super::model::Model;
use super::{Query, Tolerance};
use crate::Searcher;
use crate::classes::Degenerate;

/// A repeat that has matched some parts matches one more with about this probability.
const REPEAT_SURVIVAL: f64 = 0.8;
const LOOKUPS_PER_BATCH: usize = 1 << 12;

/// Where a part starts in the pattern, and where it occurs.
#[derive(Debug, Clone, Default)]
struct Part {
    offset: usize,
    rows: Vec<Rows>,
    count: u64,
}

/// The positions, in order, near which the query may start, unless finding and verifying them costs more than
/// `budget`.
pub(super) fn likely_starts<S: Symbol>(
    searcher: &Searcher<'_, S>,
    query: &Query<'_, S>,
    tolerance: Tolerance,
    budget: f64,
) -> Option<Vec<isize>> {
    let (model, len, errors) = (searcher.model(), query.pattern.len(), tolerance.errors as usize);
    let (mut best, mut best_cost) = (None, budget);
    for count in part_counts(len, errors) {
        let Some(mut parts) = search_parts(searcher, query, count) else { continue };
        parts.sort_by_key(|part| part.count);
        let (needed, cost) =
            best_threshold(model, len, tolerance, parts.iter().map(|part| part.count as f64));
        parts.truncate(errors + needed);
        if cost <= best_cost
            && parts.iter().map(|part| part.count).sum::<u64>() <= searcher.max_hits as u64
        {
            (best, best_cost) = (Some((parts, needed)), cost);
        }
        // Cases that differ in length shift the parts against each other, so they cannot be counted.
        if query.folding.is_some() {
            break;
        }
    }
    let (parts, needed) = best?;
    let starts = look_up(searcher, &parts);
    let agreeing = starts
        .windows(needed)
        .filter(|near| near[0].abs_diff(near[needed - 1]) <= tolerance.band());
    let mut starts: Vec<isize> = agreeing.map(|near| near[0]).collect();
    starts.dedup();
    Some(starts)
}

/// The cost for a pattern whose parts occur as often as chance has it.
pub(super) fn expected_cost(model: &Model, len: usize, tolerance: Tolerance) -> f64 {
    let cost = |count: usize| {
        let occurrences = std::iter::repeat_n(model.by_chance(len / count), count);
        best_threshold(model, len, tolerance, occurrences).1
    };
    len as f64
        + part_counts(len, tolerance.errors as usize)
            .into_iter()
            .map(cost)
            .fold(f64::INFINITY, f64::min)
}

/// The numbers of parts that are tried: the fewest, enough to count them, and enough to leave half out.
fn part_counts(len: usize, errors: usize) -> Vec<usize> {
    let enough = errors + (errors / 4).max(3);
    let mut counts = [errors + 1, errors + errors / 16 + 2, enough, 2 * enough]
        .map(|count| count.min(len))
        .to_vec();
    counts.dedup();
    counts
}

/// How many parts should have to agree, given their `counts` in rising order, and the cost with that.
fn best_threshold(
    model: &Model,
    len: usize,
    tolerance: Tolerance,
    counts: impl Iterator<Item = f64>,
) -> (usize, f64) {
    let (mut best, mut lookups) = ((1, f64::INFINITY), 0.0);
    for (taken, count) in counts.enumerate() {
        lookups += count;
        let Some(others) = taken.checked_sub(tolerance.errors as usize) else { continue };
        // The chance that so many other parts agree with one, by Chernoff's bound.
        let nearby = lookups * (tolerance.band() + 1) as f64 / model.len;
        let agreement =
            (E * nearby / others.max(1) as f64).clamp(REPEAT_SURVIVAL, 1.0).powf(others as f64);
        let cost = lookups * (model.lookup + agreement * model.candidate(len, tolerance));
        if cost < best.1 {
            best = (others + 1, cost);
        }
    }
    best
}

/// The query in `count` parts, unless it cannot be cut so, or their search passes a limit.
fn search_parts<S: Symbol>(
    searcher: &Searcher<'_, S>,
    query: &Query<'_, S>,
    count: usize,
) -> Option<Vec<Part>> {
    let pattern = query.pattern;
    let cuts = match query.folding {
        Some(folding) => folding.character_starts(),
        None => (0..=pattern.len()).collect(),
    };
    let units = Some(cuts.len() - 1).filter(|&units| units >= count)?;
    let spans: Vec<Range<usize>> = (0..count)
        .map(|part| cuts[part * units / count]..cuts[(part + 1) * units / count])
        .collect();
    let strings: Vec<&[S]> = spans.iter().map(|span| &pattern.symbols[span.clone()]).collect();

    let mut parts: Vec<Part> =
        spans.iter().map(|span| Part { offset: span.start, ..Part::default() }).collect();
    let mut add = |number: usize, rows: Rows| {
        parts[number].rows.push(rows);
        parts[number].count += rows.len();
    };
    let accepted = match (query.folding, pattern.classes) {
        (Some(_), _) => searcher.accepted(&Vec::from_iter(
            strings.iter().map(|string| super::folding::spellings(string)),
        )),
        (None, Some(classes)) => searcher
            .accepted(&Vec::from_iter(strings.iter().map(|codes| Degenerate { codes, classes }))),
        (None, None) => {
            for (number, rows) in searcher.index.rows_of(&strings).into_iter().enumerate() {
                add(number, rows);
            }
            return Some(parts);
        }
    };
    for string in accepted.ok()? {
        add(string.automaton(), string.rows());
    }
    Some(parts)
}

/// Where each occurrence of each part puts the start of the pattern, in order.
fn look_up<S: Symbol>(searcher: &Searcher<'_, S>, parts: &[Part]) -> Vec<isize> {
    let mut occurrences = parts.iter().flat_map(|part| {
        part.rows.iter().flat_map(|rows| rows.iter()).map(|row| (row, part.offset))
    });
    let mut starts = Vec::new();
    loop {
        let (rows, offsets): (Vec<Row>, Vec<usize>) =
            occurrences.by_ref().take(LOOKUPS_PER_BATCH).unzip();
        if rows.is_empty() {
            starts.sort_unstable();
            return starts;
        }
        for (position, offset) in searcher.index.positions(&rows).into_iter().zip(offsets) {
            starts.push(position.0.min(searcher.len() as u64) as isize - offset as isize);
        }
    }
}
