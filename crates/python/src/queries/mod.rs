//! The queries of an index, as functions of it. With `many` an argument is a batch, and otherwise one string.

pub(crate) mod documents;
pub(crate) mod ngrams;
pub(crate) mod occurrences;
pub(crate) mod passages;
pub(crate) mod text;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tersa::cluster::internal::{Hit, Matching};

use crate::errors::{Class, Result};
use crate::index::Index;
use crate::keywords::Keywords;
use crate::options;
use crate::output::Table;

/// What `take` makes of the `given` options of a search in `index`.
fn matching<'py>(
    index: &Index,
    given: &Bound<'py, PyDict>,
    take: fn(&mut Keywords<'py>) -> Result<Matching>,
) -> Result<Matching> {
    let matching = Keywords::read(given, take)?;
    match index.any.as_bytes() {
        Some(bytes) if matching.both_strands => {
            options::check_strands(given.py(), bytes.molecule())?
        }
        None if matching != Matching::default() => {
            return Err(
                Class::ArgumentType.saying("a search in tokens is exact, and has no such options")
            );
        }
        _ => {}
    }
    Ok(matching)
}

/// The table of `hits`, whose first column is called `number`.
fn table_of_hits<'py>(
    py: Python<'py>,
    index: &Index,
    number: &str,
    hits: &[Hit],
) -> Result<Bound<'py, PyDict>> {
    Table::new(py, hits)
        .number(number, |hit| hit.pattern as u64)?
        .documents(|hit| hit.document, |id| index.name_of(id))?
        .number("start", |hit| hit.start)?
        .number("end", |hit| hit.end)?
        .strand(|hit| hit.is_reverse)?
        .number("distance", |hit| hit.distance.into())?
        .finish()
}
