//! The two strands of a sequence.

use std::borrow::Cow;
use std::ops::Range;

use tersa_corpus::internal::complement;

use super::Molecule;
use crate::Index;

/// Which reverse complements a pattern has in some index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Complements {
    None,
    /// That of [`Strand::Reverse`].
    ByPattern,
    /// Also the one with U, if the pattern has neither T nor U to say whether it is DNA or RNA.
    AlsoRna,
}

impl Complements {
    pub(crate) fn in_index(index: &Index) -> Self {
        match index.molecule() {
            Some(Molecule::Protein) => Self::None,
            Some(_) if index.count_letter(b'U') > 0 => Self::AlsoRna,
            // Plain text may be RNA too.
            None if index.count_letter(b'U') > 0 && index.count_letter(b'T') == 0 => Self::AlsoRna,
            _ => Self::ByPattern,
        }
    }

    pub(crate) fn of(self, pattern: &[u8]) -> impl Iterator<Item = Cow<'static, [u8]>> + use<> {
        let by_pattern =
            (self != Self::None).then(|| reverse_complement(pattern, is_rna(pattern, false)));
        let as_rna = (self == Self::AlsoRna && Self::has_a_choice(pattern))
            .then(|| reverse_complement(pattern, true));
        by_pattern.into_iter().chain(as_rna).map(Cow::Owned)
    }

    /// Whether `pattern` has an A, and does not tell whether that pairs with T or with U.
    pub(crate) fn has_a_choice(pattern: &[u8]) -> bool {
        has(pattern, b'A') && !has(pattern, b'T') && !has(pattern, b'U')
    }
}

/// The complement of each byte in `index`, unless it holds proteins.
pub(crate) fn complements_in(index: &Index) -> Option<[u8; 256]> {
    let is_rna = match Complements::in_index(index) {
        Complements::None => return None,
        Complements::ByPattern => false,
        Complements::AlsoRna => index.count_letter(b'U') > index.count_letter(b'T'),
    };
    Some(std::array::from_fn(|byte| reverse_complement(&[byte as u8], is_rna)[0]))
}

/// One of the two strands of a DNA sequence. It displays as `+` or `-`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The sequence as it is given.
    #[default]
    Forward,
    /// Its reverse complement. The IUPAC codes are complemented too, and the case is kept. A sequence
    /// with U and no T is RNA, and its A becomes U.
    /// Any other byte stays as it is.
    Reverse,
}

impl Strand {
    /// This strand of `sequence`, in linear time.
    pub fn of(self, sequence: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Forward => Cow::Borrowed(sequence),
            Self::Reverse => Cow::Owned(reverse_complement(sequence, is_rna(sequence, false))),
        }
    }

    /// Where the `offsets` on this strand lie in the sequence as it is given, which has this `len`.
    pub(crate) fn as_given(self, offsets: Range<u64>, len: u64) -> Range<u64> {
        match self {
            Self::Forward => offsets,
            Self::Reverse => len - offsets.end..len - offsets.start,
        }
    }
}

fn has(sequence: &[u8], base: u8) -> bool {
    memchr::memchr2(base, base.to_ascii_lowercase(), sequence).is_some()
}

/// Whether `sequence` is RNA. One with neither T nor U is as `by_default`.
pub(super) fn is_rna(sequence: &[u8], by_default: bool) -> bool {
    !has(sequence, b'T') && (by_default || has(sequence, b'U'))
}

pub(super) fn reverse_complement(sequence: &[u8], is_rna: bool) -> Vec<u8> {
    let paired = |&base: &u8| match complement(base) {
        b'T' if is_rna => b'U',
        b't' if is_rna => b'u',
        other => other,
    };
    sequence.iter().rev().map(paired).collect()
}

impl std::fmt::Display for Strand {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(if *self == Self::Forward { "+" } else { "-" })
    }
}
