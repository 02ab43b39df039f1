//! Writing an Arrow file or stream again, a batch at a time. Only the arrays that lose something are made anew.

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{
    Array, ArrayRef, BinaryArray, BinaryViewArray, BooleanArray, LargeBinaryArray,
    LargeStringArray, RecordBatch, StringArray, StringViewArray, StructArray, make_array,
};
use arrow_ipc::writer::{FileWriter, IpcWriteOptions, StreamWriter};
use arrow_schema::{ArrowError, DataType};

use super::{Editor, Job, RewriteError, losses, up_to_damage, without};
use crate::records::fields::{Fields, Value};
use crate::records::tables::{Batches, Cell, Messages, identity_of, without_panic};
use crate::{Error, Format};

/// The cuts of some strings, by their arrays and then by their rows there.
type Cuts = HashMap<usize, HashMap<usize, Vec<Range<usize>>>>;

pub(super) fn rewrite(job: Job<'_, '_>) -> Result<(), RewriteError> {
    let path = job.path;
    without_panic(Format::Arrow, || copy(job)).map_err(Error::io(path))?
}

fn copy(job: Job<'_, '_>) -> Result<(), RewriteError> {
    let Job { path, input, options, editor, output } = job;
    let mut fields = Fields::new(options);
    let mut messages = Messages::open(path, input, &fields)?.with_all_columns();
    // The first batch tells the compression.
    let first = up_to_damage(messages.next().map_err(Error::io(path)), options)?;
    let like_input = IpcWriteOptions::default()
        .try_with_compression(messages.compression)
        .map_err(unwritable)?;
    let (schema, is_file) = (Arc::clone(&messages.schema), messages.is_file());

    let write_all = |write: &mut dyn FnMut(&RecordBatch) -> Result<(), ArrowError>| {
        let mut next = first;
        while let Some(batch) = next {
            let Some(batch) = edited(batch, &mut fields, editor).map_err(unwritable)? else {
                let problem = "its text is in a dictionary, whose strings rows share; cast that column to plain strings";
                return Err(io::Error::new(io::ErrorKind::Unsupported, problem).into());
            };
            write(&batch).map_err(unwritable)?;
            drop(batch);
            next = up_to_damage(messages.next().map_err(Error::io(path)), options)?;
        }
        Ok::<(), RewriteError>(())
    };
    if is_file {
        let mut writer =
            FileWriter::try_new_with_options(output, &schema, like_input).map_err(unwritable)?;
        write_all(&mut |batch| writer.write(batch))?;
        Ok(writer.finish().map_err(unwritable)?)
    } else {
        let mut writer =
            StreamWriter::try_new_with_options(output, &schema, like_input).map_err(unwritable)?;
        write_all(&mut |batch| writer.write(batch))?;
        Ok(writer.finish().map_err(unwritable)?)
    }
}

/// What is left of `batch`. It is `None` if a string in a dictionary is to be cut, which other rows may share.
fn edited(
    batch: RecordBatch,
    fields: &mut Fields,
    editor: &mut dyn Editor,
) -> Result<Option<RecordBatch>, ArrowError> {
    let (schema, table) = (batch.schema(), StructArray::from(batch));
    let (mut cuts, mut is_kept) = (Cuts::new(), Vec::with_capacity(table.len()));
    for row in 0..table.len() {
        let lost = losses(Cell::new(&table, row), fields, editor);
        is_kept.push(lost.is_some());
        for (string, offsets) in lost.into_iter().flatten() {
            let (array, row) = string.identity();
            cuts.entry(array).or_default().insert(row, offsets);
        }
    }
    let columns =
        table.columns().iter().map(|column| cut(column, &mut cuts)).collect::<Result<_, _>>()?;
    let mut kept = RecordBatch::try_new(schema, columns)?;
    if is_kept.contains(&false) {
        kept = arrow_select::filter::filter_record_batch(&kept, &BooleanArray::from(is_kept))?;
    }
    let columns = kept.columns().iter().map(without_unused_strings).collect::<Result<_, _>>()?;
    let kept = RecordBatch::try_new(kept.schema(), columns)?;
    Ok(cuts.is_empty().then_some(kept))
}

/// An array of views may hold the bytes of dropped rows, be they of its own batch or of another. This copies what is in use.
fn without_unused_strings(array: &ArrayRef) -> Result<ArrayRef, ArrowError> {
    Ok(match array.data_type() {
        DataType::Utf8View => Arc::new(array.as_string_view().gc()),
        DataType::BinaryView => Arc::new(array.as_binary_view().gc()),
        _ => {
            let (data, mut children) = (array.to_data(), Vec::new());
            for child in data.child_data() {
                children.push(without_unused_strings(&make_array(child.clone()))?.to_data());
            }
            make_array(data.into_builder().child_data(children).build()?)
        }
    })
}

/// `array` without those of the `cuts` that lie in it, which are taken out of the map.
fn cut(array: &dyn Array, cuts: &mut Cuts) -> Result<ArrayRef, ArrowError> {
    let children: Vec<&dyn Array> = match array.data_type() {
        DataType::Struct(_) => array.as_struct().columns().iter().map(|column| &**column).collect(),
        DataType::List(_) => vec![array.as_list::<i32>().values()],
        DataType::LargeList(_) => vec![array.as_list::<i64>().values()],
        DataType::FixedSizeList(..) => vec![array.as_fixed_size_list().values()],
        DataType::Map(..) => vec![array.as_map().entries()],
        _ => {
            return Ok(match cuts.remove(&identity_of(array)) {
                Some(by_row) => cut_strings(array, &by_row),
                None => make_array(array.to_data()),
            });
        }
    };
    let children = children
        .into_iter()
        .map(|child| Ok(cut(child, cuts)?.to_data()))
        .collect::<Result<_, ArrowError>>()?;
    Ok(make_array(array.to_data().into_builder().child_data(children).build()?))
}

fn cut_strings(array: &dyn Array, cuts: &HashMap<usize, Vec<Range<usize>>>) -> ArrayRef {
    let left = (0..array.len()).map(|row| {
        let bytes = Cell::new(array, row).bytes().filter(|_| array.is_valid(row))?;
        Some(without(bytes, cuts.get(&row).map_or(&[], Vec::as_slice)))
    });
    // Cuts lie between characters, so nothing is replaced.
    let text = left.clone().map(|bytes| Some(String::from_utf8_lossy(&bytes?).into_owned()));
    match array.data_type() {
        DataType::Utf8 => Arc::new(StringArray::from_iter(text)),
        DataType::LargeUtf8 => Arc::new(LargeStringArray::from_iter(text)),
        DataType::Utf8View => Arc::new(StringViewArray::from_iter(text)),
        DataType::Binary => Arc::new(BinaryArray::from_iter(left)),
        DataType::LargeBinary => Arc::new(LargeBinaryArray::from_iter(left)),
        DataType::BinaryView => Arc::new(BinaryViewArray::from_iter(left)),
        // A UUID has a fixed length.
        _ => make_array(array.to_data()),
    }
}

fn unwritable(error: ArrowError) -> io::Error {
    match error {
        ArrowError::IoError(_, cause) => cause,
        other => io::Error::other(other),
    }
}
