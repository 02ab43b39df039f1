//! Bytes that wait on disk while their memory is needed.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// A file without a name, which vanishes with this value or with the process.
#[derive(Debug)]
pub struct Parked {
    file: File,
    len: usize,
    folder: PathBuf,
}

impl Parked {
    pub(crate) fn new(bytes: Vec<u8>, folder: &Path) -> Result<Self, Error> {
        let file = tempfile::tempfile_in(folder)
            .and_then(|mut file| file.write_all(&bytes).map(|()| file));
        Ok(Self {
            file: file.map_err(Error::io("write in", folder))?,
            len: bytes.len(),
            folder: folder.to_owned(),
        })
    }

    /// Reads the bytes back, with room for one more.
    pub fn fetch(mut self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::with_capacity(self.len + 1);
        let read: io::Result<usize> =
            self.file.rewind().and_then(|()| self.file.read_to_end(&mut bytes));
        read.map(|_| bytes).map_err(Error::io("read in", &self.folder))
    }
}
