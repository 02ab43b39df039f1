//! The queries of any kind that is Ψ and a way to look positions up.

use std::ops::Range;

use tersa_bits::dispatch;
use tersa_sa_construct::Symbol;

use super::{Forward, Psi, branch, search};
use crate::alphabet::Alphabet;
use crate::branch::PrefixLen;
use crate::engine::{Costs, Engine, Lookup, Window};
use crate::extension::{self, Collector};
use crate::samples::Samples;
use crate::{Rows, walk};

/// What the kinds on Ψ differ in. Nothing here depends on the type of the symbols.
pub(crate) trait Positioner: Send + Sync + std::fmt::Debug {
    /// Ψ and the inverse samples.
    fn stepper(&self) -> Forward<'_>;

    /// The samples of the suffix array, if a walk by Ψ alone meets them.
    fn samples(&self) -> Option<&Samples> {
        None
    }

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
        self.core.stepper().psi.len()
    }

    fn alphabet(&self) -> &Alphabet<S> {
        &self.alphabet
    }

    fn first_code(&self, row: usize) -> usize {
        self.core.stepper().psi.first_code(row)
    }

    fn successor(&self, row: usize) -> usize {
        successor(self.core.stepper().psi, row)
    }

    fn cheap_steps(&self) -> usize {
        // A lookup walks a quarter of this distance, and an inverse lookup half of it.
        self.core.stepper().distance.min(64) * 3 / 4
    }

    fn costs(&self) -> Costs {
        let lookup = self.core.stepper().distance.div_ceil(4);
        Costs {
            lookup,
            extensions: 2 * self.alphabet.code_count().min(self.cheap_steps().max(1) * 4),
        }
    }

    fn successor_many(&self, rows: &mut [usize]) {
        successor_many(self.core.stepper().psi, rows);
    }

    fn predecessor(&self, row: usize) -> usize {
        let last = self.row_count() - 1;
        self.invert_many(&[self.core.lookup(row).position.wrapping_sub(1).min(last)])[0]
    }

    fn lookup(&self, row: usize) -> Lookup {
        self.core.lookup(row)
    }

    fn lookup_many(&self, rows: &mut [usize]) {
        self.core.lookup_many(rows);
    }

    fn rows_within(&self, ranges: &[Range<usize>]) -> Vec<usize> {
        rows_within(self.core.stepper(), ranges)
    }

    fn prepend(&self, code: usize, rows: Rows) -> Rows {
        prepend(self.core.stepper().psi, code, rows)
    }

    fn extensions(&self, collector: Collector<'_, S>) -> usize {
        extension::by_steps(self, self.cheap_steps().max(1), collector)
    }

    fn search(&self, pattern: &[S]) -> Rows {
        search_one(self.core.stepper(), &self.alphabet, pattern)
    }

    fn find_branch(
        &self,
        rows: &[usize],
        shared: PrefixLen<'_>,
        code: usize,
    ) -> Result<usize, usize> {
        match self.core.samples() {
            Some(samples) => find_branch(self.core.stepper(), samples, (rows, shared), code),
            None => crate::branch::by_lookups(self, rows, shared, code),
        }
    }

    fn search_many(&self, patterns: &[&[S]]) -> Vec<Rows> {
        search_many(self.core.stepper(), &self.alphabet, patterns)
    }

    fn decode(&self, windows: &mut [Window<S>]) {
        decode(self.core.stepper(), &self.alphabet, windows);
    }
}

// The large loops stand outside the trait, so that the kinds share one compiled copy of each.

fn successor(psi: &Psi, row: usize) -> usize {
    dispatch!(|kernel| psi.successor(kernel, row))
}

fn successor_many(psi: &Psi, rows: &mut [usize]) {
    dispatch!(|kernel| for batch in rows.chunks_mut(32) {
        for &row in &*batch {
            psi.prefetch_header(row);
        }
        for &row in &*batch {
            psi.prefetch_bits(row);
        }
        psi.successor_many(kernel, batch);
    });
}

fn prepend(psi: &Psi, code: usize, rows: Rows) -> Rows {
    dispatch!(|kernel| search::step(psi, kernel, code, rows))
}

fn find_branch(
    stepper: Forward<'_>,
    samples: &Samples,
    suffixes: (&[usize], PrefixLen<'_>),
    code: usize,
) -> Result<usize, usize> {
    dispatch!(|kernel| branch::find(stepper, samples, kernel, suffixes, code))
}

fn rows_within(stepper: Forward<'_>, ranges: &[Range<usize>]) -> Vec<usize> {
    dispatch!(|kernel| walk::rows_within(stepper, kernel, ranges))
}

fn search_one<S: Symbol>(stepper: Forward<'_>, alphabet: &Alphabet<S>, pattern: &[S]) -> Rows {
    dispatch!(|kernel| search::one(stepper.psi, alphabet, kernel, pattern))
}

fn search_many<S: Symbol>(
    stepper: Forward<'_>,
    alphabet: &Alphabet<S>,
    patterns: &[&[S]],
) -> Vec<Rows> {
    dispatch!(|kernel| search::many(stepper.psi, alphabet, kernel, patterns))
}

fn decode<S: Symbol>(stepper: Forward<'_>, alphabet: &Alphabet<S>, windows: &mut [Window<S>]) {
    dispatch!(|kernel| walk::decode(stepper, kernel, alphabet, windows));
}
