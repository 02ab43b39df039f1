//! Telling DNA, RNA and proteins apart.

use std::borrow::Cow;

use tersa_csa::Csa;

use super::Strand;
use super::strand::{is_rna, reverse_complement};
use crate::{DocumentId, Index};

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
            let looks_like_bases = |start: Vec<u8>| {
                start.len() > 5 && start.iter().all(|letter| b"ACGTUN".contains(letter))
            };
            if samples.any(|number| looks_like_bases(start(number))) {
                Self::Mixed
            } else {
                Self::Protein
            }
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
    pub(super) fn count_letter(&self, letter: u8) -> u64 {
        let segments = &self.whole.as_deref().unwrap_or(self).segments;
        let having = segments.iter().filter(|segment| segment.csa().alphabet().contains(&letter));
        having.map(|segment| segment.count_left(segment.csa().search(&[letter]))).sum()
    }
}

/// Whether all `letters` are bases, or IUPAC codes for them.
pub(crate) fn are_bases(letters: &[u8]) -> bool {
    letters.iter().all(|letter| b"ACGTUNRYKMSWBDHV".contains(&letter.to_ascii_uppercase()))
}
