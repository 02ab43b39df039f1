//! An index of token ids. It is an [`Index`] whose segments hold tokens, behind the queries that make sense for those.

#[cfg(feature = "tokenizers")]
mod engine;
#[cfg(not(feature = "tokenizers"))]
#[path = "no_engine.rs"]
mod engine;
mod seams;
mod tokenizer;

use std::ops::{Deref, Range, RangeBounds};
use std::path::Path;

use tersa_bits::parallel;
use tersa_csa::Csa;
use tersa_csa::internal::Probe;
use tersa_search::{Distribution, Ngrams, Place, Prediction};
use tersa_store::{self as store, Persist, Sections, Source};

use crate::analysis::{LongestStart, longest_starts, without_lens};
use crate::query::{Hit, TASK_LEN};
use crate::segment::Segment;
use crate::{
    AnyIndex, DocumentId, Error, Index, Matches, Occurrence, Occurrences, SearchOptions, Strand,
};
pub use tokenizer::Tokenizer;

/// A step takes about so many reads.
const READS_PER_STEP: u64 = 6;

/// A collection of documents that are sequences of token ids. It counts any n-gram, and gives the exact distribution of the next
/// token after any context, in less than two bytes for each token of prose.
///
/// A [`Builder`](crate::Builder) makes and changes one, and it has the methods of [`AnyIndex`]. Queries take ids as `u16` or `u32`,
/// and offsets count tokens. A step reads a cache line for every two bits of the token's Huffman code, in each segment.
///
/// ```
/// use tersa::{Builder, Options};
///
/// let mut builder = Builder::new(&Options::new().tokens(true))?;
/// builder.add_tokens("first", [464_u32, 3290, 318, 200_019])?;
/// builder.add_tokens("second", [464_u16, 3290, 373, 464, 3290, 318])?;
/// let index = builder.finish_tokens()?;
///
/// assert_eq!(index.count(&[464_u32, 3290]), 3);
/// assert_eq!(index.next_tokens(&[464_u32, 3290]).counts(), [(318, 2), (373, 1)]);
/// assert_eq!(index.locate(&[373_u32]).next().unwrap().range(), 2..3);
/// # Ok::<(), tersa::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TokenIndex(pub(crate) AnyIndex);

