//! Taking in documents, within the memory that is allowed.

use std::path::{Path, PathBuf};

use tersa_corpus::{Document, Summary};
use tersa_csa::Symbol;

use super::budget::{Job, Load};
use super::changes::is_place_in;
use super::{Builder, Progress, watched};
use crate::{Algorithm, Error, Kind, ReadOptions};

/// A document of this length waits on disk while the segment before it is built.
const PARKED_LEN: usize = 1 << 20;
/// A build of the run-length kind holds at least so many positions at a time.
const MIN_PENDING_LEN: u64 = 1 << 24;
/// The reserve of a build covers so many bytes of a reader's buffer.
const RESERVED_BUFFER_LEN: u64 = 8 << 20;

impl Builder {
    /// Adds a document, in amortized time linear in its length. Names need not be distinct.
    ///
    /// It is refused if it alone needs more [memory](crate::Options::memory) than is allowed. For an index of tokens it is
    /// [tokenized](crate::Options::tokenizer) together with others, so such an error may come from a later call.
    pub fn add(
        &mut self,
        name: impl AsRef<[u8]>,
        content: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        self.add_one(name.as_ref(), content.into(), false)
    }

    /// Adds a biological sequence, folded to upper case, at the cost of [`add`](Self::add).
    pub fn add_sequence(
        &mut self,
        name: impl AsRef<[u8]>,
        sequence: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        let mut sequence = sequence.into();
        sequence.make_ascii_uppercase();
        self.add_one(name.as_ref(), sequence, true)
    }

