//! Why an input cannot be read.

use std::io;
use std::path::{Path, PathBuf};

use crate::limits::{TooLarge, TooLong};

/// An input or an option that cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder is missing or unreadable, or its compression or encoding is broken.
    #[error("cannot read {}{}: {cause}", path.display(), line.map_or(String::new(), |line| format!(":{line}")))]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The line that was being read, from 1, in a file of records.
        line: Option<u64>,
        /// The reason.
        cause: io::Error,
    },
    /// A record breaks the rules of its format.
    #[error("{}:{line}: {problem}", path.display())]
    #[non_exhaustive]
    Record {
        /// The file.
        path: PathBuf,
        /// The line, from 1. In a binary format it is the number of the record.
        line: u64,
        /// What is wrong there.
        problem: String,
    },
    /// A document, or a line, is longer than [allowed](crate::ReadOptions::max_len).
    #[error("{} has a document or line of more than {limit} bytes, which is the limit", path.display())]
    #[non_exhaustive]
    TooLong {
        /// The file.
        path: PathBuf,
        /// The line that was being read, from 1, in a file of records.
        line: Option<u64>,
        /// The length, if it is known without reading on.
        len: Option<u64>,
        /// The most that is allowed.
        limit: u64,
    },
    /// A glob cannot be parsed.
    #[error("{0}")]
    Glob(String),
    /// No format has this name.
    #[error("there is no format called `{0}`")]
    UnknownFormat(String),
    /// No encoding has this name.
    #[error("there is no encoding called `{0}`; try a name such as latin1, shift_jis or utf-16le")]
    UnknownEncoding(String),
    /// A file is in a format that cannot be read, or not by this build.
    #[error("{} is {what}, which cannot be read; {cure}", path.display())]
    #[non_exhaustive]
    Unsupported {
        /// The file.
        path: PathBuf,
        /// Its format, such as `a zip archive`.
        what: &'static str,
        /// How to get at its content.
        cure: &'static str,
    },
    /// A table lacks a [field](crate::ReadOptions::fields) that is to be read.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    NoField {
        /// The file.
        path: PathBuf,
        /// What is missing, and what is there.
        problem: String,
    },
    /// A file needs a larger buffer than is [allowed](crate::ReadOptions::max_buffer).
    #[error(
        "{} needs {} MiB of memory for {what}, and {} MiB are allowed for that",
        path.display(), needed.div_ceil(1 << 20), limit >> 20
    )]
    #[non_exhaustive]
    TooLarge {
        /// The file.
        path: PathBuf,
        /// The part of it that has to be in memory at once.
        what: &'static str,
        /// The bytes of that part, as far as it was read.
        needed: u64,
        /// The most that is allowed.
        limit: u64,
    },
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::io_at(path, None, cause)
    }

    pub(crate) fn io_at(path: &Path, line: Option<u64>, cause: io::Error) -> Self {
        let (path, inner) = (path.to_owned(), cause.get_ref());
        if let Some(&TooLong { len, limit }) = inner.and_then(|inner| inner.downcast_ref()) {
            return Self::TooLong { path, line, len, limit };
        }
        if let Some(&TooLarge { what, needed, limit }) =
            inner.and_then(|inner| inner.downcast_ref())
        {
            return Self::TooLarge { path, what, needed, limit };
        }
        Self::Io { path, line, cause }
    }

    pub(crate) fn record(path: &Path, line: u64, problem: impl Into<String>) -> Self {
        Self::Record { path: path.to_owned(), line, problem: problem.into() }
    }

    /// Whether the bytes of a file are at fault, and not the system or a limit.
    pub(crate) fn is_damage(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if cause.kind() == io::ErrorKind::InvalidData)
    }
}

/// The error for bytes that break the rules of their compression, encoding or container.
pub(crate) fn damage(problem: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, problem.into())
}
