//! `tersa locate`.

use anyhow::{Result, ensure};
use tersa::{Index, Occurrence, Read, SamWriter, Strand};

use crate::context::{Context, Outcome};
use crate::matching::MatchingArguments;
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::patterns::{Opened, PatternArguments, Patterns};
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the document, start, end and pattern: 0-based and half-open, in the order of the patterns,
then of the documents, then of the starts. With --both-strands, a score of 0 and the strand follow.
With --mismatches or --edits, the distance and the strand do.

Examples:
  tersa locate src.tersa 'fn main'
  tersa locate genome.tersa --regex --both-strands '(CAG){10,}'
  tersa locate genome.tersa -f reads.fq.gz --limit 10 > hits.bed
  tersa locate genome.tersa -f reads.fq.gz --both-strands --edits 3 --best --sam > hits.sam")]
pub(crate) struct Locate {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    patterns: PatternArguments,

    /// Give any N occurrences of each pattern, at the cost of N
    #[arg(long, value_name = "N")]
    limit: Option<u64>,

    /// Print SAM, with a record too for each read that has no hit
    #[arg(long)]
    sam: bool,

    #[command(flatten)]
    matching: MatchingArguments,
}

impl Locate {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        ensure!(
            !self.sam || !context.output.is_json(),
            "--sam and --json are two formats; choose one"
        );
        ensure!(
            !self.sam || !self.patterns.is_regex(),
            "SAM holds reads, and not the matches of --regex; leave --sam out"
        );
        let (limit, arguments) = (self.limit.unwrap_or(u64::MAX), self.patterns.required()?);
        let arguments = if self.sam { arguments.for_sam()? } else { arguments };
        let opened = match arguments.open(self.source, &self.matching, context)? {
            Opened::Bytes(patterns, index) if self.sam => {
                return print_sam(patterns, &index, limit, context);
            }
            Opened::Tokens(..) if self.sam => return Err(tersa::Error::HoldsTokens.into()),
            opened => opened,
        };
        let has_errors = self.matching.allows_errors();
        let column_count = if has_errors || self.matching.both_strands { 6 } else { 4 };
        let documents = opened.index();
        let mut names = Names::of(&documents);
        let mut is_found = false;
        let mut print = |found: Occurrence, label: &[u8]| {
            let cells = [
                ("document", Text(names.get(found.document()))),
                ("start", Number(found.start())),
                ("end", Number(found.end())),
                ("pattern", Text(label)),
                (if has_errors { "distance" } else { "score" }, Number(found.distance().into())),
                ("strand", Text(if found.strand() == Strand::Forward { b"+" } else { b"-" })),
            ];
            is_found = true;
            context.output.row(&cells[..column_count])
        };
        match opened {
            Opened::Tokens(patterns, index) => {
                patterns.for_each_batch(&index, context.terminal, |batch, ids| {
                    index
                        .search(&ids)
                        .limit(limit)
                        .sorted()
                        .try_for_each(|found| print(found, batch.label(found.pattern())))
                })?;
            }
            Opened::Bytes(patterns, index) if patterns.matching().is_regex => {
                patterns.search_regexes(&index, context.terminal, |label, matches| {
                    matches.sorted().take(limit as usize).try_for_each(|found| print(found, label))
                })?;
            }
            Opened::Bytes(patterns, index) => {
                patterns.search(&index, context.terminal, limit, |batch, numbers, matches| {
                    matches.sorted().try_for_each(|found| {
                        print(found, batch.label(numbers.start + found.pattern()))
                    })
                })?;
            }
        }
        Ok(Outcome::found(is_found))
    }
}

fn print_sam(
    patterns: Patterns,
    index: &Index,
    limit: u64,
    context: &mut Context,
) -> Result<Outcome> {
    let (mut writer, mut is_found) = (SamWriter::new(index, &mut context.output)?, false);
    patterns.search(index, context.terminal, limit, |batch, numbers, matches| {
        is_found = is_found || matches.counts().iter().any(|&count| count > 0);
        let read = |number| {
            Read::new(batch.label(number), batch.pattern(number)).qualities(batch.qualities(number))
        };
        Ok(writer.write(matches, &Vec::from_iter(numbers.map(read)))?)
    })?;
    Ok(Outcome::found(is_found))
}
