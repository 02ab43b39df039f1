//! Jobs over all documents at once.

mod of_index;
mod overlap;
mod sources;
mod span;

use std::ops::Range;
use std::sync::OnceLock;

use tersa_bits::FrontCoded;
use tersa_bits::internal::{Phase, get_or_make};
use tersa_csa::{FmIndex, Position};
use tersa_cst::{EnhancedSuffixArray, Matcher};
use tersa_docret::Boundaries;

use crate::build::pending::Pending;
use crate::sequence::{Molecule, SAMPLE_LEN, folded};
use crate::{DocumentId, Error, MatchOptions, Options, Strand};
pub use overlap::OverlapOptions;
#[cfg(feature = "cluster")]
pub(crate) use overlap::merge_stretches;
pub(crate) use sources::{LongestStart, longest_starts, without_lens};
pub use span::{ExactMatch, Repeat, Span};

/// Documents with their suffix array and LCP array in memory: what finds repeats, shared passages and
/// exact matches fastest. [`Index::analyze`](crate::Index::analyze) and [`Builder::analyze`](crate::Builder::analyze) make one.
///
/// It takes 9 bytes per symbol, and 13 while it is built. No result crosses the end of a document.
///
/// ```
/// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
/// builder.add("one", "to be or not to be")?;
/// builder.add("other", "not today")?;
/// let analysis = builder.analyze()?;
///
/// let repeat = analysis.longest_repeat().unwrap();
/// assert_eq!((repeat.first().range(), repeat.occurrences()), (9..15, 2)); // "not to"
/// assert_eq!(analysis.longest_common_substring(2)[1].range(), 0..6);
/// # Ok::<(), tersa::Error>(())
/// ```
#[derive(Debug)]
pub struct Analysis {
    names: FrontCoded,
    boundaries: Boundaries,
    /// The symbols of all documents.
    len: u64,
    folds_queries: bool,
    molecule: Option<Molecule>,
    array: EnhancedSuffixArray,
    matcher: OnceLock<Matcher<FmIndex>>,
}

impl Analysis {
    pub(crate) fn new(documents: Pending, options: &Options) -> Result<Self, Error> {
        let Pending { text, names, is_sequence, .. } = documents;
        let folds_queries = is_sequence.iter().all(|&flag| flag);
        let len = text.len() - is_sequence.len() as u64;
        let count = |letter| {
            text.documents().map(|one| memchr::memchr_iter(letter, one).count() as u64).sum()
        };
        let start = |number: u64| {
            let document = text.documents().nth(number as usize).unwrap_or_default();
            document[..document.len().min(SAMPLE_LEN as usize)].to_vec()
        };
        Ok(Self {
            molecule: (folds_queries && len > 0)
                .then(|| Molecule::of(len, is_sequence.len() as u64, count, start)),
            len,
            names: names.finish(),
            boundaries: Boundaries::new(&text),
            folds_queries,
            array: EnhancedSuffixArray::new(text, &options.csa).map_err(|error| match error {
                tersa_cst::Error::Options(error) => Error::Options(error),
                _ => Error::Inconsistent,
            })?,
            matcher: OnceLock::new(),
        })
    }

    /// The number of documents. O(1).
    pub fn document_count(&self) -> u64 {
        self.boundaries.len()
    }

    /// What the documents are, as [`Index::molecule`](crate::Index::molecule) tells it. O(1).
    pub fn molecule(&self) -> Option<Molecule> {
        self.molecule
    }

    /// The name of `document`, if there is such a one. Decodes up to 16 names.
    pub fn name(&self, document: DocumentId) -> Option<Vec<u8>> {
        self.names.get(document.0 as usize)
    }

    /// The longest substring that occurs twice, and of several the one that occurs first. O(n).
    pub fn longest_repeat(&self) -> Option<Repeat> {
        Repeat::all_at(&self.boundaries, Vec::from_iter(self.array.longest_repeat())).pop()
    }

    /// The `limit` longest maximal repeats of at least `min_len` bytes: the longest first, and equally
    /// long ones by their first occurrence. O(n), and the sorting of the result.
    ///
    /// A repeat is maximal if it loses an occurrence with any byte added at either end.
    pub fn repeats(&self, min_len: u64, limit: usize) -> Vec<Repeat> {
        let _phase = self.scan();
        Repeat::all_at(&self.boundaries, self.array.repeats(min_len, limit))
    }