impl TokenIndex {
    /// Maps the index at `path`, as [`Index::open`] does. Its tokenizer is parsed when it is first used.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        AnyIndex::open(path)?.try_into()
    }

    /// The index that `bytes` hold, as with [`Index::from_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        AnyIndex::from_bytes(bytes)?.try_into()
    }

    /// The ids of `text` under its tokenizer, at the cost of [`Tokenizer::encode`]. It fails if it has none.
    pub fn encode(&self, text: impl AsRef<[u8]>) -> Result<Vec<u32>, Error> {
        self.tokenizer().ok_or(Error::NoTokenizer)?.encode(text)
    }

    /// The number of occurrences of `pattern`. One step per token.
    pub fn count(&self, pattern: &[impl Copy + Into<u32>]) -> u64 {
        let pattern = reversed(pattern);
        self.expect_steps(pattern.len());
        self.segments()
            .iter()
            .map(|segment| segment.count_left(segment.tokens().search(&pattern)))
            .sum()
    }

    /// The [`count`](Self::count) of each pattern, at the cost of [`search`](Self::search).
    pub fn count_many<T: Copy + Into<u32>>(&self, patterns: &[impl AsRef<[T]> + Sync]) -> Vec<u64> {
        self.search(patterns).counts()
    }

    /// The occurrences of `pattern`, in no particular order. One step per token, and one lookup for each that is taken.
    pub fn locate<T: Copy + Into<u32> + Sync>(&self, pattern: &[T]) -> Occurrences<'_> {
        self.search(&[pattern]).occurrences()
    }

    /// Searches for all `patterns`, to ask for their counts, occurrences or documents afterwards. One interleaved step per token, on
    /// all threads if the patterns are many.
    pub fn search<T: Copy + Into<u32>>(
        &self,
        patterns: &[impl AsRef<[T]> + Sync],
    ) -> Matches<'_, u32> {
        self.expect_steps(total_len(patterns));
        self.inner().search_tokens(patterns.len(), &|number| reversed(patterns[number].as_ref()))
    }

    /// The ids in `range` of a document; `..` is all of it. About one interleaved step per token, on all threads if they are many.
    pub fn extract(
        &self,
        document: DocumentId,
        range: impl RangeBounds<u64>,
    ) -> Result<Vec<u32>, Error> {
        Ok(self.extract_many(&[(document, self.inner().bounded(document, range))])?.swap_remove(0))
    }

    /// The result of [`extract`](Self::extract) for each document and range, interleaved.
    pub fn extract_many(
        &self,
        requests: &[(DocumentId, Range<u64>)],
    ) -> Result<Vec<Vec<u32>>, Error> {
        self.inner().extract_symbols(requests)
    }

    /// The merged stretches of `query` that are covered by n-grams of at least `min_len` tokens that occur, at the cost of
    /// [`Index::overlap`].
    pub fn overlap(&self, query: &[impl Copy + Into<u32>], min_len: u64) -> Vec<Range<u64>> {
        self.overlap_many(&[query], min_len).swap_remove(0)
    }

    /// The [`overlap`](Self::overlap) of each query, interleaved.
    pub fn overlap_many<T: Copy + Into<u32>>(
        &self,
        queries: &[impl AsRef<[T]>],
        min_len: u64,
    ) -> Vec<Vec<Range<u64>>> {
        self.expect_steps(total_len(queries));
        let queries: Vec<Vec<u32>> = queries.iter().map(|query| reversed(query.as_ref())).collect();
        let absent_suffixes = |segment: &Segment, windows: &[&[u32]]| {
            segment
                .searcher_on(segment.tokens())
                .probe_many(windows)
                .into_iter()
                .map(Probe::absent_suffix)
                .collect()
        };
        let mut all =
            tersa_cst::internal::overlap_by(self.segments(), absent_suffixes, &queries, min_len);
        for (stretches, query) in all.iter_mut().zip(&queries) {
            stretches.reverse();
            for stretch in stretches {
                *stretch = query.len() as u64 - stretch.end..query.len() as u64 - stretch.start;
            }
        }
        all
    }

    /// Where each of `passages` comes from, as [`Index::sources`] says it.
    pub fn sources<T: Copy + Into<u32> + Sync>(
        &self,
        passages: &[impl AsRef<[T]>],
    ) -> Vec<Option<Occurrence>> {
        without_lens(self.longest_starts(&Vec::from_iter(passages.iter().map(AsRef::as_ref))))
    }

    pub(crate) fn longest_starts<T: Copy + Into<u32> + Sync>(
        &self,
        passages: &[&[T]],
    ) -> Vec<LongestStart> {
        longest_starts(passages, &|starts| self.search(starts))
    }

    /// The tokens that follow `context`, with their exact counts. One step per token of the context, and at most one for each
    /// different token after it.
    pub fn next_tokens(&self, context: &[impl Copy + Into<u32>]) -> Distribution<u32> {
        self.expect_steps(context.len());
        self.ngrams().next(&widened(context))
    }

    /// The same for the longest end of `context` that any token follows, after a search for [that end](Self::longest_suffix).
    pub fn backoff(&self, context: &[impl Copy + Into<u32>]) -> Distribution<u32> {
        self.expect_steps(context.len());
        self.ngrams().backoff(&widened(context))
    }

    /// The length L of the longest end of `context` that occurs. O(L lg L) steps.
    pub fn longest_suffix(&self, context: &[impl Copy + Into<u32>]) -> usize {
        self.expect_steps(context.len());
        self.ngrams().longest_suffix(&widened(context))
    }

    /// The ∞-gram model: for each token of `text`, the longest end of the text before it that occurs, and its probability after
    /// that. A few interleaved steps per token, on all threads.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new().tokens(true))?;
    /// builder.add_tokens("training", [1_u16, 2, 3, 1, 2, 4])?;
    /// let last = builder.finish_tokens()?.probabilities(&[9_u16, 1, 2, 4])[3];
    /// assert_eq!((last.context_len(), last.probability()), (2, 0.5));
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn probabilities(&self, text: &[impl Copy + Into<u32>]) -> Vec<Prediction> {
        self.probabilities_many(&[text]).swap_remove(0)
    }

    /// The [`probabilities`](Self::probabilities) for each of `texts`, interleaved.
    pub fn probabilities_many<T: Copy + Into<u32>>(
        &self,
        texts: &[impl AsRef<[T]>],
    ) -> Vec<Vec<Prediction>> {
        self.expect_steps(total_len(texts));
        self.ngrams()
            .probabilities(&Vec::from_iter(texts.iter().map(|text| widened(text.as_ref()))))
    }

    fn inner(&self) -> &Index {
        &self.0.0
    }

    fn segments(&self) -> &[Segment] {
        &self.inner().segments
    }

    fn expect_steps(&self, steps: usize) {
        self.inner().expect_steps(READS_PER_STEP * steps as u64);
    }

    fn ngrams(&self) -> Ngrams<'_, tersa_csa::WideFmIndex> {
        Ngrams::of_parts(
            self.segments().iter().map(|segment| (segment.tokens(), segment.removals())),
            true,
        )
    }
}

