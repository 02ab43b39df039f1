//! What the index holds of other texts.

use std::ops::Range;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tersa::cluster::internal::{Batch, Hit, Matching, Overlap, Smems, Sources, Statistics};

use super::{matching, table_of_hits};
use crate::errors::{Class, Result};
use crate::index::Index;
use crate::input::Texts;
use crate::output::{self, Table};
use crate::patterns::{self, Given};
use crate::{input, jobs, options};

/// The table of the stretches of `queries` that the index holds. Their offsets slice each query as it is given.
#[pyfunction]
pub(crate) fn overlap<'py>(
    index: &Index,
    queries: &Bound<'py, PyAny>,
    many: bool,
    min_len: u64,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let (py, matching) = (queries.py(), matching(index, options, options::exact_matching)?);
    let ask = |queries: Batch| {
        let question = Overlap { queries, min_len, matching: matching.clone() };
        index.ask(py, &question, question.queries.symbol_count())
    };
    let stretches =
        match if many { Given::many(index, queries)? } else { Given::one(index, queries)? } {
            Given::Ids(lists) => ask(Batch::Tokens(lists))?,
            Given::Texts(texts) => {
                let mut stretches = match index.any.has_tokens() {
                    true => overlap_of_tokens(py, index, &texts, ask)?,
                    false => ask(Batch::Bytes(texts.packed.clone()))?,
                };
                texts.count_characters(&mut stretches);
                stretches
            }
        };
    let mut rows = Vec::new();
    for (query, stretches) in (0..).zip(stretches) {
        rows.extend(stretches.into_iter().map(|stretch| [query, stretch.start, stretch.end]));
    }
    Table::new(py, &rows)
        .number("query", |row| row[0])?
        .number("start", |row| row[1])?
        .number("end", |row| row[2])?
        .finish()
}

/// The bytes of each of `texts` whose tokens are within the stretches that `ask` finds.
fn overlap_of_tokens(
    py: Python<'_>,
    index: &Index,
    texts: &Texts,
    ask: impl Fn(Batch) -> Result<Vec<Vec<Range<u64>>>>,
) -> Result<Vec<Vec<Range<u64>>>> {
    let tokenizer = patterns::tokenizer(index)?;
    let encode = |text: &[u8]| -> Result<_> {
        let text = str::from_utf8(text)
            .map_err(|_| Class::Argument.saying("a text for a tokenizer must be UTF-8"))?;
        Ok(tokenizer.encode_with_offsets(text)?)
    };
    let encode_all =
        || tersa::bits::parallel::map(texts.packed.iter(), encode).into_iter().collect();
    let all: Vec<Vec<(u32, Range<usize>)>> =
        jobs::query(py, texts.packed.symbols().len(), encode_all)?;
    let ids = all.iter().map(|tokens| Vec::from_iter(tokens.iter().map(|token| token.0)));
    let mut stretches = ask(Batch::Tokens(ids.collect()))?;
    for (tokens, stretches) in all.iter().zip(&mut stretches) {
        for stretch in stretches {
            *stretch = tokens[stretch.start as usize].1.start as u64
                ..tokens[stretch.end as usize - 1].1.end as u64;
        }
    }
    Ok(stretches)
}

/// The table with a hit for each of `passages` whose first symbol occurs.
#[pyfunction]
pub(crate) fn sources<'py>(
    index: &Index,
    passages: &Bound<'py, PyAny>,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let (py, matching) = (passages.py(), matching(index, options, options::exact_matching)?);
    let question = Sources { passages: patterns::batch(index, passages, true)?, matching };
    let found = index.ask(py, &question, question.passages.symbol_count())?.into_iter().enumerate();
    let hits =
        Vec::from_iter(found.filter_map(|(pattern, source)| Some(Hit { pattern, ..source?.1 })));
    table_of_hits(py, index, "passage", &hits)
}

#[pyfunction]
pub(crate) fn smems<'py>(
    index: &Index,
    queries: &Bound<'py, PyAny>,
    min_len: u64,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let Matching { both_strands, .. } = matching(index, options, options::exact_matching)?;
    let question = Smems { queries: Texts::of(queries)?.packed, min_len, both_strands };
    let rows = index.ask(queries.py(), &question, question.queries.symbols().len())?;
    Table::new(queries.py(), &rows)
        .number("query", |smem| smem.query as u64)?
        .number("start", |smem| smem.range.start)?
        .number("end", |smem| smem.range.end)?
        .number("occurrences", |smem| smem.count)?
        .finish()
}

#[pyfunction]
pub(crate) fn matching_statistics<'py>(
    index: &Index,
    query: &Bound<'py, PyAny>,
) -> Result<Bound<'py, PyArray1<i64>>> {
    let question = Statistics { query: input::bytes("a query", query)?.into_owned() };
    Ok(output::numbers(query.py(), index.ask(query.py(), &question, question.query.len())?))
}
