//! `tersa count`.

use anyhow::Result;

use crate::context::{Context, Outcome};
use crate::matching::MatchingArguments;
use crate::output::Cell::{Number, Text};
use crate::patterns::PatternArguments;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the count and the pattern. Occurrences may overlap.

Examples:
  tersa count src.tersa unsafe 'fn main'
  tersa count genome.tersa -f reads.fq.gz
  tersa count genome.tersa --iupac --both-strands --mismatches 1 GTGYCAGCMGCCGCGGTAA")]
pub(crate) struct Count {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    #[command(flatten)]
    matching: MatchingArguments,
}

impl Count {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (patterns, index) =
            self.patterns.required()?.open(self.source, &self.matching, context)?;
        let mut outcome = Outcome::NothingFound;
        patterns.search(&index, context.terminal, u64::MAX, |batch, numbers, matches| {
            let first = numbers.start;
            for (number, count) in numbers.zip(matches.counts()) {
                if matches
                    .refusals()
                    .binary_search_by_key(&(number - first), |refusal| refusal.pattern())
                    .is_ok()
                {
                    continue;
                }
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
