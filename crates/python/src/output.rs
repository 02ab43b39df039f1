//! Results as Python's values. Many results are a table: a dict of columns.

use std::io::{self, Write};
use std::ops::Range;

use numpy::{Element, IntoPyArray, PyArray1, PyFixedUnicode};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};
use tersa::DocumentId;
use tersa::cluster::internal::Packed;

use crate::errors::Result;
use crate::strings::Strings;

/// `PyBytes::new` would panic if there were no memory.
pub(crate) fn bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}

/// A document's name. Bytes that are not UTF-8 are spelled as in Python's file names.
pub(crate) fn name<'py>(py: Python<'py>, name: &[u8]) -> PyResult<Bound<'py, PyString>> {
    match str::from_utf8(name) {
        Ok(text) => Ok(PyString::new(py, text)),
        Err(_) => PyString::from_encoded_object(
            &*bytes(py, name)?,
            Some(c"utf-8"),
            Some(c"surrogateescape"),
        ),
    }
}

/// Counts and offsets are signed, since NumPy makes floats of a sum of both sorts.
pub(crate) fn numbers(
    py: Python<'_>,
    numbers: impl IntoIterator<Item = u64>,
) -> Bound<'_, PyArray1<i64>> {
    Vec::from_iter(numbers.into_iter().map(|number| number as i64)).into_pyarray(py)
}

/// The columns of some rows of type `T`, as they are filled.
pub(crate) struct Table<'a, 'py, T> {
    rows: &'a [T],
    columns: Bound<'py, PyDict>,
}

impl<'a, 'py, T> Table<'a, 'py, T> {
    pub(crate) fn new(py: Python<'py>, rows: &'a [T]) -> Self {
        Self { rows, columns: PyDict::new(py) }
    }

    pub(crate) fn number(self, name: &str, value: impl Fn(&T) -> u64) -> Result<Self> {
        self.column(name, |row| value(row) as i64)
    }

    pub(crate) fn column<E: Element>(self, name: &str, value: impl Fn(&T) -> E) -> Result<Self> {
        let mut values = Vec::new();
        values.try_reserve_exact(self.rows.len())?;
        values.extend(self.rows.iter().map(value));
        self.columns.set_item(name, values.into_pyarray(self.columns.py()))?;
        Ok(self)
    }

    /// Adds the column `strand`, of `+` and `-`.
    pub(crate) fn strand(self, is_reverse: impl Fn(&T) -> bool) -> Result<Self> {
        self.column("strand", |row| {
            PyFixedUnicode([if is_reverse(row) { '-' } else { '+' } as u32])
        })
    }

    /// Adds the columns `document` and `document_id`.
    pub(crate) fn documents(
        self,
        id: impl Fn(&T) -> u64,
        name_of: impl Fn(DocumentId) -> Vec<u8>,
    ) -> Result<Self> {
        let mut names = Packed::default();
        for rows in self.rows.chunk_by(|one, other| id(one) == id(other)) {
            let name = name_of(DocumentId(id(&rows[0])));
            for _ in rows {
                names.push(&name)?;
            }
            self.columns.py().check_signals()?;
        }
        self.columns.set_item("document", Strings::of_names(names))?;
        self.number("document_id", id)
    }

    /// Adds those, and the columns `start` and `end`.
    pub(crate) fn span(
        self,
        place: impl Fn(&T) -> (u64, Range<u64>),
        name_of: impl Fn(DocumentId) -> Vec<u8>,
    ) -> Result<Self> {
        let table = self.documents(|row| place(row).0, name_of)?;
        table.number("start", |row| place(row).1.start)?.number("end", |row| place(row).1.end)
    }

    pub(crate) fn finish(self) -> Result<Bound<'py, PyDict>> {
        Ok(self.columns)
    }
}

/// A vector that is written to, and fails where `Vec` would end the process.
#[derive(Debug, Default)]
pub(crate) struct Buffer(pub(crate) Vec<u8>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
