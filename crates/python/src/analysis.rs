//! The jobs that work on the whole text: repeats, common substrings and maximal matches.

use std::ops::Range;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use tersa::{DocumentId, Error, ExactMatch, MatchMode, MatchOptions, Repeat, Span, Strand};

use crate::errors::{Class, Result};
use crate::index::Index;
use crate::input::Texts;
use crate::keywords::{Keywords, convert};
use crate::options::{Resources, check_strands};
use crate::output::Table;
use crate::{input, jobs, output};

/// A text with its suffixes sorted.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct Analysis(pub(crate) tersa::Analysis);

#[pymethods]
impl Analysis {
    #[new]
    fn new(py: Python<'_>, index: &Index) -> Result<Self> {
        jobs::run(py, "Sorting", None, || Ok(Self(index.whole.bytes()?.analyze()?)))
    }

    #[getter]
    fn document_count(&self) -> u64 {
        self.0.document_count()
    }

    fn repeats<'py>(
        &self,
        py: Python<'py>,
        min_len: u64,
        top: Option<usize>,
    ) -> Result<Bound<'py, PyDict>> {
        let repeats = jobs::run(py, "Scanning", None, || {
            Ok(self.0.repeats(min_len, top.unwrap_or(usize::MAX)))
        })?;
        table_of_repeats(py, &repeats, |id| self.name_of(id))
    }

    fn repeated_spans<'py>(
        &self,
        py: Python<'py>,
        min_len: u64,
        keep_first: bool,
    ) -> Result<Bound<'py, PyDict>> {
        self.spans(py, || Ok(self.0.repeated_spans(min_len, keep_first)))
    }

    fn longest_common_substring<'py>(
        &self,
        py: Python<'py>,
        min_documents: u64,
    ) -> Result<Bound<'py, PyDict>> {
        self.spans(py, || Ok(self.0.longest_common_substring(min_documents)))
    }

    fn occurrences_of<'py>(
        &self,
        document: &Bound<'py, PyAny>,
        start: u64,
        end: u64,
    ) -> Result<Bound<'py, PyDict>> {
        let id = self.find(document)?;
        self.spans(document.py(), || {
            let mut spans = Vec::from_iter(self.0.occurrences_of(id, start..end)?);
            spans.sort_unstable_by_key(|span| (span.document(), span.start()));
            Ok(spans)
        })
    }

    fn distinct_substrings(&self, py: Python<'_>) -> Result<u128> {
        jobs::run(py, "Scanning", None, || Ok(self.0.distinct_substrings()))
    }

    fn common_extension<'py>(
        &self,
        one: (Bound<'py, PyAny>, u64),
        other: (Bound<'py, PyAny>, u64),
    ) -> Result<u64> {
        let places = [(self.find(&one.0)?, one.1), (self.find(&other.0)?, other.1)];
        jobs::query(one.0.py(), 0, || Ok(self.0.common_extension(places[0], places[1])?))
    }

    fn matching_statistics<'py>(
        &self,
        query: &Bound<'py, PyAny>,
    ) -> Result<Bound<'py, PyArray1<i64>>> {
        let (py, query) = (query.py(), input::bytes("a query", query)?);
        Ok(output::numbers(
            py,
            jobs::run(py, "Matching", None, || Ok(self.0.matching_statistics(&query)))?,
        ))
    }

    fn exact_matches<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        min_len: u64,
        options: &Bound<'py, PyDict>,
    ) -> Result<Bound<'py, PyDict>> {
        let (py, queries) = (queries.py(), Texts::of(queries)?.packed);
        let (options, both_strands) = Keywords::read(options, |keywords| {
            let mode = match keywords.text("mode")?.as_deref() {
                None | Some("mum") => MatchMode::Unique,
                Some("mumreference") => MatchMode::UniqueInReference,
                Some("maxmatch") => MatchMode::All,
                _ => {
                    return Err(Class::Argument
                        .saying("mode must be \"mum\", \"mumreference\" or \"maxmatch\""));
                }
            };
            let options = MatchOptions::new()
                .min_len(min_len)
                .mode(mode)
                .bases_only(keywords.switch("bases_only")?);
            Ok((options, keywords.switch("both_strands")?))
        })?;
        if both_strands {
            check_strands(py, self.0.molecule())?;
        }
        let strands =
            if both_strands { &[Strand::Forward, Strand::Reverse][..] } else { &[Strand::Forward] };
        let rows = jobs::run(py, "Matching", None, || {
            let mut rows: Vec<(u64, Strand, ExactMatch)> = Vec::new();
            for (number, query) in (0..).zip(queries.iter()) {
                for &strand in strands {
                    let found = self.0.exact_matches(query, strand, &options);
                    rows.try_reserve(found.len())?;
                    rows.extend(found.into_iter().map(|found| (number, strand, found)));
                }
            }
            Ok(rows)
        })?;
        Table::new(py, &rows)
            .number("query", |row| row.0)?
            .number("query_start", |row| row.2.query().start)?
            .number("query_end", |row| row.2.query().end)?
            .strand(|row| row.1 == Strand::Reverse)?
            .span(|row| place(row.2.reference()), |id| self.name_of(id))?
            .finish()
    }
}

