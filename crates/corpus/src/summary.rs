//! What a reading took in, and what it left out.

use std::collections::BTreeMap;
use std::fmt;
use std::mem::discriminant;
use std::path::Path;

use encoding_rs::Encoding;

use crate::{Error, Format, Warning};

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
    /// It is a pattern without symbols, or a row of a table whose text is null.
    Empty,
    /// It goes with data but is none, such as an index, a checksum or a README.
    Side,
    /// It is the rest of a file of records that is damaged or cut short, and
    /// [`skip_bad`](crate::ReadOptions::skip_bad) is set.
    Cut,
    /// It is a further alignment of a read that SAM or BAM has in another record.
    Secondary,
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
            Self::Side => "side files",
            Self::Cut => "broken or cut ends of files",
            Self::Secondary => "secondary and supplementary alignments",
        })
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

    /// Adds the account of a later reading.
    #[doc(hidden)]
    pub fn absorb(&mut self, later: Self) {
        self.documents += later.documents;
        for (format, count) in later.files {
            *self.files.entry(format).or_default() += count;
        }
        for (reason, count) in later.skipped {
            self.skip(reason, count);
        }
        for warning in later.warnings {
            self.warn(warning);
        }
    }

    pub(crate) fn count_file(&mut self, format: Format) {
        *self.files.entry(format).or_default() += 1;
    }

    pub(crate) fn skip(&mut self, reason: Skipped, count: u64) {
        if count > 0 {
            *self.skipped.entry(reason).or_default() += count;
        }
    }

    pub(crate) fn skip_bad(&mut self, reason: Skipped, error: &Error) {
        self.skip(reason, 1);
        self.warn(Warning::SkippedBad(error.to_string()));
    }

    pub(crate) fn check_utf8(&mut self, path: &Path, text: &[u8]) {
        if !self.has_not_utf8 && Encoding::utf8_valid_up_to(text) < text.len() {
            self.has_not_utf8 = true;
            self.warn(Warning::NotUtf8 { path: path.to_owned() });
        }
    }

    pub(crate) fn withdraw(&mut self, is_void: fn(&Warning) -> bool) {
        self.warnings.retain(|warning| !is_void(warning));
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        if self.warnings.iter().all(|earlier| discriminant(earlier) != discriminant(&warning)) {
            self.warnings.push(warning);
        }
    }
}