    /// The merged stretches that repeats of at least `min_len` bytes cover, in order. With `keep_first`,
    /// the first copy of each repeat does not count, so that cutting the stretches out leaves one. O(n).
    pub fn repeated_spans(&self, min_len: u64, keep_first: bool) -> Vec<Span> {
        let _phase = self.scan();
        self.spans(self.array.repeated_spans(min_len, keep_first))
    }

    /// A longest substring that at least `min_documents` documents hold: its first occurrence in each
    /// document that does, in order. There are none if it would be empty. O(n lg d) for d documents.
    pub fn longest_common_substring(&self, min_documents: u64) -> Vec<Span> {
        let _phase = self.scan();
        self.spans(self.array.longest_common_substring(min_documents))
    }

    /// The number of different substrings, the empty one aside. O(n).
    pub fn distinct_substrings(&self) -> u128 {
        self.array.distinct_substrings()
    }

    /// For how many bytes two documents are the same from an offset in each. O(lg n), once the first
    /// call has inverted the suffix array, in 4 more bytes per symbol.
    pub fn common_extension(
        &self,
        one: (DocumentId, u64),
        other: (DocumentId, u64),
    ) -> Result<u64, Error> {
        let [one, other] = [one, other].map(|(document, at)| self.positions(document, at..at));
        self.array.common_extension(one?.start, other?.start).ok_or(Error::Inconsistent)
    }

    /// All occurrences of the bytes in `range` of `document`, in no particular order. The bytes are never
    /// read, so this costs a common extension, and O(1) for each occurrence.
    pub fn occurrences_of(
        &self,
        document: DocumentId,
        range: Range<u64>,
    ) -> Result<impl ExactSizeIterator<Item = Span>, Error> {
        let starts = self.array.occurrences_of(self.positions(document, range.clone())?);
        let span = move |start: Position| {
            Span::at(&self.boundaries, start..start + (range.end - range.start))
        };
        Ok(starts.ok_or(Error::Inconsistent)?.map(span))
    }

    /// For each offset of `query`, the length of the longest substring from there that a document
    /// holds. A few interleaved steps per byte, on all threads, once the first call has built an index.
    pub fn matching_statistics(&self, query: impl AsRef<[u8]>) -> Vec<u64> {
        self.matcher().matching_statistics(&folded(query.as_ref(), self.folds_queries))
    }

    /// The maximal exact matches of one `strand` of `query`, at the cost of its matching statistics.
    /// Unique matches come in the order of the documents, and others in that of the strand. Proteins have no
    /// reverse strand.
    pub fn exact_matches(
        &self,
        query: impl AsRef<[u8]>,
        strand: Strand,
        options: &MatchOptions,
    ) -> Vec<ExactMatch> {
        let query = folded(query.as_ref(), self.folds_queries);
        let place = |found: tersa_cst::ExactMatch| ExactMatch {
            reference: Span::at(&self.boundaries, found.reference()),
            query_start: strand.as_given(found.query(), query.len() as u64).start,
        };
        let on_strand = match (strand, self.molecule) {
            (Strand::Reverse, Some(Molecule::Protein)) => return Vec::new(),
            (_, molecule) => molecule.unwrap_or(Molecule::Dna).strand_of(&query, strand),
        };
        self.matcher().exact_matches(&on_strand, options).into_iter().map(place).collect()
    }

    /// Builds the index that matching needs now, and not at the first match.
    pub fn prepare_matching(&self) {
        self.matcher();
    }

    /// The phase of one pass over the suffix array.
    fn scan(&self) -> Phase {
        Phase::estimated("Scanning", self.len, 15)
    }

    fn matcher(&self) -> &Matcher<FmIndex> {
        get_or_make(&self.matcher, || Matcher::new(&self.array))
    }

    fn spans(&self, stretches: Vec<Range<Position>>) -> Vec<Span> {
        stretches.into_iter().map(|positions| Span::at(&self.boundaries, positions)).collect()
    }

    fn positions(&self, document: DocumentId, range: Range<u64>) -> Result<Range<Position>, Error> {
        Error::part_of(self.boundaries.range(document).ok_or(Error::NoDocument(document))?, range)
    }
}
