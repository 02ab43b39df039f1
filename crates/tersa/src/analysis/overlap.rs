//! The stretches of a query that the index holds.

use std::ops::Range;

use crate::Index;
use crate::segment::Segment;
use crate::sequence::folded;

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
        let queries: Vec<_> =
            queries.iter().map(|query| folded(query.as_ref(), self.folds_patterns)).collect();
        self.expect_steps(queries.iter().map(|query| query.len() as u64).sum());
        tersa_cst::internal::overlap_of_symbols(
            &self.segments,
            Segment::absent_suffixes,
            &queries,
            min_len,
        )
    }
}
