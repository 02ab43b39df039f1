//! One backward search, with no others to interleave it with.
//!
//! Each of its steps would wait for memory. So before every few steps, the layout guesses which lines those will read, and
//! fetches them all at once.

use tersa_bits::internal::{Kernel, MAX_GUESSES};

use super::layouts::Bwt;
use super::search::Search;
use crate::Symbol;
use crate::alphabet::Alphabet;
use crate::samples::Destinations;

/// A smaller BWT stays in the cache, where the guesses would only take time.
const MIN_ROWS_TO_GUESS: usize = 1 << 21;

/// Takes the steps of `search` to its end. With at least `min_rest` symbols left, it stops if it has one row and that is marked.
#[inline(always)]
pub(super) fn finish<'p, S: Symbol, B: Bwt>(
    (alphabet, bwt, samples): (&Alphabet<S>, &B, &B::Samples),
    kernel: impl Kernel,
    mut search: Search<'p, S>,
    min_rest: usize,
) -> Search<'p, S> {
    while search.goes_on() {
        let next_symbols = &search.rest[search.rest.len().saturating_sub(MAX_GUESSES)..];
        if B::GUESSES && bwt.count() >= MIN_ROWS_TO_GUESS {
            let mut codes = [0; MAX_GUESSES];
            for (code, &symbol) in codes.iter_mut().zip(next_symbols.iter().rev()) {
                *code = alphabet.code(symbol).unwrap_or(0);
            }
            let rows = bwt.prefetch_search(kernel, &codes[..next_symbols.len()], search.bounds[0]);
            if search.rest.len() > min_rest {
                for row in rows {
                    samples.prefetch_second(row);
                }
            }
        }
        for _ in next_symbols {
            let Some(code) = search.next_code(alphabet) else { return search };
            search.bounds = bwt.step(kernel, code, search.bounds);
            let [start, end] = search.bounds;
            let may_stop = search.rest.len() >= min_rest && start.wrapping_add(1) == end;
            if may_stop && samples.arrival(kernel, start, 0).is_some() {
                return search;
            }
        }
    }
    search
}
