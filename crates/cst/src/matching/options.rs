//! Which exact matches are wanted.

/// How unique a maximal exact match must be.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchMode {
    /// Its string occurs once in the reference and once in the query: a maximal unique match.
    #[default]
    Unique,
    /// Its string occurs once in the reference.
    UniqueInReference,
    /// Every maximal exact match counts.
    All,
}

/// Which exact matches to find. Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct MatchOptions {
    pub(super) mode: MatchMode,
    pub(super) min_len: usize,
    pub(super) bases_only: bool,
}

impl MatchOptions {
    /// The defaults: unique matches of at least 20 symbols.
    pub fn new() -> Self {
        Self { mode: MatchMode::Unique, min_len: 20, bases_only: false }
    }

    /// How unique a match must be.
    pub fn mode(self, mode: MatchMode) -> Self {
        Self { mode, ..self }
    }

    /// The least length of a match. A length of 0 counts as 1.
    pub fn min_len(self, min_len: u64) -> Self {
        Self { min_len: min_len.max(1) as usize, ..self }
    }

    /// Whether only A, C, G and T match, in either case, so that N does not match N.
    pub fn bases_only(self, bases_only: bool) -> Self {
        Self { bases_only, ..self }
    }
}

impl Default for MatchOptions {
    fn default() -> Self {
        Self::new()
    }
}
