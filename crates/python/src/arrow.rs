//! Taking arrays from any library that has Arrow's PyCapsule interface.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::sync::Arc;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, NullArray, make_array};
use arrow_schema::ArrowError;
use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::{Class, Failure, Result};

/// The chunks of an array, or the batches of a table.
pub(crate) enum Chunks {
    One(Option<ArrayRef>),
    Stream(Box<(FFI_ArrowArrayStream, FFI_ArrowSchema)>),
}

impl Chunks {
    /// Those of `value`, if it has the interface.
    pub(crate) fn of(value: &Bound<'_, PyAny>) -> Result<Option<Self>> {
        if let Some(export) = value.getattr_opt("__arrow_c_array__")? {
            let (schema, array): (Bound<'_, PyAny>, Bound<'_, PyAny>) =
                export.call0()?.extract()?;
            let (schema, array) =
                (pointer(&schema, c"arrow_schema")?, pointer(&array, c"arrow_array")?);
            // SAFETY: by the interface, capsules of these names hold these structures, and a consumer may move them out. The
            // bindings that were shadowed keep the capsules alive.
            let (schema, array) =
                unsafe { (FFI_ArrowSchema::from_raw(schema), FFI_ArrowArray::from_raw(array)) };
            return Ok(Some(Self::One(Some(import(array, &schema)?))));
        }
        let Some(export) = value.getattr_opt("__arrow_c_stream__")? else { return Ok(None) };
        let capsule = match export.call0() {
            // pandas has the method even where pyarrow, which it needs for that, is missing.
            Err(error) if error.is_instance_of::<PyImportError>(value.py()) => return Ok(None),
            exported => exported?,
        };
        let stream = pointer(&capsule, c"arrow_array_stream")?;
        // SAFETY: as above.
        let (mut stream, mut schema) =
            (unsafe { FFI_ArrowArrayStream::from_raw(stream) }, FFI_ArrowSchema::empty());
        let get_schema = stream.release().and(stream.get_schema()).ok_or_else(used_up)?;
        // SAFETY: the stream has not been released, and the function is its own.
        let status = unsafe { get_schema(&mut stream, &mut schema) };
        check(status, &mut stream)?;
        Ok(Some(Self::Stream(Box::new((stream, schema)))))
    }

    /// The next chunk. A stream's own threads may need the GIL to make that.
    pub(crate) fn next(&mut self, py: Python<'_>) -> Result<Option<ArrayRef>> {
        py.check_signals()?;
        let (stream, schema) = match self {
            Self::One(array) => return Ok(array.take()),
            Self::Stream(parts) => &mut **parts,
        };
        let (get_next, mut array) =
            (stream.get_next().ok_or_else(used_up)?, FFI_ArrowArray::empty());
        // SAFETY: the stream is released only when it is dropped, and the function is its own.
        let status = py.detach(|| unsafe { get_next(stream, &mut array) });
        check(status, stream)?;
        (!array.is_released()).then(|| import(array, schema)).transpose()
    }
}

fn pointer<T>(capsule: &Bound<'_, PyAny>, name: &CStr) -> PyResult<*mut T> {
    Ok(capsule.cast::<PyCapsule>()?.pointer_checked(Some(name))?.as_ptr().cast())
}

fn import(array: FFI_ArrowArray, schema: &FFI_ArrowSchema) -> Result<ArrayRef> {
    if array.is_released() || schema.release().is_none() {
        return Err(used_up());
    }
    // polars gives a column of nulls a buffer, which Arrow's library refuses.
    if schema.format() == "n" {
        return Ok(Arc::new(NullArray::new(array.len())));
    }
    let unsound =
        |error: ArrowError| Class::Input.saying(format!("an Arrow array cannot be read: {error}"));
    // SAFETY: the producer vouches that the buffers are as long as the array says. Their contents are validated before any use.
    let data = unsafe { from_ffi(array, schema) }.map_err(unsound)?;
    data.validate_full().map_err(unsound)?;
    Ok(make_array(data))
}

/// Fails with the last error of `stream`, unless the `status` of its last call is 0.
fn check(status: c_int, stream: &mut FFI_ArrowArrayStream) -> Result<()> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: the last call has failed, so the stream gives null or a string that lives until its next call.
    let message = stream.get_last_error().and_then(|get| unsafe {
        let message = get(stream);
        (!message.is_null()).then(|| CStr::from_ptr(message).to_string_lossy().into_owned())
    });
    Err(Class::Input.saying(format!("an Arrow stream has failed: {}", message.unwrap_or_default())))
}

fn used_up() -> Failure {
    Class::Argument.saying("the Arrow data has already been consumed; make it anew")
}
