//! Strings of token ids.

use arrow_array::cast::AsArray;
use arrow_array::{Array, downcast_integer_array};
use arrow_buffer::ArrowNativeType;
use arrow_schema::DataType;
use numpy::{PyArray1, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use tersa::cluster::internal::Packed;

use super::{ITEMS_PER_CHECK, null};
use crate::arrow::Chunks;
use crate::errors::{Class, Failure, Result};
use crate::keywords::{convert, refuse};

const EXPECTED: &str = "a whole number from 0 to 2^32 - 1";

/// The ids in a list, in an array of one dimension, or in any iterable.
pub(crate) fn ids(value: &Bound<'_, PyAny>) -> Result<Vec<u32>> {
    let mut ids = Vec::new();
    if !value.is_instance_of::<PyList>() && !value.is_instance_of::<PyTuple>() {
        if let Some(mut chunks) = Chunks::of(value)? {
            while let Some(chunk) = chunks.next(value.py())? {
                push_arrow(&chunk, &mut ids)?;
            }
            return Ok(ids);
        } else if value.hasattr("__array__")? {
            return of_numpy(&value.py().import("numpy")?.call_method1("asarray", (value,))?);
        }
    }
    for item in value.try_iter().map_err(|_| no_ids(value))? {
        if ids.len() % ITEMS_PER_CHECK == ITEMS_PER_CHECK - 1 {
            value.py().check_signals()?;
        }
        ids.try_reserve(1)?;
        ids.push(convert("a token id", &item?, EXPECTED)?);
    }
    Ok(ids)
}

fn of_numpy(value: &Bound<'_, PyAny>) -> Result<Vec<u32>> {
    let array = value.cast::<PyUntypedArray>().map_err(PyErr::from)?;
    match array.dtype().kind() {
        _ if array.ndim() != 1 => return Err(no_ids(value)),
        b'i' | b'u' => {}
        _ if array.is_empty() => {}
        b'O' => return ids(&value.call_method0("tolist")?),
        _ => return Err(no_ids(value)),
    }
    // The copy is aligned, and no other thread writes to it.
    let wide = value.call_method1("astype", ("int64",))?;
    let wide = wide.cast::<PyArray1<i64>>().map_err(PyErr::from)?.readonly();
    let mut ids = Vec::new();
    push_all(wide.as_slice().map_err(PyErr::from)?, &mut ids)?;
    Ok(ids)
}

/// Whether an Arrow array of this type holds a list of ids in each row.
pub(crate) fn has_ids(data_type: &DataType) -> bool {
    use DataType::{FixedSizeList, LargeList, List, Null};
    matches!(data_type, List(item) | LargeList(item) | FixedSizeList(item, _) if item.data_type().is_integer() || *item.data_type() == Null)
}

/// Appends the rows of an array that [has ids](has_ids).
pub(crate) fn push_id_lists(array: &dyn Array, lists: &mut Packed<u32>) -> Result<()> {
    if array.null_count() > 0 {
        return Err(null());
    }
    let (values, bounds): (_, Vec<usize>) = if let Some(list) = array.as_list_opt::<i32>() {
        (list.values(), list.offsets().iter().map(|bound| bound.as_usize()).collect())
    } else if let Some(list) = array.as_list_opt::<i64>() {
        (list.values(), list.offsets().iter().map(|bound| bound.as_usize()).collect())
    } else {
        let list = array.as_fixed_size_list();
        (list.values(), (0..=list.len()).map(|row| row * list.value_length() as usize).collect())
    };
    let (first, mut ids) = (bounds[0], Vec::new());
    push_arrow(&values.slice(first, bounds[array.len()] - first), &mut ids)?;
    for pair in bounds.windows(2) {
        lists.push(&ids[pair[0] - first..pair[1] - first])?;
    }
    Ok(())
}

fn push_arrow(array: &dyn Array, ids: &mut Vec<u32>) -> Result<()> {
    if array.is_empty() {
        return Ok(());
    } else if array.logical_null_count() > 0 {
        return Err(null());
    }
    downcast_integer_array!(
        array => push_all(array.values(), ids),
        other => Err(Class::ArgumentType.saying(format!("token ids must be integers, and are {other}"))),
    )
}

fn push_all<T: ArrowNativeType + TryInto<u32>>(numbers: &[T], ids: &mut Vec<u32>) -> Result<()> {
    ids.try_reserve(numbers.len())?;
    for &number in numbers {
        let out_of_range = |_| {
            Class::Argument
                .saying(format!("a token id must be {EXPECTED}, and cannot be {number:?}"))
        };
        ids.push(number.try_into().map_err(out_of_range)?);
    }
    Ok(())
}

fn no_ids(value: &Bound<'_, PyAny>) -> Failure {
    refuse(
        Class::ArgumentType,
        "a string of tokens",
        value,
        "a str, or a list or array of ids in one dimension",
    )
}
