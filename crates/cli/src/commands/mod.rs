//! One module for each command.

mod add;
mod build;
mod common;
mod compact;
mod completions;
mod count;
mod docs;
mod extract;
mod info;
mod locate;
mod merge;
mod mums;
mod overlap;
mod remove;
mod repeats;
mod search;
mod verify;

use anyhow::{Result, ensure};
use tersa::Options;

use crate::output::Output;
use crate::terminal::Terminal;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Index files and folders
    Build(build::Build),
    /// Count the occurrences of patterns
    Count(count::Count),
    /// List where patterns occur, as BED rows
    Locate(locate::Locate),
    /// Print a document, or a part of it
    Extract(extract::Extract),
    /// Print the lines that hold patterns
    Search(search::Search),
    /// List, count or rank the documents that hold patterns
    Docs(docs::Docs),
    /// List the maximal repeats, or the stretches that they cover
    Repeats(repeats::Repeats),
    /// Find a longest substring that several documents share
    Common(common::Common),
    /// Find the maximal unique or exact matches of sequences, as MUMmer does
    Mums(mums::Mums),
    /// Find the stretches of other documents that occur in the index
    Overlap(overlap::Overlap),
    /// Add documents to an index, in place of those of the same names
    Add(add::Add),
    /// Remove documents from an index
    Remove(remove::Remove),
    /// Rewrite an index in the fewest segments, without what was removed
    Compact(compact::Compact),
    /// Join indexes without sorting them again
    Merge(merge::Merge),
    /// Describe an index and the size of its parts
    Info(info::Info),
    /// Check every byte of an index
    Verify(verify::Verify),
    /// Print a completion script for a shell
    Completions(completions::Completions),
}

/// Where a command prints, and what it may take.
#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) output: Output,
    pub(crate) terminal: Terminal,
    pub(crate) memory: Option<u64>,
}

impl Context {
    /// The default options, within the memory that is allowed.
    pub(crate) fn options(&self) -> Options {
        self.memory.into_iter().fold(Options::new(), Options::memory)
    }
}

/// How a command ended, short of an error.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Outcome {
    Done,
    NothingFound,
}

impl Outcome {
    fn found(is_found: bool) -> Self {
        if is_found { Self::Done } else { Self::NothingFound }
    }
}

impl Command {
    pub(crate) fn run(self, context: &mut Context) -> Result<Outcome> {
        match self {
            Self::Build(command) => command.run(context),
            Self::Count(command) => command.run(context),
            Self::Locate(command) => command.run(context),
            Self::Extract(command) => command.run(context),
            Self::Search(command) => command.run(context),
            Self::Docs(command) => command.run(context),
            Self::Repeats(command) => command.run(context),
            Self::Common(command) => command.run(context),
            Self::Mums(command) => command.run(context),
            Self::Overlap(command) => command.run(context),
            Self::Add(command) => command.run(context),
            Self::Remove(command) => command.run(context),
            Self::Compact(command) => command.run(context),
            Self::Merge(command) => command.run(context),
            Self::Info(command) => command.run(context),
            Self::Verify(command) => command.run(context),
            Self::Completions(command) => command.run(context),
        }
    }
}

/// Parses a length or a count that cannot be 0.
fn positive(text: &str) -> Result<u64> {
    let number = text.parse()?;
    ensure!(number > 0, "it must be at least 1");
    Ok(number)
}
