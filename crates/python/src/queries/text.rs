//! Parts of documents, their lines, and the text of tokens.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};
use tersa::DocumentId;
use tersa::cluster::internal::{Extract, Lines};

use crate::errors::{Class, Result};
use crate::index::Index;
use crate::input::Texts;
use crate::keywords::Keywords;
use crate::strings::Strings;
use crate::{input, jobs, output, patterns};

/// The fields of a `tersa.Line`.
type Line<'py> = (Bound<'py, PyString>, u64, Bound<'py, PyBytes>, Vec<(usize, usize)>, u64, u64);

/// The symbols of one `document`, from `start` to `end` or to its own.
#[pyfunction]
pub(crate) fn extract<'py>(
    index: &Index,
    document: &Bound<'py, PyAny>,
    start: u64,
    end: Option<u64>,
) -> Result<Bound<'py, PyAny>> {
    let found = index.find(document)?;
    let question = Extract { requests: vec![(found.id().0, start..end.unwrap_or(found.len()))] };
    Ok(answer(document.py(), index, &question)?.item(document.py(), 0)?)
}

/// The same for many `requests`. Each row has the number of a document, a start, and an end or -1.
#[pyfunction]
pub(crate) fn extract_many(index: &Index, requests: PyReadonlyArray2<'_, i64>) -> Result<Strings> {
    let mut question = Extract { requests: Vec::new() };
    question.requests.try_reserve_exact(requests.as_array().nrows())?;
    for &[document, start, end] in requests.as_slice().map_err(PyErr::from)?.as_chunks().0 {
        let id = DocumentId(document as u64);
        let len = index.any.document(id).ok_or(tersa::Error::NoDocument(id))?.len();
        question.requests.push((id.0, start as u64..u64::try_from(end).unwrap_or(len)));
    }
    answer(requests.py(), index, &question)
}

/// The number of the document of each of `names`.
#[pyfunction]
pub(crate) fn document_ids<'py>(
    index: &Index,
    names: &Bound<'py, PyAny>,
) -> Result<Bound<'py, PyArray1<i64>>> {
    let (py, names, mut ids) = (names.py(), Texts::of_names(names)?.packed, Vec::new());
    for name in names.iter() {
        let mut named = index.any.documents_named(name);
        ids.push(match (named.next(), named.next()) {
            (Some(only), None) => only.id().0,
            _ => index.find(&*output::name(py, name)?)?.id().0,
        });
        py.check_signals()?;
    }
    Ok(output::numbers(py, ids))
}

fn answer(py: Python<'_>, index: &Index, question: &Extract) -> Result<Strings> {
    let mut symbols = 0;
    for (document, range) in &question.requests {
        // A range that is far too long would be refused for its memory first.
        let len = index.any.document(DocumentId(*document)).map_or(0, |document| document.len());
        if range.start > range.end || range.end > len {
            return Err(Class::Range.saying(format!(
                "the offsets {range:?} are not within the 0..{len} of document {document}"
            )));
        }
        symbols += (range.end - range.start) as usize;
    }
    Ok(Strings::of_batch(index.ask(py, question, symbols)?))
}

#[pyfunction]
pub(crate) fn lines<'py>(
    index: &Index,
    patterns: &Bound<'py, PyAny>,
    options: &Bound<'py, PyDict>,
) -> Result<Vec<Line<'py>>> {
    let (py, patterns) = (patterns.py(), Texts::of(patterns)?.packed);
    let question = Keywords::read(options, |keywords| {
        Ok(Lines {
            patterns,
            regex: keywords.switch("regex")?,
            ignore_case: keywords.switch("ignore_case")?,
            context: (
                keywords.number("before")?.unwrap_or(0),
                keywords.number("after")?.unwrap_or(0),
            ),
            globs: keywords.texts("glob")?,
            limit: keywords.number("limit")?.unwrap_or(usize::MAX),
        })
    })?;
    let (found, mut lines) =
        (index.ask(py, &question, question.patterns.symbols().len())?, Vec::new());
    for of_document in found.chunk_by(|one, other| one.document == other.document) {
        let name = output::name(py, &index.name_of(DocumentId(of_document[0].document)))?;
        for line in of_document {
            let matches = line.matches.iter().map(|range| (range.start, range.end)).collect();
            let text = output::bytes(py, &line.text)?;
            lines.push((name.clone(), line.number, text, matches, line.start, line.document));
        }
    }
    Ok(lines)
}

#[pyfunction]
pub(crate) fn encode<'py>(
    index: &Index,
    text: &Bound<'py, PyAny>,
) -> Result<Bound<'py, PyArray1<u32>>> {
    let (py, tokenizer, text) =
        (text.py(), patterns::tokenizer(index)?, input::bytes("a text", text)?);
    Ok(jobs::query(py, text.len(), || Ok(tokenizer.encode(&text)?))?.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn decode(index: &Index, ids: &Bound<'_, PyAny>) -> Result<String> {
    let (py, tokenizer, ids) = (ids.py(), patterns::tokenizer(index)?, input::ids(ids)?);
    Ok(py.detach(|| tokenizer.decode(&ids))?)
}
