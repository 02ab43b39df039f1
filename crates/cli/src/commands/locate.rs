//! `tersa locate`.

use anyhow::Result;

use super::{Context, Outcome};
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::patterns::PatternArguments;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the document, start, end and pattern: 0-based and half-open, in the order of the patterns,
then of the documents, then of the starts.

Examples:
  tersa locate src.tersa 'fn main'
  tersa locate genome.tersa -f reads.fq.gz --limit 10 > hits.bed")]
pub(crate) struct Locate {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    /// Give any N occurrences of each pattern, at the cost of N
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
}

impl Locate {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let patterns = self.patterns.open(&self.source)?;
        let index = self.source.alone()?.open(context.terminal)?;
        let mut names = Names::of(&index);
        let mut outcome = Outcome::NothingFound;
        patterns.for_each_wave(context.terminal, |wave| {
            let matches = index.search(&wave.patterns()).limit(self.limit.unwrap_or(u64::MAX));
            for found in matches.sorted() {
                context.output.row(&[
                    ("document", Text(names.get(found.document()))),
                    ("start", Number(found.start())),
                    ("end", Number(found.end())),
                    ("pattern", Text(wave.label(found.pattern()))),
                ])?;
                outcome = Outcome::Done;
            }
            Ok(())
        })?;
        Ok(outcome)
    }
}
