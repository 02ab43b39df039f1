//! `tersa smems`.

use std::path::PathBuf;

use anyhow::Result;
use tersa::corpus::Document;
use tersa::{Index, SmemOptions};

use crate::context::{Context, Outcome};
use crate::matching::check_strands;
use crate::names::Names;
use crate::output::Cell::{List, Number, Text};
use crate::output::Output;
use crate::queries::Queries;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
A super-maximal exact match (SMEM) is a substring of a query that occurs in the index, and lies in
no longer one that does. Prints the query, start, end and number of occurrences of each, by start.
With --locate, a column such as chr1:1200:+ follows for each place. All offsets count from 0.
Unlike in bwa, an N matches an N.

Examples:
  tersa smems genome.tersa reads.fq.gz --both-strands --locate 5
  tersa smems genome.tersa contig.fa --statistics --min-length 1")]
pub(crate) struct Smems {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    flags: Flags,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = None)]
struct Flags {
    /// Files or folders of reads or other documents; - is standard input
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,

    /// The least length of a match
    #[arg(short = 'l', long, value_name = "L", default_value_t = 19, value_parser = crate::parsers::positive)]
    min_length: u64,

    /// Take the text together with its reverse complement, as bwa does
    #[arg(long)]
    both_strands: bool,

    /// Add up to N places of each
    #[arg(long, value_name = "N")]
    locate: Option<u64>,

    /// Print the matching statistics instead: the query, an offset and the length of the longest match from
    /// there, if that is at least L
    #[arg(long, conflicts_with = "locate")]
    statistics: bool,
}

impl Smems {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let flags = &self.flags;
        let queries = Queries::open(&flags.queries, &self.source, context)?;
        let index = self.source.beside(queries.has_fields()).open(context)?;
        if flags.both_strands {
            check_strands(index.molecule(), context.terminal)?;
        }
        let options = SmemOptions::new().min_len(flags.min_length).both_strands(flags.both_strands);
        let mut is_found = false;
        queries.for_each_batch(context.terminal, |batch| {
            is_found |= match flags.statistics {
                true => print_statistics(&index, batch, &options, &mut context.output)?,
                false => print_smems(&index, batch, &options, flags.locate, &mut context.output)?,
            };
            Ok(())
        })?;
        Ok(Outcome::found(is_found))
    }
}

/// Returns whether there were any.
fn print_smems(
    index: &Index,
    queries: &[Document],
    options: &SmemOptions,
    locate: Option<u64>,
    output: &mut Output,
) -> Result<bool> {
    let smems = index.smems(&Vec::from_iter(queries.iter().map(Document::content)), options);
    let mut occurrences =
        locate.map(|limit| smems.matches().clone().limit(limit).sorted().peekable());
    let mut names = Names::of(index);
    for (number, smem) in smems.iter().enumerate() {
        let [query, start, end, count] = [
            ("query", Text(queries[smem.query()].name())),
            ("start", Number(smem.range().start)),
            ("end", Number(smem.range().end)),
            ("occurrences", Number(smem.count())),
        ];
        let Some(occurrences) = &mut occurrences else {
            output.row(&[query, start, end, count])?;
            continue;
        };
        let mut places = Vec::new();
        while let Some(found) = occurrences.next_if(|found| found.pattern() == number) {
            places.push((
                names.get(found.document()).to_vec(),
                found.start(),
                found.strand().to_string(),
            ));
        }
        let cells: Vec<_> = (places.iter())
            .map(|(name, start, strand)| {
                [
                    ("document", Text(name)),
                    ("start", Number(*start)),
                    ("strand", Text(strand.as_bytes())),
                ]
            })
            .collect();
        output.row(&[
            query,
            start,
            end,
            count,
            ("places", List(&Vec::from_iter(cells.iter().map(|item| &item[..])))),
        ])?;
    }
    Ok(!smems.is_empty())
}

/// Returns whether there were any.
fn print_statistics(
    index: &Index,
    queries: &[Document],
    options: &SmemOptions,
    output: &mut Output,
) -> Result<bool> {
    let smems = index.smems(&Vec::from_iter(queries.iter().map(Document::content)), options);
    for (number, query) in queries.iter().enumerate() {
        for (offset, len) in
            (0..).zip(smems.matching_statistics(number)).filter(|&(_, len)| len > 0)
        {
            output.row(&[
                ("query", Text(query.name())),
                ("offset", Number(offset)),
                ("length", Number(len)),
            ])?;
        }
    }
    Ok(!smems.is_empty())
}
