//! One backward search, with no others to interleave it with.
//!
//! Each of its steps would wait for memory. So before every few steps, the layout guesses which lines those will read, and
//! fetches them all at once.

use tersa_bits::internal::{Kernel, MAX_GUESSES};

use super::layouts::Bwt;
use super::step::Search;
use crate::Symbol;
use crate::alphabet::Alphabet;

/// A smaller BWT stays in the cache, where the guesses would only take time.
const MIN_ROWS_TO_GUESS: usize = 1 << 21;

/// Takes the steps of `search` until it ends, or until it `may_stop`.
#[inline(always)]
pub(super) fn finish<S: Symbol>(
    alphabet: &Alphabet<S>,
    bwt: &impl Bwt,
    kernel: impl Kernel,
    search: &mut Search<'_, S>,
    may_stop: impl Fn(&Search<'_, S>) -> bool,
) {
    while search.goes_on() {
        let next_symbols = &search.rest[search.rest.len().saturating_sub(MAX_GUESSES)..];
        if bwt.count() >= MIN_ROWS_TO_GUESS {
            let mut codes = [0; MAX_GUESSES];
            for (code, &symbol) in codes.iter_mut().zip(next_symbols.iter().rev()) {
                *code = alphabet.code(symbol).unwrap_or(0);
            }
            bwt.prefetch_search(kernel, &codes[..next_symbols.len()], search.bounds[0]);
        }
        for _ in next_symbols {
            let Some(code) = search.next_code(alphabet) else { return };
            search.bounds = bwt.step(kernel, code, search.bounds);
            if may_stop(search) {
                return;
            }
        }
    }
}
