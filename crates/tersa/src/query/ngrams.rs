//! The bytes that follow a context.

use tersa_csa::AnyCsa;
use tersa_search::{Distribution, Ngrams, Prediction};

use crate::Index;
use crate::sequence::folded;

impl Index {
    /// The bytes that follow `context`, with their exact counts. For each different byte it takes a search, and reads one byte of the
    /// text.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("fruit", "banana band")?;
    /// assert_eq!(builder.finish()?.next_bytes("an").counts(), [(b'a', 2), (b'd', 1)]);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn next_bytes(&self, context: impl AsRef<[u8]>) -> Distribution<u8> {
        self.ngrams(context.as_ref().len()).next(&folded(context.as_ref(), self.folds_patterns))
    }

    /// The same for the longest end of `context` that any byte follows, after a search for [that end](Self::longest_suffix).
    pub fn backoff(&self, context: impl AsRef<[u8]>) -> Distribution<u8> {
        self.ngrams(context.as_ref().len()).backoff(&folded(context.as_ref(), self.folds_patterns))
    }

    /// The length L of the longest end of `context` that occurs. O(L lg L) steps.
    pub fn longest_suffix(&self, context: impl AsRef<[u8]>) -> usize {
        self.ngrams(context.as_ref().len())
            .longest_suffix(&folded(context.as_ref(), self.folds_patterns))
    }

    /// The ∞-gram model: for each byte of `text`, the longest end of the text before it that occurs, and its probability after that.
    /// A byte takes a search for that end, or within a long match a few lookups, on all threads.
    pub fn probabilities(&self, text: impl AsRef<[u8]>) -> Vec<Prediction> {
        self.probabilities_many(&[text]).swap_remove(0)
    }

    /// The [`probabilities`](Self::probabilities) for each of `texts`, interleaved.
    pub fn probabilities_many(&self, texts: &[impl AsRef<[u8]>]) -> Vec<Vec<Prediction>> {
        let texts: Vec<_> =
            texts.iter().map(|text| folded(text.as_ref(), self.folds_patterns)).collect();
        self.ngrams(texts.iter().map(|text| text.len()).sum()).probabilities(&texts)
    }

    /// The model, for a query of about so many `steps`.
    fn ngrams(&self, steps: usize) -> Ngrams<'_, AnyCsa> {
        self.expect_steps(steps as u64);
        Ngrams::of_parts(
            self.segments.iter().map(|segment| (segment.csa(), segment.removals())),
            false,
        )
    }
}
