//! `tersa docs`.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use tersa::{DocumentId, Index};

use crate::context::{Context, Outcome};
use crate::matching::MatchingArguments;
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::output::Output;
use crate::patterns::PatternArguments;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the documents that hold all the patterns, or without patterns every document. On an index built
--with docs, its time follows the number of documents and not that of the occurrences.

Examples:
  tersa docs src.tersa mutex spinlock --not TODO
  tersa docs corpus.tersa -i 'all rights reserved' --top 10")]
pub(crate) struct Docs {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    /// Those that hold any of the patterns
    #[arg(long)]
    any: bool,

    /// Leave out those that hold PATTERN; may be repeated
    #[arg(long, value_name = "PATTERN")]
    not: Vec<OsString>,

    /// Print only their number
    #[arg(short, long)]
    count: bool,

    /// Print the K with the most occurrences, and their number
    #[arg(long, value_name = "K", conflicts_with = "count")]
    top: Option<usize>,

    #[command(flatten)]
    matching: MatchingArguments,
}

impl Docs {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let unwanted = self.patterns.decode(&self.not)?;
        let is_unfiltered = self.patterns.is_empty();
        ensure!(!is_unfiltered || self.top.is_none(), "--top ranks by a pattern; give one");
        let (patterns, index) = self.patterns.open(self.source, &self.matching, context)?;
        let matching = patterns.matching();
        let wanted = patterns.all(&index, context.terminal)?;
        // A file without patterns is like a pattern that does not occur.
        let is_any = !is_unfiltered && (self.any || wanted.len() <= 1);
        let answer = if matching.is_regex {
            let (matches, unwanted) = (
                matching.search_regex(&index, &wanted)?,
                matching.search_regex(&index, &unwanted)?,
            );
            let selection =
                if is_any { matches.select_any() } else { matches.select_all() }.without(&unwanted);
            match self.top {
                Some(limit) => Answer::Ranked(selection.top(limit)),
                None if self.count => Answer::Count(selection.frequencies().len() as u64),
                None => Answer::Listed(selection.documents()),
            }
        } else {
            let (matches, unwanted) =
                (matching.search(&index, &wanted)?, matching.search(&index, &unwanted)?);
            let selection = if is_any { matches.select_any() } else { matches.select_all() }
                .without_matches(unwanted);
            match self.top {
                Some(limit) => Answer::Ranked(selection.top(limit)),
                None if self.count => Answer::Count(selection.count()),
                None => Answer::Listed(selection.documents()),
            }
        };
        answer.print(&index, &mut context.output)
    }
}

enum Answer {
    Count(u64),
    Ranked(Vec<(DocumentId, u64)>),
    Listed(Vec<DocumentId>),
}

impl Answer {
    fn print(self, index: &Index, output: &mut Output) -> Result<Outcome> {
        let mut names = Names::of(index);
        let is_found = match self {
            Self::Count(count) => {
                output.row(&[("count", Number(count))])?;
                count > 0
            }
            Self::Ranked(ranked) => {
                for &(document, count) in &ranked {
                    output.row(&[
                        ("document", Text(names.get(document))),
                        ("occurrences", Number(count)),
                    ])?;
                }
                !ranked.is_empty()
            }
            Self::Listed(documents) => {
                for &document in &documents {
                    output.row(&[("document", Text(names.get(document)))])?;
                }
                !documents.is_empty()
            }
        };
        Ok(Outcome::found(is_found))
    }
}
