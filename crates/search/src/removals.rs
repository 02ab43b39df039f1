//! Searches in an index from which documents have been removed.

use tersa_csa::internal::Probe;
use tersa_csa::{Position, Rows, Symbol};

use crate::Searcher;

/// The documents of an index that count no longer.
pub trait Removals: Sync {
    /// How many of `rows` are in the other documents.
    fn count_left(&self, rows: Rows) -> u64;

    /// How many of the removed documents start in `rows`. It is asked only of an index of reversed documents.
    fn count_removed_starts(&self, rows: Rows) -> u64;

    /// Whether `position` is in one of the other documents.
    fn is_left(&self, position: Position) -> bool;
}

impl<S: Symbol> Searcher<'_, S> {
    pub(crate) fn count_left(&self, rows: Rows) -> u64 {
        self.removals.map_or(rows.len(), |removals| removals.count_left(rows))
    }

    /// For each pattern, its rows or a suffix of it that is absent. What only removed documents hold is absent.
    #[doc(hidden)]
    pub fn probe_many(&self, patterns: &[&[S]]) -> Vec<Probe> {
        let mut probes = self.index.probe(patterns);
        if self.removals.is_none() {
            return probes;
        }
        // A shorter suffix than the index has told of may be absent, so each step counts the rows that are left.
        let is_settled = |number: usize| matches!(probes[number], Probe::Present(rows) if self.count_left(rows) > 0);
        let mut searches: Vec<usize> = (0..patterns.len())
            .filter(|&number| !patterns[number].is_empty() && !is_settled(number))
            .collect();
        let mut steps = vec![(S::zeroed(), self.index.all_rows()); searches.len()];
        let mut len = 0;
        while !searches.is_empty() {
            len += 1;
            for (&number, (symbol, _)) in searches.iter().zip(&mut steps) {
                *symbol = patterns[number][patterns[number].len() - len];
            }
            self.index.step(&mut steps);
            for at in (0..searches.len()).rev() {
                let number = searches[at];
                if self.count_left(steps[at].1) == 0 || len == patterns[number].len() {
                    probes[number] = Probe::Absent(patterns[number].len() - len);
                    searches.swap_remove(at);
                    steps.swap_remove(at);
                }
            }
        }
        probes
    }
}
