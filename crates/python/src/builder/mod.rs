//! Building and changing an index.

mod names;
mod rows;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tersa::cluster::Account;
use tersa::{AnyIndex, Error, Format};

use crate::analysis::Analysis;
use crate::errors::{Class, Failure, Result, warn};
use crate::index::Index;
use crate::keywords::Keywords;
use crate::options::{self, Reading, Resources};
use crate::{account, input, jobs};
use names::{Name, Numbering};
use rows::Rows;

/// Documents are gathered until they have about so many bytes, since each call of the library starts a thread.
const PENDING_LEN: usize = 1 << 20;

enum Content {
    Text(Vec<u8>),
    Sequence(Vec<u8>),
    Ids(Vec<u32>),
}

/// The package lets one thread at a time use it.
#[pyclass(module = "tersa._tersa")]
pub(crate) struct Builder {
    /// There is none once it has finished or failed. The lock only makes it `Sync`.
    builder: Mutex<Option<tersa::Builder>>,
    resources: Resources,
    has_tokens: bool,
    /// Whether it changes an index of nothing but sequences.
    #[pyo3(get)]
    has_sequences: bool,
    numbering: Numbering,
    pending: Vec<(Vec<u8>, Content)>,
    pending_len: usize,
    /// The process that it belongs to.
    process: u32,
}

#[pymethods]
impl Builder {
    /// Starts a new index at `path` or in memory.
    #[staticmethod]
    fn create(path: Option<PathBuf>, options: &Bound<'_, PyDict>) -> Result<Self> {
        let (resources, (building, has_tokens)) = Keywords::read(options, |keywords| {
            let resources = Resources::take(keywords)?;
            Ok((resources, options::building(keywords, resources, Format::default())?))
        })?;
        Self::start(options.py(), resources, || {
            Ok((
                path.map_or_else(
                    || tersa::Builder::new(&building),
                    |path| tersa::Builder::create(path, &building),
                )?,
                has_tokens,
            ))
        })
    }

    /// Starts a change of the index at `path`.
    #[staticmethod]
    fn update(path: PathBuf, append: bool, options: &Bound<'_, PyDict>) -> Result<Self> {
        let resources = Keywords::read(options, Resources::take)?;
        let start = if append { tersa::Builder::append } else { tersa::Builder::update };
        let mut builder = Self::start(options.py(), resources, || {
            Ok((start(&path, &resources.options())?, false))
        })?;
        let old = AnyIndex::open(&path)?;
        builder.has_tokens = old.has_tokens();
        builder.has_sequences =
            old.document_count() > 0 && old.as_bytes().is_some_and(tersa::Index::folds_patterns);
        builder.numbering = Numbering::after(old);
        Ok(builder)
    }

    /// Starts a text that is only to be analyzed.
    #[staticmethod]
    fn for_analysis(options: &Bound<'_, PyDict>) -> Result<Self> {
        let resources = Keywords::read(options, Resources::take)?;
        Self::start(options.py(), resources, || {
            Ok((tersa::Builder::for_analysis(&resources.options())?, false))
        })
    }

    fn add(
        &mut self,
        name: &Bound<'_, PyAny>,
        content: &Bound<'_, PyAny>,
        is_sequence: bool,
    ) -> Result<()> {
        let given = Name::Given(input::owned(input::name(name)?)?);
        self.push(name.py(), given, self.content(content, is_sequence)?)
    }

    /// Starts a list of documents, whose rows count from 0.
    fn start_rows(&mut self) {
        self.numbering.start_call();
    }

    /// Adds the document in this `row` of that list, which has no name.
    fn add_row(&mut self, row: u64, content: &Bound<'_, PyAny>, is_sequence: bool) -> Result<()> {
        self.push(content.py(), Name::Row(row), self.content(content, is_sequence)?)
    }

    /// Adds the rows of each of `tables`, which are numbered throughout.
    fn add_tables(
        &mut self,
        tables: &Bound<'_, PyAny>,
        is_sequence: bool,
        options: &Bound<'_, PyDict>,
    ) -> Result<()> {
        let mut rows =
            Rows::new(&Keywords::read(options, Reading::take)?, self.has_tokens, is_sequence);
        for table in tables.try_iter()? {
            rows.read(&table?, |name, content| self.push(tables.py(), name, content))?;
        }
        Ok(rows.warn_of_nulls(tables.py())?)
    }

