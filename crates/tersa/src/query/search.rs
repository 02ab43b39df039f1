//! From patterns to their rows in each segment.

use std::borrow::Cow;
use std::ops::Range;

use tersa_bits::parallel;
use tersa_csa::{Csa, Rows};
use tersa_search::{CaseFolding, Place};

use super::matches::{Hit, Matches};
use crate::segment::Segment;
use crate::sequence::{Complements, folded};
use crate::{Index, Occurrences, Strand};

/// The patterns that one thread searches at a time.
pub(crate) const TASK_LEN: usize = 1 << 10;
/// From this many patterns on, searching a segment takes longer than waking a thread for it.
const SHARED_LEN: usize = 16;

/// The caller's patterns with these numbers, folded as the index needs. Going through this keeps the code
/// below free of the caller's types.
type Patterns<'a, 'p> = &'a (dyn Fn(Range<usize>) -> Vec<Cow<'p, [u8]>> + Sync);

/// What else a pattern stands for. By default it is only its bytes. Each method takes O(1) time.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct SearchOptions {
    pub(crate) ignore_case: bool,
    pub(super) both_strands: bool,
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
    /// occurrence on both strands. In an index of RNA an A pairs with U, and an index of
    /// [proteins](Index::molecule) has no second strand.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }
}

impl Index {
    /// The number of occurrences of `pattern`. One step per symbol, or far fewer for a long pattern if the index is
    /// [with its text](crate::Options::with_text).
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> u64 {
        let pattern = folded(pattern.as_ref(), self.folds_patterns);
        self.expect_steps(pattern.len() as u64);
        self.segments.iter().map(|segment| segment.count(&pattern)).sum()
    }

