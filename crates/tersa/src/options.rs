//! The choices that change an index's size and speed.

use crate::{Algorithm, Kind};

/// How to build an [`Index`](crate::Index). No option changes an answer. Each method takes O(1)
/// time.
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) csa: tersa_csa::Options,
    pub(crate) with_docs: bool,
    pub(crate) with_tree: bool,
    pub(crate) segment_len: u64,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            with_docs: false,
            with_tree: false,
            csa: tersa_csa::Options::new(),
            segment_len: u64::MAX,
        }
    }

    /// The kind of suffix array. The default is [`Kind::Fm`].
    pub fn kind(self, kind: Kind) -> Self {
        Self { csa: self.csa.kind(kind), ..self }
    }

    /// Stores the row of one position in `sample`, which is between 1 and 65,536. The default is 32.
    /// Half the distance makes locating twice as fast, and the samples twice as large.
    pub fn sample(self, sample: u32) -> Self {
        Self { csa: self.csa.sample(sample), ..self }
    }

    /// Stores 1 + 1/`epsilon` levels of a [`Kind::GrossiVitter`] index. It is above 0 and at most 1,
    /// and the default is 0.5. More levels make locating faster, and the index larger.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { csa: self.csa.epsilon(epsilon), ..self }
    }

    /// Whether to store what lists and counts documents too, in 4.3 more bits per symbol. Those then cost
    /// by the document and not by the occurrence. It triples the peak of the build.
    pub fn with_docs(self, with_docs: bool) -> Self {
        Self { with_docs, ..self }
    }

    /// Whether to store a suffix tree too, in some 8 more bits per symbol. It doubles the peak of the
    /// build. It gives [`Index::tree`](crate::Index::tree), and makes the longest repeats fast to find.
    pub fn with_tree(self, with_tree: bool) -> Self {
        Self { with_tree, ..self }
    }

    /// Sorts the suffixes with `algorithm`. The index is the same with each.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { csa: self.csa.algorithm(algorithm), ..self }
    }

    /// Starts a new segment where one would grow past `len` positions, so that tests reach seams.
    #[doc(hidden)]
    pub fn segment_len(self, len: u64) -> Self {
        Self { segment_len: len, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
