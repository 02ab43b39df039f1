//! `tersa overlap`.

use std::path::PathBuf;

use anyhow::Result;
use tersa::corpus::Document;

use crate::context::{Context, Outcome};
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

    /// A file or folder of documents; - is standard input
    #[arg(help_heading = None)]
    query: PathBuf,

    /// The least length of a substring that counts
    #[arg(long, value_name = "L", default_value_t = 50, value_parser = crate::parsers::positive, help_heading = None)]
    min_length: u64,
}

impl Overlap {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let queries = Queries::open(&self.query, &self.source, context)?;
        let (index, mut is_found) =
            (self.source.beside(queries.has_fields()).open(context)?, false);
        queries.for_each_batch(context.terminal, |batch| {
            let contents: Vec<&[u8]> = batch.iter().map(Document::content).collect();
            for (query, stretches) in
                batch.iter().zip(index.overlap_many(&contents, self.min_length))
            {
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
