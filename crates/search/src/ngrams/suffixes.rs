//! The longest end of a context that occurs. Its length is doubled until the end is absent, and then bisected.

use std::ops::Range;

use tersa_csa::{Csa, Rows};

use super::Ngrams;
use super::part::Oriented;

/// An end of a context that occurs, and its rows in each index.
#[derive(Debug, Clone)]
pub(super) struct Suffix {
    pub(super) len: usize,
    pub(super) rows: Vec<Rows>,
}

impl<C: Csa> Ngrams<'_, C> {
    pub(super) fn empty_suffix(&self) -> Suffix {
        Suffix { len: 0, rows: self.parts.iter().map(|part| part.all_rows()).collect() }
    }

    /// The occurrences among `rows`, which has a range for each index.
    pub(super) fn count(&self, rows: impl IntoIterator<Item = Rows>) -> u64 {
        self.parts.iter().zip(rows).map(|(part, rows)| part.count(rows)).sum()
    }

    /// The longest end of each context, which is a text and some offsets of it. Each round is one batch of searches.
    pub(super) fn longest_suffixes(
        &self,
        contexts: &[(&Oriented<'_, C::Symbol>, Range<usize>)],
    ) -> Vec<Suffix> {
        let mut longest = vec![self.empty_suffix(); contexts.len()];
        // The number of each context that is not settled, and the least length that is known to be too long.
        let mut open: Vec<(usize, usize)> =
            contexts.iter().map(|(_, offsets)| offsets.len() + 1).enumerate().collect();
        loop {
            open.retain(|&(number, too_long)| longest[number].len + 1 < too_long);
            if open.is_empty() {
                return longest;
            }
            let mut trials = Vec::with_capacity(open.len());
            for &(number, too_long) in &open {
                let ((text, offsets), known) = (&contexts[number], longest[number].len);
                let has_failed = too_long <= offsets.len();
                let len = if has_failed {
                    known.midpoint(too_long)
                } else {
                    (2 * known).max(2).min(offsets.len())
                };
                trials.push(text.slice(offsets.end - len..offsets.end));
            }
            let found: Vec<Vec<Rows>> =
                self.parts.iter().map(|part| part.index.search_many(&trials)).collect();
            for (turn, (number, too_long)) in open.iter_mut().enumerate() {
                let (rows, suffix) =
                    (found.iter().map(|in_part| in_part[turn]), &mut longest[*number]);
                if self.count(rows.clone()) == 0 {
                    *too_long = trials[turn].len();
                } else {
                    suffix.len = trials[turn].len();
                    suffix.rows.splice(.., rows);
                }
            }
        }
    }
}
