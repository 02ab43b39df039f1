//! What follows a context.

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tersa::cluster::internal::{LongestSuffix, Next, Predict};

use crate::errors::Result;
use crate::index::Index;
use crate::output::{Table, numbers};
use crate::patterns;

type Numbers<'py> = Bound<'py, PyArray1<i64>>;

/// The symbols that follow `context`, their counts, the length of the context, and its occurrences.
#[pyfunction]
pub(crate) fn next_symbols<'py>(
    index: &Index,
    context: &Bound<'py, PyAny>,
    backoff: bool,
) -> Result<(Numbers<'py>, Numbers<'py>, usize, u64)> {
    let (py, question) =
        (context.py(), Next { context: patterns::batch(index, context, false)?, backoff });
    let found = index.ask(py, &question, question.context.symbol_count())?;
    let symbols = numbers(py, found.counts.iter().map(|&(symbol, _)| symbol.into()));
    Ok((
        symbols,
        numbers(py, found.counts.iter().map(|&(_, count)| count)),
        found.context_len,
        found.occurrences,
    ))
}

#[pyfunction]
pub(crate) fn longest_suffix(index: &Index, context: &Bound<'_, PyAny>) -> Result<usize> {
    let question = LongestSuffix { context: patterns::batch(index, context, false)? };
    index.ask(context.py(), &question, question.context.symbol_count())
}

/// The table of the predictions for all symbols of `texts`, and the end of each text among its rows.
#[pyfunction]
pub(crate) fn predict<'py>(
    index: &Index,
    texts: &Bound<'py, PyAny>,
    many: bool,
) -> Result<(Bound<'py, PyDict>, Numbers<'py>)> {
    let (py, question) = (texts.py(), Predict { texts: patterns::batch(index, texts, many)? });
    let rows = index.ask(py, &question, question.texts.symbol_count())?;
    let table = Table::new(py, &rows)
        .number("context_length", |&[len, _, _]| len)?
        .column("probability", |&[_, count, total]| count as f64 / total.max(1) as f64)?
        .number("count", |&[_, count, _]| count)?
        .number("total", |&[_, _, total]| total)?;
    Ok((table.finish()?, numbers(py, question.texts.ends().iter().map(|&end| end as u64))))
}