    /// The [`count`](Self::count) of each pattern, at no more than the cost of [`search`](Self::search).
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("fruit", "banana")?;
    /// assert_eq!(builder.finish()?.count_many(&["a", "ana", "x"]), [3, 2, 0]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Vec<u64> {
        self.expect_searches(patterns);
        self.count_all(patterns.len(), &|numbers| self.folded(&patterns[numbers]))
    }

    /// The occurrences of `pattern`, in no particular order. One step per symbol, and one lookup for
    /// each occurrence that is taken.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("first", "banana")?;
    /// builder.add("second", "ananas")?;
    /// let index = builder.finish()?;
    /// let found = index.locate("nas").next().unwrap();
    /// assert_eq!((found.document().0, found.range()), (1, 3..6));
    /// # Ok::<(), tersa::Error>(())
    /// ```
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
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add_sequence("chr1", "GGATTACA")?;
    /// let both = tersa::SearchOptions::new().both_strands(true);
    /// assert_eq!(builder.finish()?.search_with(&["TAAT", "ATTA"], &both).counts(), [1, 1]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn search_with(
        &self,
        patterns: &[impl AsRef<[u8]> + Sync],
        options: &SearchOptions,
    ) -> Matches<'_> {
        self.expect_searches(patterns);
        self.search_all(patterns.len(), &|numbers| self.folded(&patterns[numbers]), options)
    }

    /// The first pattern stands for the others.
    fn expect_searches(&self, patterns: &[impl AsRef<[u8]>]) {
        let len = patterns.first().map_or(0, |first| first.as_ref().len());
        self.expect_steps(len.saturating_mul(patterns.len()) as u64);
    }

    /// The threads share many patterns by tasks, and few patterns by segments.
    fn count_all(&self, count: usize, patterns: Patterns<'_, '_>) -> Vec<u64> {
        let mut counts = vec![0; count];
        if (SHARED_LEN..=TASK_LEN).contains(&count) && self.segments.len() > 1 {
            let patterns = patterns(0..count);
            let in_segment = |segment: &Segment| {
                let mut counts = vec![0; count];
                segment.add_counts(&patterns, &mut counts);
                counts
            };
            for found in parallel::map(self.segments.iter(), in_segment) {
                for (count, found) in counts.iter_mut().zip(found) {
                    *count += found;
                }
            }
            return counts;
        }
        parallel::for_each(tasks(count).zip(counts.chunks_mut(TASK_LEN)), |(numbers, counts)| {
            let patterns = patterns(numbers);
            for segment in &self.segments {
                segment.add_counts(&patterns, counts);
            }
        });
        counts
    }

    /// The threads share the work as in [`count_all`](Self::count_all).
    fn search_all(
        &self,
        count: usize,
        patterns: Patterns<'_, '_>,
        options: &SearchOptions,
    ) -> Matches<'_> {
        let shares_segments = (SHARED_LEN..=TASK_LEN).contains(&count);
        let complements =
            if options.both_strands { Complements::in_index(self) } else { Complements::None };
        let in_task = |numbers: Range<usize>| {
            let forward = patterns(numbers.clone());
            let (mut reversed_numbers, mut reversed) = (Vec::new(), Vec::new());
            for (number, pattern) in numbers.clone().zip(&forward) {
                for complement in complements.of(pattern) {
                    reversed_numbers.push(number);
                    reversed.push(complement);
                }
            }
            let in_segment = |segment| {
                let mut hits =
                    self.hits(segment, Strand::Forward, &mut numbers.clone(), &forward, options);
                if !reversed.is_empty() {
                    let numbers = &mut reversed_numbers.iter().copied();
                    hits.extend(self.hits(segment, Strand::Reverse, numbers, &reversed, options));
                }
                hits
            };
            let segments = 0..self.segments.len();
            let mut hits = if segments.len() == 1 {
                in_segment(0)
            } else if shares_segments {
                parallel::map(segments, in_segment).concat()
            } else {
                segments.flat_map(in_segment).collect()
            };
            hits.sort_by_key(|hit| hit.pattern);
            hits
        };
        let hits = if count <= TASK_LEN {
            in_task(0..count)
        } else {
            parallel::map(tasks(count), in_task).concat()
        };
        Matches::new(self, count, hits, options)
    }

    fn folded<'p>(&self, patterns: &'p [impl AsRef<[u8]>]) -> Vec<Cow<'p, [u8]>> {
        patterns.iter().map(|pattern| folded(pattern.as_ref(), self.folds_patterns)).collect()
    }

    /// The hits in `segment` of one `strand` of the patterns with these `numbers`.
    fn hits(
        &self,
        segment: usize,
        strand: Strand,
        numbers: &mut dyn Iterator<Item = usize>,
        patterns: &[Cow<'_, [u8]>],
        options: &SearchOptions,
    ) -> Vec<Hit> {
        let csa = self.segments[segment].csa();
        let mut hits = Vec::with_capacity(patterns.len());
        let hit = |pattern: usize, (rows, len)| Hit {
            pattern,
            segment,
            place: Place::Rows(rows),
            len,
            strand,
            distance: 0,
        };
        if options.ignore_case {
            let numbers: Vec<usize> = numbers.collect();
            for (pattern, rows, len) in spellings(&self.segments[segment], patterns) {
                hits.push(hit(numbers[pattern], (rows, len)));
            }
        } else {
            let lens = patterns.iter().map(|pattern| pattern.len() as u64);
            let found = numbers.zip(csa.search_many(patterns).into_iter().zip(lens));
            hits.extend(found.map(|(number, found)| hit(number, found)));
        }
        hits.retain(|hit| hit.count() > 0);
        hits
    }
}

/// The number of the pattern, the rows and the length of each spelling of `patterns` that `segment` holds.
fn spellings(segment: &Segment, patterns: &[Cow<'_, [u8]>]) -> Vec<(usize, Rows, u64)> {
    let automata: Vec<CaseFolding> = patterns.iter().map(CaseFolding::new).collect();
    // A spelling is at most three times as long as its pattern, and a row is passed once for each of its bytes.
    // Only a damaged index takes more steps.
    let longest = patterns.iter().map(|pattern| pattern.len() as u64).max().unwrap_or(0);
    let max_steps = segment.csa().len().saturating_mul(3 * longest + 1);
    let found = segment.searcher().max_steps(max_steps).max_hits(usize::MAX).accepted(&automata);
    found.into_iter().flatten().map(|one| (one.automaton(), one.rows(), one.string_len())).collect()
}

/// The numbers of `count` patterns, cut into tasks.
fn tasks(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(TASK_LEN).map(move |first| first..count.min(first + TASK_LEN))
}
