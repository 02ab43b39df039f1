//! `tersa docs`.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use tersa::{AnyIndex, DocumentId, Matches};

use crate::context::{Context, Outcome};
use crate::matching::MatchingArguments;
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::output::Output;
use crate::patterns::{Opened, PatternArguments};
use crate::source::Source;
use crate::tokens::Spelling;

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
        ensure!(
            !self.matching.skips_hopeless(),
            "--skip-hopeless would change which documents are chosen; leave it out"
        );
        let (terminal, opened) =
            (context.terminal, self.patterns.open(self.source, &self.matching, context)?);
        let question =
            Question { is_unfiltered, is_any: self.any, is_count: self.count, top: self.top };
        let documents = opened.index();
        let answer = match opened {
            Opened::Tokens(patterns, index) => {
                let (mut wanted, is_ids) = (Vec::new(), patterns.is_ids());
                patterns.for_each_batch(&index, terminal, |_, ids| {
                    wanted.extend(ids);
                    Ok(())
                })?;
                let unwanted = Spelling::of(&index, is_ids || unwanted.is_empty())?
                    .read_patterns(&unwanted, terminal)?;
                question.answer(&index.search(&wanted), wanted.len(), index.search(&unwanted))
            }
            Opened::Bytes(patterns, index) if patterns.matching().is_regex => {
                let (matching, wanted) = (patterns.matching(), patterns.all(&index, terminal)?);
                let (matches, unwanted) = (
                    matching.search_regex(&index, &wanted)?,
                    matching.search_regex(&index, &unwanted)?,
                );
                let selection = if question.takes_any(wanted.len()) {
                    matches.select_any()
                } else {
                    matches.select_all()
                }
                .without(&unwanted);
                match self.top {
                    Some(limit) => Answer::Ranked(selection.top(limit)),
                    None if self.count => Answer::Count(selection.frequencies().len() as u64),
                    None => Answer::Listed(selection.documents()),
                }
            }
            Opened::Bytes(patterns, index) => {
                let (matching, wanted) = (patterns.matching(), patterns.all(&index, terminal)?);
                question.answer(
                    &matching.search(&index, &wanted)?,
                    wanted.len(),
                    matching.search(&index, &unwanted)?,
                )
            }
        };
        answer.print(&documents, &mut context.output)
    }
}

struct Question {
    is_unfiltered: bool,
    is_any: bool,
    is_count: bool,
    top: Option<usize>,
}

impl Question {
    /// Whether any of so many patterns will do. A file without patterns is like a pattern that does not occur.
    fn takes_any(&self, patterns: usize) -> bool {
        !self.is_unfiltered && (self.is_any || patterns <= 1)
    }

    /// The answer from the matches of so many `patterns`.
    fn answer<S: Sync>(
        &self,
        matches: &Matches<'_, S>,
        patterns: usize,
        unwanted: Matches<'_, S>,
    ) -> Answer {
        let selection =
            if self.takes_any(patterns) { matches.select_any() } else { matches.select_all() }
                .without_matches(unwanted);
        match self.top {
            Some(limit) => Answer::Ranked(selection.top(limit)),
            None if self.is_count => Answer::Count(selection.count()),
            None => Answer::Listed(selection.documents()),
        }
    }
}

enum Answer {
    Count(u64),
    Ranked(Vec<(DocumentId, u64)>),
    Listed(Vec<DocumentId>),
}

impl Answer {
    fn print(self, index: &AnyIndex, output: &mut Output) -> Result<Outcome> {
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
