//! One batch of inexact patterns, on all segments and strands.
//!
//! ```text
//! for each tolerance in turn, of which there are several only for the best hits:
//!     refuse if the patterns that have no hit yet are expected to take too long
//!     search for them, in tasks on all threads
//! ```

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use tersa_bits::parallel;
use tersa_search::{Error, Searcher, Tolerance};

use super::InexactOptions;
use super::meanings::Meanings;
use crate::Index;
use crate::query::matches::Hit;

/// A task ends at this many patterns or symbols, or at about so many expected steps.
const TASK_LEN: usize = 1 << 8;
const TASK_SYMBOLS: usize = 1 << 16;
const TASK_STEPS: u64 = 1 << 21;
/// A list of patterns may take this many times the steps of one, and those of one more for so many symbols. A
/// short pattern counts as longer.
const LIST_RATIO: u64 = 10;
const SYMBOLS_PER_ALLOWANCE: u64 = 20_000;
const MIN_COUNTED_LEN: usize = 200;

pub(super) struct Batch<'a> {
    index: &'a Index,
    options: &'a InexactOptions,
    meanings: &'a Meanings,
    patterns: &'a [&'a [u8]],
    searchers: Vec<Searcher<'a>>,
    max_hits: usize,
    hit_count: AtomicUsize,
}

impl<'a> Batch<'a> {
    pub(super) fn new(
        index: &'a Index,
        options: &'a InexactOptions,
        meanings: &'a Meanings,
        patterns: &'a [&'a [u8]],
        max_hits: usize,
    ) -> Self {
        let searchers = index.segments.iter().map(|segment| segment.searcher());
        let searchers = searchers
            .map(|searcher| searcher.max_steps(options.max_steps).max_hits(max_hits))
            .collect();
        Self {
            index,
            options,
            meanings,
            patterns,
            searchers,
            max_hits,
            hit_count: AtomicUsize::new(0),
        }
    }

    /// The hits, by pattern and then by segment.
    pub(super) fn search(&self) -> Result<Vec<Hit>, Error> {
        let (mut hits, mut open) = (Vec::new(), Vec::from_iter(0..self.patterns.len()));
        let (mut has_hit, mut least_possible) = (vec![false; self.patterns.len()], 0);
        for tolerance in self.options.rounds() {
            // The first few hits are the best only if no lesser distance is possible.
            let may_stop = !self.options.best || tolerance.errors() == least_possible;
            let limit = if may_stop { self.options.limit } else { u64::MAX };
            let tasks = self.tasks(&open, tolerance)?;
            for found in parallel::map(tasks, |task| self.search_task(task, tolerance, limit)) {
                for hit in found? {
                    has_hit[hit.pattern] = true;
                    hits.push(hit);
                }
            }
            open.retain(|&number| !has_hit[number]);
            least_possible = tolerance.errors().saturating_add(1);
        }
        if self.options.best {
            hits.sort_by_key(|hit| hit.pattern);
        }
        Ok(hits)
    }

    /// Cuts the patterns with these `numbers` into tasks, unless they are hopeless.
    fn tasks<'n>(
        &self,
        numbers: &'n [usize],
        tolerance: Tolerance,
    ) -> Result<Vec<&'n [usize]>, Error> {
        let mut steps_by_len = BTreeMap::new();
        let (mut total_steps, mut counted_len) = (0u64, 0);
        let (mut tasks, mut first, mut task_symbols, mut task_steps) = (Vec::new(), 0, 0, 0u64);
        for (place, &number) in numbers.iter().enumerate() {
            let len = self.patterns[number].len();
            let steps: u64 =
                *steps_by_len.entry(len).or_insert_with(|| self.expected_steps(len, tolerance));
            if steps > self.options.max_steps {
                return Err(Error::too_many_steps(number, steps, self.options.max_steps));
            }
            total_steps = total_steps
                .saturating_add(steps.saturating_mul(self.meanings.strands().len() as u64));
            counted_len += len.max(MIN_COUNTED_LEN) as u64;
            (task_symbols, task_steps) = (task_symbols + len, task_steps.saturating_add(steps));
            let is_full = place + 1 - first >= TASK_LEN
                || task_symbols >= TASK_SYMBOLS
                || task_steps >= TASK_STEPS;
            if is_full || place + 1 == numbers.len() {
                tasks.push(&numbers[first..=place]);
                (first, task_symbols, task_steps) = (place + 1, 0, 0);
            }
        }
        let allowed =
            self.options.max_steps.saturating_mul(LIST_RATIO + counted_len / SYMBOLS_PER_ALLOWANCE);
        if total_steps > allowed {
            let dearest = numbers
                .iter()
                .rev()
                .max_by_key(|&&number| steps_by_len[&self.patterns[number].len()]);
            return Err(Error::too_many_steps(dearest.copied().unwrap_or(0), total_steps, allowed));
        }
        self.index.expect_steps(total_steps);
        Ok(tasks)
    }

    fn expected_steps(&self, len: usize, tolerance: Tolerance) -> u64 {
        let steps = self
            .searchers
            .iter()
            .map(|searcher| searcher.expected_steps(len, self.options.fixed_end, tolerance));
        steps.fold(0, u64::saturating_add)
    }

    fn search_task(
        &self,
        numbers: &[usize],
        tolerance: Tolerance,
        limit: u64,
    ) -> Result<Vec<Hit>, Error> {
        self.count_hits(numbers[0], 0)?;
        let strands = self.meanings.strands();
        let mut meanings = Vec::with_capacity(numbers.len() * strands.len());
        for &number in numbers {
            meanings.extend(
                strands.iter().map(|&strand| self.meanings.of(self.patterns[number], strand)),
            );
        }
        let patterns: Vec<_> = meanings.iter().map(|meaning| meaning.pattern()).collect();
        let number_of = |place: usize| numbers[place / strands.len()];

        let mut hits = Vec::new();
        for (segment, searcher) in self.searchers.iter().enumerate() {
            let found = searcher.inexact_up_to(&patterns, tolerance, limit);
            let found =
                found.map_err(|error| error.clone().renumbered(number_of(error.pattern())))?;
            self.count_hits(numbers[0], found.len())?;
            hits.extend(found.iter().map(|hit| Hit {
                pattern: number_of(hit.pattern()),
                segment,
                place: hit.place(),
                len: hit.string_len(),
                strand: meanings[hit.pattern()].strand,
                distance: hit.distance(),
            }));
        }
        hits.sort_by_key(|hit| hit.pattern);
        Ok(if self.options.best { nearest(&hits) } else { hits })
    }

    /// Adds to the hits of all tasks, and fails once those are too many.
    fn count_hits(&self, pattern: usize, more: usize) -> Result<(), Error> {
        match self.hit_count.fetch_add(more, Ordering::Relaxed) + more <= self.max_hits {
            true => Ok(()),
            false => Err(Error::too_many_hits(pattern, self.max_hits)),
        }
    }
}

/// Those of `hits` that are at the least distance of their pattern.
fn nearest(hits: &[Hit]) -> Vec<Hit> {
    let mut nearest = Vec::new();
    for of_pattern in hits.chunk_by(|one, other| one.pattern == other.pattern) {
        let least = of_pattern.iter().map(|hit| hit.distance).min();
        nearest.extend(of_pattern.iter().filter(|hit| Some(hit.distance) == least));
    }
    nearest
}
