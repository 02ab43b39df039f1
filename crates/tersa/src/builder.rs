//! From documents to an index.

use std::path::Path;
use std::{fmt, mem};

use tersa_corpus::{Documents, Summary};
use tersa_store::{Folder, Transaction};

use crate::segment::{Segment, SegmentBuilder};
use crate::{Analysis, Error, Index, Options, ReadOptions};

/// What a [`Builder`] is about to do, or has just done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It has taken in a document.
    #[non_exhaustive]
    Reading {
        /// The number of documents so far.
        documents: u64,
        /// Their total length.
        bytes: u64,
    },
    /// It starts to sort and compress, which takes most of the time.
    #[non_exhaustive]
    Indexing {
        /// The length of the text at hand.
        bytes: u64,
    },
    /// It starts to write to the disk.
    Writing,
}

/// Collects documents, and indexes them when it is [finished](Self::finish).
///
/// A build takes linear time, on all threads. Its peak is about 5 bytes of memory per symbol, and 9
/// beyond 2^31 symbols.
pub struct Builder {
    options: Options,
    destination: Destination,
    pending: SegmentBuilder,
    documents: u64,
    bytes: u64,
    report: Box<dyn FnMut(Progress) + Send>,
}

#[derive(Debug)]
enum Destination {
    Memory(Vec<Segment>),
    Folder(Transaction),
    /// A segment could not be stored.
    Lost,
}

impl Builder {
    /// Starts an index in memory. O(1).
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.csa.check()?;
        Ok(Self {
            options: options.clone(),
            destination: Destination::Memory(Vec::new()),
            pending: SegmentBuilder::default(),
            documents: 0,
            bytes: 0,
            report: Box::new(drop),
        })
    }

    /// Starts an index in the folder at `path`, and locks that folder against other writers. O(1).
    ///
    /// An index that is there stays as it is until this one is finished. Anything else there is
    /// refused.
    pub fn create(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let builder = Self::new(options)?;
        Ok(Self { destination: Destination::Folder(Transaction::replace(path)?), ..builder })
    }

    /// Calls `report` after each document, and before each long stage. O(1).
    pub fn on_progress(&mut self, report: impl FnMut(Progress) + Send + 'static) {
        self.report = Box::new(report);
    }

    /// Adds a document, in amortized time linear in its length. Names need not be distinct.
    pub fn add(
        &mut self,
        name: impl AsRef<[u8]>,
        content: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        self.push(name.as_ref(), content.into(), false)
    }

    /// Adds a biological sequence, folded to upper case, at the cost of [`add`](Self::add).
    pub fn add_sequence(
        &mut self,
        name: impl AsRef<[u8]>,
        sequence: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        let mut sequence = sequence.into();
        sequence.make_ascii_uppercase();
        self.push(name.as_ref(), sequence, true)
    }

    /// Adds the documents in files and folders, in time linear in their size, and says what was read
    /// and what was left out. The path `-` is standard input.
    ///
    /// After an error, the documents before it have been added.
    pub fn add_files(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &ReadOptions,
    ) -> Result<Summary, Error> {
        let paths: Vec<_> = paths.into_iter().collect();
        if let Some(index) = paths.iter().find(|path| Folder::exists(path)) {
            return Err(Error::IndexAsInput { path: index.as_ref().to_owned() });
        }
        let options = options.clone().skip_indexes(|path| Folder::exists(path));
        let mut documents = Documents::open(&paths, &options)?;
        for document in documents.by_ref() {
            let document = document?;
            let is_sequence = document.is_sequence();
            let (name, content) = document.into_parts();
            self.push(&name, content, is_sequence)?;
        }
        Ok(documents.summary().clone())
    }

    /// Indexes the documents. An index in a folder replaces the old one atomically, and is mapped
    /// from there.
    pub fn finish(mut self) -> Result<Index, Error> {
        self.seal_segment()?;
        match self.destination {
            Destination::Memory(segments) => Ok(Index::of_segments(segments, None)),
            Destination::Folder(transaction) => Index::of_folder(transaction.commit()?),
            Destination::Lost => Err(Error::Abandoned),
        }
    }

    /// Sorts the documents for an [`Analysis`] in place of an index. Nothing is written.
    pub fn analyze(mut self) -> Result<Analysis, Error> {
        if self.pending.text.documents().len() as u64 == self.documents {
            (self.report)(Progress::Indexing { bytes: self.pending.len() });
            return Analysis::new(self.pending, &self.options);
        }
        // Earlier segments are read back, if they are still in memory.
        match self.destination {
            Destination::Memory(_) => self.finish()?.analyze(),
            _ => Err(Error::Abandoned),
        }
    }

    fn push(&mut self, name: &[u8], content: Vec<u8>, is_sequence: bool) -> Result<(), Error> {
        let len = content.len() as u64;
        if self.pending.len() > 0 && self.pending.len() + len >= self.options.segment_len {
            self.seal_segment()?;
        }
        self.pending.push(name, content, is_sequence);
        (self.documents, self.bytes) = (self.documents + 1, self.bytes + len);
        (self.report)(Progress::Reading { documents: self.documents, bytes: self.bytes });
        Ok(())
    }

    fn seal_segment(&mut self) -> Result<(), Error> {
        let mut destination = mem::replace(&mut self.destination, Destination::Lost);
        (self.report)(Progress::Indexing { bytes: self.pending.len() });
        let segment = mem::take(&mut self.pending).finish(&self.options)?;
        match &mut destination {
            Destination::Memory(segments) => segments.push(segment),
            Destination::Folder(transaction) => {
                (self.report)(Progress::Writing);
                transaction.add(&segment)?;
            }
            Destination::Lost => return Err(Error::Abandoned),
        }
        self.destination = destination;
        Ok(())
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { options, documents, .. } = self;
        f.debug_struct("Builder")
            .field("options", options)
            .field("documents", documents)
            .finish_non_exhaustive()
    }
}
