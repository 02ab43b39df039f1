//! What is special about biological sequences.

use std::borrow::Cow;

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
            Self::Reverse => {
                let has = |base: u8| memchr::memchr2(base, base | 0x20, sequence).is_some();
                let is_rna = has(b'U') && !has(b'T');
                let complement = |&base: &u8| match COMPLEMENTS[usize::from(base)] {
                    b'T' if is_rna => b'U',
                    b't' if is_rna => b'u',
                    other => other,
                };
                sequence.iter().rev().map(complement).collect()
            }
        }
    }
}

impl std::fmt::Display for Strand {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(if *self == Self::Forward { "+" } else { "-" })
    }
}

static COMPLEMENTS: [u8; 256] = {
    let (bases, complements) = (b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD");
    let (mut table, mut index) = ([0; 256], 0);
    while index < 256 {
        table[index] = index as u8;
        index += 1;
    }
    index = 0;
    while index < bases.len() {
        table[bases[index] as usize] = complements[index];
        table[bases[index].to_ascii_lowercase() as usize] = complements[index].to_ascii_lowercase();
        index += 1;
    }
    table
};

/// `pattern` in upper case if `is_folded`, and else as it is.
pub(crate) fn folded(pattern: &[u8], is_folded: bool) -> Cow<'_, [u8]> {
    // Without an early exit, the test is a few vector instructions.
    let has_lower_case = || pattern.iter().fold(false, |any, byte| any | byte.is_ascii_lowercase());
    if is_folded && has_lower_case() {
        Cow::Owned(pattern.to_ascii_uppercase())
    } else {
        Cow::Borrowed(pattern)
    }
}
