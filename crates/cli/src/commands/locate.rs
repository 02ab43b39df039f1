//! `tersa locate`.

use anyhow::Result;
use tersa::Strand;

use crate::context::{Context, Outcome};
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::patterns::{PatternArguments, Strands};
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the document, start, end and pattern: 0-based and half-open, in the order of the patterns,
then of the documents, then of the starts. With --both-strands, a score of 0 and the strand follow.

Examples:
  tersa locate src.tersa 'fn main'
  tersa locate genome.tersa -f reads.fq.gz --limit 10 > hits.bed")]
pub(crate) struct Locate {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    #[command(flatten)]
    strands: Strands,

    /// Give any N occurrences of each pattern, at the cost of N
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
}

impl Locate {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (patterns, index) =
            self.patterns.required()?.open(self.source, &self.strands, context)?;
        let options = patterns.options();
        let mut names = Names::of(&index);
        let mut outcome = Outcome::NothingFound;
        patterns.for_each_batch(&index, context.terminal, |batch| {
            let matches = index
                .search_with(&batch.patterns(), &options)
                .limit(self.limit.unwrap_or(u64::MAX));
            for found in matches.sorted() {
                let cells = [
                    ("document", Text(names.get(found.document()))),
                    ("start", Number(found.start())),
                    ("end", Number(found.end())),
                    ("pattern", Text(batch.label(found.pattern()))),
                    ("score", Number(0)),
                    ("strand", Text(if found.strand() == Strand::Forward { b"+" } else { b"-" })),
                ];
                context.output.row(&cells[..if self.strands.both_strands { 6 } else { 4 }])?;
                outcome = Outcome::Done;
            }
            Ok(())
        })?;
        Ok(outcome)
    }
}
