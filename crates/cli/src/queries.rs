//! The `QUERY` argument: documents to compare with an index, in batches.

use std::path::Path;

use anyhow::{Result, ensure};
use tersa::Index;
use tersa::corpus::{Document, Documents};

use crate::context::Context;
use crate::reading;
use crate::source::Source;
use crate::terminal::Terminal;

/// A batch is full at this many documents, or this many bytes.
const BATCH_LEN: usize = 1 << 14;
const BATCH_BYTES: usize = 1 << 24;
/// A query is held as it was read, in upper case, and as its other strand.
const BYTES_PER_SYMBOL: u64 = 3;

#[derive(Debug)]
pub(crate) struct Queries(Documents);

impl Queries {
    /// Lists the files at `path`, so that a slip shows before a long build. They are read with the
    /// options of `source`.
    pub(crate) fn open(path: &Path, source: &Source, context: &Context) -> Result<Self> {
        ensure!(!Index::is_at(path), "{} is an index; the query must be files", path.display());
        source.share_stdin_with([path])?;
        let options = source.reading().options().skip_indexes(|path| Index::is_at(path));
        let longest = context.options().allowed_memory() / BYTES_PER_SYMBOL;
        Ok(Self(Documents::open([path], &options.max_len(longest))?))
    }

    /// Calls `answer` on the documents in order, up to the first error.
    pub(crate) fn for_each_batch(
        mut self,
        terminal: Terminal,
        mut answer: impl FnMut(&[Document]) -> Result<()>,
    ) -> Result<()> {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        let outcome = self.0.by_ref().try_for_each(|document| -> Result<()> {
            let document = document?;
            bytes += document.content().len();
            batch.push(document);
            if batch.len() >= BATCH_LEN || bytes >= BATCH_BYTES {
                bytes = 0;
                answer(&std::mem::take(&mut batch))?;
            }
            Ok(())
        });
        answer(&batch)?;
        reading::warn(self.0.summary(), terminal);
        reading::warn_of_losses(self.0.summary(), terminal);
        outcome
    }
}
