//! The rows of Arrow tables as documents.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, LargeBinaryArray, StructArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::Field;
use pyo3::prelude::*;
use tersa::cluster::internal::Packed;
use tersa::corpus::internal::Table;

use super::Content;
use super::names::Name;
use crate::arrow::Chunks;
use crate::errors::{Class, Result, warn};
use crate::input;
use crate::options::Reading;

/// So many rows are copied at a time.
const SLICE_LEN: usize = 1 << 8;

pub(super) struct Rows {
    table: Table,
    /// The first field of the documents.
    field: String,
    has_tokens: bool,
    is_sequence: bool,
    nulls: usize,
}

impl Rows {
    pub(super) fn new(reading: &Reading, has_tokens: bool, is_sequence: bool) -> Self {
        let field = reading.fields.first().map_or("text", String::as_str).to_owned();
        Self { table: Table::new(&reading.options), field, has_tokens, is_sequence, nulls: 0 }
    }

    /// Hands the name and the content of each row of `table` to `take`. A single column stands for a table of it.
    pub(super) fn read(
        &mut self,
        table: &Bound<'_, PyAny>,
        mut take: impl FnMut(Name, Content) -> Result<()>,
    ) -> Result<()> {
        let no_arrow =
            || Class::ArgumentType.saying("the table cannot be read as Arrow; install pyarrow");
        let mut chunks = Chunks::of(table)?.ok_or_else(no_arrow)?;
        while let Some(chunk) = chunks.next(table.py())? {
            for start in (0..chunk.len()).step_by(SLICE_LEN) {
                let slice = chunk.slice(start, SLICE_LEN.min(chunk.len() - start));
                let rows = slice
                    .as_struct_opt()
                    .cloned()
                    .unwrap_or_else(|| table_of([(&*self.field, slice)]));
                match rows
                    .column_by_name(&self.field)
                    .filter(|column| input::has_ids(column.data_type()))
                {
                    Some(lists) => self.read_ids(&rows, lists, &mut take)?,
                    None => self.read_texts(&rows, &mut take)?,
                }
            }
        }
        Ok(())
    }

    pub(super) fn warn_of_nulls(&self, py: Python<'_>) -> PyResult<()> {
        match self.nulls {
            0 => Ok(()),
            count => warn(py, &format!("skipped rows whose text is null: {count}")),
        }
    }

    fn read_texts(
        &mut self,
        rows: &StructArray,
        take: &mut impl FnMut(Name, Content) -> Result<()>,
    ) -> Result<()> {
        let documents = self.table.read(rows)?;
        self.nulls += rows.len() - documents.len();
        for row in documents {
            take(Name::of(row.id, row.number), Content::of_bytes(row.content, self.is_sequence))?;
        }
        Ok(())
    }

    /// The names are those that the `rows` would have with an empty text in place of each of their `lists`.
    fn read_ids(
        &mut self,
        rows: &StructArray,
        lists: &ArrayRef,
        take: &mut impl FnMut(Name, Content) -> Result<()>,
    ) -> Result<()> {
        if !self.has_tokens {
            return Err(Class::Argument
                .saying(format!("`{}` holds token ids; build with tokens=True", self.field)));
        }
        let mut ids = Packed::default();
        input::push_id_lists(lists, &mut ids)?;
        let empty: ArrayRef = Arc::new(LargeBinaryArray::new(
            OffsetBuffer::new_zeroed(rows.len()),
            Vec::<u8>::new().into(),
            None,
        ));
        let columns = rows.column_names().into_iter().zip(rows.columns());
        let blank = table_of(columns.map(|(name, column)| {
            (name, Arc::clone(if name == self.field { &empty } else { column }))
        }));
        for (row, ids) in self.table.read(&blank)?.into_iter().zip(ids.iter()) {
            take(Name::of(row.id, row.number), Content::Ids(ids.to_vec()))?;
        }
        Ok(())
    }
}

fn table_of<'a>(columns: impl IntoIterator<Item = (&'a str, ArrayRef)>) -> StructArray {
    let with_field = |(name, column): (&str, ArrayRef)| {
        (Arc::new(Field::new(name, column.data_type().clone(), true)), column)
    };
    StructArray::from(Vec::from_iter(columns.into_iter().map(with_field)))
}
