//! What is special about biological sequences.

mod region;
mod sam;

use std::borrow::Cow;
use std::ops::Range;

use tersa_corpus::internal::all_bytes;
use tersa_csa::Csa;

use crate::{DocumentId, Index};
pub use region::Region;
pub use sam::{Read, SamWriter};

/// The letters that stand for an amino acid and for no base. They are over a third of most proteins, and in a
/// genome at most a stray few. The line between the two is one symbol in so many.
const ONLY_IN_PROTEINS: &[u8] = b"EFIJLOPQZ";
const PROTEIN_RATIO: u64 = 20;
/// Beside proteins, bases are looked for in so many documents, in so many symbols of each.
const SAMPLES: u64 = 16;
pub(crate) const SAMPLE_LEN: u64 = 32;

/// What the sequences of an index are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Molecule {
    /// Bases, with at least as many T as U.
    Dna,
    /// Bases, with more U than T.
    Rna,
    /// Amino acids.
    Protein,
    /// Amino acids, and bases in some documents.
    Mixed,
}

impl Molecule {
    /// One `strand` of a `sequence` of this molecule, in linear time. Unlike [`Strand::of`], it pairs A with U in RNA
    /// even if the sequence has no U.
    #[doc(hidden)]
    pub fn strand_of(self, sequence: &[u8], strand: Strand) -> Cow<'_, [u8]> {
        match strand {
            Strand::Forward => Cow::Borrowed(sequence),
            Strand::Reverse => {
                Cow::Owned(reverse_complement(sequence, is_rna(sequence, self == Self::Rna)))
            }
        }
    }

    /// The molecule of `len` residues in so many `documents`, given the `count` of each letter, and the `start` of
    /// the document with some number.
    pub(crate) fn of(
        len: u64,
        documents: u64,
        count: impl Fn(u8) -> u64,
        start: impl Fn(u64) -> Vec<u8>,
    ) -> Self {
        let amino_acids: u64 = ONLY_IN_PROTEINS.iter().map(|&letter| count(letter)).sum();
        if amino_acids > len / PROTEIN_RATIO {
            let mut samples = (0..SAMPLES).map(|sample| sample * (documents - 1) / (SAMPLES - 1));
            let are_bases = |start: Vec<u8>| {
                start.len() > 5 && start.iter().all(|letter| b"ACGTUN".contains(letter))
            };
            if samples.any(|number| are_bases(start(number))) { Self::Mixed } else { Self::Protein }
        } else if count(b'U') > count(b'T') {
            Self::Rna
        } else {
            Self::Dna
        }
    }
}

impl Index {
    /// What its documents are, by the frequencies of their letters and the starts of a few, if they are all
    /// sequences and not all empty. O(1) per segment.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add_sequence("let-7", "UGAGGUAGUAGGUUGUAUAGUU")?;
    /// assert_eq!(builder.finish()?.molecule(), Some(tersa::Molecule::Rna));
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn molecule(&self) -> Option<Molecule> {
        if let Some(whole) = &self.whole {
            return whole.molecule();
        }
        let len = self.symbol_count();
        let start = |number: u64| {
            let end = self
                .document(DocumentId(number))
                .map_or(0, |document| document.len().min(SAMPLE_LEN));
            self.extract(DocumentId(number), ..end).unwrap_or_default()
        };
        let has_sequences = self.folds_patterns && len > 0 && self.document_count() > 0;
        has_sequences.then(|| {
            Molecule::of(len, self.document_count(), |letter| self.count_letter(letter), start)
        })
    }

    /// The alphabet answers for a letter that is absent, without a read of the BWT.
    fn count_letter(&self, letter: u8) -> u64 {
        let segments = &self.whole.as_deref().unwrap_or(self).segments;
        let having = segments.iter().filter(|segment| segment.csa().alphabet().contains(&letter));
        having.map(|segment| segment.count_left(segment.csa().search(&[letter]))).sum()
    }
}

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

/// Whether all `letters` are bases, or IUPAC codes for them.
pub(crate) fn are_bases(letters: &[u8]) -> bool {
    letters.iter().all(|letter| b"ACGTUNRYKMSWBDHV".contains(&letter.to_ascii_uppercase()))
}

fn has(sequence: &[u8], base: u8) -> bool {
    memchr::memchr2(base, base.to_ascii_lowercase(), sequence).is_some()
}

/// Whether `sequence` is RNA. One with neither T nor U is as `by_default`.
fn is_rna(sequence: &[u8], by_default: bool) -> bool {
    !has(sequence, b'T') && (by_default || has(sequence, b'U'))
}

fn reverse_complement(sequence: &[u8], is_rna: bool) -> Vec<u8> {
    let complement = |&base: &u8| match COMPLEMENTS[usize::from(base)] {
        b'T' if is_rna => b'U',
        b't' if is_rna => b'u',
        other => other,
    };
    sequence.iter().rev().map(complement).collect()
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
    if is_folded && !all_bytes(pattern, |byte| !byte.is_ascii_lowercase()) {
        Cow::Owned(pattern.to_ascii_uppercase())
    } else {
        Cow::Borrowed(pattern)
    }
}
