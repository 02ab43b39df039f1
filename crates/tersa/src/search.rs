//! From patterns to their rows in each segment.

use std::borrow::Cow;

use rayon::prelude::*;
use tersa_csa::Csa;

use crate::matches::{Hit, Matches};
use crate::sequence::folded;
use crate::spellings::Spellings;
use crate::{Index, Occurrences, Strand};

/// The patterns that one thread searches at a time.
const TASK_LEN: usize = 1 << 10;
/// From this many patterns on, searching a segment takes longer than waking a thread for it.
const SHARED_LEN: usize = 16;

/// What else a pattern stands for. By default it is only its bytes. Each method takes O(1) time.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct SearchOptions {
    ignore_case: bool,
    both_strands: bool,
}

impl SearchOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether it also matches in other cases, under Unicode's simple case folding. A search then takes a
    /// few steps per character for each spelling that the index holds.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Whether its [reverse complement](Strand::Reverse) matches too. A pattern that is its own has each
    /// occurrence on both strands.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }
}

impl Index {
    /// The number of occurrences of `pattern`. One step per symbol.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> u64 {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.segments.iter().map(|segment| segment.count_left(segment.csa().search(&pattern))).sum()
    }

    /// The [`count`](Self::count) of each pattern, at the cost of [`search`](Self::search).
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Vec<u64> {
        if patterns.len() <= TASK_LEN {
            return self.search(patterns).counts();
        }
        // Keeping the rows of so many patterns would take a third as long as finding them.
        let mut counts = vec![0; patterns.len()];
        patterns.par_chunks(TASK_LEN).zip(counts.par_chunks_mut(TASK_LEN)).for_each(
            |(patterns, counts)| {
                let patterns = self.folded(patterns);
                for segment in &self.segments {
                    for (count, rows) in counts.iter_mut().zip(segment.csa().search_many(&patterns))
                    {
                        *count += segment.count_left(rows);
                    }
                }
            },
        );
        counts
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

    /// Searches for all `patterns`, to ask for their counts, occurrences, documents or lines afterwards.
    /// One interleaved step per symbol, on all threads if the patterns are many.
    pub fn search(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Matches<'_> {
        self.search_with(patterns, &SearchOptions::new())
    }

    /// A [`search`](Self::search) in any case, or on both strands.
    pub fn search_with(
        &self,
        patterns: &[impl AsRef<[u8]> + Sync],
        options: &SearchOptions,
    ) -> Matches<'_> {
        let (segments, is_few) = (0..self.segments.len(), patterns.len() <= TASK_LEN);
        let in_task = |(task, patterns): (usize, &[_])| {
            let in_segment =
                |segment: usize| self.hits(segment, task * TASK_LEN, patterns, options);
            let mut hits: Vec<Hit> = match segments.len() {
                1 => in_segment(0),
                _ if is_few && patterns.len() >= SHARED_LEN => {
                    segments.clone().into_par_iter().flat_map_iter(in_segment).collect()
                }
                _ => segments.clone().flat_map(in_segment).collect(),
            };
            hits.sort_by_key(|hit| hit.pattern);
            hits
        };
        let hits = match is_few {
            true => in_task((0, patterns)),
            false => {
                patterns.par_chunks(TASK_LEN).enumerate().map(in_task).collect::<Vec<_>>().concat()
            }
        };
        Matches::new(self, patterns.len(), hits)
    }

    fn folded<'p>(&self, patterns: &'p [impl AsRef<[u8]>]) -> Vec<Cow<'p, [u8]>> {
        patterns.iter().map(|pattern| folded(pattern.as_ref(), self.folds_patterns)).collect()
    }

    /// The hits in `segment` of `patterns`, which are numbered from `first`.
    fn hits(
        &self,
        segment: usize,
        first: usize,
        patterns: &[impl AsRef<[u8]>],
        options: &SearchOptions,
    ) -> Vec<Hit> {
        let csa = self.segments[segment].csa();
        let mut patterns = self.folded(patterns);
        let mut hits = Vec::with_capacity(patterns.len());
        for &strand in &[Strand::Forward, Strand::Reverse][..=usize::from(options.both_strands)] {
            if strand == Strand::Reverse {
                patterns
                    .iter_mut()
                    .for_each(|pattern| *pattern = strand.of(pattern).into_owned().into());
            }
            let hit = |pattern: usize, (rows, len)| Hit { pattern, segment, rows, len, strand };
            if options.ignore_case {
                for (number, pattern) in (first..).zip(&patterns) {
                    let spellings = Spellings::of(pattern).search(csa);
                    hits.extend(spellings.into_iter().map(|found| hit(number, found)));
                }
            } else {
                let lens = patterns.iter().map(|pattern| pattern.len() as u64);
                let found = (first..).zip(csa.search_many(&patterns).into_iter().zip(lens));
                hits.extend(found.map(|(number, found)| hit(number, found)));
            }
        }
        hits.retain(|hit| !hit.rows.is_empty());
        hits
    }
}
