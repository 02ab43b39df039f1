//! Counting long patterns with the help of the text.
//!
//! A search takes a step for each symbol, though the first few have told where the pattern can be. So once few rows are left,
//! they are looked up, and the rest of the pattern is compared with the text before them.

use super::{AHEAD, StoredText, blocks};
use crate::{Csa, Position, Row, Rows, Symbol};

/// A batch first searches so many symbols of each long pattern, and then at least so many in each round.
const FIRST_ROUND_LEN: usize = 12;
const MIN_ROUND_LEN: usize = 6;
/// A step of a single search takes about as long as so many of a batch.
const BATCHED_STEPS_PER_STEP: usize = 6;

/// The search for the pattern with this `number`: the `rows` of a suffix, and the `rest` before that.
#[derive(Debug, Clone, Copy)]
struct Search<'p, S> {
    number: usize,
    rows: Rows,
    rest: &'p [S],
    /// Whether the last round has ruled out none of its rows.
    is_stuck: bool,
}

impl<S: Symbol> StoredText<S> {
    /// As many rows as `pattern` has occurrences in `index`, which is of this text. Each is the row of a position inside one
    /// occurrence, though not always of its first. It takes at most the steps of a search.
    #[doc(hidden)]
    pub fn rows_to_count(&self, index: &impl Csa<Symbol = S>, pattern: &[S]) -> Rows {
        let min_rest = 4 + self.steps_per_read() as usize / BATCHED_STEPS_PER_STEP;
        let (rows, rest_len) = index.engine().search_to_sample(pattern, min_rest);
        let rows = rows.within(index.len() as usize);
        if rest_len == 0 || rows.is_empty() {
            return rows;
        }
        let position = index.position(rows.start()).unwrap_or_default();
        let mut buffers = Default::default();
        if self.ends_at(&pattern[..rest_len], position, &mut buffers) { rows } else { Rows::NONE }
    }

    /// The same for each of `patterns`, interleaved. It calls `visit` with a pattern's number and some of its rows.
    #[doc(hidden)]
    pub fn for_rows_to_count(
        &self,
        index: &impl Csa<Symbol = S>,
        patterns: &[impl AsRef<[S]>],
        visit: &mut dyn FnMut(usize, Rows),
    ) {
        // What it costs, in steps, to look one row up and to compare so many symbols before it.
        let fixed_price = index.costs().lookup + self.steps_per_read() as usize;
        let price = |len: usize| fixed_price + len / self.symbols_per_step() as usize;
        // A rest that is not worth a comparison is searched at once.
        let cut = |len: usize, round_len: usize| {
            let rest_len = len.saturating_sub(round_len);
            if price(rest_len) < rest_len { rest_len } else { 0 }
        };

        let (rests, ends): (Vec<&[S]>, Vec<&[S]>) = (patterns.iter().map(AsRef::as_ref))
            .map(|pattern| pattern.split_at(cut(pattern.len(), FIRST_ROUND_LEN)))
            .unzip();
        let mut searches = Vec::with_capacity(patterns.len());
        for (number, (rows, rest)) in index.search_many(&ends).into_iter().zip(rests).enumerate() {
            searches.push(Search { number, rows, rest, is_stuck: false });
        }

        let (mut to_compare, mut searched_len) = (Vec::new(), FIRST_ROUND_LEN);
        while !searches.is_empty() {
            searches.retain(|&search| {
                let Search { number, rows, rest, is_stuck } = search;
                let all_prices = (rows.len() as usize).saturating_mul(price(rest.len()));
                if rows.is_empty() || rest.is_empty() {
                    visit(number, rows);
                    false
                } else if (rows.len() == 1 || is_stuck) && all_prices < rest.len() {
                    to_compare.push(search);
                    false
                } else {
                    true
                }
            });
            let round_len = MIN_ROUND_LEN.max(searched_len / 4);
            let mut round = Vec::with_capacity(searches.len());
            for search in &mut searches {
                let (rest, next) = search.rest.split_at(cut(search.rest.len(), round_len));
                search.rest = rest;
                round.push((next, search.rows));
            }
            index.resume_many(&mut round);
            for (search, (_, rows)) in searches.iter_mut().zip(round) {
                (search.is_stuck, search.rows) = (rows.len() == search.rows.len(), rows);
            }
            searched_len += round_len;
        }
        self.compare_all(index, &to_compare, visit);
    }

    /// Visits each row of `searches` before which the text has the rest of its pattern.
    fn compare_all(
        &self,
        index: &impl Csa<Symbol = S>,
        searches: &[Search<'_, S>],
        visit: &mut dyn FnMut(usize, Rows),
    ) {
        let (mut rows, mut owners) = (Vec::new(), Vec::new());
        for search in searches {
            rows.extend(search.rows.iter());
            owners.resize(rows.len(), search);
        }
        let positions = index.position_many(&rows).unwrap_or_default();
        let mut buffers = Default::default();
        let candidates = Vec::from_iter(owners.into_iter().zip(rows).zip(positions));
        for batch in candidates.chunks(2 * AHEAD) {
            for &((search, _), position) in batch {
                let end = self.len.min(position.into());
                self.prefetch(&(end.saturating_sub(search.rest.len())..end));
            }
            for &((search, row), position) in batch {
                if self.ends_at(search.rest, position, &mut buffers) {
                    visit(search.number, Rows::new(row, Row(row.0 + 1)));
                }
            }
        }
    }

    /// Whether the text has `symbols` just before `end`.
    fn ends_at(
        &self,
        symbols: &[S],
        end: Position,
        (found, cache): &mut (Vec<S>, blocks::Cache),
    ) -> bool {
        let end = usize::from(end);
        let Some(start) = end.checked_sub(symbols.len()).filter(|_| end < self.len) else {
            return false;
        };
        found.resize(symbols.len(), S::zeroed());
        self.read(start, found, cache);
        found == symbols && self.separators_in(&(start..end)).is_empty()
    }
}
