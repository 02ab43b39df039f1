//! A folder for temporary files, which does not outlast its job for long.
//!
//! Its owner holds the lock of a file in it. A process that is killed cannot remove its folder, but the system frees the
//! lock, and by that the next job knows that the folder is left over.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempDir;

const PREFIX: &str = ".tersa-dedup-";
const LOCK: &str = "in-use";

/// The lock is dropped first, since Windows deletes no file that is open.
#[derive(Debug)]
pub struct Scratch {
    _lock: File,
    folder: TempDir,
}

impl Scratch {
    /// Makes one in `parent`, and removes those there that are left over.
    pub fn new(parent: &Path) -> io::Result<Self> {
        fs::create_dir_all(parent)?;
        for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(PREFIX)
                && is_left_over(&entry.path())
            {
                // It may be another user's.
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        let mut lock = File::create(folder.path().join(LOCK))?;
        // The file stays empty until it is locked, and for good on a file system without locks.
        if lock.lock().is_ok() {
            lock.write_all(
                b"This folder may be removed once no process holds the lock of this file.\n",
            )?;
        }
        Ok(Self { _lock: lock, folder })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

fn is_left_over(folder: &Path) -> bool {
    let Ok(lock) = File::options().write(true).open(folder.join(LOCK)) else { return false };
    lock.metadata().is_ok_and(|found| found.len() > 0) && lock.try_lock().is_ok()
}
