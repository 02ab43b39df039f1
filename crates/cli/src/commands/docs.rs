//! `tersa docs`.

use std::cmp::Reverse;
use std::ffi::OsString;

use anyhow::{Result, ensure};

use super::{Context, Outcome};
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::patterns::{PatternArguments, Strands};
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

    #[command(flatten)]
    strands: Strands,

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
}

impl Docs {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (options, unwanted) =
            (self.strands.apply(self.patterns.options()), self.patterns.decode(&self.not)?);
        let is_unfiltered = self.patterns.is_empty();
        ensure!(!is_unfiltered || self.top.is_none(), "--top ranks by a pattern; give one");
        let wanted = self.patterns.open(&self.source)?.all(context.terminal)?;
        let index = self.source.alone()?.open(context)?;
        let matches = index.search_with(&wanted, &options);
        // A file without patterns is like a pattern that does not occur.
        let is_any = !is_unfiltered && (self.any || wanted.len() <= 1);

        let select = || {
            let mut found =
                if is_any { matches.documents_with_any() } else { matches.documents_with_all() };
            if !found.is_empty() {
                let excluded = index.search_with(&unwanted, &options).documents_with_any();
                found.retain(|document| excluded.binary_search(document).is_err());
            }
            found
        };
        if self.count {
            let count = if is_any && unwanted.is_empty() {
                matches.document_count()
            } else {
                select().len() as u64
            };
            context.output.row(&[("count", Number(count))])?;
            return Ok(Outcome::found(count > 0));
        }

        let (found, mut names) = (select(), Names::of(&index));
        let Some(limit) = self.top else {
            found.iter().try_for_each(|&document| {
                context.output.row(&[("document", Text(names.get(document)))])
            })?;
            return Ok(Outcome::found(!found.is_empty()));
        };
        let counts = matches.frequencies();
        let count = |document| {
            counts.binary_search_by_key(&document, |one| one.0).map_or(0, |at| counts[at].1)
        };
        let mut ranked: Vec<_> =
            found.into_iter().map(|document| (Reverse(count(document)), document)).collect();
        ranked.sort_unstable();
        ranked.truncate(limit);
        for &(Reverse(count), document) in &ranked {
            context
                .output
                .row(&[("document", Text(names.get(document))), ("occurrences", Number(count))])?;
        }
        Ok(Outcome::found(!ranked.is_empty()))
    }
}
