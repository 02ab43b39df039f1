//! The documents that hold patterns.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tersa::cluster::internal::{Affix, Anchor, Listing, Select, Selected};

use super::matching;
use crate::errors::{Class, Result};
use crate::index::Index;
use crate::output::Table;
use crate::{input, options, patterns};

/// The wanted patterns, and the unwanted ones.
type Patterns<'py> = [Bound<'py, PyAny>; 2];

/// The table of the documents with all or any of some `patterns`. Its column `count` is 0 unless `counts` or the `top` ones are wanted.
#[pyfunction]
pub(crate) fn documents<'py>(
    index: &Index,
    patterns: Patterns<'py>,
    needs_all: bool,
    top: Option<usize>,
    counts: bool,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let listing =
        top.map_or(if counts { Listing::Frequencies } else { Listing::Documents }, Listing::Top);
    let rows = select(index, &patterns, needs_all, listing, options)?.documents;
    let table = Table::new(options.py(), &rows).documents(|row| row.0, |id| index.name_of(id))?;
    table.number("occurrences", |row| row.1)?.finish()
}

#[pyfunction]
pub(crate) fn count_documents<'py>(
    index: &Index,
    patterns: Patterns<'py>,
    needs_all: bool,
    options: &Bound<'py, PyDict>,
) -> Result<u64> {
    Ok(select(index, &patterns, needs_all, Listing::Count, options)?.count)
}

/// The table of the documents that have `pattern` at their start, at their end, or at both.
#[pyfunction]
pub(crate) fn affix<'py>(
    index: &Index,
    pattern: &Bound<'py, PyAny>,
    at_start: bool,
    at_end: bool,
) -> Result<Bound<'py, PyDict>> {
    let anchor = match (at_start, at_end) {
        (true, true) => Anchor::Both,
        (true, false) => Anchor::Start,
        (false, _) => Anchor::End,
    };
    let question = Affix { pattern: input::bytes("a pattern", pattern)?.into_owned(), anchor };
    let rows = index.ask(pattern.py(), &question, question.pattern.len())?;
    Table::new(pattern.py(), &rows).documents(|&id| id, |id| index.name_of(id))?.finish()
}

fn select<'py>(
    index: &Index,
    [wanted, unwanted]: &Patterns<'py>,
    needs_all: bool,
    listing: Listing,
    options: &Bound<'py, PyDict>,
) -> Result<Selected> {
    let matching = matching(index, options, options::matching)?;
    if matching.skip_hopeless {
        return Err(Class::Argument
            .saying("skip_hopeless= would change which documents are chosen; leave it out"));
    }
    let batches = [patterns::batch(index, wanted, true)?, patterns::batch(index, unwanted, true)?];
    let symbols = batches[0].symbol_count() + batches[1].symbol_count();
    index.ask(options.py(), &Select::new(batches, matching, needs_all, listing), symbols)
}
