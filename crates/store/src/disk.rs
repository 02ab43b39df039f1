//! The steps by which a writer changes the disk. Tests can make each of them fail.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::access::Access;

/// A new file, which tells `progress` the length of each write.
pub(crate) struct Output<'a> {
    file: File,
    progress: &'a mut dyn FnMut(u64),
}

impl<'a> Output<'a> {
    /// Without an `access`, the file gets the user's default.
    pub(crate) fn create(
        path: &Path,
        access: Option<Access>,
        progress: &'a mut dyn FnMut(u64),
    ) -> io::Result<Self> {
        step()?;
        Ok(Self { file: crate::access::create_new(path, access)?, progress })
    }

    /// Waits until the file is on disk.
    pub(crate) fn sync(self) -> io::Result<()> {
        step()?;
        sync(&self.file)
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        step()?;
        self.file.write(bytes).inspect(|&len| (self.progress)(len as u64))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    step()?;
    fs::rename(from, to)
}

pub(crate) fn link(from: &Path, to: &Path) -> io::Result<()> {
    step()?;
    refusal("link").and_then(|()| fs::hard_link(from, to)).or_else(|_| fs::rename(from, to))
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    step()?;
    fs::remove_file(path)
}

/// Waits until the names in `folder` are on disk. Only Unix can, and needs to.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    step()?;
    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(folder) {
        // A folder that one may write to but not list cannot be synced.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        opened => sync(&opened?),
    }
}

/// Waits until `file` is on disk. Some network file systems cannot, and say so by EINVAL or ENOTSUP.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    match refusal("sync").and_then(|()| file.sync_all()) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    refusal("lock").map_err(TryLockError::Error)?;
    file.try_lock()
}

#[cfg(feature = "testing")]
use crate::testing::{refusal, step};

#[cfg(not(feature = "testing"))]
fn refusal(_: &str) -> io::Result<()> {
    Ok(())
}

#[cfg(not(feature = "testing"))]
fn step() -> io::Result<()> {
    Ok(())
}
