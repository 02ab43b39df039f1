//! The stretches of a query that indexes hold, by backward search alone.
//!
//! A *window* is a substring of the query that has the least length. The stretches are the union of
//! the windows that occur, but few windows need a search:
//!
//! - A search that fails has found a suffix of the window that does not occur. That rules out all the
//!   following windows that hold this suffix.
//! - After a search that succeeds, the next one leaps a whole window ahead. If that succeeds too, the
//!   windows between add nothing. If it fails, the leap is halved until the end of the match is found.

use std::ops::Range;

use tersa_bits::parallel;
use tersa_csa::Csa;

/// The lanes that one thread takes at a time, and searches in batches.
const TASK_LEN: usize = 256;
/// A lane has at least this many windows, and four for each symbol of a window.
const LANE_LEN: usize = 1 << 10;

/// For each of `queries`, the merged stretches that are covered by substrings of at least `min_len`
/// symbols that occur in any of `indexes`. A `min_len` of 0 counts as 1.
///
/// It takes about one interleaved search step per symbol and index, or fewer, on all threads. Where
/// many matches fall just short of `min_len`, it takes up to that many.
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
pub fn overlap_by<I: Sync, S: Sync>(
    indexes: &[I],
    absent_suffixes: impl Fn(&I, &[&[S]]) -> Vec<Option<usize>> + Sync,
    queries: &[impl AsRef<[S]>],
    min_len: u64,
) -> Vec<Vec<Range<u64>>> {
    let len = min_len.max(1) as usize;
    let lane_len = len.saturating_mul(4).max(LANE_LEN);
    let mut lanes: Vec<Lane<'_, S>> = Vec::new();
    for (number, query) in queries.iter().map(AsRef::as_ref).enumerate() {
        let windows = query.len().saturating_sub(len - 1);
        lanes.extend((0..windows).step_by(lane_len).map(|next| {
            let end = windows.min(next + lane_len);
            Lane { number, query, next, end, leap: 0, found: Vec::new() }
        }));
    }
    parallel::for_each(lanes.chunks_mut(TASK_LEN), |lanes| {
        run(indexes, &absent_suffixes, lanes, len)
    });

    let mut stretches = vec![Vec::new(); queries.len()];
    for Lane { number, found, .. } in lanes {
        for stretch in found {
            merge(&mut stretches[number], stretch);
        }
    }
    stretches
}

/// The windows of one query that start from `next` to `end`.
#[derive(Debug)]
struct Lane<'a, S> {
    number: usize,
    query: &'a [S],
    next: usize,
    end: usize,
    /// If this is 0, the window at `next` is tried. Otherwise the window before `next` is known to
    /// occur, and the one that starts `leap` symbols after that is tried.
    leap: usize,
    found: Vec<Range<u64>>,
}

impl<S> Lane<'_, S> {
    fn trial(&self) -> usize {
        (self.next + self.leap.saturating_sub(1)).min(self.end - 1)
    }

    /// Takes the outcome of the trial: the offset at which an absent suffix starts, if there is one.
    fn record(&mut self, absent_from: Option<usize>, len: usize) {
        let start = self.trial();
        match absent_from {
            None => {
                merge(&mut self.found, start as u64..(start + len) as u64);
                // A leap that has been halved is closing in on the end of a match.
                let is_closing_in = (2..len).contains(&self.leap);
                (self.next, self.leap) =
                    (start + 1, if is_closing_in { self.leap / 2 } else { len });
            }
            Some(offset) if start == self.next => (self.next, self.leap) = (start + offset + 1, 0),
            Some(_) => self.leap /= 2,
        }
    }
}

fn run<I, S>(
    indexes: &[I],
    absent_suffixes: impl Fn(&I, &[&[S]]) -> Vec<Option<usize>>,
    lanes: &mut [Lane<'_, S>],
    len: usize,
) {
    let mut live: Vec<_> = lanes.iter_mut().collect();
    while !live.is_empty() {
        let windows: Vec<_> = live.iter().map(|lane| &lane.query[lane.trial()..][..len]).collect();
        // A window is absent if every index lacks it, and then so is the longest of their suffixes.
        let mut outcomes = vec![Some(len - 1); live.len()];
        for index in indexes {
            for (outcome, here) in outcomes.iter_mut().zip(absent_suffixes(index, &windows)) {
                *outcome = here.min(*outcome);
            }
        }
        for (lane, outcome) in live.iter_mut().zip(outcomes) {
            lane.record(outcome, len);
        }
        live.retain(|lane| lane.next < lane.end);
    }
}

/// Appends `next`, which starts no earlier than the others, joining it to the last if they touch.
pub(crate) fn merge<T: Ord + Copy>(stretches: &mut Vec<Range<T>>, next: Range<T>) {
    match stretches.last_mut() {
        Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
        _ => stretches.push(next),
    }
}
