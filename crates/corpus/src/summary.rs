//! What a reading took in, and what it left out.

use std::collections::BTreeMap;
use std::fmt;
use std::mem::discriminant;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::{Error, Format};

/// Why something was left out. It displays as a plural noun.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Skipped {
    /// It is hidden, or an ignore file or a glob excludes it. A folder counts once.
    Filtered,
    /// It is a symbolic link inside a folder.
    Link,
    /// It is a socket, pipe or device inside a folder.
    Special,
    /// It is an index inside a folder.
    Index,
    /// It cannot be read, and [`skip_bad`](crate::ReadOptions::skip_bad) is set.
    Unreadable,
    /// It is a broken record, and [`skip_bad`](crate::ReadOptions::skip_bad) is set.
    Broken,
    /// It is a pattern without symbols.
    Empty,
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Filtered => "hidden or ignored files and folders",
            Self::Link => "symbolic links",
            Self::Special => "sockets, pipes and devices",
            Self::Index => "indexes",
            Self::Unreadable => "unreadable files and folders",
            Self::Broken => "broken records",
            Self::Empty => "empty records",
        })
    }
}

/// Something that was read, but perhaps not as the user meant. Each kind is reported once.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Text that is not UTF-8 was kept as bytes.
    #[non_exhaustive]
    NotUtf8 {
        /// The first such file.
        path: PathBuf,
    },
    /// A file's extension names no format, but its content looks like records.
    #[non_exhaustive]
    GuessedFormat {
        /// The first such file.
        path: PathBuf,
        /// What it was read as.
        format: Format,
    },
    /// A file's extension names a record format, but it was read as text with the rest of its folder.
    #[non_exhaustive]
    RecordsAsText {
        /// The first such file.
        path: PathBuf,
    },
    /// The first error that [`skip_bad`](crate::ReadOptions::skip_bad) passed over.
    SkippedBad(String),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 { path } => {
                write!(f, "{} is not UTF-8; such files are kept as bytes", path.display())
            }
            Self::GuessedFormat { path, format } => {
                write!(f, "{} was read as {format}, which its content looks like", path.display())
            }
            Self::RecordsAsText { path } => {
                write!(f, "{} was read as text, since its folder mixes formats", path.display())
            }
            Self::SkippedBad(error) => write!(f, "the first input that was skipped: {error}"),
        }
    }
}

/// The account of a reading so far. Every method takes O(1) time.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub(crate) documents: u64,
    files: BTreeMap<Format, u64>,
    skipped: BTreeMap<Skipped, u64>,
    warnings: Vec<Warning>,
    has_not_utf8: bool,
}

impl Summary {
    /// How many documents, or patterns, were read.
    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// How many files were read in each format.
    pub fn files(&self) -> impl Iterator<Item = (Format, u64)> {
        self.files.iter().map(|(&format, &count)| (format, count))
    }

    /// How many things were left out for each reason.
    pub fn skipped(&self) -> impl Iterator<Item = (Skipped, u64)> {
        self.skipped.iter().map(|(&reason, &count)| (reason, count))
    }

    /// The warnings, in the order in which they arose.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn count_file(&mut self, format: Format) {
        *self.files.entry(format).or_default() += 1;
    }

    pub(crate) fn skip(&mut self, reason: Skipped, count: u64) {
        if count > 0 {
            *self.skipped.entry(reason).or_default() += count;
        }
    }

    pub(crate) fn skip_bad(&mut self, error: &Error) {
        let is_record = matches!(error, Error::Record { .. });
        self.skip(if is_record { Skipped::Broken } else { Skipped::Unreadable }, 1);
        self.warn(Warning::SkippedBad(error.to_string()));
    }

    pub(crate) fn check_utf8(&mut self, path: &Path, text: &[u8]) {
        if !self.has_not_utf8 && Encoding::utf8_valid_up_to(text) < text.len() {
            self.has_not_utf8 = true;
            self.warn(Warning::NotUtf8 { path: path.to_owned() });
        }
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        if self.warnings.iter().all(|earlier| discriminant(earlier) != discriminant(&warning)) {
            self.warnings.push(warning);
        }
    }
}