    fn add_files<'py>(
        &mut self,
        inputs: Vec<PathBuf>,
        options: &Bound<'py, PyDict>,
    ) -> Result<Bound<'py, PyDict>> {
        let (py, reading) = (options.py(), Keywords::read(options, Reading::take)?);
        let (account, replaced) = self.work(py, "Listing files", |builder| {
            let account = Account::of(&builder.add_files(&inputs, &reading.options)?);
            account::approve(&account, &reading)?;
            Ok((account, builder.replaced_by_records().map(|(_, count)| count)))
        })?;
        if let Some(count) = replaced {
            warn(
                py,
                &format!(
                    "new records replace {count} of the same names; append=True or qualify=True keeps both"
                ),
            )?;
        }
        Ok(account::tell(py, &account)?)
    }

    fn add_index(&mut self, py: Python<'_>, index: &Index) -> Result<()> {
        self.work(py, "Merging", |builder| Ok(builder.add_any_index(&index.any)?))
    }

    /// Removes the documents of each of `names`, and gives their numbers.
    fn remove(&mut self, py: Python<'_>, names: Vec<Bound<'_, PyAny>>) -> Result<Vec<u64>> {
        let names = names.iter().map(input::name).collect::<Result<Vec<_>>>()?;
        self.work(py, "Removing", |builder| {
            names.iter().map(|name| Ok(builder.remove(name)?)).collect()
        })
    }

    /// The numbers of new, of changed and of deleted files.
    fn sync(&mut self, py: Python<'_>, skip_bad: bool) -> Result<(u64, u64, u64)> {
        let sync = if skip_bad { tersa::Builder::sync_skipping_bad } else { tersa::Builder::sync };
        let changes = self.work(py, "Listing files", |builder| Ok(sync(builder)?))?;
        for input in changes.missing_inputs().iter().filter(|_| changes.deleted_files() > 0) {
            warn(
                py,
                &format!(
                    "the input {} is not there, so its files count as deleted",
                    input.display()
                ),
            )?;
        }
        account::tell_of_files(py, &Account::of(changes.summary()))?;
        Ok((changes.new_files(), changes.changed_files(), changes.deleted_files()))
    }

    fn finish(&mut self, py: Python<'_>, compact: bool) -> Result<Index> {
        let finish = if compact { tersa::Builder::compact_any } else { tersa::Builder::finish_any };
        Ok(Index::new(self.end(py, "Indexing", finish)?, None))
    }

    fn analyze(&mut self, py: Python<'_>) -> Result<Analysis> {
        self.end(py, "Sorting", tersa::Builder::analyze).map(Analysis)
    }

    /// Leaves the index as it was.
    fn discard(&mut self) {
        self.pending.clear();
        self.numbering = Numbering::default();
        drop(self.take());
    }
}

impl Builder {
    fn start(
        py: Python<'_>,
        resources: Resources,
        start: impl FnOnce() -> Result<(tersa::Builder, bool)> + Send,
    ) -> Result<Self> {
        let (builder, has_tokens) = jobs::run(py, "Starting", resources.threads, start)?;
        let (builder, process) = (Some(builder).into(), std::process::id());
        Ok(Self {
            builder,
            resources,
            has_tokens,
            has_sequences: false,
            numbering: Numbering::default(),
            pending: Vec::new(),
            pending_len: 0,
            process,
        })
    }

    fn content(&self, value: &Bound<'_, PyAny>, is_sequence: bool) -> Result<Content> {
        if self.has_tokens && !input::is_text(value) {
            return Ok(Content::Ids(input::ids(value)?));
        }
        Ok(Content::of_bytes(input::owned(input::bytes("a document", value)?)?, is_sequence))
    }

    fn slot(&mut self) -> &mut Option<tersa::Builder> {
        self.builder.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// The library's builder. The child of a `fork` must not use it, nor drop it, which would remove its parent's files.
    fn take(&mut self) -> Result<tersa::Builder> {
        let builder = self.slot().take().ok_or_else(ended)?;
        if self.process != std::process::id() {
            std::mem::forget(builder);
            return Err(Class::Argument.saying("a builder belongs to the process that has made it"));
        }
        Ok(builder)
    }

    fn push(&mut self, py: Python<'_>, name: Name, content: Content) -> Result<()> {
        self.slot().as_ref().ok_or_else(ended)?;
        let name = self.numbering.spell(name);
        self.pending_len += size_of::<(Vec<u8>, Content)>() + name.len() + content.len();
        self.pending.push((name, content));
        if self.pending_len >= PENDING_LEN {
            self.work(py, "Reading", |_| Ok(()))?;
        }
        Ok(())
    }

    /// Hands over the pending documents, and then runs `job`. After an error there is no builder, since documents may be missing.
    fn work<T: Send>(
        &mut self,
        py: Python<'_>,
        phase: &str,
        job: impl FnOnce(&mut tersa::Builder) -> Result<T> + Send,
    ) -> Result<T> {
        let (mut builder, pending) = (self.take()?, std::mem::take(&mut self.pending));
        self.pending_len = 0;
        let outcome = jobs::run(py, phase, self.resources.threads, || {
            for (name, content) in pending {
                match content {
                    Content::Text(text) => builder.add(name, text)?,
                    Content::Sequence(sequence) => builder.add_sequence(name, sequence)?,
                    Content::Ids(ids) => builder.add_tokens(name, ids)?,
                }
            }
            job(&mut builder)
        })?;
        *self.slot() = Some(builder);
        Ok(outcome)
    }

    fn end<T: Send>(
        &mut self,
        py: Python<'_>,
        phase: &str,
        end: fn(tersa::Builder) -> Result<T, Error>,
    ) -> Result<T> {
        self.work(py, "Reading", |_| Ok(()))?;
        let builder = self.take()?;
        jobs::run(py, phase, self.resources.threads, || Ok(end(builder)?))
    }
}

impl Drop for Builder {
    fn drop(&mut self) {
        self.discard();
    }
}

impl Content {
    fn of_bytes(bytes: Vec<u8>, is_sequence: bool) -> Self {
        if is_sequence { Self::Sequence(bytes) } else { Self::Text(bytes) }
    }

    fn len(&self) -> usize {
        match self {
            Self::Text(bytes) | Self::Sequence(bytes) => bytes.len(),
            Self::Ids(ids) => size_of_val(&ids[..]),
        }
    }
}

fn ended() -> Failure {
    Class::Argument.saying("the builder has finished or failed; start another")
}
