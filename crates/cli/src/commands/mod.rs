//! One module for each command.

mod add;
mod build;
mod common;
mod compact;
mod completions;
mod count;
mod dedup;
mod docs;
mod extract;
mod grep;
mod info;
mod locate;
mod man;
mod merge;
mod mums;
mod next;
mod overlap;
mod remove;
mod repeats;
mod search;
mod smems;
mod sync;
mod verify;

use std::ffi::OsString;

use anyhow::Result;
use clap::{ArgMatches, Subcommand};

use crate::context::{Context, Outcome};

/// Parses the program's `words` by its `definition`. A command that stands in for another program also knows that one's habits.
pub(crate) fn parse(
    definition: clap::Command,
    mut words: Vec<OsString>,
) -> Result<ArgMatches, clap::Error> {
    let is_command = |word: &OsString| word.to_str().is_some_and(Command::has_subcommand);
    let Some(place) = (1..words.len()).find(|&place| is_command(&words[place])) else {
        return definition.try_get_matches_from(words);
    };
    if words[place] == "mums" {
        mums::respell(&mut words[place..]);
    }
    let mut parsed = definition.try_get_matches_from(&words);
    if let Err(error) = &mut parsed
        && words[place] == "grep"
    {
        grep::explain(error);
    }
    parsed
}

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Index files and folders
    Build(build::Build),
    /// Count the occurrences of patterns
    Count(count::Count),
    /// List where patterns occur, as BED rows or SAM
    Locate(locate::Locate),
    /// Print a document, a part of it, or regions as FASTA
    Extract(extract::Extract),
    /// Print the lines that hold patterns
    Search(search::Search),
    /// Search the files of a tree as ripgrep does, and read only those that can match
    Grep(grep::Grep),
    /// List, count or rank the documents that hold patterns
    Docs(docs::Docs),
    /// List the maximal repeats, or the stretches that they cover
    Repeats(repeats::Repeats),
    /// Find a longest substring that several documents share
    Common(common::Common),
    /// Find the maximal unique or exact matches of sequences, as MUMmer does
    Mums(mums::Mums),
    /// Find the super-maximal exact matches of reads or other sequences, as bwa does
    Smems(smems::Smems),
    /// Find the stretches of other documents that occur in the index
    Overlap(overlap::Overlap),
    /// Give the exact distribution of the token or byte that follows a context
    Next(next::Next),
    /// Write files again without the later copies of what they repeat
    Dedup(dedup::Dedup),
    /// Bring an index up to date with its files, or build .tersa for this folder
    Sync(sync::Sync),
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
    /// Print a man page, or install them all
    Man(man::ManPages),
}

impl Command {
    pub(crate) fn run(self, context: &mut Context) -> Result<Outcome> {
        match self {
            Self::Build(command) => command.run(context),
            Self::Count(command) => command.run(context),
            Self::Locate(command) => command.run(context),
            Self::Extract(command) => command.run(context),
            Self::Search(command) => command.run(context),
            Self::Grep(command) => command.run(context),
            Self::Docs(command) => command.run(context),
            Self::Repeats(command) => command.run(context),
            Self::Common(command) => command.run(context),
            Self::Mums(command) => command.run(context),
            Self::Smems(command) => command.run(context),
            Self::Overlap(command) => command.run(context),
            Self::Next(command) => command.run(context),
            Self::Dedup(command) => command.run(context),
            Self::Sync(command) => command.run(context),
            Self::Add(command) => command.run(context),
            Self::Remove(command) => command.run(context),
            Self::Compact(command) => command.run(context),
            Self::Merge(command) => command.run(context),
            Self::Info(command) => command.run(context),
            Self::Verify(command) => command.run(context),
            Self::Completions(command) => command.run(context),
            Self::Man(command) => command.run(context),
        }
    }
}
