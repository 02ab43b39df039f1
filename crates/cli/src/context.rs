//! What every command is given, and what it gives back.

use std::path::Path;

use tersa::{Options, dedup};

use crate::output::Output;
use crate::terminal::Terminal;

/// Where a command prints, and what it may take.
#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) output: Output,
    pub(crate) terminal: Terminal,
    pub(crate) memory: Option<u64>,
    /// Describes all commands and their options.
    pub(crate) definition: fn() -> clap::Command,
}

impl Context {
    /// The default options, within the memory that is allowed.
    pub(crate) fn options(&self) -> Options {
        match self.memory {
            Some(bytes) => Options::new().memory(bytes),
            None => Options::new(),
        }
    }

    /// Likewise for a job that keeps temporary files, in `folder` if the user has chosen one.
    pub(crate) fn disk_options(&self, folder: Option<&Path>) -> dedup::Options {
        let options = dedup::Options::new().memory(self.options().allowed_memory());
        match folder {
            Some(folder) => options.temp_dir(folder),
            None => options,
        }
    }

    /// The memory for the buffer of a query's file: the same part as in a build.
    pub(crate) fn max_buffer(&self) -> u64 {
        self.options().allowed_memory() / 4
    }
}

/// How a command ended, short of an error.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Outcome {
    Done,
    NothingFound,
    /// It went on after errors, of which it has told.
    Failed,
}

impl Outcome {
    pub(crate) fn found(is_found: bool) -> Self {
        if is_found { Self::Done } else { Self::NothingFound }
    }
}
