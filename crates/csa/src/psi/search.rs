//! Backward search on Ψ.

use tersa_bits::internal::{Chains, Kernel, interleave};
use tersa_sa_construct::Symbol;

use super::Psi;
use super::successors::Seek;
use crate::Rows;
use crate::alphabet::{Alphabet, FIRST_SYMBOL};

/// One step of backward search: from the `rows` of P to those of cP, where c has this `code`.
#[inline(always)]
pub(crate) fn step(psi: &Psi, kernel: impl Kernel, code: usize, rows: Rows) -> Rows {
    let (list, [start, end]) = (psi.rows_of(code), rows.bounds());
    if rows.len() == psi.len() as u64 {
        return Rows::between([list.start, list.end]);
    }
    if let Some(letters) = &psi.two_letters {
        let rank = |row| list.start.wrapping_add(letters.rank(kernel, code > FIRST_SYMBOL, row));
        return Rows::between([rank(start), rank(end)]).within(psi.len());
    }
    let first = psi.lists.seek(kernel, list.clone(), start);
    // The successors are distinct, so the range cannot grow.
    let nearby = first..list.end.min(first + (end - start));
    Rows::between([first, psi.lists.seek(kernel, nearby, end)])
}

#[inline(always)]
pub(crate) fn one<S: Symbol>(
    psi: &Psi,
    alphabet: &Alphabet<S>,
    kernel: impl Kernel,
    pattern: &[S],
) -> Rows {
    let mut rows = Rows::between([0, psi.len()]);
    for &symbol in pattern.iter().rev() {
        match alphabet.code(symbol) {
            Some(code) if !rows.is_empty() => rows = step(psi, kernel, code, rows),
            _ => return Rows::NONE,
        }
    }
    rows
}

#[inline(always)]
pub(crate) fn many<S: Symbol>(
    psi: &Psi,
    alphabet: &Alphabet<S>,
    kernel: impl Kernel,
    patterns: &[&[S]],
) -> Vec<Rows> {
    let mut found = vec![Rows::NONE; patterns.len()];
    if psi.two_letters.is_some() {
        for (rows, pattern) in found.iter_mut().zip(patterns) {
            *rows = one(psi, alphabet, kernel, pattern);
        }
    } else {
        interleave(&mut Searches {
            psi,
            alphabet,
            kernel,
            patterns,
            started: 0,
            found: &mut found,
        });
    }
    found
}

struct Searches<'a, S: Symbol, K> {
    psi: &'a Psi,
    alphabet: &'a Alphabet<S>,
    kernel: K,
    patterns: &'a [&'a [S]],
    started: usize,
    found: &'a mut [Rows],
}

/// A step under way, which seeks the first of its new rows and then their end.
#[derive(Clone, Copy)]
struct Search<'a, S> {
    number: usize,
    rest: &'a [S],
    rows: Rows,
    list_end: usize,
    first: Option<usize>,
    seek: Seek,
}

impl<'a, S: Symbol, K: Kernel> Searches<'a, S, K> {
    /// Begins the step for the last of the symbols in `rest`, or records that the search is over.
    #[inline(always)]
    fn begin(&mut self, number: usize, rest: &'a [S], rows: Rows) -> Option<Search<'a, S>> {
        let Some((&symbol, rest)) = rest.split_last().filter(|_| !rows.is_empty()) else {
            self.found[number] = rows;
            return None;
        };
        let list = self.psi.rows_of(self.alphabet.code(symbol)?);
        let (list_end, seek) = (list.end, self.psi.lists.begin_seek(list, rows.bounds()[0]));
        Some(Search { number, rest, rows, list_end, first: None, seek })
    }
}

impl<'a, S: Symbol, K: Kernel> Chains for Searches<'a, S, K> {
    type Lane = Search<'a, S>;

    #[inline(always)]
    fn start(&mut self) -> Option<Self::Lane> {
        loop {
            let pattern = *self.patterns.get(self.started)?;
            let (rest, last) = pattern.split_at(pattern.len().saturating_sub(1));
            self.started += 1;
            let rows = match last.first().map(|&symbol| self.alphabet.code(symbol)) {
                None => 0..self.psi.len(),
                Some(code) => code.map_or(0..0, |code| self.psi.rows_of(code)),
            };
            let rows = Rows::between([rows.start, rows.end]);
            if let Some(search) = self.begin(self.started - 1, rest, rows) {
                return Some(search);
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, search: &mut Self::Lane) -> bool {
        self.psi.lists.advance_seek(&mut search.seek)
    }

    #[inline(always)]
    fn resume(&mut self, search: &mut Self::Lane) -> bool {
        let (row, [start, end]) =
            (self.psi.lists.end_seek(self.kernel, &search.seek), search.rows.bounds());
        let Some(first) = search.first.replace(row) else {
            // That was the first seek. The range cannot grow, so its end is near.
            search.seek =
                self.psi.lists.begin_seek(row..search.list_end.min(row + (end - start)), end);
            return true;
        };
        let rows = Rows::between([first, row]);
        let Some(next) = self.begin(search.number, search.rest, rows) else { return false };
        *search = next;
        true
    }
}
