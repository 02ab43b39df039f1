//! The parts of a build and of a query that `tersa.ray` takes to other processes.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tersa::cluster::internal;

use crate::errors::{Class, Result};
use crate::index::Index;
use crate::keywords::Keywords;
use crate::options::{self, Reading, Resources};
use crate::{account, jobs, output};

/// A build whose tasks run elsewhere.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct SharedBuild {
    /// There is none once it has been committed or discarded.
    build: Mutex<Option<tersa::cluster::SharedBuild>>,
    reading: Reading,
}

#[pymethods]
impl SharedBuild {
    #[new]
    fn new(
        inputs: Vec<PathBuf>,
        path: PathBuf,
        workers: usize,
        options: &Bound<'_, PyDict>,
    ) -> Result<Self> {
        let (reading, building, shard_len) = Keywords::read(options, |keywords| {
            let (resources, reading) = (Resources::take(keywords)?, Reading::take(keywords)?);
            let (building, _) =
                options::building(keywords, resources, reading.options.to_format())?;
            Ok((reading, building, keywords.size("shard_size")?))
        })?;
        let build = jobs::run(options.py(), "Listing files", None, || {
            let build = tersa::cluster::SharedBuild::new(
                inputs,
                path,
                &reading.options,
                &building,
                workers,
            )?;
            Ok(match shard_len {
                Some(len) => build.shard_len(len),
                None => build,
            })
        })?;
        Ok(Self { build: Some(build).into(), reading })
    }

    fn surveys(&self, py: Python<'_>) -> Result<Vec<Vec<u8>>> {
        py.detach(|| self.with(|build| build.surveys()))
    }

    fn shards(&self, py: Python<'_>) -> Result<Vec<Vec<u8>>> {
        py.detach(|| self.with(|build| build.shards()))
    }

    fn commit(&self, py: Python<'_>) -> Result<Index> {
        let account = py.detach(|| self.with(|build| build.account()))?;
        account::approve(&account, &self.reading)?;
        account::tell(py, &account)?;
        let build = self.take().expect("it has just given its account");
        Ok(Index::new(jobs::run(py, "Writing", None, || Ok(build.commit()?))?, None))
    }

    /// Unlocks the folder, and keeps what the tasks have finished.
    fn discard(&self) {
        self.take();
    }
}

impl SharedBuild {
    fn take(&self) -> Option<tersa::cluster::SharedBuild> {
        self.build.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn with<T>(
        &self,
        job: impl FnOnce(&mut tersa::cluster::SharedBuild) -> Result<T, tersa::Error>,
    ) -> Result<T> {
        let mut build = self.build.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(job(build.as_mut().ok_or_else(|| Class::Cluster.saying("the build has ended"))?)?)
    }
}

#[pyfunction]
pub(crate) fn run_task(py: Python<'_>, task: &[u8]) -> Result<()> {
    jobs::run(py, "Indexing", None, || Ok(tersa::cluster::run_task(task)?))
}

/// The segments that one process answers for.
#[pyclass(frozen, module = "tersa._tersa")]
#[derive(Debug)]
pub(crate) struct Shard(internal::Shard);

#[pymethods]
impl Shard {
    /// The one with this `number`, if so many shards of `index` are `wanted`.
    #[new]
    fn new(index: &Index, wanted: usize, number: usize) -> Result<Self> {
        let shard = internal::Shard::new(&index.any, wanted, number);
        shard
            .map(Self)
            .ok_or_else(|| Class::Cluster.saying(format!("the index has no shard {number}")))
    }

    fn reply<'py>(&self, py: Python<'py>, message: &[u8]) -> Result<Bound<'py, PyBytes>> {
        Ok(output::bytes(py, &py.detach(|| internal::reply(&self.0, message))?)?)
    }
}
