//! The removal of repeated passages, on this machine or as the tasks of a cluster.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use tersa::cluster::Account;
use tersa::dedup::internal::Scratch;
use tersa::dedup::{Plan, Stages};
use tersa::{Error, Index};

use crate::errors::{Class, Result, warn};
use crate::keywords::Keywords;
use crate::options::{Reading, Resources};
use crate::{account, jobs};

/// A job whose files have been listed.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct Dedup {
    job: tersa::dedup::Dedup,
    reading: Reading,
    threads: Option<usize>,
}

#[pymethods]
impl Dedup {
    #[new]
    fn new(
        inputs: Vec<PathBuf>,
        output: PathBuf,
        min_len: u64,
        options: &Bound<'_, PyDict>,
    ) -> Result<Self> {
        let (threads, reading, chosen) = Keywords::read(options, |keywords| {
            let resources = Resources::take(keywords)?;
            let share = keywords.take("drop", "a share from 0 to 1")?.unwrap_or(1.0);
            let chosen = resources.disk_options(keywords)?.min_len(min_len).drop_above(share);
            Ok((resources.threads, Reading::take(keywords)?, chosen))
        })?;
        if let Some(index) = inputs.iter().chain([&output]).find(|path| Index::is_at(path)) {
            return Err(Class::Argument.saying(format!(
                "{} is an index; dedup reads and writes plain files",
                index.display()
            )));
        } else if reading.options.to_format().has_tokens() {
            return Err(
                Class::Argument.saying("dedup compares bytes and not tokens; give it the text")
            );
        }
        let of_files = reading.options.clone().skip_indexes(|path| Index::is_at(path));
        let list = || Ok(tersa::dedup::Dedup::new(&inputs, output, &of_files, &chosen)?);
        Ok(Self { job: jobs::run(options.py(), "Listing files", threads, list)?, reading, threads })
    }

    /// Does the whole job, and gives the figures of its report and the summary of its reading.
    fn run<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyDict>, Bound<'py, PyDict>)> {
        let approve = |summary: &_| account::approve(&Account::of(summary), &self.reading);
        let report = jobs::run(py, "Comparing", self.threads, || self.job.run_if(approve))?;
        self.warn_of_stale_files(py)?;
        Ok((report.figures().into_py_dict(py)?, account::tell(py, &Account::of(report.summary()))?))
    }

    fn warn_of_stale_files(&self, py: Python<'_>) -> PyResult<()> {
        let stale = py.detach(|| self.job.stale_files());
        let Some(first) = stale.first() else { return Ok(()) };
        let message = format!(
            "the output also holds files from elsewhere, such as {}; delete those of an earlier run, or its text is there twice",
            first.display()
        );
        warn(py, &message)
    }

    #[getter]
    fn fingerprint(&self) -> u64 {
        self.job.fingerprint()
    }

    /// The summary of the reading, from the `accounts` of all tasks that have read.
    fn approve<'py>(&self, py: Python<'py>, accounts: Vec<Vec<u8>>) -> Result<Bound<'py, PyDict>> {
        let mut whole = Account::of(self.job.summary());
        for account in accounts {
            whole.absorb(&borsh::from_slice(&account).map_err(Error::Output)?);
        }
        account::approve(&whole, &self.reading)?;
        Ok(account::tell(py, &whole)?)
    }
}

/// The tasks of a job for so many `workers`, whose temporary files are in a shared `folder`.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct DedupStages {
    dedup: Py<Dedup>,
    folder: PathBuf,
    workers: usize,
    plan: OnceLock<Plan>,
}

#[pymethods]
impl DedupStages {
    #[new]
    fn new(dedup: Py<Dedup>, folder: PathBuf, workers: usize) -> Self {
        Self { dedup, folder, workers, plan: OnceLock::new() }
    }

    fn shards(&self) -> Result<usize> {
        Ok(self.stages()?.shards())
    }

    /// The account of the reading of one `shard`.
    fn read(&self, py: Python<'_>, shard: usize) -> Result<Vec<u8>> {
        let summary = jobs::run(py, "Reading", None, || Ok(self.stages()?.read(shard)?))?;
        Ok(borsh::to_vec(&Account::of(&summary)).map_err(Error::Output)?)
    }

    /// The numbers of rounds, of slices and of partitions, once all shards have been read.
    fn sizes(&self) -> Result<(usize, usize, usize)> {
        self.plan().map(|plan| (plan.rounds(), plan.slices(), plan.partitions()))
    }

    fn scatter(&self, py: Python<'_>, round: usize, slice: usize) -> Result<()> {
        jobs::run(py, "Scattering", None, || Ok(self.plan()?.scatter(round, slice)?))
    }

    fn compare(&self, py: Python<'_>, round: usize, partition: usize) -> Result<()> {
        jobs::run(py, "Comparing", None, || Ok(self.plan()?.compare(round, partition)?))
    }

    fn end_round(&self, py: Python<'_>, round: usize) -> Result<()> {
        py.detach(|| Ok(self.plan()?.end_round(round)?))
    }

    /// The figures of the report on one `shard`.
    fn write<'py>(&self, py: Python<'py>, shard: usize) -> Result<Bound<'py, PyDict>> {
        let report = jobs::run(py, "Writing", None, || Ok(self.stages()?.write(shard)?))?;
        Ok(report.figures().into_py_dict(py)?)
    }
}

impl DedupStages {
    fn stages(&self) -> Result<Stages<'_>> {
        Ok(self.dedup.get().job.stages(&self.folder, self.workers)?)
    }

    fn plan(&self) -> Result<&Plan> {
        if let Some(plan) = self.plan.get() {
            return Ok(plan);
        }
        let plan = self.stages()?.plan()?;
        Ok(self.plan.get_or_init(|| plan))
    }
}

/// A folder for temporary files, which the next job removes if this process is killed.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct TemporaryFolder {
    #[pyo3(get)]
    path: PathBuf,
    scratch: Mutex<Option<Scratch>>,
}

#[pymethods]
impl TemporaryFolder {
    #[new]
    fn new(parent: PathBuf) -> Result<Self> {
        let failure = tersa::store::Error::io("make a folder in", Path::new(&parent));
        let scratch = Scratch::new(&parent).map_err(|cause| Error::from(failure(cause)))?;
        Ok(Self { path: scratch.path().to_owned(), scratch: Some(scratch).into() })
    }

    fn remove(&self, py: Python<'_>) {
        py.detach(|| drop(self.scratch.lock().map(|mut scratch| scratch.take())));
    }
}
