//! Other cases beyond ASCII, in a search with errors.
//!
//! The cases of a character can differ in several bytes and in length, so no class of bytes describes them. In
//! both the pattern and the text, all cases of the pattern's characters are therefore replaced by one of them,
//! before bytes are compared. Most texts hold no such other case, and need none of this.

use std::ops::Range;

use tersa_csa::Symbol;

use super::pattern::{Fixed, Pattern};
use super::verify::Match;
use crate::case_folding::cases;
use crate::{Automaton, CaseFolding, Next, Searcher};

/// No case of a character is more than this many times as long as another.
pub(super) const MAX_STRETCH: usize = 3;

#[derive(Debug)]
pub(super) struct Folding<S> {
    pattern: Vec<S>,
    /// The fixed part of that, which may have another length than before.
    fixed: Fixed,
    /// Each case that the text holds, with the one that stands for it.
    replacements: Vec<(Vec<S>, Vec<S>)>,
}

impl<S: Symbol> Folding<S> {
    /// The folding for `pattern`, if that ignores case and has characters with cases beyond ASCII.
    pub(super) fn of(searcher: &Searcher<'_, S>, pattern: &Pattern<'_, S>) -> Option<Self> {
        if size_of::<S>() > 1 || !pattern.classes?.folds_unicode() {
            return None;
        }
        let text = String::from_utf8(bytes_of(pattern.symbols)).ok()?;
        // Each case, and the one that stands for it: an ASCII letter, or else the first in the pattern.
        let mut chosen: Vec<(char, char)> = Vec::new();
        for character in
            text.chars().filter(|&character| !character.is_ascii() || "KSks".contains(character))
        {
            if let Err(place) = chosen.binary_search_by_key(&character, |&(case, _)| case) {
                let standard = cases(character).find(char::is_ascii).unwrap_or(character);
                chosen.splice(place..place, cases(character).map(|case| (case, standard)));
                chosen.sort_unstable();
            }
        }
        chosen.retain(|&(case, standard)| case != standard && !case.is_ascii());
        if chosen.is_empty() {
            return None;
        }

        let standard =
            |character: char| match chosen.binary_search_by_key(&character, |&(case, _)| case) {
                Ok(place) => chosen[place].1,
                Err(_) => character,
            };
        // The folded length of the characters that have a byte in `range`.
        let folded_len = |range: Range<usize>| -> usize {
            let touches = |&(start, character): &(usize, char)| {
                start < range.end && range.start < start + character.len_utf8()
            };
            text.char_indices()
                .filter(touches)
                .map(|(_, character)| standard(character).len_utf8())
                .sum()
        };
        let fixed = match pattern.fixed {
            Fixed::Start(len) => Fixed::Start(folded_len(0..len)),
            Fixed::End(len) => Fixed::End(folded_len(text.len().saturating_sub(len)..text.len())),
        };
        let pattern = text.chars().flat_map(|character| symbols_of(standard(character))).collect();
        let cases: Vec<Vec<S>> = chosen.iter().map(|&(case, _)| symbols_of(case)).collect();
        let rows = searcher.index.rows_of(&Vec::from_iter(cases.iter().map(Vec::as_slice)));
        let mut replacements = Vec::new();
        for ((case, &(_, standard)), rows) in cases.into_iter().zip(&chosen).zip(rows) {
            if !rows.is_empty() {
                replacements.push((case, symbols_of(standard)));
            }
        }
        Some(Self { pattern, fixed, replacements })
    }

    /// The pattern, with the replacements made.
    pub(super) fn pattern(&self) -> &[S] {
        &self.pattern
    }

    pub(super) fn fixed(&self) -> Fixed {
        self.fixed
    }

    pub(super) fn changes_text(&self) -> bool {
        !self.replacements.is_empty()
    }

    /// Where the characters of the pattern start, and where the last ends.
    pub(super) fn character_starts(&self) -> Vec<usize> {
        let is_start =
            |offset: usize| self.pattern.get(offset).is_none_or(|byte| byte.index() & 0xc0 != 0x80);
        (0..=self.pattern.len()).filter(|&offset| is_start(offset)).collect()
    }

    /// Calls `find` on `text` with the replacements made, and moves the `matches` that it adds back onto `text`.
    pub(super) fn find(
        &self,
        text: &[S],
        matches: &mut Vec<Match>,
        find: impl FnOnce(&[S], &mut Vec<Match>),
    ) {
        // The folded text, and the symbols of `text` that each of its symbols stands for.
        let (mut folded, mut origins) = (Vec::new(), Vec::<Range<usize>>::new());
        let mut offset = 0;
        while let Some(&symbol) = text.get(offset) {
            let replacements = if symbol.index() < 0x80 { &[][..] } else { &self.replacements };
            let Some((case, standard)) =
                replacements.iter().find(|(case, _)| text[offset..].starts_with(case))
            else {
                folded.push(symbol);
                origins.push(offset..offset + 1);
                offset += 1;
                continue;
            };
            folded.extend(standard);
            for byte in 0..standard.len() {
                let start = offset + byte.min(case.len() - 1);
                origins.push(
                    start..if byte + 1 == standard.len() { offset + case.len() } else { start + 1 },
                );
            }
            offset += case.len();
        }
        find(&folded, matches);
        for found in matches.iter_mut() {
            (found.start, found.end) = (origins[found.start].start, origins[found.end - 1].end);
        }
        matches.sort_by_key(|found| (found.start, found.distance));
        matches.dedup_by_key(|found| found.start);
    }
}

/// The automaton of `string` in any case.
pub(super) fn any_case_automaton<S: Symbol>(string: &[S]) -> impl Automaton<S> + use<S> {
    OverSymbols(CaseFolding::new(bytes_of(string)))
}

/// [`CaseFolding`] for code that is generic over its symbols, when those are bytes.
struct OverSymbols(CaseFolding);

impl<S: Symbol> Automaton<S> for OverSymbols {
    type State = usize;

    fn start(&self) -> usize {
        self.0.start()
    }

    fn next(&self, state: usize) -> Next<'_, S> {
        match self.0.next(state) {
            Next::Among(bytes) => bytemuck::try_cast_slice(bytes).map_or(Next::Any, Next::Among),
            Next::Any => Next::Any,
        }
    }

    fn step(&self, state: usize, symbol: S) -> Option<usize> {
        self.0.step(state, symbol.index() as u8)
    }

    fn accepts(&self, state: usize) -> bool {
        self.0.accepts(state)
    }
}

fn bytes_of<S: Symbol>(symbols: &[S]) -> Vec<u8> {
    symbols.iter().map(|symbol| symbol.index() as u8).collect()
}

fn symbols_of<S: Symbol>(character: char) -> Vec<S> {
    character.encode_utf8(&mut [0; 4]).bytes().map(|byte| S::from_index(byte.into())).collect()
}
