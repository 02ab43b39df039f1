//! An index of either sort: where it comes from, what it holds, and how it is asked.

use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyString};
use tersa::cluster::internal::{Question, Shard};
use tersa::{AnyIndex, Document, DocumentId, Error, Kind};

use crate::errors::{Class, Result};
use crate::keywords::{convert, refuse};
use crate::output::{Buffer, Table};
use crate::{input, jobs, output};

/// An index, whose queries are the functions of `queries`.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct Index {
    pub(crate) any: AnyIndex,
    pub(crate) whole: Shard,
    /// If other processes answer for it: a function from a message to the replies of all of them.
    broadcast: Option<Py<PyAny>>,
}

impl Index {
    pub(crate) fn new(any: AnyIndex, memory: Option<u64>) -> Self {
        let any = match memory {
            Some(bytes) => any.with_memory(bytes),
            None => any,
        };
        Self { whole: Shard::whole(&any), any, broadcast: None }
    }

    pub(crate) fn is_local(&self) -> bool {
        self.broadcast.is_none()
    }

    /// The answer to a `question` of so many `symbols`.
    pub(crate) fn ask<Q: Question>(
        &self,
        py: Python<'_>,
        question: &Q,
        symbols: usize,
    ) -> Result<Q::Answer> {
        let Some(broadcast) = &self.broadcast else {
            return jobs::query(py, symbols, || Ok(question.answer(&self.whole)?));
        };
        let raised = Mutex::new(None);
        let call = |message: &[u8]| {
            Python::attach(|py| {
                let replies: Vec<PyBackedBytes> =
                    broadcast.call1(py, (output::bytes(py, message)?,))?.extract(py)?;
                Ok(replies.iter().map(|reply| reply.to_vec()).collect())
            })
            .map_err(|error: PyErr| {
                let _ = raised.lock().map(|mut raised| *raised = Some(error));
                Error::Cancelled
            })
        };
        let answer = py.detach(|| question.gather(&call));
        match raised.into_inner().ok().flatten() {
            Some(error) => Err(error.into()),
            None => Ok(answer?),
        }
    }

    /// The document with this name or number.
    pub(crate) fn find(&self, document: &Bound<'_, PyAny>) -> Result<Document<'_>> {
        if !input::is_text(document) {
            let id = DocumentId(convert("a document", document, "a name, or an id from 0 on")?);
            return Ok(self.any.document(id).ok_or(Error::NoDocument(id))?);
        }
        let name = input::name(document)?;
        let mut named = self.any.documents_named(&*name);
        match (named.next(), named.next()) {
            (Some(only), None) => Ok(only),
            (None, _) => {
                Err(Class::Document
                    .saying(format!("the index has no document called {document:?}")))
            }
            _ => Err(refuse(
                Class::Argument,
                "a document",
                document,
                "given by its id if its name is repeated",
            )),
        }
    }

    /// Only a damaged index has an answer with no document.
    pub(crate) fn name_of(&self, id: DocumentId) -> Vec<u8> {
        self.any.document(id).map(|document| document.name()).unwrap_or_default()
    }
}

#[pymethods]
impl Index {
    #[staticmethod]
    pub(crate) fn open(py: Python<'_>, path: PathBuf, memory: Option<u64>) -> Result<Self> {
        Ok(Self::new(py.detach(|| AnyIndex::open(path))?, memory))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &Bound<'_, PyAny>, memory: Option<u64>) -> Result<Self> {
        let bytes = input::bytes("an index", data)?;
        Ok(Self::new(jobs::run(py, "Reading", None, || Ok(AnyIndex::from_bytes(&bytes)?))?, memory))
    }

    /// The same index, whose questions go to `broadcast`.
    fn served_by(&self, broadcast: Py<PyAny>) -> Self {
        Self { broadcast: Some(broadcast), ..Self::new(self.any.clone(), None) }
    }

