//! `tersa docs`.

use std::ffi::OsString;

use anyhow::{Result, ensure};

use crate::context::{Context, Outcome};
use crate::matching::MatchingArguments;
use crate::names::Names;
use crate::output::Cell::{Number, Text};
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
        let matches = matching.search(&index, &wanted)?;
        // A file without patterns is like a pattern that does not occur.
        let is_any = !is_unfiltered && (self.any || wanted.len() <= 1);
        let selection = if is_any { matches.select_any() } else { matches.select_all() };
        let selection = selection.without_matches(matching.search(&index, &unwanted)?);

        let (output, mut names) = (&mut context.output, Names::of(&index));
        let found = if self.count {
            let count = selection.count();
            output.row(&[("count", Number(count))])?;
            count
        } else if let Some(limit) = self.top {
            let ranked = selection.top(limit);
            for &(document, count) in &ranked {
                output.row(&[
                    ("document", Text(names.get(document))),
                    ("occurrences", Number(count)),
                ])?;
            }
            ranked.len() as u64
        } else {
            let documents = selection.documents();
            for &document in &documents {
                output.row(&[("document", Text(names.get(document)))])?;
            }
            documents.len() as u64
        };
        Ok(Outcome::found(found > 0))
    }
}
