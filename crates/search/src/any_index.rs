//! Any kind of index, behind one trait object.

use std::ops::Range;

use tersa_csa::internal::{Costs, Excerpts, Probe};
use tersa_csa::{Csa, Extensions, Position, Row, Rows, Symbol};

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
