//! What counts as an occurrence, as the command and the Python package say it.

use crate::{InexactOptions, SearchOptions};

/// The options of an exact, an inexact or a regular search in bytes. A search in tokens has none.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cluster", derive(borsh::BorshSerialize, borsh::BorshDeserialize))]
pub struct Matching {
    /// See [`SearchOptions::ignore_case`].
    pub ignore_case: bool,
    /// See [`SearchOptions::both_strands`].
    pub both_strands: bool,
    /// Whether the patterns are regular expressions. None of the options below counts then.
    pub regex: bool,
    /// See [`InexactOptions::mismatches`].
    pub mismatches: Option<u32>,
    /// See [`InexactOptions::edits`].
    pub edits: Option<u32>,
    /// See [`InexactOptions::best`].
    pub best: bool,
    /// See [`InexactOptions::fixed_end`].
    pub fixed_end: usize,
    /// See [`InexactOptions::iupac`].
    pub iupac: bool,
    /// See [`InexactOptions::max_steps`].
    pub max_steps: Option<u64>,
    /// See [`InexactOptions::skip_hopeless`].
    pub skip_hopeless: bool,
}

impl Matching {
    /// The options of an exact search.
    pub fn exact(&self) -> SearchOptions {
        SearchOptions::new().ignore_case(self.ignore_case).both_strands(self.both_strands)
    }

    /// The options of an inexact search, if a pattern may have errors or codes.
    pub fn inexact(&self) -> Option<InexactOptions> {
        if self.mismatches.is_none() && self.edits.is_none() && !self.iupac {
            return None;
        }
        let mut options = InexactOptions::like(&self.exact())
            .mismatches(self.mismatches.unwrap_or(0))
            .best(self.best)
            .fixed_end(self.fixed_end)
            .iupac(self.iupac)
            .skip_hopeless(self.skip_hopeless);
        if let Some(edits) = self.edits {
            options = options.edits(edits);
        }
        if let Some(max_steps) = self.max_steps {
            options = options.max_steps(max_steps);
        }
        Some(options)
    }
}
