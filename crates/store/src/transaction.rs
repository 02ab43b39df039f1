//! Replacing the content of a folder atomically.
//!
//! New segments get new names and are synced. Renaming the next manifest into place is the commit.
//! Only then are the old segments deleted, so a crash at any point leaves one whole state.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use crate::container::Container;
use crate::disk::{self, Output};
use crate::folder::{self, Folder};
use crate::manifest::{self, LOCK, MANIFEST, Manifest, NEXT_MANIFEST, SegmentRef};
use crate::parked::Parked;
use crate::sections::Plan;
use crate::{Error, Persist, Sections};

/// The one writer of a [`Folder`]. Readers see nothing of its work until it commits; dropping it
/// before then leaves the folder as it was.
#[derive(Debug)]
pub struct Transaction {
    path: PathBuf,
    /// The numbers of the segments that it has written, and not yet committed.
    written: Vec<u64>,
    next_number: u64,
    /// Whether this transaction made the folder, and so must remove it if it fails.
    made_folder: bool,
    _lock: File,
}

impl Transaction {
    /// Starts to change the folder at `path`, which is made if it is missing.
    ///
    /// Refuses a file, a folder with only other people's files, and a folder with another writer.
    /// Lists the folder, and clears what a crashed writer left there.
    pub fn begin(path: impl AsRef<Path>) -> Result<Self, Error> {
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
            written: Vec::new(),
            next_number: last.unwrap_or(0) + 1,
            made_folder,
            _lock: lock,
        };
        transaction.remove_unlisted();
        Ok(transaction)
    }

    /// Writes `segment`, syncs it and maps it, in time linear in its size.
    pub fn write(&mut self, segment: &impl Persist) -> Result<Container, Error> {
        let number = self.write_segment(&Sections::of(segment).plan())?;
        Container::open(self.path.join(manifest::segment_name(number)))
    }

    /// Moves `bytes` from memory to the folder's disk.
    pub fn park(&self, bytes: Vec<u8>) -> Result<Parked, Error> {
        Parked::new(bytes, &self.path)
    }

    /// Makes `segments` the content of the folder, deletes all others, and maps the new state.
    ///
    /// It costs a few syncs. A segment from anywhere else than this folder is verified and copied.
    pub fn commit(mut self, segments: &[Container]) -> Result<Folder, Error> {
        let mut manifest = Manifest::default();
        let mut adopted = Vec::new();
        for segment in segments {
            let (listed, file) = self.adopt(segment)?;
            manifest.segments.push(listed);
            adopted.push(file);
        }
        let (next, target) = (self.path.join(NEXT_MANIFEST), self.path.join(MANIFEST));
        self.write_file(NEXT_MANIFEST, &Sections::of(&manifest).plan())?;
        // Whatever can fail comes before the commit, so that a caller may try again.
        let folder =
            Folder { manifest: Container::open(&next)?.renamed(&target), segments: adopted };
        disk::sync_folder(&self.path).map_err(Error::io("sync", &self.path))?;
        disk::rename(&next, &target).map_err(Error::io("replace", &target))?;
        self.written.clear();
        let sync = |path: &Path| {
            disk::sync_folder(path)
                .map_err(Error::io("sync the change that has been made to", path))
        };
        sync(&self.path)?;
        if self.made_folder {
            sync(folder::parent(&self.path))?;
        }
        self.remove_unlisted();
        Ok(folder)
    }

    /// The segment as a file of this folder.
    fn adopt(&mut self, segment: &Container) -> Result<(SegmentRef, Container), Error> {
        let (path, fingerprint) = (segment.path(), segment.fingerprint());
        // A file that was opened before the lock was taken may have been deleted since.
        let is_here = path.parent() == Some(&self.path) && segment.is_still_at_its_path();
        if is_here && let Some(number) = path.file_name().and_then(manifest::segment_number) {
            return Ok((SegmentRef { number, fingerprint }, segment.clone()));
        }
        segment.verify()?;
        let number = self.write_segment(&Plan::of_bytes(segment.bytes()))?;
        let copy = Container::open(self.path.join(manifest::segment_name(number)))?;
        Ok((SegmentRef { number, fingerprint }, copy))
    }

    /// Writes a file under the next number, and returns that number.
    fn write_segment(&mut self, content: &Plan<'_>) -> Result<u64, Error> {
        let number = self.next_number;
        self.next_number += 1;
        self.written.push(number);
        self.write_file(&manifest::segment_name(number), content)?;
        Ok(number)
    }

    fn write_file(&self, name: &str, content: &Plan<'_>) -> Result<(), Error> {
        let path = self.path.join(name);
        let mut output = Output::create(&path).map_err(Error::io("create", &path))?;
        content
            .write_to(&mut output)
            .and_then(|()| output.sync())
            .map_err(Error::io("write", &path))
    }

    /// Deletes the segments that the committed manifest does not list. If that manifest is missing
    /// or damaged, they may still be of value, and stay until the next commit.
    fn remove_unlisted(&self) {
        let manifest = Container::open(self.path.join(MANIFEST));
        let Ok(Manifest { segments: committed }) = manifest.and_then(|file| file.load_expected())
        else {
            return;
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
        let _ = disk::remove(&self.path.join(name));
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        for &number in &self.written {
            self.remove(manifest::segment_name(number));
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
