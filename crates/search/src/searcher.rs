//! An index, with the optional parts that make its searches faster.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use tersa_csa::internal::{Costs, Excerpts, Probe};
use tersa_csa::{Csa, Extensions, Position, Row, Rows, StoredText, Symbol};

use crate::inexact::{Method, Model, Plans};

/// About ten seconds on a genome.
pub const DEFAULT_MAX_STEPS: u64 = 1_000_000_000;
const DEFAULT_MAX_HITS: usize = 1 << 23;
const STEPS_PER_CANDIDATE: u64 = 128;

/// Runs searches on one index. The index of the reversed text and the stored text are optional, and change
/// no answer.
///
/// Each search takes a batch of patterns and interleaves their steps, on the caller's thread. Several threads
/// may share a searcher, which remembers the plans that it has made. The methods that set it up take O(1) time.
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

/// The documents of an index that count no longer.
pub trait Removals: Sync {
    /// How many of `rows` are in the other documents.
    fn count_left(&self, rows: Rows) -> u64;

    /// How many of the removed documents start in `rows`. It is asked only of an index of reversed documents.
    fn count_removed_starts(&self, rows: Rows) -> u64;

    /// Whether `position` is in one of the other documents.
    fn is_left(&self, position: Position) -> bool;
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
    /// default is 10^9, which is some ten seconds on a genome.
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

    /// The most candidates that one pattern may have. It does not depend on the hits that a batch may have, so that
    /// a pattern takes the same way in any batch.
    pub(crate) fn max_candidates(&self) -> u64 {
        (self.max_hits as u64).max(self.max_steps / STEPS_PER_CANDIDATE)
    }

    /// The number of positions.
    pub(crate) fn len(&self) -> usize {
        self.index.all_rows().len() as usize
    }

    pub(crate) fn count_left(&self, rows: Rows) -> u64 {
        self.removals.map_or(rows.len(), |removals| removals.count_left(rows))
    }

    /// For each pattern, its rows or a suffix of it that is absent. What only removed documents hold is absent.
    #[doc(hidden)]
    pub fn probe_many(&self, patterns: &[&[S]]) -> Vec<Probe> {
        let mut probes = self.index.probe(patterns);
        if self.removals.is_none() {
            return probes;
        }
        // A shorter suffix than the index has told of may be absent, so each step counts the rows that are left.
        let is_settled = |number: usize| matches!(probes[number], Probe::Present(rows) if self.count_left(rows) > 0);
        let mut searches: Vec<usize> = (0..patterns.len())
            .filter(|&number| !patterns[number].is_empty() && !is_settled(number))
            .collect();
        let mut steps = vec![(S::zeroed(), self.index.all_rows()); searches.len()];
        let mut len = 0;
        while !searches.is_empty() {
            len += 1;
            for (&number, (symbol, _)) in searches.iter().zip(&mut steps) {
                *symbol = patterns[number][patterns[number].len() - len];
            }
            self.index.step(&mut steps);
            for at in (0..searches.len()).rev() {
                let number = searches[at];
                if self.count_left(steps[at].1) == 0 || len == patterns[number].len() {
                    probes[number] = Probe::Absent(patterns[number].len() - len);
                    searches.swap_remove(at);
                    steps.swap_remove(at);
                }
            }
        }
        probes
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

/// The batched queries of any [`Csa`]. The searches go through it, so that they are compiled once for all kinds.
pub(crate) trait AnyIndex<S: Symbol>: Sync {
    fn all_rows(&self) -> Rows;
    fn symbols(&self) -> &[S];
    fn step_costs(&self) -> Costs;
    fn rows_of(&self, patterns: &[&[S]]) -> Vec<Rows>;
    fn probe(&self, patterns: &[&[S]]) -> Vec<Probe>;
    fn step(&self, steps: &mut [(S, Rows)]);
    fn resume(&self, searches: &mut [(&[S], Rows)]);
    fn extend(&self, ranges: &[Rows], found: &mut Extensions<S>);
    /// Only a damaged index gives none, or a position outside the text.
    fn positions(&self, rows: &[Row]) -> Vec<Position>;
    fn decode(&self, spans: &[Range<usize>], excerpts: &mut Excerpts<S>);
}

impl<C: Csa> AnyIndex<C::Symbol> for C {
    fn all_rows(&self) -> Rows {
        Rows::new(Row(0), Row(self.len()))
    }

    fn symbols(&self) -> &[C::Symbol] {
        self.alphabet()
    }

    fn step_costs(&self) -> Costs {
        self.costs()
    }

    fn rows_of(&self, patterns: &[&[C::Symbol]]) -> Vec<Rows> {
        self.search_many(patterns)
    }

    fn probe(&self, patterns: &[&[C::Symbol]]) -> Vec<Probe> {
        self.probe_many(patterns)
    }

    fn step(&self, steps: &mut [(C::Symbol, Rows)]) {
        self.prepend_many(steps);
    }

    fn resume(&self, searches: &mut [(&[C::Symbol], Rows)]) {
        self.resume_many(searches);
    }

    fn extend(&self, ranges: &[Rows], found: &mut Extensions<C::Symbol>) {
        self.extensions_many(ranges, found);
    }

    fn positions(&self, rows: &[Row]) -> Vec<Position> {
        self.position_many(rows).unwrap_or_default()
    }

    fn decode(&self, spans: &[Range<usize>], excerpts: &mut Excerpts<C::Symbol>) {
        self.decode_into(spans, excerpts);
    }
}
