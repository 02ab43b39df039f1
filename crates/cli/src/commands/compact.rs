//! `tersa compact`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use tersa::Builder;

use crate::context::{Context, Outcome};
use crate::progress::Meter;
use crate::summary;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Joins the segments and drops what was removed, from the index alone, with the options of its first segment.

Example:
  tersa compact src.tersa --memory 4G")]
pub(crate) struct Compact {
    /// An index folder
    index: PathBuf,
}

impl Compact {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        let mut builder = Builder::update(&self.index, &context.options())?;
        let index =
            Meter::of(&mut builder, terminal).show("Compacting", || builder.compact_any())??;
        summary::written(&index, &self.index, started, terminal);
        Ok(Outcome::Done)
    }
}
