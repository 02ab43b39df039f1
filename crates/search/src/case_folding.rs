//! The automaton of a pattern in any case.
//!
//! It reads the pattern's characters from the last to the first. Between two characters it has one state, from
//! which each spelling of the next leads on, byte by byte. For `sé`, with the long s `ſ`:
//!
//! ```text
//!        A9 → ○ → C3         s or S
//! start                → ○                  → accept
//!        89 → ○ → C3         BF → ○ → C5
//! ```

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::{Automaton, Next};

/// Accepts the spellings of a pattern under Unicode's simple case folding. A byte that is not UTF-8 has only
/// itself.
///
/// A branch ends as soon as it has no rows. So a search takes a few steps per character for each spelling that
/// the text has, and not for all 2^n that there are.
///
/// ```
/// use tersa_search::csa::{FmIndex, Options};
/// use tersa_search::{CaseFolding, Searcher};
///
/// let index = FmIndex::new("Café, CAFÉ, cafe", &Options::new())?;
/// let spellings = Searcher::new(&index).accepted(&[CaseFolding::new("café")])?;
/// assert_eq!(spellings.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct CaseFolding {
    /// The transitions of all states, end to end, and where those of each state start. The last state accepts.
    bytes: Vec<u8>,
    targets: Vec<usize>,
    starts: Vec<usize>,
}

impl CaseFolding {
    /// The automaton for `pattern`, in linear time.
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        let mut characters: Vec<Vec<Vec<u8>>> = Vec::new();
        for chunk in pattern.as_ref().utf8_chunks() {
            for character in chunk.valid().chars() {
                characters.push(bytes_of_cases(character));
            }
            characters.extend(chunk.invalid().iter().map(|&byte| vec![vec![byte]]));
        }
        let mut automaton = Self { bytes: Vec::new(), targets: Vec::new(), starts: vec![0] };
        for spellings in characters.iter().rev() {
            automaton.add_character(spellings);
        }
        automaton.starts.push(automaton.bytes.len());
        automaton
    }

    /// Adds the states of one character: a trie of the ends of its `spellings`, whose leaves are all the first
    /// state of the next character.
    fn add_character(&mut self, spellings: &[Vec<u8>]) {
        // A state is a proper suffix of a spelling. In UTF-8, no such suffix is a character itself.
        let mut suffixes: Vec<&[u8]> = Vec::new();
        for spelling in spellings {
            suffixes.extend((1..=spelling.len()).map(|start| &spelling[start..]));
        }
        suffixes.sort_unstable();
        suffixes.dedup();

        let first_state = self.starts.len() - 1;
        for suffix in &suffixes {
            let first_transition = self.bytes.len();
            for spelling in spellings {
                let Some(&byte) = spelling.strip_suffix(*suffix).and_then(<[u8]>::last) else {
                    continue;
                };
                if !self.bytes[first_transition..].contains(&byte) {
                    let longer = &spelling[spelling.len() - suffix.len() - 1..];
                    self.bytes.push(byte);
                    self.targets.push(
                        first_state + suffixes.binary_search(&longer).unwrap_or(suffixes.len()),
                    );
                }
            }
            self.starts.push(self.bytes.len());
        }
    }

    fn bytes_of(&self, state: usize) -> &[u8] {
        &self.bytes[self.starts[state]..self.starts[state + 1]]
    }
}

impl Automaton for CaseFolding {
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    fn next(&self, state: usize) -> Next<'_> {
        Next::Among(self.bytes_of(state))
    }

    fn step(&self, state: usize, symbol: u8) -> Option<usize> {
        let transition = self.bytes_of(state).iter().position(|&byte| byte == symbol)?;
        Some(self.targets[self.starts[state] + transition])
    }

    fn accepts(&self, state: usize) -> bool {
        state + 2 == self.starts.len()
    }
}

/// All cases of `character`, itself included, in order.
pub(crate) fn cases(character: char) -> impl Iterator<Item = char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    let ranges: Vec<_> = class.iter().map(|range| range.start()..=range.end()).collect();
    ranges.into_iter().flatten()
}

/// The UTF-8 of each case of `character`.
pub(crate) fn bytes_of_cases(character: char) -> Vec<Vec<u8>> {
    cases(character).map(|case| case.to_string().into_bytes()).collect()
}
