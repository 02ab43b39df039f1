//! A column of strings, which goes to other libraries without a copy and to Python an item at a time.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi::to_ffi;
use arrow_array::types::UInt32Type;
use arrow_array::{
    ArrayRef, LargeBinaryArray, LargeListArray, LargeStringArray, UInt32Array, UInt64Array,
};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field};
use arrow_select::take::{TakeOptions, take};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyList};
use tersa::cluster::internal::{Batch, Packed};

use crate::errors::{Class, Failure};
use crate::{input, output};

/// Names, strings of bytes, or strings of token ids, in Arrow's layout.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct Strings {
    array: ArrayRef,
    /// Whether its items are `str`.
    has_names: bool,
}

impl Strings {
    /// Arrow gets them as text if all are UTF-8.
    pub(crate) fn of_names(names: Packed<u8>) -> Self {
        let binary = binary(names);
        let array: ArrayRef = match LargeStringArray::try_from_binary(binary.clone()) {
            Ok(text) => Arc::new(text),
            Err(_) => Arc::new(binary),
        };
        Self { array, has_names: true }
    }

    pub(crate) fn of_batch(batch: Batch) -> Self {
        let array: ArrayRef = match batch {
            Batch::Bytes(texts) => Arc::new(binary(texts)),
            Batch::Tokens(texts) => {
                let (ids, ends) = texts.into_parts();
                let field = Arc::new(Field::new_list_field(DataType::UInt32, true));
                Arc::new(LargeListArray::new(
                    field,
                    offsets(ends),
                    Arc::new(UInt32Array::from(ids)),
                    None,
                ))
            }
        };
        Self { array, has_names: false }
    }

    /// The bytes in `row`, unless it holds ids.
    fn bytes(&self, row: usize) -> Option<&[u8]> {
        let text = self.array.as_string_opt::<i64>().map(|text| text.value(row).as_bytes());
        text.or_else(|| Some(self.array.as_binary_opt::<i64>()?.value(row)))
    }
}

#[pymethods]
impl Strings {
    fn __len__(&self) -> usize {
        self.array.len()
    }

    /// The `str`, the `bytes` or the array in `row`.
    pub(crate) fn item<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyAny>> {
        if row >= self.array.len() {
            return Err(Class::Range.saying(format!("there is no row {row}")).into());
        }
        Ok(match self.bytes(row) {
            Some(name) if self.has_names => output::name(py, name)?.into_any(),
            Some(bytes) => output::bytes(py, bytes)?.into_any(),
            None => {
                let ids = self.array.as_list::<i64>().value(row);
                ids.as_primitive::<UInt32Type>().values().to_vec().into_pyarray(py).into_any()
            }
        })
    }

    /// The column of these `rows`.
    fn take(&self, rows: PyReadonlyArray1<'_, u64>) -> PyResult<Self> {
        let rows = UInt64Array::from(input::owned(rows.as_slice()?)?);
        let array = take(&self.array, &rows, Some(TakeOptions { check_bounds: true }));
        let array = array.map_err(|error| Class::Range.saying(error.to_string()))?;
        Ok(Self { array, has_names: self.has_names })
    }

    /// All items. Equal neighbours are one object.
    fn tolist<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        for row in 0..self.array.len() {
            let is_repeated =
                row > 0 && self.bytes(row).is_some_and(|bytes| self.bytes(row - 1) == Some(bytes));
            list.append(if is_repeated { list.get_item(row - 1)? } else { self.item(py, row)? })?;
        }
        Ok(list)
    }

    /// The capsules of its schema and of its array.
    fn export<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        let (array, schema) =
            to_ffi(&self.array.to_data()).expect("its types are among those of the interface");
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    /// The column of these `items`, which `tolist` has given. That is how it is unpickled.
    #[new]
    fn new(items: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let (mut texts, mut lists) = (Packed::default(), Packed::default());
        for item in &items {
            let pushed = match input::is_text(item) {
                true => texts.push(&input::name(item)?),
                false => lists.push(&input::ids(item)?),
            };
            pushed.map_err(Failure::from)?;
        }
        Ok(match items.first() {
            Some(first) if first.is_instance_of::<PyBytes>() => Self::of_batch(Batch::Bytes(texts)),
            Some(first) if !input::is_text(first) => Self::of_batch(Batch::Tokens(lists)),
            _ => Self::of_names(texts),
        })
    }
}

fn binary(strings: Packed<u8>) -> LargeBinaryArray {
    let (bytes, ends) = strings.into_parts();
    LargeBinaryArray::new(offsets(ends), bytes.into(), None)
}

fn offsets(ends: Vec<usize>) -> OffsetBuffer<i64> {
    OffsetBuffer::new([0].into_iter().chain(ends).map(|end| end as i64).collect())
}
