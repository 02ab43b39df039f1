//! Parquet, a row group at a time.
//!
//! The library reads a column a page at a time, and a batch holds views into its pages. So the memory is
//! that of the pages under one batch, and of each column's dictionary.

use std::io::{self, BufRead};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use arrow_array::RecordBatch;
use arrow_schema::{DataType, FieldRef, Schema};
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetStatisticsPolicy;
use parquet::file::reader::{ChunkReader, Length};

use super::columns::wanted_leaves;
use super::source::Source;
use super::{Batches, damaged, needs_zstd};
use crate::records::fields::Fields;
use crate::stream::{Gauge, Input};
use crate::{Error, Format};

/// A batch has about this many bytes, and at most this many rows.
const BATCH_BYTES: u64 = 1 << 20;
const MAX_BATCH_LEN: u64 = 1 << 10;
const PAGES: &str = "its pages";

pub(crate) struct RowGroups {
    pages: Pages,
    metadata: ArrowReaderMetadata,
    /// The numbers of the wanted leaves.
    pub(crate) leaves: Vec<usize>,
    next_group: usize,
    group: Option<ParquetRecordBatchReader>,
    /// The rows that the current group has yet to give, and those that the file has given.
    rows_left: i64,
    rows_read: u64,
}

impl RowGroups {
    pub(crate) fn open(path: &Path, input: Input, fields: &Fields) -> Result<Self, Error> {
        let gauge = Arc::clone(input.gauge());
        let source = Source::new(path, input).map_err(Error::io(path))?;
        let metadata = load_metadata(&source)
            .map_err(|cause| Error::io(path)(damaged(Format::Parquet, cause)))?;
        let is_wanted = wanted_leaves(path, metadata.schema(), fields)?;
        let leaves = (0..is_wanted.len()).filter(|&leaf| is_wanted[leaf]).collect();
        let pages = Pages { source: Arc::new(source), gauge, in_batch: Arc::default() };
        Ok(Self { pages, metadata, leaves, next_group: 0, group: None, rows_left: 0, rows_read: 0 })
    }

    pub(crate) fn source(&self) -> Arc<Source> {
        Arc::clone(&self.pages.source)
    }

    pub(crate) fn gauge(&self) -> &Gauge {
        &self.pages.gauge
    }

    fn open_group(&mut self) -> io::Result<ParquetRecordBatchReader> {
        let group = self.metadata.metadata().row_group(self.next_group);
        let mut bytes: u64 = 0;
        for column in self.leaves.iter().filter_map(|&leaf| group.columns().get(leaf)) {
            check_compression(column.compression())?;
            if column.compressed_size() < 0 || column.data_page_offset() < 0 {
                return Err(damaged(Format::Parquet, "a column lies outside the file"));
            }
            bytes = bytes.saturating_add(column.uncompressed_size() as u64);
        }
        self.rows_left = group.num_rows();
        // Some rows may be far longer than the average. Where those could pass the limit, rows come singly.
        let batch_len = match bytes > self.pages.gauge.max_buffer() {
            true => 1,
            false => batch_len(group.num_rows() as u64, bytes),
        };
        let columns =
            ProjectionMask::leaves(self.metadata.parquet_schema(), self.leaves.iter().copied());
        let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(
            self.pages.clone(),
            self.metadata.clone(),
        )
        .with_row_groups(vec![self.next_group])
        .with_projection(columns)
        .with_batch_size(batch_len);
        self.next_group += 1;
        reader.build().map_err(|cause| damaged(Format::Parquet, cause))
    }

    fn count(&mut self, batch: &RecordBatch) {
        self.rows_left -= batch.num_rows() as i64;
        self.rows_read += batch.num_rows() as u64;
        let share =
            self.rows_read as f64 / self.metadata.metadata().file_metadata().num_rows() as f64;
        if let Source::File(_, len) = *self.pages.source {
            self.pages.gauge.set_position((share * len as f64) as u64);
        }
    }
}

impl Batches for RowGroups {
    fn skip(&mut self, rows: u64) -> u64 {
        for group in self.metadata.metadata().row_groups() {
            let end = self.rows_read.saturating_add(group.num_rows() as u64);
            if end > rows {
                break;
            }
            (self.rows_read, self.next_group) = (end, self.next_group + 1);
        }
        self.rows_read
    }

