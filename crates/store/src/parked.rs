//! Symbols that wait on disk while their memory is needed.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use bytemuck::Pod;

use crate::Error;

/// A file without a name, which vanishes with this value or with the process.
#[derive(Debug)]
pub struct Parked<T = u8> {
    items: PhantomData<T>,
    file: File,
    len: usize,
    folder: PathBuf,
}

impl<T: Pod> Parked<T> {
    pub(crate) fn new(items: Vec<T>, folder: &Path) -> Result<Self, Error> {
        let file = tempfile::tempfile_in(folder)
            .and_then(|mut file| file.write_all(bytemuck::cast_slice(&items)).map(|()| file));
        Ok(Self {
            file: file.map_err(Error::io("write in", folder))?,
            len: items.len(),
            items: PhantomData,
            folder: folder.to_owned(),
        })
    }

    /// Reads them back, with room for one more.
    pub fn fetch(mut self) -> Result<Vec<T>, Error> {
        let mut items = bytemuck::zeroed_vec(self.len + 1);
        items.pop();
        let read: io::Result<()> = self
            .file
            .rewind()
            .and_then(|()| self.file.read_exact(bytemuck::cast_slice_mut(&mut items)));
        read.map(|()| items).map_err(Error::io("read in", &self.folder))
    }
}
