//! Counting and locating.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tersa::cluster::internal::{Batch, Count, Locate, Packed, Refusal};
use tersa::{Error, Read, SamWriter};

use super::{matching, table_of_hits};
use crate::errors::{Class, Result, warn};
use crate::index::Index;
use crate::input::Texts;
use crate::{input, jobs, options, output, patterns};

/// A search of at most so many steps keeps the GIL. It is over before another thread could make use of that.
const MAX_STEPS_WITH_GIL: usize = 1 << 10;

/// The count of one `pattern`, with no options.
#[pyfunction]
pub(crate) fn count(index: &Index, pattern: &Bound<'_, PyAny>) -> Result<u64> {
    let is_short =
        |len: usize| index.is_local() && len * index.any.segment_count() <= MAX_STEPS_WITH_GIL;
    let batch = if let Some(of_bytes) = index.any.as_bytes() {
        let bytes = input::bytes("a pattern", pattern)?;
        if is_short(bytes.len()) {
            return Ok(of_bytes.count(bytes));
        }
        patterns::batch(index, pattern, false)?
    } else {
        let batch = patterns::batch(index, pattern, false)?;
        if let Batch::Tokens(ids) = &batch
            && is_short(ids.symbols().len())
        {
            return Ok(index.whole.tokens()?.count(ids.symbols()));
        }
        batch
    };
    let symbols = batch.symbol_count();
    Ok(index.ask(pattern.py(), &Count::new(batch, Default::default()), symbols)?.counts[0])
}

/// The count of each pattern, or -1 for one that was skipped.
#[pyfunction]
pub(crate) fn counts<'py>(
    index: &Index,
    patterns: &Bound<'py, PyAny>,
    many: bool,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyArray1<i64>>> {
    let (py, matching) = (patterns.py(), matching(index, options, options::matching)?);
    let batch = patterns::batch(index, patterns, many)?;
    let symbols = batch.symbol_count();
    let mut answer = index.ask(py, &Count::new(batch, matching), symbols)?;
    warn_of(py, &answer.refusals)?;
    for (pattern, _) in answer.refusals {
        answer.counts[pattern] = -1_i64 as u64;
    }
    Ok(output::numbers(py, answer.counts))
}

#[pyfunction]
pub(crate) fn locate<'py>(
    index: &Index,
    patterns: &Bound<'py, PyAny>,
    many: bool,
    limit: Option<u64>,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let (py, matching) = (patterns.py(), matching(index, options, options::matching)?);
    let batch = patterns::batch(index, patterns, many)?;
    let symbols = batch.symbol_count();
    let answer =
        index.ask(py, &Locate::new(batch, matching, limit.unwrap_or(u64::MAX)), symbols)?;
    warn_of(py, &answer.refusals)?;
    table_of_hits(py, index, "pattern", &answer.hits)
}

/// Writes the hits of some reads to `path` as SAM. The `columns` are their names, their sequences and any qualities.
#[pyfunction]
pub(crate) fn write_sam<'py>(
    index: &Index,
    path: PathBuf,
    columns: (Bound<'py, PyAny>, Bound<'py, PyAny>, Option<Bound<'py, PyAny>>),
    limit: Option<u64>,
    options: &Bound<'py, PyDict>,
) -> Result<()> {
    let (py, matching) = (options.py(), matching(index, options, options::matching)?);
    let (names, sequences) = (Texts::of(&columns.0)?.packed, Texts::of(&columns.1)?.packed);
    let qualities = columns.2.as_ref().map(Texts::of).transpose()?;
    let mut reads = Vec::from_iter(
        names.iter().zip(sequences.iter()).map(|(name, sequence)| Read::new(name, sequence)),
    );
    let are_as_many = |texts: &Packed<u8>| texts.iter().len() == names.iter().len();
    if matching.regex {
        return Err(Class::Argument.saying("SAM describes reads, and no regular expressions"));
    } else if !are_as_many(&sequences)
        || qualities.as_ref().is_some_and(|all| !are_as_many(&all.packed))
    {
        return Err(Class::Argument
            .saying("the reads, their names and their qualities must be equally many"));
    }
    for ((read, own), sequence) in reads
        .iter_mut()
        .zip(qualities.iter().flat_map(|all| all.packed.iter()))
        .zip(sequences.iter())
    {
        if !own.is_empty() && own.len() != sequence.len() {
            return Err(Class::Argument.saying("a read must have as many qualities as bases"));
        }
        *read = read.qualities(own);
    }
    let refusals = jobs::run(py, "Searching", None, || {
        let (index, mut refusals) = (index.whole.bytes()?, Vec::new());
        let file = File::create(&path)
            .map_err(|cause| Error::from(tersa::store::Error::io("create", &path)(cause)))?;
        let mut file = BufWriter::new(file);
        let mut writer = SamWriter::new(index, &mut file)?;
        matching.search_in_parts(
            index,
            &sequences,
            limit.unwrap_or(u64::MAX),
            |numbers, matches| {
                refusals.extend(
                    matches
                        .refusals()
                        .iter()
                        .map(|one| (numbers.start + one.pattern(), one.to_string())),
                );
                writer.write(matches, &reads[numbers])
            },
        )?;
        file.flush().map_err(Error::Output)?;
        Ok(refusals)
    })?;
    Ok(warn_of(py, &refusals)?)
}

fn warn_of(py: Python<'_>, refusals: &[Refusal]) -> PyResult<()> {
    match refusals {
        [] => Ok(()),
        [(pattern, reason)] => warn(py, &format!("skipped pattern {pattern}: {reason}")),
        [(pattern, reason), ..] => warn(
            py,
            &format!("skipped {} patterns, such as number {pattern}: {reason}", refusals.len()),
        ),
    }
}
