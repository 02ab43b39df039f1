//! An index, with the optional parts that make its searches faster.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use tersa_csa::internal::Excerpts;
use tersa_csa::{Csa, StoredText, Symbol};

use crate::any_index::AnyIndex;
use crate::inexact::{Method, Model, Plans};
use crate::removals::Removals;

/// About ten seconds on a genome.
pub const DEFAULT_MAX_STEPS: u64 = 1_000_000_000;
const DEFAULT_MAX_HITS: usize = 1 << 23;
const STEPS_PER_CANDIDATE: u64 = 128;

/// Runs searches on one index. The index of the reversed text and the stored text are optional, and change
/// no answer.
///
/// Each search takes a batch of patterns and interleaves their steps: on the caller's thread, except that `smems` and `regex` may
/// use all. Several threads may share a searcher, which remembers the plans that it has made. The methods that set it up take O(1) time.
///
/// ```
/// use tersa_search::csa::{FmIndex, Options, StoredText, Text};
/// use tersa_search::{Pattern, Searcher, Tolerance};
///
/// let (text, options) = (Text::from("GATTACAGATCACA"), Options::new());
/// // Nothing is looked up in the second index, so it needs next to no samples.
/// let reverse = FmIndex::new(text.reversed(), &options.clone().sample(65_536))?;
/// let stored = StoredText::new(&text);
/// let index = FmIndex::new(text, &options)?;
///
/// let searcher = Searcher::new(&index).with_reverse(&reverse).with_text(&stored);
/// let hits = searcher.inexact(&[Pattern::new(b"GATTACA")], Tolerance::mismatches(1))?;
/// assert_eq!(hits.iter().map(|hit| hit.count()).sum::<u64>(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Searcher<'a, S: Symbol = u8> {
    pub(crate) index: &'a dyn AnyIndex<S>,
    pub(crate) reverse: Option<&'a dyn AnyIndex<S>>,
    pub(crate) text: Option<&'a StoredText<S>>,
    pub(crate) removals: Option<&'a dyn Removals>,
    pub(crate) max_steps: u64,
    pub(crate) max_hits: usize,
    pub(crate) method: Option<Method>,
    model: OnceLock<Model>,
    pub(crate) plans: Plans,
}

impl<'a, S: Symbol> Searcher<'a, S> {
    /// A searcher on `index` alone.
    pub fn new(index: &'a impl Csa<Symbol = S>) -> Self {
        Self {
            index,
            reverse: None,
            text: None,
            removals: None,
            max_steps: DEFAULT_MAX_STEPS,
            max_hits: DEFAULT_MAX_HITS,
            method: None,
            model: OnceLock::new(),
            plans: Plans::default(),
        }
    }

    /// Adds an index of the [reversed](tersa_csa::Text::reversed) text, of any kind. A match can then grow at
    /// both ends.
    ///
    /// # Panics
    ///
    /// If its length differs from that of the index.
    pub fn with_reverse(self, reverse: &'a impl Csa<Symbol = S>) -> Self {
        assert_eq!(reverse.len(), self.index.all_rows().len(), "both index one text");
        Self { reverse: Some(reverse), ..self.unplanned() }
    }

    /// Adds the text, in which a candidate is then checked without decoding it from the index.
    ///
    /// # Panics
    ///
    /// If its length differs from that of the index.
    pub fn with_text(self, text: &'a StoredText<S>) -> Self {
        assert_eq!(text.len(), self.index.all_rows().len(), "both hold one text");
        Self { text: Some(text), ..self.unplanned() }
    }

    /// Leaves out what lies wholly in removed documents. Rows that are reported may still include some.
    #[doc(hidden)]
    pub fn with_removals(self, removals: &'a dyn Removals) -> Self {
        Self { removals: Some(removals), ..self }
    }

    /// Refuses a pattern that takes more than so many search steps, or other work that takes as long. The
    /// default is 10^9, which is some ten seconds on a genome. It applies to `inexact` and `accepted`, as the next limit does.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Refuses a batch with more than so many hits, which bounds its memory. The default is 2^23.
    pub fn max_hits(self, max_hits: usize) -> Self {
        Self { max_hits, ..self }
    }

    /// Takes this way wherever it applies, so that tests reach each with short texts.
    #[doc(hidden)]
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    fn unplanned(self) -> Self {
        Self { model: OnceLock::new(), plans: Plans::default(), ..self }
    }

    pub(crate) fn model(&self) -> &Model {
        self.model.get_or_init(|| Model::of(self))
    }

    /// The most candidates that one pattern may have: one for each 128 steps that are allowed, or `max_hits` if that is more. So a low
    /// `max_hits` does not change the way that a pattern takes.
    pub(crate) fn max_candidates(&self) -> u64 {
        (self.max_hits as u64).max(self.max_steps / STEPS_PER_CANDIDATE)
    }

    /// The number of positions.
    pub(crate) fn len(&self) -> usize {
        self.index.all_rows().len() as usize
    }

    /// Replaces `excerpts` by the text in `spans`, from whichever source is faster for them.
    pub(crate) fn decode(&self, spans: &[Range<usize>], excerpts: &mut Excerpts<S>) {
        match self.text {
            Some(text) if text.is_faster(spans.iter().cloned(), self.index.step_costs().lookup) => {
                text.decode_into(spans, excerpts);
            }
            _ => self.index.decode(spans, excerpts),
        }
    }
}

impl<S: Symbol> fmt::Debug for Searcher<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("len", &self.len())
            .field("has_reverse", &self.reverse.is_some())
            .field("has_text", &self.text.is_some())
            .finish_non_exhaustive()
    }
}
