//! What can go wrong with a stored file.

use std::io;
use std::path::{Path, PathBuf};

/// A failure to write or read a container or a folder.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused an operation.
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The file or folder was not written by Tersa.
    #[error("{} is not a Tersa index or a part of one; check the path, or build the index again", path.display())]
    #[non_exhaustive]
    Foreign {
        /// The file or folder.
        path: PathBuf,
    },
    /// A later version of Tersa wrote the file.
    #[error("{} needs a newer Tersa, since it has {what}; upgrade Tersa", path.display())]
    #[non_exhaustive]
    TooNew {
        /// The file.
        path: PathBuf,
        /// The version or feature that is not known here.
        what: String,
    },
    /// The file is cut short, altered or incomplete.
    #[error("{} is damaged: {what}; restore it from a copy, or build the index again", path.display())]
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// The part that is damaged, and how.
        what: String,
    },
    /// Nothing is wrong with the file, but it does not hold the structure that was asked for.
    #[error("{} holds another structure than the one asked for ({what}); open it as the type that it was saved from", path.display())]
    #[non_exhaustive]
    WrongStructure {
        /// The file or folder.
        path: PathBuf,
        /// How that shows.
        what: String,
    },
    /// Writing an index here would overwrite something else.
    #[error("{} exists and is not a Tersa index folder; choose another output path", path.display())]
    #[non_exhaustive]
    Occupied {
        /// The file or folder in the way.
        path: PathBuf,
    },
    /// Another writer holds the folder's lock.
    #[error("{} is being written by another process; try again when it has finished", path.display())]
    #[non_exhaustive]
    Locked {
        /// The folder.
        path: PathBuf,
    },
    /// The folder's file system has no locks. With `TERSA_NO_LOCK=1` in the environment, a writer goes on.
    #[error("cannot lock {}: {cause}; if no other process writes to it, set TERSA_NO_LOCK=1 to go on without a lock", path.display())]
    #[non_exhaustive]
    CannotLock {
        /// The folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The folder's first build is still running, or was stopped.
    #[error("{} holds no index, since no build has finished there; wait for its build, or run that again", path.display())]
    #[non_exhaustive]
    Unfinished {
        /// The folder.
        path: PathBuf,
    },
}

impl Error {
    /// What turns the system's reason for refusing an `action` on `path` into an error.
    #[doc(hidden)]
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }

    pub(crate) fn damaged(path: &Path, what: impl Into<String>) -> Self {
        Self::Damaged { path: path.to_owned(), what: what.into() }
    }

    pub(crate) fn wrong_structure(path: &Path, what: impl Into<String>) -> Self {
        Self::WrongStructure { path: path.to_owned(), what: what.into() }
    }

    pub(crate) fn is_not_found(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if cause.kind() == io::ErrorKind::NotFound)
    }
}
