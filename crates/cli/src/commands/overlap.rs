//! `tersa overlap`.

use std::path::PathBuf;

use anyhow::Result;
use tersa::OverlapOptions;
use tersa::corpus::Document;

use crate::context::{Context, Outcome};
use crate::matching::check_strands;
use crate::output::Cell::{Number, Text};
use crate::queries::Queries;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the query's document, start and end for each merged stretch that is covered by long substrings
of the index. The options for reading apply to the query too.

Example:
  tersa overlap training.tersa test.jsonl --min-length 100")]
pub(crate) struct Overlap {
    #[command(flatten)]
    source: Source,

    /// Files or folders of documents; - is standard input
    #[arg(value_name = "QUERY", required = true, help_heading = None)]
    queries: Vec<PathBuf>,

    /// The least length of a substring that counts
    #[arg(long, value_name = "L", default_value_t = 50, value_parser = crate::parsers::positive, help_heading = None)]
    min_length: u64,

    /// Count a substring too if its reverse complement occurs
    #[arg(long, help_heading = None)]
    both_strands: bool,
}

impl Overlap {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let queries = Queries::open(&self.queries, &self.source, context)?;
        let (index, mut is_found) =
            (self.source.beside(queries.has_fields()).open(context)?, false);
        if self.both_strands {
            check_strands(index.molecule(), context.terminal)?;
        }
        let options =
            OverlapOptions::new().min_len(self.min_length).both_strands(self.both_strands);
        queries.for_each_batch(context.terminal, |batch| {
            let contents: Vec<&[u8]> = batch.iter().map(Document::content).collect();
            for (query, stretches) in batch.iter().zip(index.overlap_with(&contents, &options)) {
                for stretch in stretches {
                    context.output.row(&[
                        ("document", Text(query.name())),
                        ("start", Number(stretch.start)),
                        ("end", Number(stretch.end)),
                    ])?;
                    is_found = true;
                }
            }
            Ok(())
        })?;
        Ok(Outcome::found(is_found))
    }
}