impl Analysis {
    fn name_of(&self, id: DocumentId) -> Vec<u8> {
        self.0.name(id).unwrap_or_default()
    }

    /// The document with this number, or with this name, which takes a scan of all names.
    fn find(&self, document: &Bound<'_, PyAny>) -> Result<DocumentId> {
        if !document.is_instance_of::<PyString>() {
            return Ok(DocumentId(convert("a document", document, "a name, or an id from 0 on")?));
        }
        let name = input::name(document)?;
        let mut named =
            (0..self.0.document_count()).map(DocumentId).filter(|&id| self.name_of(id) == *name);
        match (named.next(), named.next()) {
            (Some(only), None) => Ok(only),
            _ => {
                Err(Class::Document
                    .saying(format!("there is no single document called {document:?}")))
            }
        }
    }

    fn spans<'py>(
        &self,
        py: Python<'py>,
        find: impl FnOnce() -> Result<Vec<Span>> + Send,
    ) -> Result<Bound<'py, PyDict>> {
        let spans = jobs::run(py, "Scanning", None, find)?;
        Table::new(py, &spans).span(|&span| place(span), |id| self.name_of(id))?.finish()
    }
}

/// The table of the repeats of `index`, which may come from its tree.
#[pyfunction]
pub(crate) fn repeats<'py>(
    py: Python<'py>,
    index: &Index,
    min_len: u64,
    top: Option<usize>,
) -> Result<Bound<'py, PyDict>> {
    let repeats = jobs::run(py, "Scanning", None, || {
        Ok(index.whole.bytes()?.repeats(min_len, top.unwrap_or(usize::MAX))?)
    })?;
    table_of_repeats(py, &repeats, |id| index.name_of(id))
}

/// The table of its repeated stretches, which are found on disk.
#[pyfunction]
pub(crate) fn repeated_spans<'py>(
    index: &Index,
    min_len: u64,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let py = options.py();
    let (threads, options) = Keywords::read(options, |keywords| {
        let resources = Resources::take(keywords)?;
        let options = resources
            .disk_options(keywords)?
            .min_len(min_len)
            .keep_first(keywords.switch("keep_first")?);
        Ok((resources.threads, options.whole_characters(keywords.switch("whole_characters")?)))
    })?;
    let rows = jobs::run(py, "Comparing", threads, || {
        let mut rows = Vec::new();
        for span in index.whole.bytes()?.repeated_spans(&options)? {
            rows.try_reserve(1)?;
            rows.push(span.map_err(Error::from)?);
        }
        Ok(rows)
    })?;
    Table::new(py, &rows).span(Clone::clone, |id| index.name_of(id))?.finish()
}

#[pyfunction]
pub(crate) fn entropies(py: Python<'_>, index: &Index, order: u8) -> Result<Vec<f64>> {
    jobs::run(py, "Sorting", None, || Ok(index.whole.bytes()?.entropies(order)?))
}

fn place(span: Span) -> (u64, Range<u64>) {
    (span.document().0, span.range())
}

fn table_of_repeats<'py>(
    py: Python<'py>,
    repeats: &[Repeat],
    name_of: impl Fn(DocumentId) -> Vec<u8>,
) -> Result<Bound<'py, PyDict>> {
    Table::new(py, repeats)
        .number("length", Repeat::len)?
        .number("occurrences", Repeat::occurrences)?
        .span(|repeat| place(repeat.first()), name_of)?
        .finish()
}
