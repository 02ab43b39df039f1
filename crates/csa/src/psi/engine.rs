//! The queries of any kind that is Ψ and a way to look positions up.

use tersa_bits::dispatch;
use tersa_sa_construct::Symbol;

use super::walk::Walker;
use super::{Psi, search};
use crate::Rows;
use crate::alphabet::Alphabet;
use crate::engine::{Engine, Lookup, Window};

/// What the kinds on Ψ differ in. Nothing here depends on the type of the symbols.
pub(crate) trait Positioner: Send + Sync + std::fmt::Debug {
    /// Ψ and the inverse samples.
    fn walker(&self) -> Walker<'_>;

    fn lookup(&self, row: usize) -> Lookup;

    /// Replaces each row by its position.
    fn lookup_many(&self, rows: &mut [usize]);
}

#[derive(Debug, Clone)]
pub(crate) struct PsiEngine<S: Symbol, P> {
    pub(crate) alphabet: Alphabet<S>,
    pub(crate) core: P,
}

impl<S: Symbol, P: Positioner> Engine<S> for PsiEngine<S, P> {
    fn row_count(&self) -> usize {
        self.core.walker().psi.len()
    }

    fn alphabet(&self) -> &Alphabet<S> {
        &self.alphabet
    }

    fn first_code(&self, row: usize) -> usize {
        self.core.walker().psi.first_code(row)
    }

    fn successor(&self, row: usize) -> usize {
        dispatch!(|kernel| self.core.walker().psi.successor(kernel, row))
    }

    fn cheap_steps(&self) -> usize {
        // A lookup walks a quarter of this distance, and an inverse lookup half of it.
        self.core.walker().distance.min(64) * 3 / 4
    }

    fn successor_many(&self, rows: &mut [usize]) {
        step_all(self.core.walker().psi, rows);
    }

    fn predecessor(&self, row: usize) -> usize {
        let last = self.row_count() - 1;
        let mut place = [self.core.lookup(row).position.wrapping_sub(1).min(last)];
        self.invert_many(&mut place);
        place[0]
    }

    fn lookup(&self, row: usize) -> Lookup {
        self.core.lookup(row)
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        self.core.lookup_many(rows);
    }

    fn invert_many(&self, positions: &mut [usize]) {
        invert(self.core.walker(), positions);
    }

    fn prepend(&self, code: usize, rows: Rows) -> Rows {
        dispatch!(|kernel| search::step(self.core.walker().psi, kernel, code, rows))
    }

    fn search(&self, pattern: &[S]) -> Rows {
        search_one(self.core.walker(), &self.alphabet, pattern)
    }

    fn search_many(&self, patterns: &[&[S]]) -> Vec<Rows> {
        search_many(self.core.walker(), &self.alphabet, patterns)
    }

    fn decode(&self, windows: &mut [Window<S>]) {
        decode(self.core.walker(), &self.alphabet, windows);
    }
}

// The large loops stand outside the trait, so that the kinds share one compiled copy of each.

fn step_all(psi: &Psi, rows: &mut [usize]) {
    dispatch!(|kernel| for wave in rows.chunks_mut(32) {
        wave.iter().for_each(|&row| psi.prefetch_header(row));
        wave.iter().for_each(|&row| psi.prefetch_bits(row));
        for row in wave {
            *row = psi.successor(kernel, *row);
        }
    });
}

fn invert(walker: Walker<'_>, positions: &mut [usize]) {
    dispatch!(|kernel| walker.invert(kernel, positions));
}

fn search_one<S: Symbol>(walker: Walker<'_>, alphabet: &Alphabet<S>, pattern: &[S]) -> Rows {
    dispatch!(|kernel| search::one(walker.psi, alphabet, kernel, pattern))
}

fn search_many<S: Symbol>(
    walker: Walker<'_>,
    alphabet: &Alphabet<S>,
    patterns: &[&[S]],
) -> Vec<Rows> {
    dispatch!(|kernel| search::many(walker.psi, alphabet, kernel, patterns))
}

fn decode<S: Symbol>(walker: Walker<'_>, alphabet: &Alphabet<S>, windows: &mut [Window<S>]) {
    dispatch!(|kernel| walker.fill(alphabet, kernel, windows));
}
