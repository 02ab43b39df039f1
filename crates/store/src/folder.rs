//! Reading a folder of segments.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use crate::Error;
use crate::container::Container;
use crate::lock::Lock;
use crate::manifest::{self, FileKind, FileRef, LOCK, MANIFEST, Manifest};

/// One committed state of a folder: its manifest and the segments that the manifest lists.
///
/// It stays whole while a [`Transaction`](crate::internal::Transaction) replaces the files.
#[derive(Debug, Clone)]
pub struct Folder {
    pub(crate) manifest: Container,
    pub(crate) segments: Vec<Container>,
    pub(crate) inputs: Option<Container>,
}

impl Folder {
    /// Maps the segments of the folder at `path`. Reads their headers and tables only.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut manifest = open_manifest(path)?;
        loop {
            let error = match open_listed(path, &manifest.load_expected()?) {
                Ok((segments, inputs)) => return Ok(Self { manifest, segments, inputs }),
                Err(error) => error,
            };
            // A writer may have committed, and deleted these segments, since we read the manifest.
            let latest = open_manifest(path)?;
            if latest.fingerprint() == manifest.fingerprint() {
                return Err(error);
            }
            manifest = latest;
        }
    }

    /// Whether `path` is a folder with a manifest, a segment or a lock of ours, sound or not.
    /// Lists the folder.
    pub fn exists(path: impl AsRef<Path>) -> bool {
        file_names(path.as_ref())
            .is_ok_and(|names| names.iter().any(|name| manifest::is_ours(name)))
    }

    /// Whether `file` is the manifest of some folder. O(1) per section.
    pub fn is_manifest(file: &Container) -> bool {
        file.load_expected::<Manifest>().is_ok()
    }

    /// The segments, in the order of the manifest. O(1).
    pub fn segments(&self) -> &[Container] {
        &self.segments
    }

    /// The file that says what the segments were made from, if there is one. O(1).
    pub fn inputs(&self) -> Option<&Container> {
        self.inputs.as_ref()
    }

    /// The latest version of the format that any of its files was written in. O(1) per file.
    pub fn format_version(&self) -> u32 {
        self.containers().map(Container::format_version).fold(0, u32::max)
    }

    /// The total length of the files in bytes. O(1) per segment.
    pub fn file_len(&self) -> u64 {
        self.containers().map(Container::file_len).sum()
    }

    /// Checks every byte of every file, in time linear in their size.
    pub fn verify(&self) -> Result<(), Error> {
        self.containers().try_for_each(Container::verify)
    }

    /// The manifest and the files that it lists. O(1).
    pub fn containers(&self) -> impl Iterator<Item = &Container> {
        std::iter::once(&self.manifest).chain(&self.segments).chain(&self.inputs)
    }
}

fn open_manifest(folder: &Path) -> Result<Container, Error> {
    if !folder.metadata().map_err(Error::io("open", folder))?.is_dir() {
        return Err(Error::Foreign { path: folder.to_owned() });
    }
    match Container::read(&folder.join(MANIFEST)) {
        Err(error) if error.is_not_found() => Err(if !Folder::exists(folder) {
            Error::Foreign { path: folder.to_owned() }
        } else if Lock::says_unfinished(folder) || has_only_a_lock(folder) {
            Error::Unfinished { path: folder.to_owned() }
        } else {
            Error::damaged(folder, format!("{MANIFEST} is missing"))
        }),
        other => other,
    }
}

/// The segments and the inputs that `manifest` lists.
fn open_listed(
    folder: &Path,
    manifest: &Manifest,
) -> Result<(Vec<Container>, Option<Container>), Error> {
    let segments =
        manifest.segments.iter().map(|&listed| open_file(folder, FileKind::Segment, listed));
    let segments = segments.collect::<Result<_, _>>()?;
    Ok((
        segments,
        manifest.inputs.map(|listed| open_file(folder, FileKind::Inputs, listed)).transpose()?,
    ))
}

fn open_file(folder: &Path, kind: FileKind, listed: FileRef) -> Result<Container, Error> {
    let name = kind.file_name(listed.number);
    match Container::open(folder.join(&name)) {
        Ok(file) if file.fingerprint() != listed.fingerprint => {
            Err(Error::damaged(file.path(), "it is not the file that the manifest lists"))
        }
        Err(error) if error.is_not_found() => {
            Err(Error::damaged(folder, format!("{name} is missing")))
        }
        other => other,
    }
}

pub(crate) fn has_only_a_lock(folder: &Path) -> bool {
    file_names(folder).is_ok_and(|names| names == [LOCK])
}

pub(crate) fn file_names(folder: &Path) -> io::Result<Vec<OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

/// The folder that holds `path`.
pub(crate) fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
