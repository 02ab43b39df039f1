//! `tersa verify`.

use std::path::PathBuf;

use anyhow::Result;
use indicatif::HumanBytes;
use tersa::AnyIndex;

use crate::context::{Context, Outcome};
use crate::progress::Meter;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Ends with status 2, and names the damaged part, unless every byte is as it was written.

Example:
  tersa verify genome.tersa")]
pub(crate) struct Verify {
    /// An index folder
    index: PathBuf,
}

impl Verify {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let index = AnyIndex::open(&self.index)?;
        Meter::new(context.terminal).show("Checking", || index.verify())??;
        let (path, size) = (self.index.display(), HumanBytes(index.size_in_bytes()));
        context.terminal.note(format_args!("{path} is sound: checked {size}"));
        Ok(Outcome::Done)
    }
}
