//! Replacing the content of a folder atomically.
//!
//! New segments get new names and are synced. Renaming the next manifest into place is the commit.
//! Only then are the old segments deleted, so a crash at any point leaves one whole state.

use std::fs;
use std::path::{Path, PathBuf};

use crate::access::Access;
use crate::container::Container;
use crate::disk::{self, Output};
use crate::folder::{self, Folder};
use crate::lock::Lock;
use crate::manifest::{self, FileKind, FileRef, LOCK, MANIFEST, Manifest, NEXT_MANIFEST};
use crate::parked::Parked;
use crate::sections::Plan;
use crate::{Error, Persist, Sections};

/// The one writer of a [`Folder`]. Readers see nothing of its work until it commits; dropping it
/// before then leaves the folder as it was.
#[derive(Debug)]
pub struct Transaction {
    path: PathBuf,
    /// The names of the files that it has written, and not yet committed.
    written: Vec<String>,
    /// The highest number so far of each [`FileKind`] of file.
    last_numbers: [u64; 2],
    inputs: Option<Container>,
    /// The folders that it has made, and so must remove if it fails, the innermost first.
    made_folders: Vec<PathBuf>,
    /// That of the files which are there, if any are.
    access: Option<Access>,
    /// It is told the bytes that have been written or checked so far, and how many there will be.
    progress: fn(u64, u64),
    /// It is there until the transaction is dropped.
    lock: Option<Lock>,
}

impl Transaction {
    /// Starts to change the folder at `path`, which is made if it is missing.
    ///
    /// Refuses a file, a folder with only other people's files, and a folder with another writer.
    /// Lists the folder, and clears what a crashed writer left there.
    pub fn begin(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_missing =
            |folder: &&Path| !folder.as_os_str().is_empty() && folder.symlink_metadata().is_err();
        let made_folders: Vec<PathBuf> =
            path.ancestors().take_while(is_missing).map(Path::to_owned).collect();
        if !made_folders.is_empty() {
            fs::create_dir_all(path).map_err(Error::io("create", path))?;
        } else if !path.is_dir() || is_foreign(path)? {
            return Err(Error::Occupied { path: path.to_owned() });
        }
        let lock = match Lock::take(path) {
            Err(error @ Error::CannotLock { .. }) => {
                remove_if_unused(path, None, &made_folders);
                return Err(error);
            }
            lock => lock?,
        };
        let names = folder::file_names(path).map_err(Error::io("list", path))?;
        let numbered: Vec<(FileKind, u64)> =
            names.iter().filter_map(|name| FileKind::of(name)).collect();
        let mut last_numbers = [0; 2];
        for &(kind, number) in &numbered {
            last_numbers[kind as usize] = number.max(last_numbers[kind as usize]);
        }
        if numbered.is_empty() && !names.iter().any(|name| name == MANIFEST) {
            lock.mark_unfinished();
        }
        let mut transaction = Self {
            path: path.to_owned(),
            written: Vec::new(),
            last_numbers,
            inputs: None,
            made_folders,
            access: None,
            progress: |_, _| {},
            lock: Some(lock),
        };
        transaction.remove_unlisted();
        if path.join(MANIFEST).exists() {
            let files = numbered.iter().map(|&(kind, number)| path.join(kind.file_name(number)));
            transaction.access = Access::of([path.join(MANIFEST)].into_iter().chain(files));
        }
        Ok(transaction)
    }

    /// Makes it call `progress` with the bytes that a step has written or checked, and those of the whole step.
    pub fn on_progress(&mut self, progress: fn(u64, u64)) {
        self.progress = progress;
    }

    /// Writes `segment`, syncs it and maps it, in time linear in its size.
    pub fn write(&mut self, segment: &impl Persist) -> Result<Container, Error> {
        self.write_new(FileKind::Segment, &Sections::of(segment).plan())
    }

    /// Writes what the segments were made from, likewise. The commit will list it.
    pub fn write_inputs(&mut self, inputs: &impl Persist) -> Result<(), Error> {
        self.inputs = Some(self.write_new(FileKind::Inputs, &Sections::of(inputs).plan())?);
        Ok(())
    }

    /// Makes a synced `segment` of the same file system a file of this folder, without a copy, and maps it. Where there
    /// are no hard links, it loses its old name. O(1).
    pub fn link(&mut self, segment: &Container) -> Result<Container, Error> {
        let (_, name) = self.next_name(FileKind::Segment);
        let path = self.path.join(name);
        disk::link(segment.path(), &path).map_err(Error::io("create", &path))?;
        if let Some(access) = self.access {
            access.give_to(&fs::File::open(&path).map_err(Error::io("open", &path))?);
        }
        Container::open(path)
    }

    /// The folder that it changes. O(1).
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Moves `items` to an unnamed file on the folder's disk.
    pub fn park<T: bytemuck::Pod>(&self, items: Vec<T>) -> Result<Parked<T>, Error> {
        Parked::new(items, &self.path)
    }

