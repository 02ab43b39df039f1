//! Symbols of a pattern that stand for several symbols of the text.

use std::fmt;

use tersa_csa::Symbol;

use crate::byte_set::ByteSet;
use crate::{Automaton, Next};

const BASES: [(u8, &[u8]); 16] = [
    (b'A', b"A"),
    (b'C', b"C"),
    (b'G', b"G"),
    (b'T', b"TU"),
    (b'U', b"TU"),
    (b'R', b"AG"),
    (b'Y', b"CTU"),
    (b'S', b"CG"),
    (b'W', b"ATU"),
    (b'K', b"GTU"),
    (b'M', b"AC"),
    (b'B', b"CGTU"),
    (b'D', b"AGTU"),
    (b'H', b"ACTU"),
    (b'V', b"ACG"),
    (b'N', b"ACGTU"),
];
const AMINO_ACIDS: [(u8, &[u8]); 4] =
    [(b'B', b"DN"), (b'Z', b"EQ"), (b'J', b"IL"), (b'X', b"ACDEFGHIKLMNOPQRSTUVWY")];

/// For each byte of a pattern, the bytes of the text that it matches. Wider symbols match only themselves.
/// Every method takes O(1) time.
///
/// ```
/// let classes = tersa_search::Classes::bases();
/// assert!(classes.matches(b'R', b'G') && classes.matches(b'U', b'T'));
/// assert!(!classes.matches(b'R', b'C') && !classes.matches(b'N', b'N'));
/// ```
#[derive(Clone, PartialEq, Eq)]
#[must_use]
pub struct Classes {
    /// The members of each class, as a set and as a list.
    sets: Box<[ByteSet; 256]>,
    members: Vec<Vec<u8>>,
    folds_unicode: bool,
}

impl Classes {
    /// Each byte matches only itself.
    pub fn new() -> Self {
        let none = Self {
            sets: Box::new([ByteSet::default(); 256]),
            members: vec![Vec::new(); 256],
            folds_unicode: false,
        };
        (0..=u8::MAX).fold(none, |classes, byte| classes.with(byte, &[byte]))
    }

    /// The IUPAC codes for nucleotides stand for their bases, and T and U for each other. A code in the text,
    /// such as N, matches nothing. Lower case stands for lower case.
    pub fn bases() -> Self {
        Self::of_codes(&BASES)
    }

    /// B stands for D and N, Z for E and Q, J for I and L, and X for any amino acid. Lower case stands for lower
    /// case.
    pub fn amino_acids() -> Self {
        Self::of_codes(&AMINO_ACIDS)
    }

    /// Makes `code` stand for `members`, and for nothing else.
    pub fn with(mut self, code: u8, members: &[u8]) -> Self {
        let mut set = ByteSet::default();
        for &member in members {
            set.insert(member);
        }
        let list = &mut self.members[usize::from(code)];
        *list = members.to_vec();
        list.sort_unstable();
        list.dedup();
        self.sets[usize::from(code)] = set;
        self.folds_unicode = false;
        self
    }

    /// Adds the other case of each ASCII letter to its class. If there are no other classes, a pattern in UTF-8
    /// also matches its characters' other cases beyond ASCII, at no cost in errors.
    pub fn ignoring_case(mut self) -> Self {
        let is_plain = self.folds_unicode || (0..=u8::MAX).all(|byte| self.members(byte) == [byte]);
        for code in 0..=u8::MAX {
            let members = self.members(code);
            let cases = [members.to_ascii_lowercase(), members.to_ascii_uppercase()].concat();
            self = self.with(code, &cases);
        }
        Self { folds_unicode: is_plain, ..self }
    }

    /// Whether `code` in a pattern matches `symbol` in the text.
    #[inline(always)]
    pub fn matches<S: Symbol>(&self, code: S, symbol: S) -> bool {
        match self.sets.get(code.index()) {
            Some(set) => set.contains(symbol),
            None => code == symbol,
        }
    }

    pub(crate) fn folds_unicode(&self) -> bool {
        self.folds_unicode
    }

    /// The symbols that `code` matches, if they are bytes.
    pub(crate) fn members_of<S: Symbol>(&self, code: S) -> Option<&[S]> {
        let members = self.members.get(code.index()).filter(|_| size_of::<S>() == 1)?;
        Some(bytemuck::cast_slice(members))
    }

    /// The symbols of `pattern` that match anything but just themselves, in a text with this `alphabet`.
    pub(crate) fn codes_in<S: Symbol>(&self, pattern: &[S], alphabet: &[S]) -> ByteSet {
        let (mut seen, mut codes) = (ByteSet::default(), ByteSet::default());
        for &code in pattern {
            if code.index() < 256 && !seen.contains(code) {
                seen.insert(code.index() as u8);
                if alphabet
                    .iter()
                    .take(256)
                    .any(|&symbol| self.matches(code, symbol) != (code == symbol))
                {
                    codes.insert(code.index() as u8);
                }
            }
        }
        codes
    }

    fn members(&self, code: u8) -> &[u8] {
        &self.members[usize::from(code)]
    }

    fn of_codes(codes: &[(u8, &[u8])]) -> Self {
        let mut classes = Self::new();
        for &(code, members) in codes {
            classes = classes
                .with(code, members)
                .with(code.to_ascii_lowercase(), &members.to_ascii_lowercase());
        }
        classes
    }
}

impl Default for Classes {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Classes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let codes = (0..=u8::MAX).filter(|&code| self.members(code) != [code]);
        let entry = |code: u8| (char::from(code), self.members(code).escape_ascii().to_string());
        f.debug_map().entries(codes.map(entry)).finish()
    }
}

/// The automaton of the strings that some codes stand for. Its state is the number of codes that are left.
pub(crate) struct Degenerate<'a, S> {
    pub(crate) codes: &'a [S],
    pub(crate) classes: &'a Classes,
}

impl<S: Symbol> Automaton<S> for Degenerate<'_, S> {
    type State = usize;

    fn start(&self) -> usize {
        self.codes.len()
    }

    fn next(&self, left: usize) -> Next<'_, S> {
        if left > 0 { Next::Any } else { Next::Among(&[]) }
    }

    fn step(&self, left: usize, symbol: S) -> Option<usize> {
        self.classes.matches(self.codes[left - 1], symbol).then_some(left - 1)
    }

    fn accepts(&self, left: usize) -> bool {
        left == 0
    }
}
