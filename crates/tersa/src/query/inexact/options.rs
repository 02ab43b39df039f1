//! How far an occurrence may differ from its pattern.

use tersa_search::Tolerance;
use tersa_search::internal::DEFAULT_MAX_STEPS;

use crate::SearchOptions;

/// The options of [`Index::search_inexact`](crate::Index::search_inexact). By default it allows no error. Each
/// method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct InexactOptions {
    pub(super) tolerance: Tolerance,
    pub(super) best: bool,
    pub(super) fixed_end: usize,
    pub(super) iupac: bool,
    pub(super) ignore_case: bool,
    pub(super) both_strands: bool,
    pub(super) limit: u64,
    pub(super) max_steps: u64,
    pub(super) skip_hopeless: bool,
}

impl InexactOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            tolerance: Tolerance::mismatches(0),
            best: false,
            fixed_end: 0,
            iupac: false,
            ignore_case: false,
            both_strands: false,
            limit: u64::MAX,
            max_steps: DEFAULT_MAX_STEPS,
            skip_hopeless: false,
        }
    }

    /// Finds every place that differs in at most so many bytes, in place of any [`edits`](Self::edits).
    pub fn mismatches(self, errors: u32) -> Self {
        Self { tolerance: Tolerance::mismatches(errors), ..self }
    }

    /// Allows so many substitutions, insertions and deletions of bytes, in place of any
    /// [`mismatches`](Self::mismatches). There is one occurrence for each [site](Tolerance::edits).
    pub fn edits(self, errors: u32) -> Self {
        Self { tolerance: Tolerance::edits(errors), ..self }
    }

    /// Whether to keep only the occurrences at a pattern's least distance, over both strands. The search then stops
    /// at that distance.
    pub fn best(self, best: bool) -> Self {
        Self { best, ..self }
    }

    /// Allows no error in the last `len` bytes of a pattern as it is given, such as a PAM or the 3′ end of a primer.
    pub fn fixed_end(self, len: usize) -> Self {
        Self { fixed_end: len, ..self }
    }

    /// Whether the IUPAC codes in a pattern stand for their [bases](tersa_search::Classes::bases), or in proteins for
    /// their [amino acids](tersa_search::Classes::amino_acids). Where the index has both or neither, a pattern is
    /// taken for bases if all its letters can be.
    pub fn iupac(self, iupac: bool) -> Self {
        Self { iupac, ..self }
    }

    /// As [`SearchOptions::ignore_case`]. Another case of a character is no error.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// As [`SearchOptions::both_strands`].
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }

    /// As [`Matches::limit`](crate::Matches::limit), but it also spares the search for the others. Documents are then
    /// listed from some occurrences only.
    pub fn limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    /// Refuses a pattern that takes more than so many search steps, or has more than a hit for each 128 of them. A
    /// list of patterns may take ten times as many, and a hundredth more for each pattern. The default is 10^9,
    /// which is some ten seconds on a genome.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Whether a pattern that is too short or takes too long is left without occurrences and listed among the
    /// [refusals](crate::Matches::refusals). By default it fails the whole search, as a hopeless list always does.
    pub fn skip_hopeless(self, skip_hopeless: bool) -> Self {
        Self { skip_hopeless, ..self }
    }

    /// The options that find what an exact search with `options` does.
    pub(crate) fn like(options: &SearchOptions) -> Self {
        Self::new().ignore_case(options.ignore_case).both_strands(options.both_strands)
    }

    pub(crate) fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// The same cases and strands, for an exact search.
    pub(super) fn exact(&self) -> SearchOptions {
        SearchOptions::new().ignore_case(self.ignore_case).both_strands(self.both_strands)
    }

    /// Its kind of tolerance, with so many `errors`.
    pub(super) fn tolerance_of(&self, errors: u32) -> Tolerance {
        if self.tolerance.has_indels() {
            Tolerance::edits(errors)
        } else {
            Tolerance::mismatches(errors)
        }
    }
}

impl Default for InexactOptions {
    fn default() -> Self {
        Self::new()
    }
}
