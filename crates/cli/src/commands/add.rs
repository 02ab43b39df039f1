//! `tersa add`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use tersa::{Builder, Index};

use crate::context::{Context, Outcome};
use crate::reading::Reading;
use crate::summary;
use crate::terminal::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
A document replaces those of its name, so spell paths as for the build. The time follows what is
added, on average over many calls. Readers see all of the change or none.

Example:
  tersa add src.tersa src/main.rs src/new")]
pub(crate) struct Add {
    /// An index folder
    index: PathBuf,

    /// Files and folders; - is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

impl Add {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        let builder = Builder::update(&self.index, &context.options())?;
        let (before, was_folding) = Index::open(&self.index)
            .map(|index| (index.document_count(), index.folds_patterns()))?;
        let (index, read) = self.reading.read(&self.inputs, builder, terminal, Builder::finish)?;
        summary::repeated_names(&index, terminal);
        summary::lost_folding(was_folding && before > 0, &index, terminal);
        summary::read(&read, terminal);
        let replaced = (before + read.documents()).saturating_sub(index.document_count());
        terminal.note(format_args!(
            "Added {}, in place of {replaced}",
            counted(read.documents(), "document")
        ));
        summary::written(&index, &self.index, started, terminal);
        Ok(Outcome::Done)
    }
}
