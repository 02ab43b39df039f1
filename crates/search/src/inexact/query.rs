//! Preparing a pattern for one index.

use std::ops::Range;
use std::sync::Arc;

use tersa_csa::Symbol;

use super::folding::Folding;
use super::plan::{Plan, Shape};
use super::{Pattern, Tolerance};
use crate::Searcher;
use crate::byte_set::ByteSet;

/// The strings that the codes in a stretch of a pattern may stand for, if it is to be sought in the index.
const MAX_STRINGS: usize = 1 << 14;

/// A pattern as it is searched in one index.
pub(super) struct Query<'a, S> {
    /// It has classes only if they make a difference there.
    pub(super) pattern: Pattern<'a, S>,
    pub(super) codes: ByteSet,
    /// What must be done to the text before it is compared, if it has other cases of the pattern's characters.
    pub(super) folding: Option<&'a Folding<S>>,
    pub(super) plan: Option<Arc<Plan>>,
}

impl<S: Symbol> Query<'_, S> {
    /// Whether the symbols in `span` stand for so many strings, as a run of N does, that the index had better not list
    /// them. Other cases do not count, since a text has few of their combinations.
    pub(super) fn is_vague(&self, span: Range<usize>, searcher: &Searcher<'_, S>) -> bool {
        let Some(classes) = self.pattern.classes.filter(|classes| !classes.folds_unicode()) else {
            return false;
        };
        let mut strings: usize = 1;
        for &code in self.pattern.symbols[span].iter().filter(|&&code| self.codes.contains(code)) {
            let symbols = searcher.index.symbols().iter().take(256);
            strings = strings.saturating_mul(
                symbols.filter(|&&symbol| classes.matches(code, symbol)).count().max(1),
            );
        }
        strings > MAX_STRINGS
    }
}

impl<S: Symbol> Searcher<'_, S> {
    /// Prepares a pattern. The `last` one has most often the same shape.
    pub(super) fn query<'q>(
        &self,
        pattern: &Pattern<'q, S>,
        folding: Option<&'q Folding<S>>,
        tolerance: Tolerance,
        last: Option<&Query<'q, S>>,
    ) -> Query<'q, S> {
        let symbols = folding.map_or(pattern.symbols, Folding::pattern);
        let fixed = folding.map_or(pattern.fixed, Folding::fixed);
        let folding = folding.filter(|folding| folding.changes_text());
        let codes = pattern
            .classes
            .map(|classes| classes.codes_in(symbols, self.index.symbols()))
            .unwrap_or_default();
        let classes = pattern.classes.filter(|_| folding.is_some() || !codes.is_empty());
        let (pattern, len) = (Pattern { symbols, classes, fixed }, symbols.len());
        let query = Query { pattern, codes, folding, plan: None };
        let window = (self.model().chance_len() as usize).clamp(1, len.max(1));
        let is_vague =
            || (0..=len - window).any(|start| query.is_vague(start..start + window, self));
        let plan = match last {
            _ if folding.is_some()
                || len <= tolerance.errors as usize
                || (classes.is_some() && is_vague()) =>
            {
                None
            }
            Some(Query { pattern: last, plan: Some(plan), .. })
                if (last.len(), last.fixed) == (len, pattern.fixed) =>
            {
                Some(Arc::clone(plan))
            }
            _ => self.plan(Shape { len, fixed: pattern.fixed, tolerance, backtracks: false }),
        };
        Query { plan, ..query }
    }
}
