//! `tersa add`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use tersa::{AnyIndex, Builder};

use crate::context::{Context, Outcome};
use crate::escape::escaped;
use crate::reading::Reading;
use crate::summary;
use crate::terminal::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
A document replaces those of its name, so spell paths as for the build. The time follows what is
added, on average over many calls. Readers see all of the change or none.

Examples:
  tersa add src.tersa src/main.rs src/new
  tersa add corpus.tersa shard-07.parquet --append")]
pub(crate) struct Add {
    /// An index folder
    index: PathBuf,

    /// Files and folders; - is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// Replace nothing, and keep documents of the same name side by side
    #[arg(long)]
    append: bool,

    #[command(flatten)]
    reading: Reading,
}

impl Add {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        let start = if self.append { Builder::append } else { Builder::update };
        let mut builder = start(&self.index, &context.options())?;
        let old = AnyIndex::open(&self.index)?;
        self.reading.check_tokenizer(&old)?;
        let (before, was_folding) = (old.document_count(), summary::folds_patterns(&old));
        // Windows deletes no file that is still mapped.
        drop(old);
        let (read, meter) = self.reading.read(&self.inputs, &mut builder, false, terminal)?;
        if let Some((name, count)) = builder.replaced_by_records() {
            terminal.warn(format_args!(
                "new records replace {} of the same names, such as `{}`; to keep both, use --append, or \
                 --qualify to put each file's path before its names",
                counted(count, "document"),
                escaped(name),
            ));
        }
        let index = meter.show("Indexing", || builder.finish_any())??;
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
