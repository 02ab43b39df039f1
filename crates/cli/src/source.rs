//! The `INDEX` argument of a query.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tersa::corpus::Skipped;
use tersa::{Builder, Index, Options};

use crate::reading::Reading;
use crate::terminal::Terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Source {
    /// An index folder, or any other file or folder, which is indexed in memory
    index: PathBuf,

    #[command(flatten)]
    reading: Reading,
}

impl Source {
    pub(crate) fn path(&self) -> &Path {
        &self.index
    }

    pub(crate) fn open(&self, terminal: Terminal) -> Result<Index> {
        if Index::is_at(&self.index) {
            ensure!(
                self.reading == Reading::default(),
                "{} is already an index; give the options for reading files to `tersa build`",
                self.index.display()
            );
            return Ok(Index::open(&self.index)?);
        }
        let builder = Builder::new(&Options::new())?;
        let (index, summary) = self.reading.index(&[&self.index], builder, terminal)?;
        for (reason, count) in summary.skipped() {
            if matches!(reason, Skipped::Broken | Skipped::Unreadable) {
                terminal.warn(format_args!("skipped {reason}: {count}"));
            }
        }
        Ok(index)
    }
}
