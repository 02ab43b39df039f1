//! What the ways to search are expected to cost, in interleaved search steps.
//!
//! The text is taken for random, with a correction for repeats. The estimates only choose among ways that all
//! give the same answer, and a way that turns out dearer than a scan is given up.

use tersa_csa::{Extensions, Symbol};

use super::Tolerance;
use crate::Searcher;

/// In a mammal's genome, a piece of l bases from a read has about this many copies over l², for each million
/// bases. Other real texts repeat themselves no less.
const REPEATS_PER_MILLION: f64 = 20.0;
/// Symbols that are read from the stored text, symbols that are compared, and cells of the table of edits, in
/// the time of one step.
const READS_PER_STEP: f64 = 16.0;
const COMPARISONS_PER_STEP: f64 = 100.0;
const CELLS_PER_STEP: f64 = 1.5;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Model {
    pub(super) len: f64,
    /// The size of an alphabet of equally likely symbols, of which two agree as often as two of the text do.
    pub(super) sigma: f64,
    pub(super) lookup: f64,
    pub(super) extensions: f64,
    /// The start of a read from the stored text, if there is one.
    stored_read: Option<f64>,
    pub(super) has_reverse: bool,
}

impl Model {
    pub(crate) fn of<S: Symbol>(searcher: &Searcher<'_, S>) -> Self {
        let (len, costs) = (searcher.len().max(2) as f64, searcher.index.step_costs());
        let mut symbols = Extensions::new();
        searcher.index.extend(&[searcher.index.all_rows()], &mut symbols);
        let agreement: f64 =
            symbols.iter().map(|symbol| (symbol.rows().len() as f64 / len).powi(2)).sum();
        Self {
            len,
            sigma: (1.0 / agreement).clamp(1.5, symbols.len().max(2) as f64),
            lookup: costs.lookup as f64,
            extensions: costs.extensions as f64,
            stored_read: searcher.text.map(|text| text.steps_per_read() as f64),
            has_reverse: searcher.reverse.is_some(),
        }
    }

    /// The length at which a random string is expected to occur once.
    pub(super) fn chance_len(&self) -> f64 {
        self.len.log(self.sigma)
    }

    /// How often a random string of `len` symbols occurs.
    pub(super) fn by_chance(&self, len: usize) -> f64 {
        self.len * self.sigma.powf(-(len as f64))
    }

    /// How often a string of `len` symbols from the text occurs there again, beyond chance.
    pub(super) fn by_repeats(&self, len: usize) -> f64 {
        REPEATS_PER_MILLION * self.len.min(1e8) / 1e6 / (len as f64).powi(2).max(1.0)
    }

    /// Reading `window` symbols, and finding in them a pattern of `len`.
    pub(super) fn verification(&self, len: usize, tolerance: Tolerance, window: f64) -> f64 {
        let decoding = self.lookup + window;
        let reading = self
            .stored_read
            .map_or(decoding, |start| decoding.min(start + window / READS_PER_STEP));
        let (len, errors) = (len as f64, f64::from(tolerance.errors));
        let starts = (window - len).max(0.0) + 1.0;
        let comparing = match tolerance.has_indels {
            true => (starts + errors) * (errors + 1.0) / CELLS_PER_STEP,
            false => starts * len.min(2.0 * errors + 16.0) / COMPARISONS_PER_STEP,
        };
        reading + comparing
    }

    /// Visiting so many `cells` of a table of edits, and comparing so many `symbols`.
    pub(super) fn comparing(cells: usize, symbols: usize) -> f64 {
        cells as f64 / CELLS_PER_STEP + symbols as f64 / COMPARISONS_PER_STEP
    }

    /// The verification of one candidate.
    pub(super) fn candidate(&self, len: usize, tolerance: Tolerance) -> f64 {
        self.verification(len, tolerance, (len + 2 * tolerance.band()) as f64)
    }

    /// The verification of the whole text.
    pub(super) fn scan(&self, len: usize, tolerance: Tolerance) -> f64 {
        self.verification(len, tolerance, self.len)
    }
}
