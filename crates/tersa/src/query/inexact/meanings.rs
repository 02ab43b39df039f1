//! What a user's pattern stands for on each strand of one index.

use std::borrow::Cow;

use tersa_search::{Classes, Pattern};

use super::InexactOptions;
use crate::sequence::{Complements, are_bases, folded};
use crate::{Index, Molecule, Strand};

pub(crate) struct Meanings {
    folds_patterns: bool,
    fixed_end: usize,
    complements: Complements,
    molecule: Option<Molecule>,
    /// The classes for bases and for anything else, if there are any.
    bases: Option<Classes>,
    others: Option<Classes>,
    /// The classes for the complement of a pattern that does not tell whether its A pairs with T or with U.
    t_or_u: Option<Classes>,
}

/// One strand of a pattern.
pub(crate) struct Meaning<'a> {
    symbols: Cow<'a, [u8]>,
    classes: Option<&'a Classes>,
    pub(crate) strand: Strand,
    fixed_end: usize,
}

impl Meanings {
    pub(crate) fn new(index: &Index, options: &InexactOptions) -> Self {
        let complements =
            if options.both_strands { Complements::in_index(index) } else { Complements::None };
        let in_any_case =
            |classes: Classes| if options.ignore_case { classes.ignoring_case() } else { classes };
        let (bases, others) = match options.iupac {
            true => (Some(Classes::bases()), Some(Classes::amino_acids())),
            false => (None, options.ignore_case.then(Classes::new)),
        };
        let t_or_u = (complements == Complements::AlsoRna && !options.iupac)
            .then(|| Classes::new().with(b'T', b"TU").with(b't', b"tu"));
        Self {
            folds_patterns: index.folds_patterns,
            fixed_end: options.fixed_end,
            complements,
            molecule: if options.iupac { index.molecule() } else { None },
            bases: bases.map(in_any_case),
            others: others.map(in_any_case),
            t_or_u: t_or_u.map(in_any_case),
        }
    }

    pub(crate) fn strands(&self) -> &'static [Strand] {
        match self.complements {
            Complements::None => &[Strand::Forward],
            _ => &[Strand::Forward, Strand::Reverse],
        }
    }

    /// What `pattern` stands for on `strand`.
    pub(crate) fn of<'a>(&'a self, pattern: &'a [u8], strand: Strand) -> Meaning<'a> {
        let mut symbols = folded(pattern, self.folds_patterns);
        let is_bases = || match self.molecule {
            Some(Molecule::Dna | Molecule::Rna) => true,
            Some(Molecule::Protein) => false,
            _ => are_bases(&symbols),
        };
        let mut classes = self.bases.as_ref().filter(|_| is_bases()).or(self.others.as_ref());
        if strand == Strand::Reverse {
            if self.t_or_u.is_some() && Complements::has_a_choice(&symbols) {
                classes = self.t_or_u.as_ref();
            }
            symbols = Cow::Owned(strand.of(&symbols).into_owned());
        }
        Meaning { symbols, classes, strand, fixed_end: self.fixed_end }
    }
}

impl Meaning<'_> {
    pub(crate) fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    pub(crate) fn pattern(&self) -> Pattern<'_> {
        let pattern = match self.strand {
            Strand::Forward => Pattern::new(&self.symbols).fixed_end(self.fixed_end),
            Strand::Reverse => Pattern::new(&self.symbols).fixed_start(self.fixed_end),
        };
        match self.classes {
            Some(classes) => pattern.classes(classes),
            None => pattern,
        }
    }
}
