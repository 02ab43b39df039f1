//! `tersa merge`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use tersa::{AnyIndex, Builder};

use crate::context::{Context, Outcome};
use crate::progress::Meter;
use crate::summary;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Checks and copies the segments of each index, in order. All documents are kept, also under one
name. Each segment adds to the time of a query; `tersa compact` makes them fewer.

Example:
  tersa merge january.tersa february.tersa -o winter.tersa")]
pub(crate) struct Merge {
    /// Index folders, of any kinds
    #[arg(value_name = "INDEX", required = true)]
    indexes: Vec<PathBuf>,

    /// The joined index, which may be one of them. An index there is replaced, and anything else refused
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
}

impl Merge {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        // The output may be an input, so it is locked before any is opened.
        let mut builder = Builder::create(&self.output, &context.options())?;
        let mut was_folding = false;
        for path in &self.indexes {
            let index = AnyIndex::open(path)?;
            was_folding |= summary::folds_patterns(&index) && index.document_count() > 0;
            builder.add_any_index(&index)?;
        }
        let index =
            Meter::of(&mut builder, terminal).show("Merging", || builder.finish_any())??;
        summary::repeated_names(&index, terminal);
        summary::lost_folding(was_folding, &index, terminal);
        summary::written(&index, &self.output, started, terminal);
        Ok(Outcome::Done)
    }
}
