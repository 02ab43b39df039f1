//! `tersa count`.

use anyhow::Result;

use crate::context::{Context, Outcome};
use crate::output::Cell::{Number, Text};
use crate::patterns::{PatternArguments, Strands};
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the count and the pattern. Occurrences may overlap.

Examples:
  tersa count src.tersa unsafe 'fn main'
  tersa count genome.tersa -f reads.fq.gz")]
pub(crate) struct Count {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    #[command(flatten)]
    strands: Strands,
}

impl Count {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (patterns, index) =
            self.patterns.required()?.open(self.source, &self.strands, context)?;
        let options = patterns.options();
        let mut outcome = Outcome::NothingFound;
        patterns.for_each_batch(&index, context.terminal, |batch| {
            for (number, count) in
                index.search_with(&batch.patterns(), &options).counts().into_iter().enumerate()
            {
                let label = batch.label(number);
                context.output.row(&[("count", Number(count)), ("pattern", Text(label))])?;
                if count > 0 {
                    outcome = Outcome::Done;
                }
            }
            Ok(())
        })?;
        Ok(outcome)
    }
}
