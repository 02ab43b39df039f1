//! The steps by which a writer changes the disk. Tests can make each of them fail.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// A new file.
#[derive(Debug)]
pub(crate) struct Output(pub(crate) File);

impl Output {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        step()?;
        File::create(path).map(Self)
    }

    /// Waits until the file is on disk.
    pub(crate) fn sync(self) -> io::Result<()> {
        step()?;
        self.0.sync_all()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        step()?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    step()?;
    fs::rename(from, to)
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    step()?;
    fs::remove_file(path)
}

/// Waits until the names in `folder` are on disk. Only Unix can, and needs to.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    step()?;
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}

#[cfg(feature = "testing")]
use crate::testing::step;

#[cfg(not(feature = "testing"))]
fn step() -> io::Result<()> {
    Ok(())
}
