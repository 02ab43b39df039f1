//! Writing Parquet again, with the same schema, metadata, row groups and codecs.
//!
//! ```text
//! for each row group:
//!     read its rows as the reader does, and note which are dropped and what each string loses
//!     for each leaf column:
//!         if nothing in it changes, copy its bytes
//!         else read its values and levels, and write what is left of them
//! ```
//!
//! The second half works below Arrow, so no type is converted, and it holds one page and not a row group.

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use arrow_array::{Array, StructArray};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::column::writer::ColumnCloseResult;
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};

use super::{Editor, Job, RewriteError, losses, without};
use crate::records::fields::{Fields, Value};
use crate::records::tables::{Batches, Cell, RowGroups, Source, batch_len, damaged, without_panic};
use crate::{Error, Format};

/// The bytes for each loss beside its cuts.
const LOSS_BYTES: usize = size_of::<Loss>() + 16;

/// What one string of a leaf column loses. It has so many `earlier` values before it in its row.
#[derive(Debug)]
struct Loss {
    row: usize,
    earlier: usize,
    cuts: Vec<Range<usize>>,
}

/// What changes in a row group.
#[derive(Debug, Default)]
struct Changes {
    is_kept: Vec<bool>,
    /// By the numbers of their leaves, and in order.
    losses: HashMap<usize, Vec<Loss>>,
}

pub(super) fn rewrite(job: Job<'_, '_>) -> Result<(), RewriteError> {
    let Job { path, input, options, editor, output } = job;
    let mut fields = Fields::new(options);
    let mut groups = RowGroups::open(path, input, &fields)?;
    let copy = || -> Result<(), RewriteError> {
        let (source, failed) = (groups.source(), |error| failure(path, error));
        // The reader's own copy has no statistics.
        let metadata = ParquetMetaDataReader::new().parse_and_finish(&*source).map_err(failed)?;
        let schema = metadata.file_metadata().schema_descr().root_schema_ptr();
        let mut writer = SerializedFileWriter::new(output, schema, Arc::new(properties(&metadata)))
            .map_err(failed)?;
        for group in metadata.row_groups() {
            let changes = changes(&mut groups, group.num_rows() as usize, &mut fields, editor)
                .map_err(Error::io(path))?;
            if !changes.is_kept.contains(&true) {
                continue;
            }
            let (mut columns, keeps_all) =
                (writer.next_row_group().map_err(failed)?, !changes.is_kept.contains(&false));
            for (leaf, chunk) in group.columns().iter().enumerate() {
                let losses = changes.losses.get(&leaf).map_or(&[][..], Vec::as_slice);
                if keeps_all && losses.is_empty() {
                    columns
                        .append_column(&*source, as_it_is(chunk, changes.is_kept.len()))
                        .map_err(failed)?;
                } else if let Some(mut column) = columns.next_column().map_err(failed)? {
                    let copy = ColumnCopy { chunk, is_kept: &changes.is_kept };
                    copy.run(&source, losses, &mut column)
                        .and_then(|()| column.close())
                        .map_err(failed)?;
                }
            }
            columns.close().map_err(failed)?;
        }
        writer.close().map(drop).map_err(failed)
    };
    without_panic(Format::Parquet, copy).map_err(Error::io(path))?
}

/// Those of the original, as far as its footer tells them.
fn properties(metadata: &ParquetMetaData) -> WriterProperties {
    let mut properties = WriterProperties::builder()
        .set_key_value_metadata(metadata.file_metadata().key_value_metadata().cloned())
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    for chunk in metadata.row_groups().iter().take(1).flat_map(|group| group.columns()) {
        properties = properties
            .set_column_compression(chunk.column_path().clone(), chunk.compression())
            .set_column_dictionary_enabled(
                chunk.column_path().clone(),
                chunk.dictionary_page_offset().is_some(),
            );
    }
    properties.build()
}

fn as_it_is(chunk: &ColumnChunkMetaData, rows: usize) -> ColumnCloseResult {
    ColumnCloseResult {
        bytes_written: chunk.compressed_size() as u64,
        rows_written: rows as u64,
        metadata: chunk.clone(),
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    }
}

/// Asks the `editor` about the next row group, which has so many `rows`.
fn changes(
    groups: &mut RowGroups,
    rows: usize,
    fields: &mut Fields,
    editor: &mut dyn Editor,
) -> io::Result<Changes> {
    let (mut changes, mut bytes) = (Changes::default(), 0);
    while changes.is_kept.len() < rows {
        let batch = StructArray::from(
            groups.next()?.ok_or_else(|| damaged(Format::Parquet, "rows are missing"))?,
        );
        for record in (0..batch.len()).map(|row| Cell::new(&batch, row)) {
            let (row, lost) = (changes.is_kept.len(), losses(record, fields, editor));
            changes.is_kept.push(lost.is_some());
            let mut lost: HashMap<_, _> = lost
                .into_iter()
                .flatten()
                .map(|(string, cuts)| (string.identity(), cuts))
                .collect();
            if lost.is_empty() {
                continue;
            }
            let mut counts = vec![0; groups.leaves.len()];
            record.for_each_leaf(0, &mut |leaf, value| {
                if let Some(cuts) = lost.remove(&value.identity()) {
                    bytes += LOSS_BYTES + cuts.capacity() * size_of::<Range<usize>>();
                    changes.losses.entry(groups.leaves[leaf]).or_default().push(Loss {
                        row,
                        earlier: counts[leaf],
                        cuts,
                    });
                }
                counts[leaf] += 1;
            });
        }
        groups
            .gauge()
            .reserve((bytes + changes.is_kept.len()) as u64, "the cuts in a row group")?;
    }
    Ok(changes)
}

