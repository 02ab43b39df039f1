//! The edit distance from a pattern to the substrings that end at each offset of a text, by the method of Landau and
//! Vishkin ("Fast parallel and serial approximate string matching", 1989).
//!
//! Diagonal k of the table of distances pairs offset i of the pattern with offset i + k of the text. Distances never
//! fall along a diagonal, so it is enough to know how far each diagonal can be followed with t errors:
//!
//! ```text
//! for t = 0, 1, …, K, and each diagonal k:
//!     enter it by a substitution from k, a deletion from k − 1 or an insertion from k + 1, whichever gets furthest
//!     follow it while the symbols match
//!     if that reaches the pattern's end for the first time, a substring with distance t ends there
//! ```
//!
//! Each path remembers where it started.

use std::hint::select_unpredictable;

use tersa_csa::Symbol;

use super::Pattern;
use super::verify::Match;

/// How far a diagonal has been followed in the pattern, and where in the text that path started.
#[derive(Debug, Clone, Copy)]
struct Path {
    reach: isize,
    start: usize,
}

impl Path {
    /// The processor cannot predict which of two paths gets further.
    #[inline(always)]
    fn or_further(self, other: Self) -> Self {
        select_unpredictable(other.reach > self.reach, other, self)
    }
}

const NO_PATH: Path = Path { reach: isize::MIN / 2, start: 0 };

/// A word of bytes is compared in one instruction. On more diagonals, most words would occur by chance.
const WORD_LEN: usize = 8;
const MAX_TESTED_DIAGONALS: usize = 64;

/// Room for the paths, which is kept from text to text.
#[derive(Debug, Default)]
pub(super) struct Diagonals(Vec<Path>);

impl Diagonals {
    /// Replaces `ends` by a nearest substring for each end in `text` at which there is one within `errors`, in the
    /// order of the ends. Returns the cells that it has visited, and the symbols that it has compared.
    pub(super) fn find_ends<S: Symbol>(
        &mut self,
        pattern: &Pattern<'_, S>,
        errors: u32,
        text: &[S],
        ends: &mut Vec<Match>,
    ) -> (usize, usize) {
        ends.clear();
        let (len, text_len) = (pattern.len() as isize, text.len() as isize);
        let errors = len.min(errors as isize);
        if text_len < len - errors {
            return (0, 0);
        }
        if lacks_too_many_words(pattern, errors as usize, text) {
            return (0, pattern.len());
        }
        // Diagonal k is at k + errors + 1, with a spare one at each end.
        let paths = &mut self.0;
        paths.clear();
        paths.resize((text_len - len + 2 * errors + 3) as usize, NO_PATH);
        let (mut cells, mut compared) = (0, 0);
        for distance in 0..=errors {
            let mut before = NO_PATH;
            // The other diagonals lead out of the text with the errors that are left.
            for diagonal in -distance..=text_len - len + errors - distance {
                let place = (diagonal + errors + 1) as usize;
                let (same, after) = (paths[place], paths[place + 1]);
                let deleted = std::mem::replace(&mut before, same);
                if same.reach == len {
                    continue;
                }
                let substituted = Path { reach: same.reach + 1, ..same };
                let inserted = Path { reach: after.reach + 1, ..after };
                let mut path = match distance {
                    0 => Path { reach: 0, start: diagonal as usize },
                    _ => substituted.or_further(inserted).or_further(deleted),
                };
                path.reach = path.reach.min(len).min(text_len - diagonal);
                let matched = pattern
                    .match_len(path.reach as usize, &text[(path.reach + diagonal) as usize..]);
                path.reach += matched as isize;
                compared += matched;
                paths[place] = path;
                if path.reach == len {
                    ends.push(Match {
                        start: path.start,
                        end: (len + diagonal) as usize,
                        distance: distance as u32,
                    });
                }
                cells += 1;
            }
        }
        ends.sort_unstable_by_key(|found| found.end);
        (cells, compared)
    }
}

/// A quick test that most candidates fail. The pattern is cut into words, and an edit spoils at most one of them. So in
/// a `text` that has a match, all but so many words occur on one of the diagonals.
fn lacks_too_many_words<S: Symbol>(pattern: &Pattern<'_, S>, errors: usize, text: &[S]) -> bool {
    let (words, _) = pattern.symbols.as_chunks::<WORD_LEN>();
    let diagonals = text.len() + 2 * errors + 1 - pattern.len();
    if pattern.classes.is_some() || diagonals > MAX_TESTED_DIAGONALS {
        return false;
    }
    let mut lacking = 0;
    for (number, word) in words.iter().enumerate() {
        let offset = number * WORD_LEN;
        let end = text.len().min(offset + diagonals + WORD_LEN - 1 - errors);
        let places = text[offset.saturating_sub(errors)..end].array_windows::<WORD_LEN>();
        lacking += usize::from(places.fold(true, |lacks, place| lacks & (place != word)));
        if lacking > errors {
            return true;
        }
    }
    false
}

#[test]
fn words_are_lacking_only_beyond_the_errors() {
    let symbols = Vec::from_iter(0..48u8);
    let pattern = Pattern::new(&symbols);
    let edits: [fn(&mut Vec<u8>, usize); 3] =
        [|text, at| text[at] = 99, |text, at| text.insert(at, 99), |text, at| _ = text.remove(at)];
    for choice in 0..27 {
        for (before, after) in [(0, 0), (0, 6), (3, 3), (6, 0)] {
            let mut text = symbols.clone();
            for (at, edit) in [(27, choice % 3), (12, choice / 3 % 3), (1, choice / 9)] {
                edits[edit](&mut text, at);
            }
            let text = [vec![99; before], text, vec![99; after]].concat();
            assert!(!lacks_too_many_words(&pattern, 3, &text));
            assert!(text.len() < 46 || lacks_too_many_words(&pattern, 2, &text));
        }
    }
}
