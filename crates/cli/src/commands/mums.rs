//! `tersa mums`.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;
use tersa::bits::parallel;
use tersa::corpus::Document;
use tersa::{DocumentId, ExactMatch, MatchMode, MatchOptions, Strand};

use crate::context::{Context, Outcome};
use crate::escape::escaped;
use crate::matching::check_strands;
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::output::Output;
use crate::progress::Meter;
use crate::queries::Queries;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(mut_arg("index", |index| index.value_name("REFERENCE").index(1)), after_help = "\
Prints as MUMmer does: a header for each query and strand, then the start in the reference, the
start in the query and the length of each match, from 1. With --json, offsets count from 0 on the
query as given.

MUMmer's own -mum, -mumreference and -maxmatch choose the mode too. Its default is -mumreference,
and ours is -mum.

Example:
  tersa mums -mum -b -c reference.fa query.fa")]
pub(crate) struct Mums {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    flags: Flags,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = None)]
#[command(group = clap::ArgGroup::new("reversed").args(["both_strands", "reverse"]))]
struct Flags {
    /// Files or folders of sequences; - is standard input
    #[arg(index = 2, value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,

    /// Which maximal matches count
    #[arg(long, value_enum, default_value = "mum")]
    mode: Mode,

    /// The least length of a match
    #[arg(short = 'l', long, value_name = "L", default_value_t = 20, value_parser = crate::parsers::positive)]
    min_length: u64,

    /// Match the query and its reverse complement
    #[arg(short, long)]
    both_strands: bool,

    /// Match only the reverse complement
    #[arg(short, long)]
    reverse: bool,

    /// Give the start of a reverse match on the query as given
    #[arg(short = 'c', long, requires = "reversed")]
    original_positions: bool,

    /// Match only A, C, G and T
    #[arg(short = 'n', long)]
    bases_only: bool,

    /// Name the reference sequence in each row, even if there is only one
    #[arg(short = 'F', long)]
    four_columns: bool,

    /// Give the length of each query in its header
    #[arg(short = 'L', long)]
    query_lengths: bool,

    /// Print the sequence of each match too
    #[arg(short, long)]
    sequences: bool,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Mode {
    /// Those that are unique in the reference and in the query
    Mum,
    /// Those that are unique in the reference
    Mumreference,
    /// All
    Maxmatch,
}

/// Rewrites MUMmer's flags that have several letters after one hyphen, which would be taken for several flags.
pub(super) fn respell(arguments: &mut [OsString]) {
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        match argument.to_str() {
            Some("-mum") => *argument = "--mode=mum".into(),
            Some("-mumreference" | "-mumcand") => *argument = "--mode=mumreference".into(),
            Some("-maxmatch") => *argument = "--mode=maxmatch".into(),
            _ => {}
        }
    }
}

impl Mums {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (flags, options) = (&self.flags, self.flags.options());
        let queries = Queries::open(&flags.queries, &self.source, context)?;
        let reference = self.source.beside(queries.has_fields()).analyze(context)?;
        if flags.strands().any(|strand| strand == Strand::Reverse) {
            check_strands(reference.molecule(), context.terminal)?;
        }
        Meter::new(context.terminal).show("Indexing", || reference.prepare_matching())?;

        let (mut names, count) = (Names::of(&reference), reference.document_count());
        let name_width =
            (0..count).map(|number| escaped(names.get(DocumentId(number))).len()).max();
        let name_width = name_width.filter(|_| flags.four_columns || count > 1);
        let mut printer = Printer { flags, names, name_width };

        let mut is_found = false;
        queries.for_each_batch(context.terminal, |batch| {
            let jobs: Vec<_> = batch
                .iter()
                .flat_map(|query| flags.strands().map(move |strand| (query, strand)))
                .collect();
            let find = |&(query, strand): &(&Document, Strand)| {
                reference.exact_matches(query.content(), strand, &options)
            };
            for (&(query, strand), matches) in jobs.iter().zip(parallel::map(&jobs, find)) {
                is_found |= !matches.is_empty();
                printer.print(query, strand, &matches, &mut context.output)?;
            }
            Ok(())
        })?;
        Ok(Outcome::found(is_found))
    }
}

impl Flags {
    fn options(&self) -> MatchOptions {
        MatchOptions::new().min_len(self.min_length).bases_only(self.bases_only).mode(
            match self.mode {
                Mode::Mum => MatchMode::Unique,
                Mode::Mumreference => MatchMode::UniqueInReference,
                Mode::Maxmatch => MatchMode::All,
            },
        )
    }

    fn strands(&self) -> impl Iterator<Item = Strand> {
        let reverse = (self.reverse || self.both_strands).then_some(Strand::Reverse);
        (!self.reverse).then_some(Strand::Forward).into_iter().chain(reverse)
    }
}

struct Printer<'a> {
    flags: &'a Flags,
    names: Names<'a>,
    /// The width of the column of names, if there is one.
    name_width: Option<usize>,
}

impl Printer<'_> {
    fn print(
        &mut self,
        query: &Document,
        strand: Strand,
        matches: &[ExactMatch],
        output: &mut Output,
    ) -> Result<()> {
        let sequence_of = |found: &ExactMatch| {
            let stretch = found.query().start as usize..found.query().end as usize;
            strand.of(&query.content()[stretch]).to_ascii_lowercase()
        };
        if output.is_json() {
            return matches.iter().try_for_each(|found| {
                let sequence = if self.flags.sequences { sequence_of(found) } else { Vec::new() };
                output.row(
                    &[
                        ("document", Text(self.names.get(found.reference().document()))),
                        ("start", Number(found.reference().start())),
                        ("query", Text(query.name())),
                        ("query_start", Number(found.query().start)),
                        ("length", Number(found.query().end - found.query().start)),
                        ("strand", Text(strand.to_string().as_bytes())),
                        ("sequence", Text(&sequence)),
                    ][..6 + usize::from(self.flags.sequences)],
                )
            });
        }
        let suffix = if strand == Strand::Reverse { " Reverse" } else { "" };
        let len = if self.flags.query_lengths {
            format!("  Len = {}", query.content().len())
        } else {
            String::new()
        };
        output.raw(format!("> {}{suffix}{len}\n", escaped(query.name())).as_bytes())?;
        let mut row = String::new();
        for found in matches {
            let (reference, stretch) = (found.reference(), found.query());
            let query_start = match strand {
                Strand::Forward => stretch.start + 1,
                Strand::Reverse if self.flags.original_positions => stretch.end,
                Strand::Reverse => query.content().len() as u64 - stretch.end + 1,
            };
            row.clear();
            if let Some(width) = self.name_width {
                let name = escaped(self.names.get(reference.document()));
                row.extend(["  ", &name, &" ".repeat(width.saturating_sub(name.len()) + 2)]);
            }
            writeln!(
                row,
                "{:8}  {query_start:8}  {:8}",
                reference.start() + 1,
                stretch.end - stretch.start
            )?;
            if self.flags.sequences {
                writeln!(row, "{}", escaped(&sequence_of(found)))?;
            }
            output.raw(row.as_bytes())?;
        }
        Ok(())
    }
}
