//! Appending a symbol to a context in one index, whichever way its documents run.
//!
//! In an index of reversed documents that is a step of backward search. In an ordinary one, the rows of a context
//! are sorted by the symbol after it, with the ends of documents first. A short context is searched anew with its
//! next symbol, and the rows of a long one are bisected.

use std::borrow::Cow;
use std::ops::Range;

use tersa_bits::partition_point;
use tersa_csa::{Csa, Row, Rows, Symbol};

use crate::removals::Removals;

/// Reading the symbol at some depth of a row takes about so many lookups, none of which is interleaved.
const LOOKUPS_PER_READ: usize = 8;

/// A text, in the direction of the indexes.
pub(super) struct Oriented<'t, S: Symbol> {
    symbols: Cow<'t, [S]>,
    is_reversed: bool,
}

impl<'t, S: Symbol> Oriented<'t, S> {
    pub(super) fn new(text: &'t [S], is_reversed: bool) -> Self {
        let symbols =
            if is_reversed { text.iter().rev().copied().collect() } else { Cow::Borrowed(text) };
        Self { symbols, is_reversed }
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// The pattern for the symbols at these `offsets` of the text as it was given.
    pub(super) fn slice(&self, offsets: Range<usize>) -> &[S] {
        match self.is_reversed {
            true => &self.symbols[self.len() - offsets.end..self.len() - offsets.start],
            false => &self.symbols[offsets],
        }
    }
}

/// One index of a model.
pub(super) struct Part<'a, C> {
    pub(super) index: &'a C,
    pub(super) removals: Option<&'a dyn Removals>,
    pub(super) is_reversed: bool,
}

impl<C: Csa> Part<'_, C> {
    /// The occurrences among `rows`.
    pub(super) fn count(&self, rows: Rows) -> u64 {
        self.removals.map_or(rows.len(), |removals| removals.count_left(rows))
    }

    pub(super) fn all_rows(&self) -> Rows {
        Rows::new(Row(0), Row(self.index.len()))
    }

    /// Adds each symbol that follows `context`, which has these `rows`, to `counts`.
    pub(super) fn list_next(
        &self,
        context: &[C::Symbol],
        mut rows: Rows,
        counts: &mut Vec<(C::Symbol, u64)>,
    ) {
        if self.is_reversed {
            counts.reserve(self.index.alphabet().len().min(rows.len() as usize));
            self.index.for_each_extension(rows, &mut |symbol, found| {
                counts.push((symbol, self.count(found)))
            });
            return;
        }
        // The last row has the largest symbol. Its rows are taken off, until only the ends of documents are left.
        let mut longer = context.to_vec();
        for _ in self.index.alphabet() {
            let last = rows.iter().next_back();
            let Some(symbol) = last.and_then(|row| self.symbol_at(row, context.len())) else {
                break;
            };
            longer.push(symbol);
            let found = self.append_many(&[(&longer[..], rows)])[0];
            longer.pop();
            counts.push((symbol, self.count(found)));
            rows = Rows::new(rows.start(), found.start().clamp(rows.start(), rows.end()));
        }
    }

    /// For each pattern, which is a context and one more symbol, and the rows of its context: the rows of the pattern.
    pub(super) fn append_many(&self, steps: &[(&[C::Symbol], Rows)]) -> Vec<Rows> {
        let mut searches = Vec::with_capacity(steps.len());
        for &(pattern, rows) in steps {
            let depth = pattern.len() - 1;
            searches.push(if self.is_reversed || rows.is_empty() {
                (&pattern[..1], rows)
            } else if self.prefers_bisection(depth, rows) {
                (&pattern[..0], self.bisect(rows, depth, Some(pattern[depth])))
            } else {
                (pattern, self.all_rows())
            });
        }
        self.index.resume_many(&mut searches);
        searches.into_iter().map(|(_, rows)| rows).collect()
    }

    /// How many documents end with `context`, which has these `rows`.
    pub(super) fn count_ends(&self, context: &[C::Symbol], rows: Rows) -> u64 {
        if self.is_reversed || rows.is_empty() {
            // The separator before a document is that of another, and does not tell whether this one is removed.
            let ends: u64 = self.index.prepend_separators(rows).into_iter().map(Rows::len).sum();
            return ends.saturating_sub(
                self.removals.map_or(0, |removals| removals.count_removed_starts(rows)),
            );
        }
        if self.prefers_bisection(context.len(), rows) {
            return self.count(self.bisect(rows, context.len(), None));
        }
        // The separators have the rows before those of the smallest symbol.
        let smallest = self.index.alphabet().first_chunk::<1>();
        let end =
            smallest.map_or(Row(self.index.len()), |symbol| self.index.search(symbol).start());
        let mut ends = Rows::new(Row(0), end);
        for &symbol in context.iter().rev() {
            ends = self.index.prepend(symbol, ends);
            if ends.is_empty() {
                break;
            }
        }
        self.count(ends)
    }

    fn prefers_bisection(&self, depth: usize, rows: Rows) -> bool {
        depth
            > LOOKUPS_PER_READ
                * self.index.costs().lookup.max(1)
                * (1 + rows.len().ilog2() as usize)
    }

    /// Those of `rows` that have `symbol` at `depth`, or a separator if there is none. They agree before that.
    fn bisect(&self, rows: Rows, depth: usize, symbol: Option<C::Symbol>) -> Rows {
        let at = |row: usize| self.symbol_at(Row(row as u64), depth);
        let (start, end) = (rows.start().0 as usize, rows.end().0 as usize);
        // Within a long match, all rows go on alike.
        let first = at(start);
        if end - start == 1 || at(end - 1) == first {
            return if first == symbol { rows } else { Rows::default() };
        }
        let start = partition_point(start..end, |row| at(row) < symbol);
        let end = partition_point(start..end, |row| at(row) <= symbol);
        Rows::new(Row(start as u64), Row(end as u64))
    }

    fn symbol_at(&self, row: Row, depth: usize) -> Option<C::Symbol> {
        self.index.first_symbol(*self.index.advance_many(&[row], depth as u64)?.first()?)
    }
}
