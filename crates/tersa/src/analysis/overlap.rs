//! The stretches of a query that the index holds.

use std::borrow::Cow;
use std::ops::Range;

use tersa_bits::internal::joined;
use tersa_cst::internal::overlap_by;
use tersa_search::internal::cells;

use crate::segment::Segment;
use crate::sequence::{Complements, folded};
use crate::{Index, Strand};

/// The options of [`Index::overlap_with`]. Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct OverlapOptions {
    min_len: u64,
    both_strands: bool,
    ignore_case: bool,
    whole_characters: bool,
}

impl OverlapOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self { min_len: 50, both_strands: false, ignore_case: false, whole_characters: false }
    }

    /// The least length of a substring that counts. The default is 50.
    pub fn min_len(self, min_len: u64) -> Self {
        Self { min_len, ..self }
    }

    /// Whether a substring counts too if its [reverse complement](crate::SearchOptions::both_strands) occurs.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }

    /// Whether a substring of whole characters counts if it occurs in [any case](crate::SearchOptions::ignore_case). That takes a few
    /// steps per character for each spelling that the index holds.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Whether each stretch is shrunk to [whole characters](tersa_dedup::whole_characters).
    pub fn whole_characters(self, whole_characters: bool) -> Self {
        Self { whole_characters, ..self }
    }
}

impl Default for OverlapOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl Index {
    /// The merged stretches of `query` that are covered by substrings of at least `min_len` bytes that
    /// occur in the index. About one interleaved step per byte, on all threads, and
    /// [linear](tersa_cst::overlap) in the query at any `min_len`.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("training", "the quick brown fox")?;
    /// assert_eq!(builder.finish()?.overlap("a quick fox", 5), [1..8]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn overlap(&self, query: impl AsRef<[u8]>, min_len: u64) -> Vec<Range<u64>> {
        self.overlap_many(&[query], min_len).swap_remove(0)
    }

    /// The [`overlap`](Self::overlap) of each query, interleaved.
    pub fn overlap_many(&self, queries: &[impl AsRef<[u8]>], min_len: u64) -> Vec<Vec<Range<u64>>> {
        self.overlap_with(queries, &OverlapOptions::new().min_len(min_len))
    }

    /// Like [`overlap_many`](Self::overlap_many), and for twice the cost on both strands. The offsets are those of
    /// each query as it is given.
    pub fn overlap_with(
        &self,
        queries: &[impl AsRef<[u8]>],
        options: &OverlapOptions,
    ) -> Vec<Vec<Range<u64>>> {
        let queries: Vec<_> =
            queries.iter().map(|query| folded(query.as_ref(), self.folds_patterns)).collect();
        let mut stretches = self.covered(&queries, options);
        if options.both_strands {
            self.add_other_strand(&queries, options, &mut stretches);
        }
        if options.whole_characters {
            for (stretches, query) in stretches.iter_mut().zip(&queries) {
                stretches.retain_mut(|stretch| {
                    *stretch = tersa_dedup::whole_characters(query, stretch.clone());
                    !stretch.is_empty()
                });
            }
        }
        stretches
    }

    fn add_other_strand(
        &self,
        queries: &[Cow<'_, [u8]>],
        options: &OverlapOptions,
        stretches: &mut [Vec<Range<u64>>],
    ) {
        let (complements, mut numbers, mut reversed) =
            (Complements::in_index(self), Vec::new(), Vec::new());
        for (number, query) in queries.iter().enumerate() {
            reversed.extend(complements.of(query));
            numbers.resize(reversed.len(), number);
        }
        for (number, more) in numbers.into_iter().zip(self.covered(&reversed, options)) {
            let (all, len) = (&mut stretches[number], queries[number].len() as u64);
            all.extend(more.into_iter().map(|stretch| Strand::Reverse.as_given(stretch, len)));
            merge_stretches(all);
        }
    }

    fn covered(&self, queries: &[Cow<'_, [u8]>], options: &OverlapOptions) -> Vec<Vec<Range<u64>>> {
        self.expect_steps(queries.iter().map(|query| query.len() as u64).sum());
        if !options.ignore_case {
            return overlap_by(&self.segments, Segment::absent_suffixes, queries, options.min_len);
        }
        let absent_suffixes = |segment: &Segment, windows: &[&[u32]]| {
            segment.searcher().absent_suffixes_in_any_case(windows)
        };
        let queries: Vec<Vec<u32>> = queries.iter().map(|query| cells(query)).collect();
        overlap_by(&self.segments, absent_suffixes, &queries, options.min_len)
    }
}

/// Sorts `stretches`, and joins those that overlap or touch.
pub(crate) fn merge_stretches(stretches: &mut Vec<Range<u64>>) {
    stretches.sort_by_key(|stretch| stretch.start);
    *stretches = joined(stretches.drain(..));
}
