//! Who may read and write an index. A file that replaces others is no more open than they were.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

/// The mode, the owner and the group of a file. Elsewhere than on Unix, a file inherits those of its folder.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(unix), expect(dead_code))]
pub(crate) struct Access {
    mode: u32,
    owner: u32,
    group: u32,
}

#[cfg(unix)]
impl Access {
    /// The permissions that all files at `paths` have, and the owners of the first, unless there is none.
    pub(crate) fn of(paths: impl IntoIterator<Item = PathBuf>) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let files = paths
            .into_iter()
            .filter_map(|path| path.metadata().ok().filter(|found| found.is_file()));
        files
            .map(|file| Self { mode: file.mode() & 0o777, owner: file.uid(), group: file.gid() })
            .reduce(|first, other| Self { mode: first.mode & other.mode, ..first })
    }

    /// Makes `options` create a file that nobody else can open before it gets its access.
    pub(crate) fn restrict(self, options: &mut OpenOptions) {
        std::os::unix::fs::OpenOptionsExt::mode(options, self.mode & 0o700);
    }

    /// Gives this access to `file`, as far as the user may and the file system can.
    pub(crate) fn give_to(self, file: &File) {
        use std::os::unix::fs::{PermissionsExt, fchown};
        let has_group = fchown(file, Some(self.owner), Some(self.group))
            .or_else(|_| fchown(file, None, Some(self.group)))
            .is_ok();
        // The writer's own group gets no more than everybody had.
        let mode = if has_group { self.mode } else { self.mode & (0o707 | self.mode << 3) };
        let _ = file.set_permissions(PermissionsExt::from_mode(mode));
    }
}

#[cfg(not(unix))]
impl Access {
    pub(crate) fn of(_: impl IntoIterator<Item = PathBuf>) -> Option<Self> {
        None
    }

    pub(crate) fn restrict(self, _: &mut OpenOptions) {}

    pub(crate) fn give_to(self, _: &File) {}
}

/// Creates a file that must not exist, with this `access` or else with the user's default.
pub(crate) fn create_new(path: &Path, access: Option<Access>) -> io::Result<File> {
    let mut options = File::options();
    if let Some(access) = access {
        access.restrict(&mut options);
    }
    let file = options.write(true).create_new(true).open(path)?;
    if let Some(access) = access {
        access.give_to(&file);
    }
    Ok(file)
}
