//! Replacing the content of a folder atomically.
//!
//! New segments get new names and are synced. Renaming the next manifest into place is the commit.
//! Only then are the old segments deleted, so a crash at any point leaves one whole state.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use crate::folder::{self, Folder};
use crate::manifest::{self, LOCK, MANIFEST, Manifest, NEXT_MANIFEST, SegmentRef};
use crate::{Container, Error, Persist, Sections};

/// The one writer of a [`Folder`]. Readers see nothing of its work until it commits; dropping it
/// before then leaves the folder as it was.
#[derive(Debug)]
pub struct Transaction {
    path: PathBuf,
    manifest: Manifest,
    next_number: u64,
    /// Whether this transaction made the folder, and so must remove it if it fails.
    made_folder: bool,
    _lock: File,
}

impl Transaction {
    /// Starts to replace the segments of the folder at `path`, which is made if it is missing.
    ///
    /// Refuses a file, a folder with only other people's files, and a folder with another writer.
    /// Lists the folder, and clears what a crashed writer left there.
    pub fn replace(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let made_folder = path.symlink_metadata().is_err();
        if made_folder {
            fs::create_dir_all(path).map_err(Error::io("create", path))?;
        } else if !path.is_dir() || is_foreign(path)? {
            return Err(Error::Occupied { path: path.to_owned() });
        }
        let lock = lock(path)?;
        let names = folder::file_names(path).map_err(Error::io("list", path))?;
        let last = names.iter().filter_map(|name| manifest::segment_number(name)).max();
        let transaction = Self {
            path: path.to_owned(),
            manifest: Manifest::default(),
            next_number: last.unwrap_or(0) + 1,
            made_folder,
            _lock: lock,
        };
        transaction.remove_unlisted();
        Ok(transaction)
    }

    /// Writes `segment` and syncs it, in time linear in its size.
    pub fn add(&mut self, segment: &impl Persist) -> Result<(), Error> {
        let number = self.next_number;
        self.next_number += 1;
        let fingerprint = self.write(&manifest::segment_name(number), segment)?;
        self.manifest.segments.push(SegmentRef { number, fingerprint });
        Ok(())
    }

    /// Makes the added segments the content of the folder, deletes the old ones, and maps the new
    /// state. Costs a few syncs.
    pub fn commit(mut self) -> Result<Folder, Error> {
        let sync = |path: &Path| folder::sync(path).map_err(Error::io("sync", path));
        self.write(NEXT_MANIFEST, &self.manifest)?;
        sync(&self.path)?;
        let target = self.path.join(MANIFEST);
        fs::rename(self.path.join(NEXT_MANIFEST), &target)
            .map_err(Error::io("replace", &target))?;
        self.manifest.segments.clear();
        sync(&self.path)?;
        if self.made_folder {
            sync(folder::parent(&self.path))?;
        }
        self.remove_unlisted();
        Folder::open(&self.path)
    }

    fn write(&self, name: &str, value: &impl Persist) -> Result<u64, Error> {
        let path = self.path.join(name);
        let file = File::create(&path).map_err(Error::io("create", &path))?;
        let written = Sections::of(value).write_synced(&file);
        if written.is_err() {
            self.remove(name);
        }
        written.map_err(Error::io("write", &path))
    }

    /// Deletes the segments that the committed manifest does not list. If that manifest is missing
    /// or damaged, they may still be of value, and stay until the next commit.
    fn remove_unlisted(&self) {
        let committed = match Container::open(self.path.join(MANIFEST)).and_then(|file| file.load())
        {
            Ok(Manifest { segments }) => segments,
            Err(_) => return,
        };
        for name in folder::file_names(&self.path).unwrap_or_default() {
            let is_unlisted = |number| committed.iter().all(|segment| segment.number != number);
            if manifest::segment_number(&name).is_some_and(is_unlisted) {
                self.remove(name);
            }
        }
    }

    /// A file that cannot be removed wastes space but harms nothing; the next writer tries again.
    fn remove(&self, name: impl AsRef<Path>) {
        let _ = fs::remove_file(self.path.join(name));
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        for segment in &self.manifest.segments {
            self.remove(manifest::segment_name(segment.number));
        }
        self.remove(NEXT_MANIFEST);
        // A lock alone would make an empty folder look like a damaged index.
        if folder::file_names(&self.path).is_ok_and(|names| names == [LOCK]) {
            self.remove(LOCK);
            if self.made_folder {
                let _ = fs::remove_dir(&self.path);
            }
        }
    }
}

fn is_foreign(folder: &Path) -> Result<bool, Error> {
    let names = folder::file_names(folder).map_err(Error::io("list", folder))?;
    Ok(!names.is_empty() && !names.iter().any(|name| manifest::is_ours(name)))
}

/// Takes the folder's lock. The operating system releases it when the process ends, however it ends.
fn lock(folder: &Path) -> Result<File, Error> {
    let path = folder.join(LOCK);
    let file = File::options().append(true).create(true).open(&path);
    let file = file.map_err(Error::io("create", &path))?;
    match file.try_lock() {
        Ok(()) if is_still_at(&file, &path) => Ok(file),
        Ok(()) | Err(TryLockError::WouldBlock) => Err(Error::Locked { path: folder.to_owned() }),
        Err(TryLockError::Error(cause)) => Err(Error::io("lock", &path)(cause)),
    }
}

/// A failing first build removes its lock. A lock on that removed file excludes nobody.
#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(ours), Ok(named)) if ours.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_still_at(_: &File, path: &Path) -> bool {
    path.exists()
}
