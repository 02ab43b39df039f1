//! The jobs that read files as they are: their documents, and grep.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tersa::bits::internal::Phase;
use tersa::cluster::Account;
use tersa::cluster::internal::{Batch, Packed};
use tersa::corpus::Documents;
use tersa::grep::{Case, Grep, GrepOptions, Report};

use crate::errors::{Result, warn};
use crate::index::Index;
use crate::keywords::{Keywords, convert};
use crate::options::{self, Reading};
use crate::output::{self, Buffer};
use crate::strings::Strings;
use crate::{account, jobs};

/// The table of all documents in `inputs`.
#[pyfunction]
pub(crate) fn read<'py>(
    inputs: Vec<PathBuf>,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyDict>> {
    let (py, reading) = (options.py(), Keywords::read(options, Reading::take)?);
    let [mut names, mut contents, mut qualities] = <[Packed<u8>; 3]>::default();
    let mut ids = Packed::default();
    let account = jobs::run(py, "Reading", None, || {
        let _phase = Phase::counted("Reading", 0);
        let mut documents = Documents::open(&inputs, &reading.options.clone().qualities(true))?;
        while let Some(document) = documents.next().transpose()? {
            names.push(document.name())?;
            qualities.push(document.qualities())?;
            match document.token_ids() {
                Some(own) => ids.push(&Vec::from_iter(own))?,
                None => contents.push(document.content())?,
            }
            let (done, total) = documents.progress();
            Phase::set(done, total);
        }
        Ok(Account::of(documents.summary()))
    })?;
    account::approve(&account, &reading)?;
    account::tell(py, &account)?;

    let table = PyDict::new(py);
    let has_tokens = reading.options.to_format().has_tokens();
    table.set_item("name", Strings::of_names(names))?;
    table.set_item(
        "content",
        Strings::of_batch(if has_tokens { Batch::Tokens(ids) } else { Batch::Bytes(contents) }),
    )?;
    if !qualities.symbols().is_empty() {
        table.set_item("qualities", Strings::of_batch(Batch::Bytes(qualities)))?;
    }
    Ok(table)
}

/// The index that a sync of `path` means, and the tree to build it from if it is not there yet.
#[pyfunction]
pub(crate) fn index_to_sync(path: Option<PathBuf>) -> (OsString, Option<OsString>) {
    let index = tersa::internal::index_to_sync(path);
    let tree = tersa::internal::tree_to_build(&index).map(OsString::from);
    (index.into(), tree)
}

/// The path of the index that `folder` or one above it has of its own files.
#[pyfunction]
pub(crate) fn find_index(folder: PathBuf) -> Option<PathBuf> {
    tersa::Index::find(folder)
}

/// What `tersa grep --json` prints.
#[pyfunction]
pub(crate) fn grep<'py>(
    patterns: &Bound<'py, PyAny>,
    paths: Vec<PathBuf>,
    index: Option<&Index>,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyBytes>> {
    let (py, options) = (options.py(), Keywords::read(options, grep_options)?);
    let patterns: Vec<String> = convert("the patterns", patterns, "a str, or a list of them")?;
    let index = index.map(|index| index.whole.bytes()).transpose()?;
    let (mut printed, mut unreadable) = (Buffer::default(), Vec::new());
    jobs::run(py, "Searching", None, || {
        Ok(Grep::new(&patterns, &options)?
            .run(&paths, index, &mut printed, &mut |error| unreadable.push(error))?)
    })?;
    for error in unreadable {
        match &error {
            tersa::Error::Unreadable { path, .. } if !paths.contains(path) => {
                warn(py, &error.to_string())?
            }
            _ => return Err(error.into()),
        }
    }
    Ok(output::bytes(py, &printed.0)?)
}

fn grep_options(keywords: &mut Keywords<'_>) -> Result<GrepOptions> {
    let mut options = GrepOptions::default();
    (options.report, options.line_number) = (Report::Json, true);
    options.files = options::files(keywords)?;
    options.fixed_strings = keywords.switch("fixed_strings")?;
    options.case = if keywords.switch("ignore_case")? { Case::Ignored } else { Case::Sensitive };
    options.word = keywords.switch("word")?;
    options.multiline = keywords.switch("multiline")?;
    options.invert = keywords.switch("invert")?;
    options.text = keywords.switch("text")?;
    options.max_count = keywords.number("max_count")?;
    // The searcher adds to these.
    options.before = keywords.number::<u32>("before")?.unwrap_or(0) as usize;
    options.after = keywords.number::<u32>("after")?.unwrap_or(0) as usize;
    options.types = keywords.texts("type")?.into_iter().map(|name| (name, true)).collect();
    options.check = keywords.take("check", "True or False")?.unwrap_or(true);
    Ok(options)
}
