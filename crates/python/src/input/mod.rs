//! Python's values as strings of bytes or of token ids, one at a time or in batches.

mod bytes;
mod ids;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyMemoryView, PyString};

use crate::errors::{Class, Failure, Result};
use crate::keywords::refuse;
pub(crate) use bytes::{Texts, bytes, name};
pub(crate) use ids::{has_ids, ids, push_id_lists};

/// A loop over Python's items looks for Ctrl-C once in so many.
const ITEMS_PER_CHECK: usize = 1 << 12;

/// Whether `value` is one string of characters or bytes.
pub(crate) fn is_text(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>()
        || (value.is_instance_of::<PyMemoryView>()
            && value.getattr("itemsize").and_then(|size| size.eq(1)).unwrap_or(true))
}

/// A copy of `items`, unless there is no memory for it.
pub(crate) fn owned<T: Copy>(items: impl AsRef<[T]>) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.as_ref().len())?;
    copy.extend_from_slice(items.as_ref());
    Ok(copy)
}

/// Hands each item of `batch` to `take`. A string is refused, whose items would be its letters, and so is a dict.
pub(crate) fn for_each_item<'py>(
    batch: &Bound<'py, PyAny>,
    mut take: impl FnMut(&Bound<'py, PyAny>) -> Result<()>,
) -> Result<()> {
    let is_batch =
        !is_text(batch) && !batch.is_instance_of::<PyDict>() && !batch.hasattr("columns")?;
    let Some(items) = batch.try_iter().ok().filter(|_| is_batch) else {
        return Err(refuse(
            Class::ArgumentType,
            "a batch",
            batch,
            "a list, an array or one column",
        ));
    };
    for (number, item) in items.enumerate() {
        if number % ITEMS_PER_CHECK == ITEMS_PER_CHECK - 1 {
            batch.py().check_signals()?;
        }
        match item? {
            item if item.is_none() => return Err(null()),
            item => take(&item)?,
        }
    }
    Ok(())
}

fn null() -> Failure {
    Class::Argument.saying("the batch holds a null; drop or fill those first")
}
