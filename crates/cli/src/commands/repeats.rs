//! `tersa repeats`.

use anyhow::Result;
use tersa::{Index, Repeat};

use crate::context::{Context, Outcome};
use crate::names::{Named, Names};
use crate::output::Cell::{Number, Text};
use crate::progress::Meter;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the length, the number of occurrences, and the document and start of the first, for each repeat
that cannot be made longer without losing an occurrence. The longest come first.

Examples:
  tersa repeats book.txt --top 10
  tersa repeats corpus.tersa --spans --keep-first --min-length 200")]
pub(crate) struct Repeats {
    #[command(flatten)]
    source: Source,

    /// Only repeats of at least L bytes [default: 1, and with --spans 50]
    #[arg(long, value_name = "L", value_parser = crate::parsers::positive, help_heading = None)]
    min_length: Option<u64>,

    /// Only the K longest
    #[arg(long, value_name = "K", conflicts_with = "spans", help_heading = None)]
    top: Option<usize>,

    /// Print the document, start and end of the merged stretches that repeats cover
    #[arg(long, help_heading = None)]
    spans: bool,

    /// Leave the first copy of each repeat out of the spans
    #[arg(long, requires = "spans", help_heading = None)]
    keep_first: bool,
}

impl Repeats {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (source, meter) = (self.source.alone()?, Meter::new(context.terminal));
        if self.spans {
            let analysis = source.analyze(context)?;
            let min_len = self.min_length.unwrap_or(50);
            let spans =
                meter.show("Scanning", || analysis.repeated_spans(min_len, self.keep_first))?;
            let mut names = Names::of(&analysis);
            for span in &spans {
                context.output.row(&[
                    ("document", Text(names.get(span.document()))),
                    ("start", Number(span.start())),
                    ("end", Number(span.end())),
                ])?;
            }
            return Ok(Outcome::found(!spans.is_empty()));
        }

        let (min_len, limit) = (self.min_length.unwrap_or(1), self.top.unwrap_or(usize::MAX));
        if !Index::is_at(source.path()) {
            let analysis = source.analyze(context)?;
            return print(
                &meter.show("Scanning", || analysis.repeats(min_len, limit))?,
                &analysis,
                context,
            );
        }
        let index = source.open(context)?;
        let repeats = meter.show("Finding repeats", || index.repeats(min_len, limit))??;
        print(&repeats, &index, context)
    }
}

fn print(repeats: &[Repeat], documents: &dyn Named, context: &mut Context) -> Result<Outcome> {
    let mut names = Names::of(documents);
    for repeat in repeats {
        context.output.row(&[
            ("length", Number(repeat.len())),
            ("occurrences", Number(repeat.occurrences())),
            ("document", Text(names.get(repeat.first().document()))),
            ("start", Number(repeat.first().start())),
        ])?;
    }
    Ok(Outcome::found(!repeats.is_empty()))
}
