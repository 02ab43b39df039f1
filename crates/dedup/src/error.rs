//! Why a job cannot be done.

use std::io;
use std::path::{Path, PathBuf};

use tersa_corpus::Format;

/// A failure to find or to cut the repeats.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be read.
    #[error(transparent)]
    Input(#[from] tersa_corpus::Error),
    /// The temporary files cannot be written or read.
    #[error("cannot use the temporary files in {}: {cause}", folder.display())]
    #[non_exhaustive]
    Temporary {
        /// Their folder.
        folder: PathBuf,
        /// The reason.
        cause: io::Error,
    },
    /// A cleaned file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file, or its folder.
        path: PathBuf,
        /// The reason.
        cause: io::Error,
    },
    /// The output would replace an input, or lies in a folder that is one.
    #[error("{} is among the inputs, or within one; choose another folder for the output", path.display())]
    #[non_exhaustive]
    OverInput {
        /// The file or folder that would be written.
        path: PathBuf,
    },
    /// One file is among the inputs twice, so all of it would count as a copy.
    #[error("{} is among the inputs twice; name it once", path.display())]
    #[non_exhaustive]
    Twice {
        /// The file.
        path: PathBuf,
    },
    /// An input is a pipe, and has to be read twice.
    #[error("{} is a stream, which cannot be read a second time; save it as a file first", path.display())]
    #[non_exhaustive]
    Stream {
        /// The input.
        path: PathBuf,
    },
    /// An input has a format that cannot be written.
    #[error("{} is {format}, and only JSON Lines, JSON, Parquet, Arrow and text can be written again; convert it, or leave it out", path.display())]
    #[non_exhaustive]
    Format {
        /// The file.
        path: PathBuf,
        /// What it was read as.
        format: Format,
    },
    /// An input was read as text though it is none, so that cuts would break it. That is allowed if the format is chosen.
    #[error("a file would be broken by cuts: {reason}")]
    #[non_exhaustive]
    NoText {
        /// The file, and what it is.
        reason: String,
    },
    /// An input was changed between its two readings.
    #[error("{} has changed since it was read; run the job again", path.display())]
    #[non_exhaustive]
    Changed {
        /// The file.
        path: PathBuf,
    },
    /// Too little [memory](crate::Options::memory) is allowed.
    #[error("finding repeats of this length in these files needs {} MiB of memory, but {} MiB is allowed", needed.div_ceil(1 << 20), allowed >> 20)]
    #[non_exhaustive]
    Memory {
        /// The least bytes that it needs.
        needed: u64,
        /// The bytes that it may take.
        allowed: u64,
    },
    /// The [share](crate::Options::drop_above) is not between 0 and 1.
    #[error("the share {0} is not between 0 and 1")]
    Share(f64),
    /// A stage has no such task.
    #[error("there is no task number {0} in this stage")]
    NoTask(usize),
}

impl Error {
    pub(crate) fn temporary(folder: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Temporary { folder: folder.to_owned(), cause }
    }

    pub(crate) fn output(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Output { path: path.to_owned(), cause }
    }

    pub(crate) fn check_task(number: usize, count: usize) -> Result<(), Self> {
        if number < count { Ok(()) } else { Err(Self::NoTask(number)) }
    }
}