    fn next(&mut self) -> io::Result<Option<RecordBatch>> {
        loop {
            self.pages.in_batch.store(0, Relaxed);
            match self.group.as_mut().and_then(Iterator::next) {
                Some(Ok(batch)) => {
                    self.count(&batch);
                    return Ok(Some(batch));
                }
                Some(Err(cause)) => {
                    // The library keeps only the text of our own refusal, so that is made again.
                    self.pages.gauge.reserve(self.pages.in_batch.load(Relaxed), PAGES)?;
                    return Err(damaged(Format::Parquet, cause));
                }
                None if self.rows_left != 0 => {
                    return Err(damaged(
                        Format::Parquet,
                        "a row group has not the rows that it should",
                    ));
                }
                None if self.next_group == self.metadata.metadata().num_row_groups() => {
                    return Ok(None);
                }
                None => self.group = Some(self.open_group()?),
            }
        }
    }
}

/// The rows in a batch, if so many `rows` have so many `bytes`.
pub(crate) fn batch_len(rows: u64, bytes: u64) -> usize {
    (BATCH_BYTES.saturating_mul(rows) / bytes.max(1)).clamp(1, MAX_BATCH_LEN) as usize
}

/// The footer, with the plain Arrow types of the columns, except that strings are views.
fn load_metadata(source: &Source) -> Result<ArrowReaderMetadata, ParquetError> {
    let options = ArrowReaderOptions::new()
        .with_skip_arrow_metadata(true)
        .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let plain = ArrowReaderMetadata::load(source, options.clone())?;
    let schema = Schema::new(plain.schema().fields().iter().map(with_views).collect::<Vec<_>>());
    ArrowReaderMetadata::try_new(
        Arc::clone(plain.metadata()),
        options.with_schema(Arc::new(schema)),
    )
}

fn with_views(field: &FieldRef) -> FieldRef {
    let data_type = match field.data_type() {
        DataType::Utf8 => DataType::Utf8View,
        DataType::Binary => DataType::BinaryView,
        DataType::List(item) => DataType::List(with_views(item)),
        DataType::Struct(members) => DataType::Struct(members.iter().map(with_views).collect()),
        other => other.clone(),
    };
    Arc::new(field.as_ref().clone().with_data_type(data_type))
}

fn check_compression(compression: Compression) -> io::Result<()> {
    let name = match compression {
        Compression::ZSTD(_) if !cfg!(feature = "zstd") => return Err(needs_zstd()),
        Compression::BROTLI(_) => "Brotli",
        Compression::LZO => "LZO",
        _ => return Ok(()),
    };
    let problem =
        format!("it is compressed with {name}; write it again with zstd, snappy, gzip or LZ4");
    Err(io::Error::new(io::ErrorKind::Unsupported, problem))
}

/// The source as the readers of columns see it. They call `get_read` at the header of each page, which is
/// the one chance to refuse the page before its memory is taken.
#[derive(Clone)]
struct Pages {
    source: Arc<Source>,
    gauge: Arc<Gauge>,
    /// The bytes of the pages that were read for the current batch.
    in_batch: Arc<AtomicU64>,
}

impl Length for Pages {
    fn len(&self) -> u64 {
        self.source.len()
    }
}

impl ChunkReader for Pages {
    type T = Box<dyn BufRead + Send>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut reader = self.source.get_read(start)?;
        let len = page_len(reader.fill_buf()?).unwrap_or(0);
        let needed = self.in_batch.fetch_add(len, Relaxed) + len;
        self.gauge.reserve(needed, PAGES)?;
        Ok(reader)
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes, ParquetError> {
        self.source.get_bytes(start, len)
    }
}

/// The size of a page when it is decompressed. Its header starts with two integer fields in Thrift's compact
/// protocol: the type, and this size as a zigzag varint.
fn page_len(header: &[u8]) -> Option<u64> {
    let [0x15, _, 0x15, varint @ ..] = header else { return None };
    let len = 1 + varint.iter().take(5).position(|&byte| byte < 0x80)?;
    Some(varint[..len].iter().rev().fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f)) >> 1)
}
