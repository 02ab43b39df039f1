//! The choices that change an index's size and speed.

use crate::{Algorithm, Error, Index, Kind, Tokenizer};

/// How to build an [`Index`](crate::Index). Apart from the choice of tokens, no option changes an answer. Each method takes O(1)
/// time.
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) csa: tersa_csa::Options,
    pub(crate) with_docs: bool,
    pub(crate) with_tree: bool,
    pub(crate) with_text: bool,
    pub(crate) with_reverse: bool,
    pub(crate) has_tokens: bool,
    pub(crate) tokenizer: Option<Tokenizer>,
    pub(crate) kind: Kind,
    pub(crate) algorithm: Algorithm,
    pub(crate) memory: Option<u64>,
    pub(crate) segment_len: u64,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            with_docs: false,
            with_tree: false,
            with_text: false,
            with_reverse: false,
            has_tokens: false,
            tokenizer: None,
            csa: tersa_csa::Options::new(),
            kind: Kind::default(),
            algorithm: Algorithm::Auto,
            memory: None,
            segment_len: u64::MAX,
        }
    }

    /// The kind of suffix array. The default is [`Kind::Fm`].
    pub fn kind(self, kind: Kind) -> Self {
        Self { csa: self.csa.kind(kind), kind, ..self }
    }

    /// Samples every `sample`-th position of the text. The distance is between 1 and 65,536. The default is 32.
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
    /// by the document and not by the occurrence. A segment then takes some 7 bytes per symbol to build, or 4 if the
    /// [`memory`](Self::memory) is short.
    pub fn with_docs(self, with_docs: bool) -> Self {
        Self { with_docs, ..self }
    }

    /// Whether to store a suffix tree too, in some 8 more bits per symbol. A segment then takes
    /// some 4.5 bytes per symbol to build. It gives [`Index::tree`](crate::Index::tree), and makes the longest repeats fast to find.
    pub fn with_tree(self, with_tree: bool) -> Self {
        Self { with_tree, ..self }
    }

    /// Whether to store the text too: two bits for a base, five for an amino acid, and a third to a half of the size of
    /// code or prose. Extraction is then some fifty times as fast, and so is the last check of an
    /// [inexact](Index::search_inexact) hit.
    pub fn with_text(self, with_text: bool) -> Self {
        Self { with_text, ..self }
    }

    /// Whether to store the BWT of the reversed text too, which for a genome is 2.5 bits per base. A match can
    /// then grow at both ends, which makes [inexact](Index::search_inexact) searches and [SMEMs](Index::smems)
    /// faster. A build takes twice as long.
    pub fn with_reverse(self, with_reverse: bool) -> Self {
        Self { with_reverse, ..self }
    }

    /// Whether to build a [`TokenIndex`](crate::TokenIndex), which takes ids. It is of the kind [`Kind::Fm`], and its only extra is
    /// [`with_docs`](Self::with_docs). A segment takes some 9 bytes per token to build, and 15 with over 65,535 different ones.
    pub fn tokens(self, has_tokens: bool) -> Self {
        let tokenizer = self.tokenizer.filter(|_| has_tokens);
        Self { has_tokens, tokenizer, ..self }
    }

    /// Builds an index of [tokens](Self::tokens) that takes text too, by this `tokenizer`. The index keeps a copy.
    pub fn tokenizer(self, tokenizer: Tokenizer) -> Self {
        Self { has_tokens: true, tokenizer: Some(tokenizer), ..self }
    }

    /// Sorts the suffixes with `algorithm`. The index is the same with each.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { csa: self.csa.algorithm(algorithm), algorithm, ..self }
    }

    /// Keeps a build within so many `bytes` of memory, by merging shorter parts and then by more segments. The
    /// default is four fifths of what the machine, a container and `ulimit` leave free.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// The bytes of [`memory`](Self::memory) that a build may take now. If none were set, it asks the system.
    #[doc(hidden)]
    pub fn allowed_memory(&self) -> u64 {
        self.memory.unwrap_or_else(crate::build::free_memory::most_of_it)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.has_tokens
            && (self.kind != Kind::Fm || self.with_tree || self.with_text || self.with_reverse)
        {
            return Err(Error::NotForTokens);
        }
        Ok(self.csa.check()?)
    }

    /// These options, with the layout that `index` has.
    pub(crate) fn like(&self, index: &Index) -> Self {
        let mut options = Self {
            with_docs: index.has_docs(),
            with_tree: index.has_tree(),
            with_text: index.has_text(),
            with_reverse: index.has_reverse(),
            has_tokens: index.has_tokens(),
            tokenizer: index.tokenizer.clone(),
            ..self.clone().kind(index.kind())
        };
        if let Some(sample) = index.sample() {
            options = options.sample(sample);
        }
        if let Some(epsilon) = index.epsilon() {
            options = options.epsilon(epsilon);
        }
        options
    }

    /// Starts a new segment where the next document would take one past `len` symbols and separators. By
    /// default only the [`memory`](Self::memory) ends a segment. Each segment adds to the time of a query.
    pub fn segment_len(self, len: u64) -> Self {
        Self { segment_len: len, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
