//! Why an input cannot be read.

use std::io;
use std::path::{Path, PathBuf};

use crate::limits::TooLong;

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
        /// The line, from 1.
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
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::io_at(path, None, cause)
    }

    pub(crate) fn io_at(path: &Path, line: Option<u64>, cause: io::Error) -> Self {
        match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(&TooLong { len, limit }) => {
                Self::TooLong { path: path.to_owned(), line, len, limit }
            }
            None => Self::Io { path: path.to_owned(), line, cause },
        }
    }
}