/// The copy of one leaf column of a row group.
struct ColumnCopy<'a> {
    chunk: &'a ColumnChunkMetaData,
    is_kept: &'a [bool],
}

impl ColumnCopy<'_> {
    fn run(
        &self,
        source: &Arc<Source>,
        mut losses: &[Loss],
        writer: &mut SerializedColumnWriter<'_>,
    ) -> Result<(), ParquetError> {
        let pages =
            SerializedPageReader::new(Arc::clone(source), self.chunk, self.is_kept.len(), None)?;
        match get_column_reader(self.chunk.column_descr_ptr(), Box::new(pages)) {
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.copy(reader, writer, |place, value: ByteArray| match losses {
                    [loss, later @ ..] if (loss.row, loss.earlier) == place => {
                        losses = later;
                        without(value.data(), &loss.cuts).into()
                    }
                    _ => value,
                })
            }
            ColumnReader::BoolColumnReader(reader) => self.copy(reader, writer, |_, value| value),
            ColumnReader::Int32ColumnReader(reader) => self.copy(reader, writer, |_, value| value),
            ColumnReader::Int64ColumnReader(reader) => self.copy(reader, writer, |_, value| value),
            ColumnReader::Int96ColumnReader(reader) => self.copy(reader, writer, |_, value| value),
            ColumnReader::FloatColumnReader(reader) => self.copy(reader, writer, |_, value| value),
            ColumnReader::DoubleColumnReader(reader) => self.copy(reader, writer, |_, value| value),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.copy(reader, writer, |_, value| value)
            }
        }
    }

    /// Writes the rows that are kept. `edit` gets each of their values, with its row and the number of earlier values there.
    ///
    /// A column is a list of slots. A slot starts a row if its repetition level is 0, and has a value if its definition
    /// level is the highest. Levels that can only be 0 are not stored.
    fn copy<T: DataType>(
        &self,
        mut reader: ColumnReaderImpl<T>,
        writer: &mut SerializedColumnWriter<'_>,
        mut edit: impl FnMut((usize, usize), T::T) -> T::T,
    ) -> Result<(), ParquetError> {
        let (column, writer) = (self.chunk.column_descr(), writer.typed::<T>());
        let batch_len = batch_len(self.is_kept.len() as u64, self.chunk.uncompressed_size() as u64);
        let (mut rows, mut earlier) = (0, 0);
        loop {
            let (mut definitions, mut repetitions, mut values) =
                (Vec::new(), Vec::new(), Vec::new());
            let (_, _, slots) = reader.read_records(
                batch_len,
                Some(&mut definitions),
                Some(&mut repetitions),
                &mut values,
            )?;
            if slots == 0 {
                return Ok(());
            }
            let (mut kept_definitions, mut kept_repetitions, mut kept) =
                (Vec::new(), Vec::new(), Vec::new());
            let mut values = values.into_iter();
            for slot in 0..slots {
                let [definition, repetition] = [&definitions, &repetitions]
                    .map(|levels| levels.get(slot).copied().unwrap_or(0));
                if repetition == 0 {
                    (rows, earlier) = (rows + 1, 0);
                }
                let value = if definition == column.max_def_level() { values.next() } else { None };
                if self.is_kept.get(usize::wrapping_sub(rows, 1)) == Some(&true) {
                    kept_definitions.push(definition);
                    kept_repetitions.push(repetition);
                    if let Some(value) = value {
                        kept.push(edit((rows - 1, earlier), value));
                        earlier += 1;
                    }
                }
            }
            let definitions = (column.max_def_level() > 0).then_some(&kept_definitions[..]);
            writer.write_batch(
                &kept,
                definitions,
                (column.max_rep_level() > 0).then_some(&kept_repetitions[..]),
            )?;
        }
    }
}

/// The library has one type for the errors of both sides. What the system reports is the output's, since the input has
/// been read before.
fn failure(path: &Path, error: ParquetError) -> RewriteError {
    match error {
        ParquetError::External(cause) => match cause.downcast::<io::Error>() {
            Ok(cause) => RewriteError::Write(*cause),
            Err(cause) => Error::io(path)(damaged(Format::Parquet, cause)).into(),
        },
        cause => Error::io(path)(damaged(Format::Parquet, cause)).into(),
    }
}
