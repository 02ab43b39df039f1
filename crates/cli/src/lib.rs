//! The `tersa` command: arguments, progress and printing around the `tersa` library.
//!
//! It is a library only so that the Python package can install the same command. Nothing in it is public.

mod allocator;
mod commands;
mod context;
mod cures;
mod escape;
mod help;
mod hints;
mod interrupt;
mod matching;
mod names;
mod output;
mod parsers;
mod patterns;
mod progress;
mod queries;
mod read_ahead;
mod reading;
mod regions;
mod source;
mod summary;
mod terminal;
mod tokens;

use std::ffi::OsString;
use std::io;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser};
use tersa::bits::internal::{start_threads, thread_count};

use crate::commands::Command;
use crate::context::{Context, Outcome};
use crate::output::Output;
use crate::terminal::Terminal;

/// What the binary and the Python package build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::allocator::Candid;
    pub use crate::cures::cure;
    pub use crate::parsers::size;
}

/// Index a text collection in less space than the text, then count, locate and extract any
/// substring.
#[derive(Debug, Parser)]
#[command(name = "tersa", version, max_term_width = 100)]
#[command(after_help = "\
Example:
  tersa build src -o src.tersa
  tersa locate src.tersa 'fn main'

`tersa COMMAND --help` describes a command, with examples.
Exit status: 0 done or found, 1 nothing found, 2 error.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// Print JSON Lines in place of tab-separated rows
    #[arg(long, global = true, help_heading = "Everywhere")]
    json: bool,

    /// Show no progress, no summary and no hints
    #[arg(short, long, global = true, help_heading = "Everywhere")]
    quiet: bool,

    /// Use N threads [default: one for each core]
    #[arg(long, global = true, help_heading = "Everywhere", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Build and sort within SIZE, such as 512M or 4G [default: most of what is free]
    #[arg(long, global = true, help_heading = "Everywhere", value_name = "SIZE", value_parser = parsers::size)]
    memory: Option<u64>,
}

/// Runs the command with these `words`, the first of which is its name, and gives its exit status. It takes the process for its own: it
/// may end it, and handles its signals.
#[doc(hidden)]
pub fn main(words: Vec<OsString>) -> u8 {
    allocator::exit_when_exhausted();
    let arguments = commands::parse(help::grouped_by_job(Arguments::command()), words)
        .and_then(|matches| Arguments::from_arg_matches(&matches))
        .unwrap_or_else(|error| error.exit());
    if arguments.memory.is_some() {
        allocator::keep_little();
    }
    let terminal = Terminal::new(arguments.quiet);
    let outcome = run(arguments, terminal);
    interrupt::obey();
    match outcome {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::NothingFound) => 1,
        Ok(Outcome::Failed) => 2,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) if matches!(error.downcast_ref(), Some(tersa::Error::Regex(_))) => {
            terminal.error_in_lines(error);
            2
        }
        Err(error) => {
            terminal.error(format_args!("{error:#}{}", cures::cure(&error)));
            2
        }
    }
}

fn run(arguments: Arguments, terminal: Terminal) -> Result<Outcome> {
    if let Some(wanted) = arguments.threads.map(usize::from) {
        start_threads(Some(wanted));
        if thread_count() < wanted {
            terminal.warn(format_args!(
                "the system allows only {} of the {wanted} threads",
                thread_count()
            ));
        }
    }
    let mut context = Context {
        output: Output::new(arguments.json),
        terminal,
        memory: arguments.memory,
        definition: Arguments::command,
    };
    let outcome = arguments.command.run(&mut context);
    let flushed = context.output.flush();
    outcome.and_then(|outcome| flushed.map(|()| outcome))
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(tersa::Error::Output(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
