//! The `QUERY` argument: documents to compare with an index, in batches.

use std::mem;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use tersa::Index;
use tersa::bits::internal::Phase;
use tersa::corpus::{self, Document, Documents};

use crate::context::Context;
use crate::progress::Meter;
use crate::read_ahead::Batched;
use crate::reading;
use crate::source::Source;
use crate::summary;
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
    /// What has ended the reading early. The warnings about the files come before it.
    error: Option<corpus::Error>,
}

impl Queries {
    /// Reads the first document at `paths`, so that a slip shows before a long build. The options of `source`
    /// apply.
    pub(crate) fn open(paths: &[PathBuf], source: &Source, context: &Context) -> Result<Self> {
        for path in paths {
            ensure!(!Index::is_at(path), "{} is an index; the query must be files", path.display());
        }
        source.share_stdin_with(paths.iter().map(PathBuf::as_path))?;
        source.reading().check_separator()?;
        // A test set that is compared as raw JSON would pass for clean.
        let options =
            source.reading().options().strict_json(true).skip_indexes(|path| Index::is_at(path));
        let longest = context.options().allowed_memory() / BYTES_PER_SYMBOL;
        let mut rest =
            Documents::open(paths, &options.max_len(longest).max_buffer(context.max_buffer()))?;
        let first = rest.next().transpose()?;
        reading::check_links(rest.summary())?;
        Ok(Self { first, rest, error: None })
    }

    pub(crate) fn has_fields(&self) -> bool {
        reading::has_fields(self.rest.summary())
    }

    /// Calls `answer` on the documents in order, up to the first error, while any other thread reads ahead.
    pub(crate) fn for_each_batch(
        self,
        terminal: Terminal,
        mut answer: impl FnMut(&[Document]) -> Result<()>,
    ) -> Result<()> {
        let compare = || {
            let _phase = Phase::counted("Comparing", self.rest.progress().1);
            self.read_ahead(&mut |Batch { documents, progress }| {
                answer(&documents)?;
                Phase::set(progress.0, progress.1);
                Ok(())
            })
        };
        let Self { rest, error, .. } =
            Meter::beside_results(terminal).show("Comparing", compare)??;
        summary::warn(rest.summary(), terminal);
        summary::warn_of_losses(rest.summary(), terminal);
        error.map_or(Ok(()), |error| Err(error.into()))
    }
}

/// Consecutive documents.
pub(crate) struct Batch {
    documents: Vec<Document>,
    /// The bytes of the files up to its end, and all their bytes.
    progress: (u64, u64),
}

impl Batched for Queries {
    type Batch = Batch;

    fn read(mut self, take: &mut dyn FnMut(Batch) -> Result<()>) -> Result<Self> {
        let mut documents = Vec::from_iter(self.first.take());
        let mut bytes: usize = documents.iter().map(|first| first.content().len()).sum();
        loop {
            if documents.len() >= BATCH_LEN || bytes >= BATCH_BYTES {
                take(Batch {
                    documents: mem::take(&mut documents),
                    progress: self.rest.progress(),
                })?;
                bytes = 0;
            }
            match self.rest.next().transpose() {
                Ok(Some(document)) => {
                    bytes += document.content().len();
                    documents.push(document);
                }
                end => {
                    take(Batch { documents, progress: self.rest.progress() })?;
                    return Ok(Self { error: end.err(), ..self });
                }
            }
        }
    }
}
