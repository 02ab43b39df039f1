//! The `INDEX` argument of a query.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tersa::{Analysis, AnyIndex, Builder, Index};

use crate::context::Context;
use crate::progress::Meter;
use crate::reading::Reading;
use crate::summary;
use crate::terminal::Terminal;

#[derive(Debug, Clone, clap::Args)]
pub(crate) struct Source {
    /// An index folder, or any other file or folder, which is indexed in memory
    index: PathBuf,

    #[command(flatten)]
    reading: Reading,

    /// Whether the command's query or patterns come from records with fields.
    #[arg(skip)]
    is_beside_fields: bool,
}

impl Source {
    pub(crate) fn path(&self) -> &Path {
        &self.index
    }

    pub(crate) fn reading(&self) -> &Reading {
        &self.reading
    }

    /// Refuses options for reading files if the source is an index, unless they serve the patterns. A command
    /// that also reads a query does not call this, since the options apply to the query.
    pub(crate) fn alone(&self) -> Result<&Self> {
        let is_for_patterns = self.is_beside_fields && self.reading.is_only_fields();
        ensure!(
            self.reading == Reading::default() || is_for_patterns || !Index::is_at(&self.index),
            "{} is already an index; give the options for reading files to `tersa build`",
            self.index.display()
        );
        Ok(self)
    }

    /// The globs, if the source is an index. They then choose among its names, and not among files.
    pub(crate) fn take_globs_for_names(&mut self) -> Vec<String> {
        if Index::is_at(&self.index) { self.reading.take_globs() } else { Vec::new() }
    }

    /// Says whether the command's other input `has_fields`, so that `--field` may be meant for that.
    pub(crate) fn beside(self, has_fields: bool) -> Self {
        Self { is_beside_fields: has_fields, ..self }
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
        self.reading.refuse_tokens("this command")?;
        Ok(self.open_any(context)?.try_into()?)
    }

    /// The same for a command that takes tokens too.
    pub(crate) fn open_any(&self, context: &Context) -> Result<AnyIndex> {
        if !Index::is_at(&self.index) {
            return self.read(
                Builder::new(&self.reading.index_options(context)?)?,
                context.terminal,
                Builder::finish_any,
            );
        }
        self.reading.check_fields(self.is_beside_fields, context.terminal)?;
        let index = AnyIndex::open(&self.index)?;
        self.reading.check_tokenizer(&index)?;
        Ok(match context.memory {
            Some(bytes) => index.with_memory(bytes),
            None => index,
        })
    }

    pub(crate) fn analyze(&self, context: &Context) -> Result<Analysis> {
        self.reading.refuse_tokens("this command")?;
        if !Index::is_at(&self.index) {
            return self.read(
                Builder::for_analysis(&context.options())?,
                context.terminal,
                Builder::analyze,
            );
        }
        let index = self.open(context)?;
        Ok(Meter::new(context.terminal).show("Analyzing", || index.analyze())??)
    }

    fn read<T>(
        &self,
        mut builder: Builder,
        terminal: Terminal,
        finish: fn(Builder) -> Result<T, tersa::Error>,
    ) -> Result<T> {
        let (summary, meter) =
            self.reading.read(&[&self.index], &mut builder, self.is_beside_fields, terminal)?;
        summary::warn_of_losses(&summary, terminal);
        Ok(meter.show("Indexing", || finish(builder))??)
    }
}
