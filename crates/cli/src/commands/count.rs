//! `tersa count`.

use anyhow::Result;

use crate::context::{Context, Outcome};
use crate::matching::MatchingArguments;
use crate::output::Cell::{Number, Text};
use crate::patterns::{Opened, PatternArguments};
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the count and the pattern. Occurrences may overlap, except those of --regex.

Examples:
  tersa count src.tersa unsafe 'fn main'
  tersa count corpus.tersa --regex '\\d{3}-\\d{2}-\\d{4}'
  tersa count tokens.tersa ' the dog'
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
        let opened = self.patterns.required()?.open(self.source, &self.matching, context)?;
        let mut is_found = false;
        let mut print = |label: &[u8], count: u64| {
            is_found |= count > 0;
            context.output.row(&[("count", Number(count)), ("pattern", Text(label))])
        };
        let (patterns, index) = match opened {
            Opened::Bytes(patterns, index) => (patterns, index),
            Opened::Tokens(patterns, index) => {
                patterns.for_each_batch(&index, context.terminal, |batch, ids| {
                    let mut counts = index.count_many(&ids).into_iter().enumerate();
                    counts.try_for_each(|(number, count)| print(batch.label(number), count))
                })?;
                return Ok(Outcome::found(is_found));
            }
        };
        if patterns.matching().is_regex {
            patterns.search_regexes(&index, context.terminal, |label, matches| {
                print(label, matches.counts()[0])
            })?;
            return Ok(Outcome::found(is_found));
        }
        if patterns.matching().is_plain {
            patterns.for_each_literal_batch(&index, context.terminal, |batch| {
                let mut counts = index.count_many(&batch.patterns()).into_iter().enumerate();
                counts.try_for_each(|(number, count)| print(batch.label(number), count))
            })?;
            return Ok(Outcome::found(is_found));
        }
        patterns.search(&index, context.terminal, u64::MAX, |batch, numbers, matches| {
            for (place, count) in matches.counts().into_iter().enumerate() {
                if matches
                    .refusals()
                    .binary_search_by_key(&place, |refusal| refusal.pattern())
                    .is_err()
                {
                    print(batch.label(numbers.start + place), count)?;
                }
            }
            Ok(())
        })?;
        Ok(Outcome::found(is_found))
    }
}
