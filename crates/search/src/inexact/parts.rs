//! The pigeonhole filter, with counting.
//!
//! An error spoils one part of a pattern. So of any K + s parts, at least s match exactly wherever the pattern is
//! within K errors, and they all put its start within K of one position. A larger s takes more lookups, but leaves
//! next to no false starts. The exact counts of the parts tell which to take, and how many: the most frequent ones
//! are left out.

use std::f64::consts::E;
use std::ops::Range;

use tersa_csa::{Row, Rows, Symbol};

use super::folding::{MAX_STRETCH, any_case_automaton};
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

/// Where an occurrence of a part puts the start of the pattern, and the number of that part.
type Vote = (isize, usize);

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
        let Some(mut parts) = search_parts(searcher, query, count, budget) else { continue };
        parts.sort_by_key(|part| part.count);
        let mut lookups = 0;
        parts.retain(|part| {
            lookups += part.count;
            lookups <= searcher.max_candidates()
        });
        let (needed, cost) =
            best_threshold(model, len, tolerance, parts.iter().map(|part| part.count as f64));
        if cost <= best_cost && parts.len() > errors {
            (best, best_cost) = (Some((parts, needed)), cost);
        }
        // Cases that differ in length shift the parts against each other, so they cannot be counted.
        if query.folding.is_some() {
            break;
        }
    }

    // A real text has stretches that resemble the pattern more than chance has it. Then more parts must agree.
    let ((parts, mut needed), mut votes, mut looked_up) = (best?, Vec::new(), 0);
    loop {
        look_up(searcher, &parts, looked_up..errors + needed, &mut votes);
        looked_up = errors + needed;
        let starts = agreeing(&votes, looked_up, needed, tolerance.band());
        let cost = verification_cost(model, len, tolerance, &starts);
        let more = &parts[looked_up..parts.len().min(looked_up + needed)];
        if more.is_empty()
            || cost
                <= 2.0 * model.lookup * more.iter().map(|part| part.count as f64).sum::<f64>()
                    + 2.0 * model.candidate(len, tolerance)
        {
            return (cost <= budget).then_some(starts);
        }
        needed += more.len();
    }
}

/// The starts, in order, from which the `votes` of so many of the `part_count` parts are `needed` within `band`.
fn agreeing(votes: &[Vote], part_count: usize, needed: usize, band: usize) -> Vec<isize> {
    // How often each part is among the votes from the one at hand up to `end`, and how many parts are.
    let (mut counts, mut distinct, mut end) = (vec![0usize; part_count], 0, 0);
    let mut starts = Vec::new();
    for &(start, part) in votes {
        while let Some(&(_, other)) =
            votes.get(end).filter(|(later, _)| later.abs_diff(start) <= band)
        {
            distinct += usize::from(counts[other] == 0);
            counts[other] += 1;
            end += 1;
        }
        if distinct >= needed && starts.last() != Some(&start) {
            starts.push(start);
        }
        counts[part] -= 1;
        distinct -= usize::from(counts[part] == 0);
    }
    starts
}

/// With indels, the windows of `starts` that are near each other are verified as one.
fn verification_cost(model: &Model, len: usize, tolerance: Tolerance, starts: &[isize]) -> f64 {
    let window = len + 2 * tolerance.band();
    let groups = starts.chunk_by(|one, next| tolerance.has_indels && one.abs_diff(*next) <= window);
    let cost = |group: &[isize]| {
        model.verification(
            len,
            tolerance,
            (window + group[0].abs_diff(group[group.len() - 1])) as f64,
        )
    };
    groups.map(cost).sum()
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

/// The numbers of parts that are tried: K + 1; as many as fit at that length; enough that several must agree; and twice
/// that, so that the more frequent half can be left out.
fn part_counts(len: usize, errors: usize) -> Vec<usize> {
    let (fewest, enough) = (errors + 1, errors + (errors / 4).max(3));
    let mut counts =
        [fewest, len / (len / fewest), enough, 2 * enough].map(|count| count.min(len)).to_vec();
    counts.sort_unstable();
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

/// The query in `count` parts, unless it cannot be cut so, or their search passes `budget`. Parts that stand for too
/// many strings are left out.
fn search_parts<S: Symbol>(
    searcher: &Searcher<'_, S>,
    query: &Query<'_, S>,
    count: usize,
    budget: f64,
) -> Option<Vec<Part>> {
    let pattern = query.pattern;
    let cuts = match query.folding {
        Some(folding) => folding.character_starts(),
        None => (0..=pattern.len()).collect(),
    };
    let units = Some(cuts.len() - 1).filter(|&units| units >= count)?;
    let spans: Vec<Range<usize>> = (0..count)
        .map(|part| cuts[part * units / count]..cuts[(part + 1) * units / count])
        .filter(|span| !query.is_vague(span.clone(), searcher))
        .collect();
    let strings: Vec<&[S]> = spans.iter().map(|span| &pattern.symbols[span.clone()]).collect();

    let mut parts: Vec<Part> =
        spans.iter().map(|span| Part { offset: span.start, ..Part::default() }).collect();
    let mut add = |number: usize, rows: Rows| {
        parts[number].rows.push(rows);
        parts[number].count += rows.len();
    };
    let max_steps = (budget / searcher.model().extensions / count as f64) as u64
        + (pattern.len() * MAX_STRETCH) as u64;
    let max_strings = searcher.max_candidates() as usize;
    let accepted = match (query.folding, pattern.classes) {
        (Some(_), _) => {
            let automata: Vec<_> =
                strings.iter().map(|string| any_case_automaton(string)).collect();
            searcher.accepted_within(&automata, max_steps, max_strings)
        }
        (None, Some(classes)) => {
            let automata: Vec<_> =
                strings.iter().map(|codes| Degenerate { codes, classes }).collect();
            searcher.accepted_within(&automata, max_steps, max_strings)
        }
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

/// Adds the votes of the `parts` with these `numbers`, and sorts all.
fn look_up<S: Symbol>(
    searcher: &Searcher<'_, S>,
    parts: &[Part],
    numbers: Range<usize>,
    votes: &mut Vec<Vote>,
) {
    let mut occurrences = numbers.flat_map(|number| {
        parts[number].rows.iter().flat_map(|rows| rows.iter()).map(move |row| (row, number))
    });
    loop {
        let (rows, numbers): (Vec<Row>, Vec<usize>) =
            occurrences.by_ref().take(LOOKUPS_PER_BATCH).unzip();
        if rows.is_empty() {
            return votes.sort_unstable_by_key(|&(start, _)| start);
        }
        for (position, number) in searcher.index.positions(&rows).into_iter().zip(numbers) {
            votes.push((
                position.0.min(searcher.len() as u64) as isize - parts[number].offset as isize,
                number,
            ));
        }
    }
}
