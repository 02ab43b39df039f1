//! `tersa common`.

use anyhow::Result;

use crate::context::{Context, Outcome};
use crate::names::Names;
use crate::output::Cell::{Number, Text};
use crate::progress::Meter;
use crate::source::Source;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints the length of a longest shared substring, and where it first starts, for each document that holds
it.

Example:
  tersa common strains --min-docs 5")]
pub(crate) struct Common {
    #[command(flatten)]
    source: Source,

    /// How many documents must hold it
    #[arg(long, value_name = "K", default_value_t = 2, value_parser = crate::parsers::positive, help_heading = None)]
    min_docs: u64,
}

impl Common {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let analysis = self.source.alone()?.analyze(context)?;
        let meter = Meter::new(context.terminal);
        let spans = meter.show("Scanning", || analysis.longest_common_substring(self.min_docs))?;
        let mut names = Names::of(&analysis);
        for span in &spans {
            context.output.row(&[
                ("length", Number(span.end() - span.start())),
                ("document", Text(names.get(span.document()))),
                ("start", Number(span.start())),
            ])?;
        }
        Ok(Outcome::found(!spans.is_empty()))
    }
}
