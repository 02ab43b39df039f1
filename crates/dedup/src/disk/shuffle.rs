//! A file of records by key, from which a reader takes those of one key in the order in which they were written.
//!
//! The writer collects records in memory, and writes them as a *run* whenever that is full. A run starts with a table:
//!
//! ```text
//! for each key:   where its records start in the file, and their weight
//! then:           where the next run starts, and 0
//! ```

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Take, Write};
use std::path::{Path, PathBuf};

use super::{BUFFER_LEN, Draft};

const ENTRY_LEN: u64 = 16;

#[derive(Debug)]
pub(crate) struct ShuffleWriter {
    draft: Draft,
    file_len: u64,
    /// The records of each key, and their weight.
    buffers: Vec<(Vec<u8>, u64)>,
    buffered: usize,
    max_buffered: usize,
}

impl ShuffleWriter {
    pub(crate) fn new(folder: &Path, keys: usize, max_buffered: usize) -> io::Result<Self> {
        Ok(Self {
            draft: Draft::new(folder)?,
            file_len: 0,
            buffers: vec![Default::default(); keys],
            buffered: 0,
            max_buffered,
        })
    }

    /// Adds the record that `put` appends.
    #[inline]
    pub(crate) fn push(
        &mut self,
        key: usize,
        weight: u64,
        put: impl FnOnce(&mut Vec<u8>),
    ) -> io::Result<()> {
        let (buffer, total) = &mut self.buffers[key];
        let earlier = buffer.len();
        put(buffer);
        *total += weight;
        self.buffered += buffer.len() - earlier;
        if self.buffered > self.max_buffered { self.write_run() } else { Ok(()) }
    }

    pub(crate) fn finish(mut self) -> io::Result<Draft> {
        if self.buffered > 0 {
            self.write_run()?;
        }
        Ok(self.draft)
    }

    fn write_run(&mut self) -> io::Result<()> {
        self.file_len += ENTRY_LEN * (self.buffers.len() as u64 + 1);
        for (buffer, weight) in self.buffers.iter().chain([&(Vec::new(), 0)]) {
            self.draft.write_all([self.file_len, *weight].map(u64::to_le_bytes).as_flattened())?;
            self.file_len += buffer.len() as u64;
        }
        for buffer in &mut self.buffers {
            self.draft.write_all(&std::mem::take(buffer).0)?;
        }
        self.buffered = 0;
        Ok(())
    }
}

/// The records of one key in some files, each of which has so many `keys`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bucket<'a> {
    pub(crate) files: &'a [PathBuf],
    pub(crate) key: usize,
    pub(crate) keys: usize,
}

impl Bucket<'_> {
    /// Their bytes and their weight.
    pub(crate) fn size(&self) -> io::Result<(u64, u64)> {
        let mut size = (0, 0);
        self.for_each_run(&mut |records, weight| {
            size = (size.0 + records.limit(), size.1 + weight);
            Ok(true)
        })?;
        Ok(size)
    }

    /// Calls `read` on the records of each run, for as long as it says to go on. Returns whether it always did.
    pub(crate) fn read(
        &self,
        mut read: impl FnMut(&mut BufReader<Take<&File>>) -> io::Result<bool>,
    ) -> io::Result<bool> {
        self.for_each_run(&mut |records, _| {
            read(&mut BufReader::with_capacity(BUFFER_LEN.min(records.limit() as usize), records))
        })
    }

    fn for_each_run(
        &self,
        visit: &mut dyn FnMut(Take<&File>, u64) -> io::Result<bool>,
    ) -> io::Result<bool> {
        for path in self.files {
            let mut file = &File::open(path)?;
            let (file_len, mut run) = (file.metadata()?.len(), 0);
            while run < file_len {
                let [start, weight, end] = words_at(file, run + ENTRY_LEN * self.key as u64)?;
                let [next_run] = words_at(file, run + ENTRY_LEN * self.keys as u64)?;
                if start > end || end > file_len || next_run <= run {
                    return Err(io::ErrorKind::InvalidData.into());
                }
                file.seek(SeekFrom::Start(start))?;
                if start < end && !visit(file.take(end - start), weight)? {
                    return Ok(false);
                }
                run = next_run;
            }
        }
        Ok(true)
    }
}

fn words_at<const N: usize>(mut file: &File, offset: u64) -> io::Result<[u64; N]> {
    let mut words = [[0; 8]; N];
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(words.as_flattened_mut())?;
    Ok(words.map(u64::from_le_bytes))
}