    /// Makes `segments` the content of the folder, deletes all others, and maps the new state.
    ///
    /// It costs a few syncs. A segment from anywhere else than this folder is verified and copied.
    pub fn commit(mut self, segments: &[Container]) -> Result<Folder, Error> {
        let mut manifest = Manifest::default();
        let mut adopted = Vec::new();
        let foreign = segments.iter().filter(|segment| self.number_here(segment).is_none());
        let mut progress = self.counter(foreign.map(|segment| 2 * segment.file_len()).sum());
        for segment in segments {
            let (listed, file) = self.adopt(FileKind::Segment, segment, &mut progress)?;
            manifest.segments.push(listed);
            adopted.push(file);
        }
        let inputs = self.inputs.take();
        if let Some(file) = &inputs {
            manifest.inputs = Some(self.adopt(FileKind::Inputs, file, &mut progress)?.0);
        }
        let (next, target) = (self.path.join(NEXT_MANIFEST), self.path.join(MANIFEST));
        // A writer that crashed may have left one, which may be another user's.
        let _ = fs::remove_file(&next);
        self.write_file(NEXT_MANIFEST, &Sections::of(&manifest).plan(), &mut progress)?;
        // Whatever can fail comes before the commit, so that a caller may try again.
        let folder = Folder {
            manifest: Container::read(&next)?.renamed(&target),
            segments: adopted,
            inputs,
        };
        disk::sync_folder(&self.path).map_err(Error::io("sync", &self.path))?;
        disk::rename(&next, &target).map_err(Error::io("replace", &target))?;
        self.written.clear();
        if let Some(lock) = &self.lock {
            lock.mark_finished();
        }
        let sync = |path: &Path| {
            disk::sync_folder(path)
                .map_err(Error::io("sync the change that has been made to", path))
        };
        sync(&self.path)?;
        for made in &self.made_folders {
            sync(folder::parent(made))?;
        }
        self.remove_unlisted();
        Ok(folder)
    }

    /// Adds up the bytes of a step that has this `total`, and reports them.
    fn counter(&self, total: u64) -> impl FnMut(u64) + use<> {
        let (progress, mut done) = (self.progress, 0);
        move |len| {
            done += len;
            progress(done, total);
        }
    }

    /// The number of `segment`, if it is a file of this folder.
    fn number_here(&self, segment: &Container) -> Option<u64> {
        // A file that was opened before the lock was taken may have been deleted since.
        let is_here = segment.path().parent() == Some(&self.path) && segment.is_still_at_its_path();
        segment
            .path()
            .file_name()
            .and_then(FileKind::of)
            .filter(|_| is_here)
            .map(|(_, number)| number)
    }

    /// `file` as one of this folder.
    fn adopt(
        &mut self,
        kind: FileKind,
        file: &Container,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(FileRef, Container), Error> {
        let fingerprint = file.fingerprint();
        if let Some(number) = self.number_here(file) {
            return Ok((FileRef { number, fingerprint }, file.clone()));
        }
        file.verify_with(progress)?;
        let (number, copy) = self.write_next(kind, &Plan::of_bytes(file.bytes()), progress)?;
        Ok((FileRef { number, fingerprint }, copy))
    }

    /// Writes a file in a step of its own, and maps it.
    fn write_new(&mut self, kind: FileKind, content: &Plan<'_>) -> Result<Container, Error> {
        Ok(self.write_next(kind, content, &mut self.counter(content.len() as u64))?.1)
    }

    /// Writes a file under the next number. Gives that number, and the file mapped.
    fn write_next(
        &mut self,
        kind: FileKind,
        content: &Plan<'_>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(u64, Container), Error> {
        let (number, name) = self.next_name(kind);
        self.write_file(&name, content, progress)?;
        Ok((number, Container::open(self.path.join(name))?))
    }

    /// The number and the name of a new file, which is removed unless it is committed.
    fn next_name(&mut self, kind: FileKind) -> (u64, String) {
        self.last_numbers[kind as usize] += 1;
        let number = self.last_numbers[kind as usize];
        self.written.push(kind.file_name(number));
        (number, kind.file_name(number))
    }

    fn write_file(
        &self,
        name: &str,
        content: &Plan<'_>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        let path = self.path.join(name);
        let mut output =
            Output::create(&path, self.access, progress).map_err(Error::io("create", &path))?;
        content
            .write_to(&mut output)
            .and_then(|()| output.sync())
            .map_err(Error::io("write", &path))
    }

    /// Deletes the files that the committed manifest does not list. If that manifest is missing
    /// or damaged, they may still be of value, and stay until the next commit.
    fn remove_unlisted(&self) {
        let manifest = Container::read(&self.path.join(MANIFEST));
        let Ok(committed) = manifest.and_then(|file| file.load_expected::<Manifest>()) else {
            return;
        };
        for name in folder::file_names(&self.path).unwrap_or_default() {
            if FileKind::of(&name).is_some_and(|(kind, number)| !committed.lists(kind, number)) {
                self.remove(name);
            }
        }
    }

    /// A file that cannot be removed, as on Windows while it is mapped, wastes space but harms nothing. The
    /// next writer tries again.
    fn remove(&self, name: impl AsRef<Path>) {
        let _ = disk::remove(&self.path.join(name));
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.inputs = None;
        for name in &self.written {
            self.remove(name);
        }
        self.remove(NEXT_MANIFEST);
        remove_if_unused(&self.path, self.lock.take(), &self.made_folders);
    }
}

/// Leaves nothing of a first build that has failed.
fn remove_if_unused(folder: &Path, lock: Option<Lock>, made_folders: &[PathBuf]) {
    if folder::has_only_a_lock(folder) {
        let _ = disk::remove(&folder.join(LOCK));
        // On Windows the file lasts, and keeps its folder, until it is closed.
        drop(lock);
        for made in made_folders {
            let _ = fs::remove_dir(made);
        }
    }
}

fn is_foreign(folder: &Path) -> Result<bool, Error> {
    let names = folder::file_names(folder).map_err(Error::io("list", folder))?;
    Ok(!names.is_empty() && !names.iter().any(|name| manifest::is_ours(name)))
}
