//! What follows a context: n-gram counts for any n.
//!
//! An index of reversed documents suits this best. A step of backward search then appends a symbol to the context,
//! and the symbols that follow the context are the extensions of its rows.
//!
//! ```text
//! documents     banana, band          context   an
//! reversed      ananab, dnab          rows of   na: 3
//! extensions    a·na: 2, d·na: 1      so `an` goes on with a twice, and with d once
//! ```

mod part;
mod scoring;
mod suffixes;

use std::cmp::Reverse;
use std::fmt;

use tersa_bits::partition_point;
use tersa_csa::{Csa, Symbol};

use crate::removals::Removals;
use part::{Oriented, Part};
pub use scoring::Prediction;

/// The ∞-gram model (Liu and others, "Infini-gram", 2024) of the documents in some indexes. All its counts are exact.
///
/// No context spans two documents. An occurrence at the end of a document is followed by nothing, and has no part in a
/// probability.
///
/// ```
/// use tersa_search::Ngrams;
/// use tersa_search::csa::{Options, Text, WideFmIndex};
///
/// let text: Text<u32> = [vec![7, 8, 9, 7, 8, 5], vec![7, 8, 9]].into_iter().collect();
/// let index = WideFmIndex::new(text.reversed(), &Options::new())?;
/// let model = Ngrams::of_reversed([&index]);
///
/// assert_eq!(model.next(&[7, 8]).counts(), [(9, 2), (5, 1)]);
/// assert_eq!(model.longest_suffix(&[5, 5, 7, 8]), 2);
/// let last = model.probabilities(&[[1, 7, 8, 5]])[0][3];
/// assert_eq!((last.context_len(), last.probability()), (2, 1.0 / 3.0));
/// # Ok::<(), tersa_search::csa::Error>(())
/// ```
pub struct Ngrams<'a, C: Csa> {
    parts: Vec<Part<'a, C>>,
    is_reversed: bool,
}

impl<'a, C: Csa> Ngrams<'a, C> {
    /// The model of `indexes` that were built from [reversed](tersa_csa::Text::reversed) documents. O(1) for each.
    pub fn of_reversed(indexes: impl IntoIterator<Item = &'a C>) -> Self {
        Self::of_parts(indexes.into_iter().map(|index| (index, None)), true)
    }

    /// The model of ordinary `indexes`. Those cannot append a symbol in a step: where the costs below say so, they take a
    /// search for the context, or for a long one O(lg n) lookups. O(1) for each.
    pub fn of_forward(indexes: impl IntoIterator<Item = &'a C>) -> Self {
        Self::of_parts(indexes.into_iter().map(|index| (index, None)), false)
    }

    /// The model of indexes that may have lost some documents.
    #[doc(hidden)]
    pub fn of_parts(
        parts: impl Iterator<Item = (&'a C, Option<&'a dyn Removals>)>,
        is_reversed: bool,
    ) -> Self {
        let parts = parts.map(|(index, removals)| Part { index, removals, is_reversed }).collect();
        Self { parts, is_reversed }
    }

    /// The symbols that follow `context`. One search, and at most a step for each different symbol, however often the
    /// context occurs.
    pub fn next(&self, context: &[C::Symbol]) -> Distribution<C::Symbol> {
        let oriented = Oriented::new(context, self.is_reversed);
        let (mut counts, mut occurrences) = (Vec::new(), 0);
        for part in &self.parts {
            let rows = part.index.search(oriented.slice(0..context.len()));
            occurrences += part.count(rows);
            part.list_next(context, rows, &mut counts);
        }
        if self.parts.len() > 1 {
            counts.sort_unstable_by_key(|&(symbol, _)| symbol);
            counts.dedup_by(|later, first| {
                let is_same = later.0 == first.0;
                if is_same {
                    first.1 += later.1;
                }
                is_same
            });
        }
        counts.retain(|&(_, count)| count > 0);
        sort_by_count(&mut counts);
        let total = counts.iter().map(|&(_, count)| count).sum();
        Distribution { context_len: context.len(), counts, total, occurrences }
    }

    /// The symbols that follow the longest end of `context` that anything follows. That is its [longest end](Self::longest_suffix) that
    /// occurs, unless that only ends documents. It costs as much as those two queries.
    pub fn backoff(&self, context: &[C::Symbol]) -> Distribution<C::Symbol> {
        let (oriented, longest) =
            (Oriented::new(context, self.is_reversed), self.longest_suffix(context));
        let is_followed = |len: usize| {
            let end = oriented.slice(context.len() - len..context.len());
            self.parts.iter().any(|part| {
                let rows = part.index.search(end);
                part.count(rows) > part.count_ends(end, rows)
            })
        };
        let len = if is_followed(longest) {
            longest
        } else {
            partition_point(1..longest.max(1), is_followed) - 1
        };
        self.next(&context[context.len() - len..])
    }

    /// The length L of the longest end of `context` that occurs. O(L lg L) steps.
    pub fn longest_suffix(&self, context: &[C::Symbol]) -> usize {
        let oriented = Oriented::new(context, self.is_reversed);
        self.longest_suffixes(&[(&oriented, 0..context.len())])[0].len
    }
}

impl<C: Csa> fmt::Debug for Ngrams<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ngrams")
            .field("indexes", &self.parts.len())
            .field("is_reversed", &self.is_reversed)
            .finish()
    }
}

/// Puts the most frequent first, and of equals the smallest symbol. Single words sort twice as fast as pairs.
fn sort_by_count<S: Symbol>(counts: &mut [(S, u64)]) {
    if counts.iter().any(|&(_, count)| count > u32::MAX.into()) {
        return counts.sort_unstable_by_key(|&(symbol, count)| (Reverse(count), symbol));
    }
    let mut keys: Vec<u64> =
        counts.iter().map(|&(symbol, count)| !count << u32::BITS | symbol.index() as u64).collect();
    keys.sort_unstable();
    for (pair, key) in counts.iter_mut().zip(keys) {
        *pair = (S::from_index(key as u32 as usize), !key >> u32::BITS);
    }
}

/// The symbols that follow a context, and how often each does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Distribution<S> {
    context_len: usize,
    counts: Vec<(S, u64)>,
    total: u64,
    occurrences: u64,
}

impl<S: Symbol> Distribution<S> {
    /// Each symbol with its count: the most frequent first, and of equals the smallest. O(1).
    pub fn counts(&self) -> &[(S, u64)] {
        &self.counts
    }

    /// The length of the context, or of the end of it that was [backed off](Ngrams::backoff) to. O(1).
    pub fn context_len(&self) -> usize {
        self.context_len
    }

    /// The sum of the counts. O(1).
    pub fn total(&self) -> u64 {
        self.total
    }

    /// How often the context occurs: the [`total`](Self::total), and once more for each document that ends with it. O(1).
    pub fn occurrences(&self) -> u64 {
        self.occurrences
    }

    /// Each symbol with its share of the total, in the same order. O(1) for each.
    pub fn probabilities(&self) -> impl ExactSizeIterator<Item = (S, f64)> {
        self.counts.iter().map(|&(symbol, count)| (symbol, count as f64 / self.total as f64))
    }
}
