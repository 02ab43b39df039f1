//! What a reading has found, as Python gets it.

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use tersa::Format;
use tersa::cluster::Account;
use tersa::corpus::Skipped;

use crate::errors::{Class, Result, respelled, warn};
use crate::options::Reading;

/// Refuses a `reading` that, by its `account`, cannot be what the user meant.
pub(crate) fn approve(account: &Account, reading: &Reading) -> Result<()> {
    let has_links = account.skipped().any(|(reason, _)| reason == Skipped::Link.to_string());
    if has_links && account.files().next().is_none() {
        return Err(Class::Input.saying(
            "there are no files to read, but only symbolic links; follow=True reads them",
        ));
    }
    let is_text = matches!(reading.options.to_format(), Format::Text | Format::Raw);
    if reading.names_fields && !is_text && !account.files().any(|(format, _)| format.has_fields()) {
        return Err(Class::Input.saying(
            "a field is named, but no input has fields, as JSON, Parquet, Arrow, CSV and TSV have; leave it out, or choose a format=",
        ));
    }
    Ok(())
}

/// Warns of what was perhaps not read as the user meant, and gives the fields of a `tersa.Summary`.
pub(crate) fn tell<'py>(py: Python<'py>, account: &Account) -> PyResult<Bound<'py, PyDict>> {
    if account.files().next().is_none() {
        warn(py, "there are no files to read; see hidden=, no_ignore= and glob=")?;
    } else if account.documents() == 0 {
        warn(py, "the input holds no records")?;
    }
    tell_of_files(py, account)
}

/// The same for a reading that may have had nothing to read.
pub(crate) fn tell_of_files<'py>(
    py: Python<'py>,
    account: &Account,
) -> PyResult<Bound<'py, PyDict>> {
    for (message, advice) in account.warnings() {
        warn(py, &format!("{message}{}", respelled(advice)))?;
    }
    let losses =
        [Skipped::Broken, Skipped::Unreadable, Skipped::Cut].map(|reason| reason.to_string());
    for (reason, count) in
        account.skipped().filter(|(reason, _)| losses.iter().any(|loss| loss == reason))
    {
        warn(py, &format!("skipped {reason}: {count}"))?;
    }
    let summary = PyDict::new(py);
    summary.set_item("documents", account.documents())?;
    summary.set_item(
        "files",
        account.files().map(|(format, count)| (format.name(), count)).into_py_dict(py)?,
    )?;
    summary.set_item("skipped", account.skipped().into_py_dict(py)?)?;
    Ok(summary)
}
