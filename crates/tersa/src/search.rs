//! From patterns to their rows in each segment.

use std::borrow::Cow;

use rayon::prelude::*;
use tersa_csa::Csa;

use crate::matches::{Hit, Matches};
use crate::sequence::folded;
use crate::{Index, Occurrences};

/// The patterns that one thread searches at a time.
const TASK_LEN: usize = 1 << 10;

impl Index {
    /// The number of occurrences of `pattern`. One step per symbol.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> u64 {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.segments.iter().map(|segment| segment.csa.count(&pattern)).sum()
    }

    /// The [`count`](Self::count) of each pattern, at the cost of [`search`](Self::search).
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Vec<u64> {
        self.search(patterns).counts()
    }

    /// The occurrences of `pattern`, in no particular order. One step per symbol, and one lookup for
    /// each occurrence that is taken.
    pub fn locate(&self, pattern: impl AsRef<[u8]>) -> Occurrences<'_> {
        self.search(&[pattern.as_ref()]).occurrences()
    }

    /// The occurrences of all `patterns`, in no particular order. Both the searches and the lookups
    /// are interleaved.
    pub fn locate_many(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Occurrences<'_> {
        self.search(patterns).occurrences()
    }

    /// Searches for all `patterns`, to count, limit or sort their occurrences afterwards. One
    /// interleaved step per symbol, on all threads if the patterns are many.
    pub fn search(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Matches<'_> {
        let hits = if patterns.len() <= TASK_LEN {
            self.hits(0, patterns)
        } else {
            let tasks = patterns.par_chunks(TASK_LEN).enumerate();
            let hits = tasks.map(|(task, patterns)| self.hits(task * TASK_LEN, patterns));
            hits.collect::<Vec<_>>().concat()
        };
        Matches::new(self, patterns.len(), hits)
    }

    /// The hits of `patterns`, which are numbered from `first`.
    fn hits(&self, first: usize, patterns: &[impl AsRef<[u8]>]) -> Vec<Hit> {
        let patterns: Vec<Cow<'_, [u8]>> =
            patterns.iter().map(|pattern| folded(pattern.as_ref(), self.folds_patterns)).collect();
        let mut hits = Vec::with_capacity(patterns.len());
        for (segment, content) in self.segments.iter().enumerate() {
            let found = content.csa.search_many(&patterns).into_iter().enumerate();
            hits.extend(found.filter(|(_, rows)| !rows.is_empty()).map(|(number, rows)| Hit {
                pattern: first + number,
                segment,
                rows,
                len: patterns[number].len() as u64,
            }));
        }
        hits.sort_by_key(|hit| hit.pattern);
        hits
    }
}
