//! The stretches of a query that indexes hold, by backward search alone.
//!
//! A *window* is a substring of the query that has the least length. The stretches are the union of
//! the windows that occur, but few windows need a search:
//!
//! - A search that fails has found a suffix of the window that does not occur. That rules out all the
//!   following windows that hold this suffix.
//! - After a search that succeeds, the next one leaps a whole window ahead. If that succeeds too, the
//!   windows between add nothing. If it fails, the leap is halved until the end of the match is found.
//! - Where many windows fail only just, equal ones share one search ([`repeats`]).

mod lane;
mod repeats;

use std::ops::Range;

use tersa_bits::internal::push_joined;
use tersa_bits::parallel;
use tersa_csa::Csa;
use tersa_sa_construct::Symbol;

use lane::Lane;

/// The lanes that one thread takes at a time, and searches in batches.
const TASK_LEN: usize = 256;
/// A lane has at least this many windows, and four for each symbol of a window.
const LANE_LEN: usize = 1 << 10;

/// For each of some windows, the offset of a suffix that no index holds, if there is one.
type Search<'a, S> = &'a (dyn Fn(&[&[S]]) -> Vec<Option<usize>> + Sync);

/// For each of `queries`, the merged stretches that are covered by substrings of at least `min_len`
/// symbols that occur in any of `indexes`. A `min_len` of 0 counts as 1.
///
/// It takes about one interleaved search step per symbol and index, on all threads. Where many substrings fall
/// just short of `min_len`, it takes up to 20, and one search for each *different* such substring. An index
/// holds only so many of those, so the time is linear in the queries at any `min_len`, on periodic ones too.
///
/// ```
/// let index = tersa_csa::FmIndex::new("the quick brown fox", &tersa_csa::Options::new())?;
/// assert_eq!(tersa_cst::overlap(&[&index], &["a quick fox"], 5), [[1..8]]);
/// # Ok::<(), tersa_csa::Error>(())
/// ```
pub fn overlap<C: Csa>(
    indexes: &[&C],
    queries: &[impl AsRef<[C::Symbol]>],
    min_len: u64,
) -> Vec<Vec<Range<u64>>> {
    overlap_by(indexes, |index, windows| index.absent_suffixes(windows), queries, min_len)
}

/// Like [`overlap`], for any `indexes` for which `absent_suffixes` answers as
/// [`Csa::absent_suffixes`] does. An index that hides some of its documents is one such.
pub fn overlap_by<I: Sync, S: Symbol>(
    indexes: &[I],
    absent_suffixes: impl Fn(&I, &[&[S]]) -> Vec<Option<usize>> + Sync,
    queries: &[impl AsRef<[S]>],
    min_len: u64,
) -> Vec<Vec<Range<u64>>> {
    let len = min_len.max(1) as usize;
    let search = |windows: &[&[S]]| absent_from_all(indexes, &absent_suffixes, windows, len);
    let mut lanes = lanes(queries, len);
    run(&mut lanes, &search, |lane| lane.is_done() || lane.is_stalled());
    let mut stalled: Vec<_> = lanes.iter_mut().filter(|lane| !lane.is_done()).collect();
    repeats::finish(&mut stalled, len, &search);
    stretches(lanes, queries.len())
}

/// A window is absent if every index lacks it, and then so is the longest of their suffixes.
fn absent_from_all<I, S>(
    indexes: &[I],
    absent_suffixes: impl Fn(&I, &[&[S]]) -> Vec<Option<usize>>,
    windows: &[&[S]],
    len: usize,
) -> Vec<Option<usize>> {
    let mut outcomes = vec![Some(len - 1); windows.len()];
    for index in indexes {
        for (outcome, here) in outcomes.iter_mut().zip(absent_suffixes(index, windows)) {
            *outcome = here.min(*outcome);
        }
    }
    outcomes
}

/// The windows of `len` symbols in `queries`, cut into lanes.
fn lanes<S>(queries: &[impl AsRef<[S]>], len: usize) -> Vec<Lane<'_, S>> {
    let lane_len = len.saturating_mul(4).max(LANE_LEN);
    let mut lanes = Vec::new();
    for (number, query) in queries.iter().map(AsRef::as_ref).enumerate() {
        let windows = query.len().saturating_sub(len - 1);
        for first in (0..windows).step_by(lane_len) {
            lanes.push(Lane::new(number, query, len, first..windows.min(first + lane_len)));
        }
    }
    lanes
}

/// Moves each of `lanes` on until it `stops`.
fn run<'a, S: Sync>(
    lanes: &mut [Lane<'a, S>],
    search: Search<'_, S>,
    stops: fn(&Lane<'a, S>) -> bool,
) {
    parallel::for_each(lanes.chunks_mut(TASK_LEN), |lanes| {
        let mut live: Vec<_> = lanes.iter_mut().collect();
        while !live.is_empty() {
            let windows: Vec<_> = live.iter().map(|lane| lane.window()).collect();
            for (lane, outcome) in live.iter_mut().zip(search(&windows)) {
                lane.record(outcome);
            }
            live.retain(|lane| !stops(lane));
        }
    });
}

fn stretches<S>(lanes: Vec<Lane<'_, S>>, query_count: usize) -> Vec<Vec<Range<u64>>> {
    let mut stretches = vec![Vec::new(); query_count];
    for lane in lanes {
        for stretch in lane.found {
            push_joined(&mut stretches[lane.number], stretch);
        }
    }
    stretches
}
