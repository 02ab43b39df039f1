//! Taking in documents, within the memory that is allowed.

use std::path::{Path, PathBuf};

use tersa_corpus::{Documents, Summary};
use tersa_store::internal::Folder;

use super::budget::{Job, Load};
use super::changes::is_place_in;
use super::{Builder, Progress};
use crate::index::is_one_file;
use crate::{Error, ReadOptions};

/// A document of this length waits on disk while the segment before it is built.
const PARKED_LEN: usize = 1 << 20;

impl Builder {
    /// Adds a document, in amortized time linear in its length. Names need not be distinct.
    ///
    /// It is refused if it alone needs more [memory](crate::Options::memory) than is allowed.
    pub fn add(
        &mut self,
        name: impl AsRef<[u8]>,
        content: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        self.admit(name.as_ref(), content.into(), false)?;
        self.replace(name.as_ref());
        Ok(())
    }

    /// Adds a biological sequence, folded to upper case, at the cost of [`add`](Self::add).
    pub fn add_sequence(
        &mut self,
        name: impl AsRef<[u8]>,
        sequence: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        let mut sequence = sequence.into();
        sequence.make_ascii_uppercase();
        self.admit(name.as_ref(), sequence, true)?;
        self.replace(name.as_ref());
        Ok(())
    }

    /// Adds the documents in files and folders, in time linear in their size, and says what was read
    /// and what was left out. The path `-` is standard input.
    ///
    /// In an [update](Self::update), a document replaces those of its name, with or without a leading `./`.
    /// Records that are named `path:line` replace all such records of that path. Documents that are named
    /// after standard input replace nothing.
    ///
    /// After an error, the documents before it have been added.
    pub fn add_files(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &ReadOptions,
    ) -> Result<Summary, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        self.add_paths(&paths, options)
    }

    fn add_paths(&mut self, paths: &[PathBuf], options: &ReadOptions) -> Result<Summary, Error> {
        if let Some(index) = paths.iter().find(|path| Folder::exists(path) || is_one_file(path)) {
            return Err(Error::IndexAsInput { path: index.clone() });
        }
        // Not even DNA can be built in less than 4/3 bytes per symbol, so reading stops there.
        let longest = self.allowed / 4 * 3;
        let options = options.clone().skip_indexes(|path| Folder::exists(path)).max_len(longest);
        let mut documents = Documents::open(paths, &options)?;
        // The file whose old `path:line` records have been removed last.
        let mut cleared_path = Vec::new();
        while let Some(document) = documents.next() {
            let document = document.map_err(|error| self.explain(error, longest))?;
            let is_sequence = document.is_sequence();
            let (name, content) = document.into_parts();
            self.admit(&name, content, is_sequence)?;
            // One standard input has nothing to do with an earlier one.
            if name.starts_with(b"<stdin>") {
                continue;
            }
            let path = documents.records_path().map(|path| path.as_os_str().as_encoded_bytes());
            match path.filter(|path| is_place_in(path, &name)) {
                Some(path) if path == cleared_path => {}
                // The lines of a file move when it is edited, so all its old records go at once.
                Some(path) => {
                    cleared_path = path.to_vec();
                    for spelling in both_spellings(path) {
                        for slot in &mut self.slots[..self.inherited] {
                            slot.remove_places(&spelling);
                        }
                    }
                }
                None => {
                    for spelling in both_spellings(&name) {
                        self.replace(&spelling);
                    }
                }
            }
        }
        Ok(documents.summary().clone())
    }

    /// Takes a document of the user's.
    fn admit(&mut self, name: &[u8], content: Vec<u8>, is_sequence: bool) -> Result<(), Error> {
        let len = content.len() as u64;
        self.push(name, content, is_sequence)?;
        (self.documents, self.bytes) = (self.documents + 1, self.bytes + len);
        (self.report)(Progress::Reading { documents: self.documents, bytes: self.bytes });
        Ok(())
    }

    /// Removes the documents called `name` from the index that is being updated.
    fn replace(&mut self, name: &[u8]) {
        for slot in &mut self.slots[..self.inherited] {
            slot.remove(name);
        }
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
        } else if !self.fits(self.pending.load + load) {
            let what = || format!("the document `{}`", String::from_utf8_lossy(name));
            self.check(load, what)?;
            content = self.seal_before(content)?;
            self.check(load, what)?;
        }
        self.pending.push(name, content, is_sequence, load);
        Ok(())
    }

    /// Whether one segment can hold `load`.
    pub(super) fn fits(&self, load: Load) -> bool {
        load.len <= self.options.segment_len
            && self.options.least_memory(Job::Segment, load) <= self.allowed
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
    fn seal_before(&mut self, next: Vec<u8>) -> Result<Vec<u8>, Error> {
        let Some(folder) = self.folder.as_ref().filter(|_| next.len() >= PARKED_LEN) else {
            return self.seal().map(|()| next);
        };
        let parked = folder.park(next)?;
        self.seal()?;
        Ok(parked.fetch()?)
    }

    /// Turns a document that is longer than the memory allows into what it would need.
    fn explain(&self, error: tersa_corpus::Error, longest: u64) -> Error {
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
                Error::Memory {
                    what,
                    needed: self.options.least_memory(self.job, load),
                    allowed: self.allowed,
                }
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