impl Index {
    /// The matches of `count` patterns of tokens, which `pattern` gives reversed.
    pub(crate) fn search_tokens(
        &self,
        count: usize,
        pattern: &(dyn Fn(usize) -> Vec<u32> + Sync),
    ) -> Matches<'_, u32> {
        let in_task = |first: usize| {
            let patterns: Vec<Vec<u32>> =
                (first..count.min(first + TASK_LEN)).map(pattern).collect();
            let mut hits = Vec::new();
            for (segment, content) in self.segments.iter().enumerate() {
                for (number, rows) in
                    content.tokens().search_many(&patterns).into_iter().enumerate()
                {
                    if !rows.is_empty() {
                        let (place, len) = (Place::Rows(rows), patterns[number].len() as u64);
                        hits.push(Hit {
                            pattern: first + number,
                            segment,
                            place,
                            len,
                            strand: Strand::Forward,
                            distance: 0,
                        });
                    }
                }
            }
            hits.sort_by_key(|hit| hit.pattern);
            hits
        };
        Matches::new(
            self,
            count,
            parallel::map((0..count).step_by(TASK_LEN), in_task).concat(),
            &SearchOptions::new(),
        )
    }
}

impl Deref for TokenIndex {
    type Target = AnyIndex;

    fn deref(&self) -> &AnyIndex {
        &self.0
    }
}

impl Persist for TokenIndex {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        Persist::save(&self.0, sections);
    }

    fn load(source: &Source) -> Result<Self, store::Error> {
        AnyIndex::load(source)?
            .try_into()
            .map_err(|error: Error| source.wrong_structure(error.to_string()))
    }

    fn size_in_bytes(&self) -> u64 {
        self.0.size_in_bytes()
    }
}

fn widened(ids: &[impl Copy + Into<u32>]) -> Vec<u32> {
    ids.iter().map(|&id| id.into()).collect()
}

/// A pattern as the segments hold it.
pub(crate) fn reversed(ids: &[impl Copy + Into<u32>]) -> Vec<u32> {
    ids.iter().rev().map(|&id| id.into()).collect()
}

fn total_len<T>(patterns: &[impl AsRef<[T]>]) -> usize {
    patterns.iter().map(|pattern| pattern.as_ref().len()).sum()
}
