//! Search with mismatches, edits and IUPAC codes. `tersa-search` does the work in each segment.

mod batch;
mod meanings;
mod options;

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::matches::{Hit, Matches};
use crate::{Error, Index};
use batch::{Batch, Outcome};
pub(crate) use meanings::Meanings;
pub use options::InexactOptions;

/// A batch of several patterns is cut if it has more hits than this.
const MAX_BATCH_HITS: usize = 1 << 20;
/// A hit takes about as long as so many steps, and at its peak so many bytes.
const STEPS_PER_HIT: u64 = 128;
const BYTES_PER_HIT: u64 = 256;

impl Index {
    /// Searches for all `patterns` with mismatches, edits or IUPAC codes, and misses nothing. No occurrence is found
    /// twice or crosses the end of a document.
    ///
    /// With few errors, a pattern takes about a step for each byte and error, on all threads. The cost rises steeply
    /// with more, and a search that is [hopeless](InexactOptions::max_steps) is refused. So is a pattern that has no
    /// more bytes than errors. An index [with its text](crate::Options::with_text) and [the reversed
    /// one](crate::Options::with_reverse) is several times as fast.
    ///
    /// ```
    /// use tersa::{InexactOptions, Strand};
    ///
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add_sequence("chr1", "CCGATTACACCTGTGATCGG")?;
    /// let index = builder.finish()?;
    /// let options = InexactOptions::new().mismatches(1).both_strands(true);
    /// let found = index.search_inexact(&["GATTACA"], &options)?.sorted();
    /// let found: Vec<_> = found.map(|one| (one.start(), one.strand(), one.distance())).collect();
    /// assert_eq!(found, [(2, Strand::Forward, 0), (11, Strand::Reverse, 1)]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn search_inexact(
        &self,
        patterns: &[impl AsRef<[u8]>],
        options: &InexactOptions,
    ) -> Result<Matches<'_>, Error> {
        let mut all = Outcome::default();
        for batch in self.search_inexact_in_batches(patterns, options) {
            let (numbers, Matches { hits, refusals, .. }) = batch?;
            all.hits.extend(
                hits.into_iter().map(|hit| Hit { pattern: numbers.start + hit.pattern, ..hit }),
            );
            all.refusals.extend(
                refusals
                    .iter()
                    .map(|refusal| refusal.renumbered(numbers.start + refusal.pattern())),
            );
        }
        Ok(self.inexact_matches(patterns.len(), all, options))
    }

    /// Like [`search_inexact`](Self::search_inexact), in memory that does not grow with the patterns' hits.
    pub fn search_inexact_in_batches<'p>(
        &self,
        patterns: &'p [impl AsRef<[u8]>],
        options: &InexactOptions,
    ) -> InexactBatches<'_, 'p> {
        InexactBatches {
            index: self,
            options: options.clone(),
            meanings: Meanings::new(self, options),
            patterns: patterns.iter().map(AsRef::as_ref).collect(),
            next: 0,
            batch_len: patterns.len(),
        }
    }

    fn inexact_matches(
        &self,
        pattern_count: usize,
        Outcome { hits, refusals }: Outcome,
        options: &InexactOptions,
    ) -> Matches<'_> {
        let mut matches =
            Matches::new(self, pattern_count, hits, &options.exact()).limit(options.limit);
        (matches.inexact, matches.refusals) = (Some(options.clone()), refusals);
        matches
    }
}

/// An iterator over consecutive batches of patterns: the numbers of those patterns, and their [`Matches`], in which
/// they count from 0. It ends after its first error, which has the number of its pattern among all.
#[must_use]
pub struct InexactBatches<'a, 'p> {
    index: &'a Index,
    options: InexactOptions,
    meanings: Meanings,
    patterns: Vec<&'p [u8]>,
    next: usize,
    /// It shrinks where the patterns have many hits, and grows again where they have few.
    batch_len: usize,
}

impl InexactBatches<'_, '_> {
    fn search(&self, numbers: Range<usize>) -> Result<Outcome, tersa_search::Error> {
        let (options, patterns) = (&self.options, &self.patterns[numbers]);
        if options.tolerance.errors() == 0 && !options.iupac {
            return Ok(Outcome {
                hits: self.index.search_with(patterns, &options.exact()).hits,
                refusals: Vec::new(),
            });
        }
        let by_memory = self.index.memory.map_or(u64::MAX, |bytes| bytes / BYTES_PER_HIT);
        let most = by_memory.min(options.max_steps / STEPS_PER_HIT) as usize;
        let max_hits = if patterns.len() > 1 { most.min(MAX_BATCH_HITS) } else { most };
        Batch::new(self.index, options, &self.meanings, patterns, max_hits).search()
    }
}

impl<'a> Iterator for InexactBatches<'a, '_> {
    type Item = Result<(Range<usize>, Matches<'a>), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.next < self.patterns.len() {
            let numbers = self.next..self.patterns.len().min(self.next + self.batch_len);
            match self.search(numbers.clone()) {
                Ok(outcome) => {
                    self.next = numbers.end;
                    if outcome.hits.len() < MAX_BATCH_HITS / 4 {
                        self.batch_len = 2 * numbers.len();
                    }
                    let matches = self.index.inexact_matches(numbers.len(), outcome, &self.options);
                    return Some(Ok((numbers, matches)));
                }
                Err(tersa_search::Error::TooManyHits { .. }) if numbers.len() > 1 => {
                    self.batch_len = numbers.len().div_ceil(8);
                }
                Err(error) => {
                    self.next = self.patterns.len();
                    let number = numbers.start + error.pattern();
                    return Some(Err(error.renumbered(number).into()));
                }
            }
        }
        None
    }
}

impl FusedIterator for InexactBatches<'_, '_> {}

impl fmt::Debug for InexactBatches<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InexactBatches")
            .field("options", &self.options)
            .field("next", &self.next)
            .finish_non_exhaustive()
    }
}
