//! The `INDEX` argument of a query.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tersa::{Analysis, Builder, Index};

use crate::context::Context;
use crate::reading::{self, Reading};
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

    pub(crate) fn reading(&self) -> &Reading {
        &self.reading
    }

    /// Refuses options for reading files if the source is an index. A command that also reads a query
    /// does not call this, since the options apply to the query.
    pub(crate) fn alone(&self) -> Result<&Self> {
        ensure!(
            self.reading == Reading::default() || !Index::is_at(&self.index),
            "{} is already an index; give the options for reading files to `tersa build`",
            self.index.display()
        );
        Ok(self)
    }

    pub(crate) fn share_stdin_with<'a>(
        &'a self,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> Result<()> {
        let readers = paths.into_iter().chain([self.path()]).filter(|&path| path == Path::new("-"));
        ensure!(readers.count() <= 1, "standard input can be read only once; name a file");
        Ok(())
    }

    pub(crate) fn open(&self, context: &Context) -> Result<Index> {
        if !Index::is_at(&self.index) {
            return self.read(Builder::new(&context.options())?, context.terminal, Builder::finish);
        }
        let index = Index::open(&self.index)?;
        Ok(match context.memory {
            Some(bytes) => index.with_memory(bytes),
            None => index,
        })
    }

    pub(crate) fn analyze(&self, context: &Context) -> Result<Analysis> {
        if !Index::is_at(&self.index) {
            return self.read(
                Builder::for_analysis(&context.options())?,
                context.terminal,
                Builder::analyze,
            );
        }
        let _spinner = context.terminal.spin("Extracting and sorting");
        Ok(self.open(context)?.analyze()?)
    }

    fn read<T>(
        &self,
        builder: Builder,
        terminal: Terminal,
        finish: fn(Builder) -> Result<T, tersa::Error>,
    ) -> Result<T> {
        let (built, summary) = self.reading.read(&[&self.index], builder, terminal, finish)?;
        reading::warn_of_losses(&summary, terminal);
        Ok(built)
    }
}
