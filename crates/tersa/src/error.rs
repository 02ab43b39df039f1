//! What can go wrong with an index.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use tersa_csa::Position;

use crate::DocumentId;

/// A failure to build, open or read an [`Index`](crate::Index).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The files of an index cannot be read or written.
    #[error(transparent)]
    Store(#[from] tersa_store::Error),
    /// An input cannot be read.
    #[error(transparent)]
    Input(#[from] tersa_corpus::Error),
    /// An option has a value that it cannot take.
    #[error(transparent)]
    Options(#[from] tersa_csa::Error),
    /// An index was given where documents were expected.
    #[error("{} is an index; name the files that it was built from", path.display())]
    #[non_exhaustive]
    IndexAsInput {
        /// The index.
        path: PathBuf,
    },
    /// One file of an index was given in place of its folder.
    #[error("{} is one file of an index; name the folder that holds it", path.display())]
    #[non_exhaustive]
    NotTheFolder {
        /// The file.
        path: PathBuf,
    },
    /// A job needs more memory than is [allowed](crate::Options::memory).
    #[error("{what} needs {} of memory or more, but {} is allowed", Size(*needed), Size(*allowed))]
    #[non_exhaustive]
    Memory {
        /// The document, or the job.
        what: String,
        /// The bytes that it needs, as far as it was read.
        needed: u64,
        /// The bytes that it may take.
        allowed: u64,
    },
    /// The index has no such document.
    #[error("the index has no document number {0}")]
    NoDocument(DocumentId),
    /// A range is backwards, or ends after its document.
    #[error("the range {range:?} is not within the document's 0..{len}")]
    #[non_exhaustive]
    OutOfRange {
        /// The range that was asked for.
        range: Range<u64>,
        /// The length of the document.
        len: u64,
    },
    /// A query met parts of the index that contradict each other.
    #[error("the index is damaged; verify it to learn where, and restore it or build it again")]
    Inconsistent,
    /// An earlier error lost documents, so the builder cannot go on.
    #[error("the build has already failed; start it again")]
    Abandoned,
    /// A sound file of Tersa's holds a single structure, such as a bit vector, and not an index.
    #[error("{} holds a single structure of the library, and not an index; a program can read it with `store::open`", path.display())]
    #[non_exhaustive]
    NotAnIndex {
        /// The file.
        path: PathBuf,
    },
    /// An index that is stored as one file was to be changed. Only a folder can be.
    #[error("{} is an index in one file, which cannot be changed; make a folder of it, by `tersa merge` or `Index::save`", path.display())]
    #[non_exhaustive]
    NotAFolder {
        /// The file.
        path: PathBuf,
    },
    /// A [`Monitor`](crate::Monitor) has stopped the job.
    #[error("the job was cancelled")]
    Cancelled,
    /// An inexact search was refused.
    #[error(transparent)]
    Search(#[from] tersa_search::Error),
    /// A regular expression cannot be compiled.
    #[error(transparent)]
    Regex(#[from] tersa_search::RegexError),
    /// A [`Region`](crate::Region) is not written as one, or names no single document.
    #[error("`{}` {problem}", region.escape_ascii())]
    #[non_exhaustive]
    Region {
        /// The region as it was written.
        region: Vec<u8>,
        /// What is wrong with it.
        problem: String,
    },
    /// SAM cannot describe this index.
    #[error("SAM {problem}")]
    #[non_exhaustive]
    Sam {
        /// Why not.
        problem: String,
    },
    /// An index cannot be [synced](crate::Builder::sync), since it does not remember what it was built from.
    #[error(
        "the index does not remember its inputs, since it was built from no files, or wholly or in part by an earlier Tersa; build it once more from its files, and from then on it can be synced"
    )]
    UnknownInputs,
    /// None of the inputs of an index is there, so a sync would empty it.
    #[error("none of the inputs of the index is there, such as {}; put them back, or build the index again from where they are", path.display())]
    #[non_exhaustive]
    MissingInputs {
        /// The first of them.
        path: PathBuf,
    },
    /// The inputs of an index were read with an option that this Tersa lacks.
    #[error("the inputs of the index were read with `{option}`, which needs a newer Tersa")]
    #[non_exhaustive]
    UnknownOption {
        /// The option.
        option: String,
    },
    /// The patterns or the options of a grep cannot be used.
    #[error("{problem}")]
    #[non_exhaustive]
    Grep {
        /// Why not.
        problem: String,
    },
    /// A grep cannot read a file or a folder.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file or the folder.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Results cannot be written.
    #[error("cannot write the results")]
    Output(#[source] std::io::Error),
    /// An index of tokens was given, or is being built, where one of bytes was expected.
    #[error("the index holds tokens, and this needs one of bytes")]
    HoldsTokens,
    /// An index of bytes was given, or is being built, where one of tokens was expected.
    #[error("the index holds bytes, and this needs one of tokens")]
    HoldsBytes,
    /// Text was given to an index of tokens that has no [tokenizer](crate::Options::tokenizer).
    #[error("the index has no tokenizer, so it takes ids and no text")]
    NoTokenizer,
    /// A [`Tokenizer`](crate::Tokenizer) cannot be read, fails on a text, or is not that of some ids.
    #[error("{problem}")]
    #[non_exhaustive]
    Tokenizer {
        /// What is wrong.
        problem: String,
    },
    /// An option was chosen that an index of tokens cannot have.
    #[error("an index of tokens is of the kind `fm`, and its only extra is `docs`")]
    NotForTokens,
    /// Repeats cannot be found on disk.
    #[error(transparent)]
    Dedup(#[from] tersa_dedup::Error),

    /// The machines of a cluster cannot do their job together.
    #[error("{problem}")]
    #[non_exhaustive]
    Cluster {
        /// Why not.
        problem: String,
    },
}

impl From<tersa_bits::Cancelled> for Error {
    fn from(_: tersa_bits::Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Error {
    /// The error of a cluster that has this `problem`.
    #[doc(hidden)]
    pub fn cluster(problem: impl Into<String>) -> Self {
        Self::Cluster { problem: problem.into() }
    }

    /// Refuses an index that `has_tokens`, or has not, unless that is `wanted`.
    pub(crate) fn check_symbols(has_tokens: bool, wanted: bool) -> Result<(), Self> {
        match (has_tokens, wanted) {
            (true, false) => Err(Self::HoldsTokens),
            (false, true) => Err(Self::HoldsBytes),
            _ => Ok(()),
        }
    }

    /// The positions of the offsets in `range` of the document at `span`, if it has them.
    pub(crate) fn part_of(
        span: Range<Position>,
        range: Range<u64>,
    ) -> Result<Range<Position>, Self> {
        let len = span.end - span.start;
        if range.start > range.end || range.end > len {
            return Err(Self::OutOfRange { range, len });
        }
        Ok(span.start + range.start..span.start + range.end)
    }
}

/// A number of bytes, rounded up.
struct Size(u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.div_ceil(1 << 20) {
            mebibytes @ ..10_240 => write!(f, "{mebibytes} MiB"),
            mebibytes => write!(f, "{} GiB", mebibytes.div_ceil(1 << 10)),
        }
    }
}
