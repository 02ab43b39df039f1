//! Reading listed files into a builder, and entering them in its ledger.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::{Duration, SystemTime};

use tersa_bits::internal::{Phase, thread_count};
use tersa_corpus::internal::{Listed, Listing};
use tersa_corpus::{Documents, Summary};
use tersa_store::internal::Folder;

use super::Builder;
use crate::index::is_one_file;
use crate::inventory::{Entry, Group, Recipe, Role, key_of_input};
use crate::{Error, ReadOptions};

/// A reader's buffer may take this part of the memory.
const BUFFER_RATIO: u64 = 4;

/// The files of one group of inputs.
pub(super) struct ListedFiles {
    pub(super) listing: Listing,
    /// For each file that was listed, its entry. A pipe has none, and neither has a file that is to be left as it is.
    pub(super) entries: Vec<Option<Entry>>,
    /// The inputs that can be read again.
    lasting_inputs: Vec<PathBuf>,
}

impl ListedFiles {
    /// Decides how each file is read.
    pub(super) fn arrange(&mut self) {
        self.listing.arrange();
        for file in self.listing.files() {
            if let Some(entry) = &mut self.entries[file.number] {
                entry.role = if file.is_in_tree() { Role::InTree } else { Role::Alone };
            }
        }
    }

    /// Sleeps until any further write to a file must give it another stamp. A stamp for which that cannot be told is dropped.
    pub(super) fn wait_for_the_clock(&mut self) {
        let (now, mut longest) = (SystemTime::now(), Duration::ZERO);
        for entry in self.entries.iter_mut().flatten() {
            match entry.stamp.and_then(|stamp| stamp.wait(now)) {
                Some(wait) => longest = longest.max(wait),
                None => entry.stamp = None,
            }
        }
        std::thread::sleep(longest);
    }
}

impl Builder {
    /// Reads all that `paths` stand for, and remembers them as inputs.
    pub(super) fn add_paths(
        &mut self,
        paths: &[PathBuf],
        options: &ReadOptions,
    ) -> Result<Summary, Error> {
        let mut batch = self.list(paths, options)?;
        batch.arrange();
        self.remember(&batch, options);
        self.read(batch, !self.appends)
    }

    /// Enters the inputs of `batch` in the recipe, with the `options` that they are read with.
    pub(super) fn remember(&mut self, batch: &ListedFiles, options: &ReadOptions) {
        if let (Some(ledger), Some(first)) = (&mut self.ledger, batch.lasting_inputs.first()) {
            // If the working folder is gone, the inputs are absolute, and any folder will do.
            let root = || first.ancestors().last().unwrap_or(first).to_owned();
            let folder = options.working_folder().canonicalize().unwrap_or_else(|_| root());
            let recipe = ledger
                .recipe
                .get_or_insert_with(|| Recipe { root: folder.clone(), groups: Vec::new() });
            recipe.push(Group {
                folder,
                inputs: batch.lasting_inputs.clone(),
                options: options.clone(),
                appends: self.appends,
            });
        }
    }

    /// These `options`, within its memory and on its threads.
    pub(super) fn within_limits(&self, options: &ReadOptions) -> ReadOptions {
        options
            .clone()
            .max_len(self.longest_document())
            .max_buffer(self.allowed / BUFFER_RATIO)
            .threads(thread_count())
            .read_ahead(thread_count() > 1)
    }

    /// Lists the files that `paths` stand for, each with its stamp.
    pub(super) fn list(
        &self,
        paths: &[PathBuf],
        options: &ReadOptions,
    ) -> Result<ListedFiles, Error> {
        let located: Vec<PathBuf> = paths.iter().map(|path| options.locate(path)).collect();
        if let Some(index) = located.iter().find(|path| Folder::exists(path) || is_one_file(path)) {
            return Err(Error::IndexAsInput { path: index.clone() });
        }
        let options = self.within_limits(options);
        let listing = Listing::new(paths, &options.skip_indexes(|path| Folder::exists(path)))?;

        let is_lasting = |path: &Path| {
            let is_stream = path == Path::new("-")
                || path.starts_with("/dev/fd")
                || path == Path::new("/dev/stdin");
            self.ledger.is_some() && !is_stream && (path.is_file() || path.is_dir())
        };
        let keys: Vec<Option<PathBuf>> = located
            .iter()
            .map(|path| is_lasting(path).then(|| key_of_input(path).ok()).flatten())
            .collect();
        let entry = |file: &Listed| {
            let mut key = keys[file.input].as_ref()?.as_os_str().as_encoded_bytes().to_vec();
            let inner_path = listing.inner_path(file);
            if !inner_path.is_empty() && key.last() != Some(&(MAIN_SEPARATOR as u8)) {
                key.push(MAIN_SEPARATOR as u8);
            }
            key.extend_from_slice(inner_path);
            Some(Entry {
                key,
                stamp: file.stamp,
                role: Role::SideFile,
                is_verbatim: false,
                documents: 0..0,
            })
        };
        let entries = listing.files().iter().map(entry).collect();
        let lasting_inputs =
            paths.iter().zip(&keys).filter(|(_, key)| key.is_some()).map(|(path, _)| path.clone());
        Ok(ListedFiles { lasting_inputs: lasting_inputs.collect(), listing, entries })
    }

    /// Takes the documents of a `batch` that has been arranged. They may `replace` those of their names.
    pub(super) fn read(
        &mut self,
        mut batch: ListedFiles,
        replaces: bool,
    ) -> Result<Summary, Error> {
        batch.wait_for_the_clock();
        let (mut documents, mut entries) = (Documents::of_listing(batch.listing), batch.entries);
        let outcome = self.read_documents(&mut documents, &mut entries, replaces);
        if outcome.is_err() {
            // The next sync must read these files again.
            let unfinished = documents.source().map_or(0, |(number, _)| number);
            entries[unfinished..].iter_mut().flatten().for_each(|entry| entry.stamp = None);
        }
        if let Some(ledger) = &mut self.ledger {
            ledger.entries.extend(entries.into_iter().flatten());
        }
        outcome.map(|()| documents.summary().clone())
    }

    pub(super) fn read_documents(
        &mut self,
        documents: &mut Documents,
        entries: &mut [Option<Entry>],
        replaces: bool,
    ) -> Result<(), Error> {
        let (longest, _phase) =
            (self.longest_document(), Phase::counted("Reading", documents.progress().1));
        // The file whose old `path:line` records have been removed last.
        let mut cleared_path = Vec::new();
        while let Some(document) = documents.next() {
            let document = document.map_err(|error| self.explain(error, longest))?;
            let name = self.admit_beside(document, documents.buffer_len())?;
            if let Some((number, is_verbatim)) = documents.source()
                && let Some(entry) = &mut entries[number]
            {
                entry.extend(self.numbered - 1..self.numbered, is_verbatim);
            }
            // One standard input has nothing to do with an earlier one.
            if replaces && self.inherited > 0 && !name.starts_with(b"<stdin>") {
                let path = documents.records_path().map(|path| path.as_os_str().as_encoded_bytes());
                self.replace_read(&name, path, &mut cleared_path);
            }
            let (read, total) = documents.progress();
            Phase::set(read, total);
        }
        Ok(())
    }

    /// Not even DNA can be built in less than 4/3 bytes per symbol from one document, so reading stops there. For an index of tokens it stops earlier,
    /// since a document is held both as it was read and as ids.
    pub(super) fn longest_document(&self) -> u64 {
        if self.options.has_tokens { self.allowed / 4 } else { self.allowed / 4 * 3 }
    }
}
