//! The rows of Parquet and Arrow. Both come as batches of Arrow arrays, of the wanted columns only.

mod cell;
mod columns;
mod ipc;
mod parquet;
mod source;
mod table;

use std::fmt::Display;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use arrow_array::{Array, RecordBatch, StructArray};

pub(crate) use self::parquet::{RowGroups, batch_len};
use super::fields::{Fields, Miss};
use super::{Reader, Record};
use crate::error::damage;
use crate::limits::TooLong;
use crate::portion::Bookmark;
use crate::stream::Input;
use crate::{Error, Format, ReadOptions, Skipped, Summary};
pub(crate) use cell::{Cell, identity_of};
pub(crate) use ipc::Messages;
pub(crate) use source::Source;
pub use table::{Row, Table};

/// A source of batches.
pub(crate) trait Batches: Send {
    fn next(&mut self) -> io::Result<Option<RecordBatch>>;

    /// Passes over at most so many of the first `rows` without reading them, and says how many those were.
    fn skip(&mut self, _rows: u64) -> u64 {
        0
    }
}

pub(super) struct Rows {
    path: PathBuf,
    format: Format,
    batches: Box<dyn Batches>,
    fields: Fields,
    limit: u64,
    /// The current batch, and its next row.
    batch: Option<StructArray>,
    row: usize,
    /// The number of the last row in the file, from 1.
    number: u64,
}

impl Rows {
    pub(super) fn new(
        path: &Path,
        input: Input,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let fields = Fields::new(options);
        let batches = without_panic(format, || -> Result<Box<dyn Batches>, Error> {
            Ok(match format {
                Format::Parquet => Box::new(parquet::RowGroups::open(path, input, &fields)?),
                _ => Box::new(ipc::Messages::open(path, input, &fields)?),
            })
        });
        let (batches, limit) = (batches.map_err(Error::io(path))??, options.max_len);
        Ok(Self {
            path: path.to_owned(),
            format,
            batches,
            fields,
            limit,
            batch: None,
            row: 0,
            number: 0,
        })
    }

    fn next_batch(&mut self) -> io::Result<Option<StructArray>> {
        without_panic(self.format, || Ok(self.batches.next()?.map(StructArray::from)))?
    }

    fn unreadable(&self, cause: io::Error) -> Error {
        Error::io_at(&self.path, Some(self.number + 1), cause)
    }
}

impl Reader for Rows {
    fn bookmark(&mut self) -> Option<Bookmark> {
        Some(Bookmark { offset: 0, number: self.number })
    }

    fn resume(&mut self, bookmark: Bookmark) -> Result<(), Error> {
        self.number = self.batches.skip(bookmark.number);
        while self.number < bookmark.number {
            self.batch = None;
            self.batch = self.next_batch().map_err(|cause| self.unreadable(cause))?;
            let Some(batch) = &self.batch else { break };
            self.row = batch.len().min((bookmark.number - self.number) as usize);
            self.number += self.row as u64;
        }
        Ok(())
    }

    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        loop {
            let Some(batch) = self.batch.as_ref().filter(|batch| self.row < batch.len()) else {
                // The old batch is freed before the next is read.
                (self.batch, self.row) = (None, 0);
                self.batch = self.next_batch().map_err(|cause| self.unreadable(cause))?;
                if self.batch.is_none() {
                    return Ok(None);
                }
                continue;
            };
            let record = self.fields.record(Cell::new(batch, self.row), self.number + 1);
            if record.as_ref().is_ok_and(|record| record.content.len() as u64 > self.limit) {
                return Err(self.unreadable(TooLong { len: None, limit: self.limit }.into()));
            }
            (self.row, self.number) = (self.row + 1, self.number + 1);
            match record {
                Ok(record) => return Ok(Some(record)),
                // In a table, null is the ordinary way to say that a row has no text.
                Err(Miss::Null(_)) => summary.skip(Skipped::Empty, 1),
                Err(miss) => {
                    return Err(Error::record(&self.path, self.number, miss.into_problem()));
                }
            }
        }
    }
}

/// The Arrow libraries check their input, but do not promise that no damage makes them panic.
pub(crate) fn without_panic<T>(format: Format, read: impl FnOnce() -> T) -> io::Result<T> {
    panic::catch_unwind(AssertUnwindSafe(read))
        .map_err(|_| damaged(format, "its parts contradict each other"))
}

pub(crate) fn damaged(format: Format, cause: impl Display) -> io::Error {
    let name = if format == Format::Parquet { "Parquet" } else { "Arrow" };
    damage(format!("the {name} data is damaged or cut short ({cause})"))
}

/// The error for data that is compressed with zstd, in a build that lacks the C library.
fn needs_zstd() -> io::Error {
    io::Error::new(
        io::ErrorKind::Unsupported,
        "it is compressed with zstd, which needs the feature `zstd`",
    )
}
