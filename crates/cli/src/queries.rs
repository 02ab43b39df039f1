//! The `QUERY` argument: documents to compare with an index, in batches.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use tersa::Index;
use tersa::bits::internal::Phase;
use tersa::corpus::{Document, Documents};

use crate::context::Context;
use crate::progress::Meter;
use crate::reading;
use crate::source::Source;
use crate::terminal::Terminal;

/// A batch is full at this many documents, or this many bytes.
const BATCH_LEN: usize = 1 << 14;
const BATCH_BYTES: usize = 1 << 24;
/// A query is held as it was read, in upper case, and as its other strand.
const BYTES_PER_SYMBOL: u64 = 3;

#[derive(Debug)]
pub(crate) struct Queries {
    first: Option<Document>,
    rest: Documents,
}

impl Queries {
    /// Reads the first document at `paths`, so that a slip shows before a long build. The options of `source`
    /// apply.
    pub(crate) fn open(paths: &[PathBuf], source: &Source, context: &Context) -> Result<Self> {
        for path in paths {
            ensure!(!Index::is_at(path), "{} is an index; the query must be files", path.display());
        }
        source.share_stdin_with(paths.iter().map(PathBuf::as_path))?;
        // A test set that is compared as raw JSON would pass for clean.
        let options =
            source.reading().options().strict_json(true).skip_indexes(|path| Index::is_at(path));
        let longest = context.options().allowed_memory() / BYTES_PER_SYMBOL;
        let mut rest =
            Documents::open(paths, &options.max_len(longest).max_buffer(context.max_buffer()))?;
        let first = rest.next().transpose()?;
        reading::check_links(rest.summary())?;
        Ok(Self { first, rest })
    }

    pub(crate) fn has_fields(&self) -> bool {
        reading::has_fields(self.rest.summary())
    }

    /// Calls `answer` on the documents in order, up to the first error.
    pub(crate) fn for_each_batch(
        mut self,
        terminal: Terminal,
        mut answer: impl FnMut(&[Document]) -> Result<()>,
    ) -> Result<()> {
        let outcome =
            Meter::beside_results(terminal).show("Comparing", || self.answer_all(&mut answer))?;
        reading::warn(self.rest.summary(), terminal);
        reading::warn_of_losses(self.rest.summary(), terminal);
        outcome
    }

    fn answer_all(&mut self, answer: &mut dyn FnMut(&[Document]) -> Result<()>) -> Result<()> {
        let _phase = Phase::counted("Comparing", self.rest.progress().1);
        let mut batch = Vec::from_iter(self.first.take());
        let mut bytes: usize = batch.iter().map(|first| first.content().len()).sum();
        loop {
            if batch.len() >= BATCH_LEN || bytes >= BATCH_BYTES {
                answer(&std::mem::take(&mut batch))?;
                bytes = 0;
                let (read, total) = self.rest.progress();
                Phase::set(read, total);
            }
            match self.rest.next().transpose() {
                Ok(Some(document)) => {
                    bytes += document.content().len();
                    batch.push(document);
                }
                end => return answer(&batch).and(end.map(drop).map_err(Into::into)),
            }
        }
    }
}
