//! The folder in which tasks leave their results, within that of the index.
//!
//! A result is a folder that is named by a hash of all that decides it. It is made under another name and then renamed, so it is there
//! whole or not at all. Of two tasks that make the same one, the second finds the name taken and gives way.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use borsh::{BorshDeserialize, BorshSerialize};

use crate::Error;
use crate::cluster::{decode, encode};

const NAME: &str = "tersa.work";
const DRAFT_PREFIX: &str = "draft-";

/// Within a result: what the task has noted, and the index that it has built.
const NOTE: &str = "note";
pub(super) const INDEX: &str = "index";

#[derive(Debug)]
pub(super) struct WorkFolder(PathBuf);

impl WorkFolder {
    /// That of the index at `path`, which is locked. The drafts of an earlier run are removed.
    pub(super) fn open(path: &Path) -> Result<Self, Error> {
        let folder = Self(path.join(NAME));
        fs::create_dir_all(&folder.0).map_err(|cause| folder.failure(cause))?;
        for name in folder.names(DRAFT_PREFIX) {
            folder.discard(&name);
        }
        Ok(folder)
    }

    /// The one at `path`, as a task finds it.
    pub(super) fn at(path: PathBuf) -> Result<Self, Error> {
        if path.is_dir() {
            return Ok(Self(path));
        }
        Err(Error::cluster(format!(
            "a worker does not see {}; put the inputs and the index on a file system that all machines share",
            path.display()
        )))
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.join(name).exists()
    }

    pub(super) fn index_of(&self, name: &str) -> PathBuf {
        self.0.join(name).join(INDEX)
    }

    /// Has `make` fill a draft, and gives that the `name` of a result, unless there is such a one.
    pub(super) fn publish(
        &self,
        name: &str,
        make: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.has(name) {
            return Ok(());
        }
        let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempdir_in(&self.0);
        let draft = draft.map_err(|cause| self.failure(cause))?;
        make(draft.path())?;
        match fs::rename(draft.path(), self.0.join(name)) {
            Err(cause) if !self.has(name) => Err(self.failure(cause)),
            _ => Ok(()),
        }
    }

    /// Writes the note of a result into its `draft`.
    pub(super) fn note(&self, draft: &Path, note: &impl BorshSerialize) -> Result<(), Error> {
        self.write(&draft.join(NOTE), &encode(note)?)
    }

    /// Writes a file of a draft, and waits until it is on disk.
    pub(super) fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        let mut file = File::create(path).map_err(|cause| self.failure(cause))?;
        file.write_all(bytes).map_err(|cause| self.failure(cause))?;
        // Some network file systems cannot sync. A note that is lost only makes its task run again.
        let _ = file.sync_all();
        Ok(())
    }

    /// The note of the result with this `name`, if there is one. A result whose note is unreadable is removed.
    pub(super) fn result<T: BorshDeserialize>(&self, name: &str) -> Option<T> {
        let note =
            fs::read(self.0.join(name).join(NOTE)).ok().and_then(|bytes| decode(&bytes).ok());
        if note.is_none() {
            self.discard(name);
        }
        note
    }

    /// The names and the notes of all results whose names have this `prefix`.
    pub(super) fn all_results<T: BorshDeserialize>(&self, prefix: &str) -> Vec<(String, T)> {
        let names = self.names(prefix).into_iter();
        names.filter_map(|name| self.result(&name).map(|note| (name, note))).collect()
    }

    /// What cannot be removed wastes space, and harms nothing.
    pub(super) fn discard(&self, name: &str) {
        let _ = fs::remove_dir_all(self.0.join(name));
    }

    pub(super) fn remove(self) {
        let _ = fs::remove_dir_all(self.0);
    }

    pub(super) fn failure(&self, cause: io::Error) -> Error {
        tersa_store::Error::io("use", &self.0)(cause).into()
    }

    fn names(&self, prefix: &str) -> Vec<String> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<String> = names.filter(|name| name.starts_with(prefix)).collect();
        names.sort();
        names
    }
}