    /// The number of shards into which it is cut if so many are `wanted`.
    fn shard_count(&self, wanted: usize) -> usize {
        Shard::count(&self.any, wanted)
    }

    #[getter]
    fn fingerprint(&self) -> Option<u64> {
        self.any.fingerprint()
    }

    #[getter]
    fn has_tokens(&self) -> bool {
        self.any.has_tokens()
    }

    #[getter]
    fn document_count(&self) -> u64 {
        self.any.document_count()
    }

    #[getter]
    fn symbol_count(&self) -> u64 {
        self.any.symbol_count()
    }

    #[getter]
    fn segment_count(&self) -> usize {
        self.any.segment_count()
    }

    #[getter]
    fn size_in_bytes(&self) -> u64 {
        self.any.size_in_bytes()
    }

    #[getter]
    fn kind(&self) -> &'static str {
        self.any.as_bytes().map_or(Kind::Fm, tersa::Index::kind).name()
    }

    /// The fields of a `tersa.Info` that are no attributes of their own.
    fn details<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (any, details) = (&self.any, PyDict::new(py));
        let has = |extra: fn(&tersa::Index) -> bool| any.as_bytes().is_some_and(extra);
        let extras = [
            ("docs", any.has_docs()),
            ("tree", has(tersa::Index::has_tree)),
            ("text", has(tersa::Index::has_text)),
            ("reverse", has(tersa::Index::has_reverse)),
        ];
        let stored = extras.into_iter().filter_map(|(name, is_stored)| is_stored.then_some(name));
        let parts = any.parts();
        details.set_item("extras", Vec::from_iter(stored))?;
        details.set_item("sample", any.sample())?;
        details.set_item(
            "parts",
            parts.iter().map(|part| (part.name(), part.size_in_bytes())).into_py_dict(py)?,
        )?;
        details.set_item("inputs", any.inputs())?;
        details.set_item("format_version", any.format_version())?;
        Ok(details)
    }

    fn repeated_name<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyString>>> {
        py.detach(|| self.any.repeated_name()).map(|name| output::name(py, &name)).transpose()
    }

    /// The name, the number and the length of a `document`.
    fn document<'py>(
        &self,
        document: &Bound<'py, PyAny>,
    ) -> Result<(Bound<'py, PyString>, u64, u64)> {
        let found = self.find(document)?;
        Ok((output::name(document.py(), &found.name())?, found.id().0, found.len()))
    }

    /// The table of all documents, or of those with this `name`.
    fn document_table<'py>(
        &self,
        py: Python<'py>,
        name: Option<&Bound<'py, PyAny>>,
    ) -> Result<Bound<'py, PyDict>> {
        let row = |document: Document<'_>| (document.id().0, document.len());
        let rows: Vec<(u64, u64)> = match name {
            Some(name) => self.any.documents_named(input::name(name)?).map(row).collect(),
            None => py.detach(|| self.any.documents().map(row).collect()),
        };
        let table = Table::new(py, &rows).documents(|row| row.0, |id| self.name_of(id))?;
        table.number("length", |row| row.1)?.finish()
    }

    /// The number of the document of a `region`, and its offsets there.
    fn region(&self, region: &Bound<'_, PyAny>) -> Result<(u64, u64, u64)> {
        let region = self.whole.bytes()?.region(input::name(region)?)?;
        Ok((region.document().0, region.range().start, region.range().end))
    }

    fn verify(&self, py: Python<'_>) -> Result<()> {
        jobs::run(py, "Verifying", None, || Ok(self.any.verify()?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        jobs::run(py, "Writing", None, || Ok(self.any.save(path)?))
    }

    #[pyo3(name = "to_bytes")]
    fn serialized<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        let mut buffer = Buffer::default();
        py.detach(|| self.any.write_to(&mut buffer)).map_err(Error::Output)?;
        Ok(output::bytes(py, &buffer.0)?)
    }
}