    /// Adds the documents in files and folders, in time linear in their size, and says what was read
    /// and what was left out. The path `-` is standard input.
    ///
    /// In an [update](Self::update), a document replaces those of its name, with or without a leading `./`.
    /// Records that are named `path:line` replace all such records of that path. Documents that are named
    /// after standard input replace nothing.
    ///
    /// It [reads ahead](ReadOptions::read_ahead) if and only if the build has several threads.
    ///
    /// An index in a folder remembers the paths and the options, so that it can be [synced](Self::sync). For that, reading waits
    /// until the newest file is older than a tick of the clock: 20 ms, or two seconds on FAT.
    ///
    /// After an error, the documents before it have been added.
    pub fn add_files(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &ReadOptions,
    ) -> Result<Summary, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        watched(self.monitor.clone(), || self.add_paths(&paths, options))
    }

    /// If records of [`add_files`](Self::add_files) have replaced documents by their own names: the first of
    /// those names, and the number of those documents. That is a loss where each file counts its ids from 0,
    /// which [`append`](Self::append) and [`ReadOptions::qualify`] avoid. O(1).
    #[doc(hidden)]
    pub fn replaced_by_records(&self) -> Option<(&[u8], u64)> {
        self.replaced_records.as_ref().map(|(name, count)| (&name[..], *count))
    }

    fn add_one(&mut self, name: &[u8], content: Vec<u8>, is_sequence: bool) -> Result<(), Error> {
        watched(self.monitor.clone(), || self.admit(name, content, is_sequence))?;
        self.replace(name);
        Ok(())
    }

    /// Takes a document while its reader holds a buffer of `buffer_len` bytes, and gives back its name.
    pub(super) fn admit_beside(
        &mut self,
        document: Document,
        buffer_len: u64,
    ) -> Result<Vec<u8>, Error> {
        let lent = buffer_len.saturating_sub(RESERVED_BUFFER_LEN).min(self.allowed);
        let (is_sequence, ids) = (document.is_sequence(), document.token_ids().map(Vec::from_iter));
        let (name, content) = document.into_parts();
        self.allowed -= lent;
        let admitted = match ids {
            Some(ids) => {
                drop(content);
                self.admit_tokens(&name, ids)
            }
            None => self.admit(&name, content, is_sequence),
        };
        self.allowed += lent;
        admitted.map(|()| name)
    }

    /// Removes what a document called `name` replaces. If it is a record, it comes from the file at `path`.
    pub(super) fn replace_read(
        &mut self,
        name: &[u8],
        path: Option<&[u8]>,
        cleared_path: &mut Vec<u8>,
    ) {
        match path {
            Some(path) if is_place_in(path, name) => {
                // The lines of a file move when it is edited, so all its old records go at once.
                if path != cleared_path {
                    *cleared_path = path.to_vec();
                    for spelling in both_spellings(path) {
                        for slot in &mut self.slots[..self.inherited] {
                            slot.remove_places(&spelling);
                        }
                    }
                }
            }
            _ => {
                let count: u64 =
                    both_spellings(name).iter().map(|spelling| self.replace(spelling)).sum();
                let is_qualified = |path: &[u8]| {
                    name.strip_prefix(path).is_some_and(|rest| rest.starts_with(b":"))
                };
                if count > 0 && path.is_some_and(|path| !is_qualified(path)) {
                    self.replaced_records.get_or_insert_with(|| (name.to_vec(), 0)).1 += count;
                }
            }
        }
    }

    /// Takes a document of the user's.
    fn admit(&mut self, name: &[u8], content: Vec<u8>, is_sequence: bool) -> Result<(), Error> {
        let len = content.len() as u64;
        match self.options.has_tokens {
            true => self.queue_text(name, content)?,
            false => self.push(name, content, is_sequence)?,
        }
        self.count_document(len);
        Ok(())
    }

    /// Counts and reports a document of `len` bytes that has been taken.
    pub(super) fn count_document(&mut self, len: u64) {
        (self.documents, self.numbered, self.bytes) =
            (self.documents + 1, self.numbered + 1, self.bytes + len);
        (self.report)(Progress::Reading { documents: self.documents, bytes: self.bytes });
    }

    /// Removes the documents called `name` from the index that is being updated, and counts them.
    pub(super) fn replace(&mut self, name: &[u8]) -> u64 {
        let replaceable = if self.appends { 0 } else { self.inherited };
        self.slots[..replaceable].iter_mut().map(|slot| slot.remove(name)).sum()
    }

    /// Appends a document to the pending ones, which are sealed first if it does not fit among them.
    pub(super) fn push(
        &mut self,
        name: &[u8],
        mut content: Vec<u8>,
        is_sequence: bool,
    ) -> Result<(), Error> {
        let load = Load::of(name, &content);
        if self.job == Job::Analysis {
            self.options.check_analysis(self.pending.load + load, self.allowed)?;
        } else if !self.fits(self.pending.load + load)
            || self.pending.load.len > self.most_pending()
        {
            content = self.make_room(name, load, content)?;
        }
        self.pending.push(name, content, is_sequence, load);
        Ok(())
    }

    /// Seals the pending documents before one that has this `load`, and gives its `content` back.
    pub(super) fn make_room<S: Symbol>(
        &mut self,
        name: &[u8],
        load: Load,
        content: Vec<S>,
    ) -> Result<Vec<S>, Error> {
        let what = || format!("the document `{}`", String::from_utf8_lossy(name));
        self.check(load, what)?;
        self.first_cut.get_or_insert(self.slots.len());
        let content = self.seal_before(content)?;
        self.check(load, what).map(|()| content)
    }

    /// Whether one segment can hold `load`.
    pub(super) fn fits(&self, load: Load) -> bool {
        load.len <= self.options.segment_len
            && self.options.least_memory(Job::Segment, load) <= self.allowed
    }

    /// The positions after which the pending documents are sealed although more would fit. The index of a repetitive text is far smaller
    /// than that text, and so its build holds text only in proportion to the segments so far. Those are joined in the end.
    fn most_pending(&self) -> u64 {
        let is_joined = matches!(self.options.algorithm, Algorithm::Auto | Algorithm::Merge);
        if self.options.kind != Kind::RunLength
            || !is_joined
            || self.pending.load.len <= MIN_PENDING_LEN
        {
            return u64::MAX;
        }
        self.stored_bytes / 2
    }

    fn check(&self, load: Load, what: impl Fn() -> String) -> Result<(), Error> {
        match self.options.least_memory(self.job, load) {
            needed if needed > self.allowed => {
                Err(Error::Memory { what: what(), needed, allowed: self.allowed })
            }
            _ => Ok(()),
        }
    }

    /// Seals the pending documents. Meanwhile a long `next` document waits on disk, to leave them its memory.
    fn seal_before<S: Symbol>(&mut self, next: Vec<S>) -> Result<Vec<S>, Error> {
        let Some(folder) = self.folder.as_ref().filter(|_| next.len() >= PARKED_LEN) else {
            return self.seal().map(|()| next);
        };
        let parked = folder.park(next)?;
        self.seal()?;
        Ok(parked.fetch()?)
    }

    /// Turns a document that is longer than the memory allows into what it would need.
    pub(super) fn explain(&self, error: tersa_corpus::Error, longest: u64) -> Error {
        match &error {
            tersa_corpus::Error::TooLong { path, line, len, limit, .. } if *limit == longest => {
                let line = line.map_or(String::new(), |line| format!(":{line}"));
                let what = format!("the document at {}{line}", path.display());
                // Its symbols are not known, so they are taken to be as few as in DNA.
                let load = Load {
                    len: len.unwrap_or(longest),
                    alphabet: [0b1111, 0, 0, 0],
                    ..Load::default()
                };
                let needed = if self.options.has_tokens {
                    4 * (load.len + 1)
                } else {
                    self.options.least_memory(self.job, load)
                };
                Error::Memory { what, needed, allowed: self.allowed }
            }
            _ => error.into(),
        }
    }
}

/// `path` without and with a leading `./`.
fn both_spellings(path: &[u8]) -> [Vec<u8>; 2] {
    let bare = path.strip_prefix(b"./").unwrap_or(path);
    [bare.to_vec(), [b"./", bare].concat()]
}
