//! The repeated stretches of any documents.

use std::ops::Range;
use std::path::Path;

use tersa_bits::internal::{Phase, thread_count};
use tersa_corpus::{Documents, ReadOptions, Summary};

use crate::disk::scratch::Scratch;
use crate::disk::spool::SpoolWriter;
use crate::layout::Layout;
use crate::layout::reader_limits;
use crate::spans::ShardSpans;
use crate::{Error, Options, Plan};

/// The size of the text is not known beforehand, so its slices are those of a text of this size.
const ASSUMED_LEN: u64 = 1 << 35;

/// Collects documents on disk, and finds the merged stretches that their repeats cover.
///
/// All of it takes time linear in the text, on all threads, and stays within [`Options::memory`].
///
/// ```
/// use tersa_dedup::{Options, SpanFinder};
///
/// let mut finder = SpanFinder::new(&Options::new().min_len(5))?;
/// finder.add("first", "to be or not to be")?;
/// finder.add("second", "or not")?;
/// let spans = finder.finish()?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(spans, [(0, 13..18), (1, 0..6)]);
/// # Ok::<(), tersa_dedup::Error>(())
/// ```
#[derive(Debug)]
pub struct SpanFinder {
    writer: SpoolWriter,
    layout: Layout,
    whole_characters: bool,
    scratch: Scratch,
}

impl SpanFinder {
    /// Makes its temporary folder. O(1).
    pub fn new(options: &Options) -> Result<Self, Error> {
        let layout = Layout::new(options, 0, ASSUMED_LEN, thread_count())?;
        let parent = options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let scratch = Scratch::new(&parent).map_err(Error::temporary(&parent))?;
        let writer =
            SpoolWriter::new(scratch.path(), 0, layout).map_err(Error::temporary(&parent))?;
        Ok(Self { writer, layout, whole_characters: options.whole_characters, scratch })
    }

    /// Adds a document, in time linear in its length.
    pub fn add(&mut self, name: impl AsRef<[u8]>, content: impl AsRef<[u8]>) -> Result<(), Error> {
        self.add_part(content)?;
        self.writer.end_document(name.as_ref()).map_err(Error::temporary(self.scratch.path()))
    }

    /// Adds bytes to the start of the next document, so that a long one need not be held whole. Linear time.
    pub fn add_part(&mut self, part: impl AsRef<[u8]>) -> Result<(), Error> {
        self.writer.append(part.as_ref()).map_err(Error::temporary(self.scratch.path()))
    }

    /// Adds the documents in files and folders, in time linear in their size, and says what was read. The path `-` is
    /// standard input.
    pub fn add_files(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &ReadOptions,
    ) -> Result<Summary, Error> {
        let (max_len, max_buffer) = reader_limits(self.layout.memory_alone);
        // No copy of a record is made here, so one may be longer than in a `Dedup`.
        let options = options
            .clone()
            .max_len(3 * max_len)
            .max_buffer(max_buffer)
            .read_ahead(thread_count() > 1);
        let mut documents = Documents::open(paths, &options)?.in_parts();
        let _phase = Phase::counted("Reading", 0);
        while let Some(part) = documents.next().transpose()? {
            match documents.is_within_document() {
                true => self.add_part(part.content())?,
                false => self.add(part.name(), part.content())?,
            }
            let (read, total) = documents.progress();
            Phase::set(read, total);
        }
        Ok(documents.summary().clone())
    }

    /// Finds the repeats.
    pub fn finish(self) -> Result<Spans, Error> {
        let Self { writer, layout, whole_characters, scratch } = self;
        writer.finish().map_err(Error::temporary(scratch.path()))?;
        let plan = Plan::new(scratch.path(), layout, 1)?;
        plan.run()?;
        let shard = ShardSpans::new(&plan, 0, whole_characters)
            .map_err(Error::temporary(scratch.path()))?;
        Ok(Spans { shard, documents: 0, has_failed: false, scratch })
    }
}

/// An iterator over the stretches in order, each with the number of its document. It reads them from the temporary files, in time
/// linear in the text, and removes those when it is dropped.
#[derive(Debug)]
pub struct Spans {
    shard: ShardSpans,
    /// The documents that it has come to.
    documents: u64,
    has_failed: bool,
    scratch: Scratch,
}

impl Spans {
    /// The name of the last stretch's document. O(1).
    pub fn name(&self) -> &[u8] {
        self.shard.name()
    }

    fn read(&mut self) -> std::io::Result<Option<(u64, Range<u64>)>> {
        loop {
            if let Some(span) = self.shard.next_span()? {
                return Ok(Some((self.documents - 1, span)));
            }
            if self.shard.next_document()?.is_none() {
                return Ok(None);
            }
            self.documents += 1;
        }
    }
}

impl Iterator for Spans {
    type Item = Result<(u64, Range<u64>), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let read = self.read().map_err(Error::temporary(self.scratch.path()));
        self.has_failed = read.is_err();
        read.transpose()
    }
}
