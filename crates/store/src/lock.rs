//! The lock that keeps a second writer out of a folder.
//!
//! The operating system releases it when the process ends, however it ends. Its file stays. That file is empty,
//! except from the start of the folder's first build until its commit.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::manifest::LOCK;
use crate::{Error, disk};

/// Set in the environment, this lets a writer go on where the file system has no locks.
const NO_LOCK: &str = "TERSA_NO_LOCK";

#[derive(Debug)]
pub(crate) struct Lock(File);

impl Lock {
    pub(crate) fn take(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(LOCK);
        let file = open(&path).map_err(Error::io("create", &path))?;
        match disk::try_lock(&file) {
            Ok(()) if is_still_at(&file, &path) => Ok(Self(file)),
            Ok(()) | Err(TryLockError::WouldBlock) => {
                Err(Error::Locked { path: folder.to_owned() })
            }
            Err(_)
                if std::env::var_os(NO_LOCK)
                    .is_some_and(|value| !value.is_empty() && value != "0") =>
            {
                Ok(Self(file))
            }
            Err(TryLockError::Error(cause)) => {
                Err(Error::CannotLock { path: folder.to_owned(), cause })
            }
        }
    }

    /// This and [`mark_finished`](Self::mark_finished) only improve a message, so they may fail.
    pub(crate) fn mark_unfinished(&self) {
        let _ = (&self.0).write_all(b"No build has finished here.\n");
    }

    pub(crate) fn mark_finished(&self) {
        let _ = self.0.set_len(0);
    }

    pub(crate) fn says_unfinished(folder: &Path) -> bool {
        folder.join(LOCK).metadata().is_ok_and(|found| found.len() > 0)
    }
}

/// A process that was forked meanwhile shares the open file, and would keep the lock if that were only closed.
impl Drop for Lock {
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

/// Windows cannot lock a file that is open only to append, and NFS only one that is open to write. A local file
/// system also locks one that is open to read, which may be all that another user's file allows.
fn open(path: &Path) -> io::Result<File> {
    match File::options().read(true).write(true).create(true).truncate(false).open(path) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            File::open(path).or(Err(error))
        }
        opened => opened,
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
