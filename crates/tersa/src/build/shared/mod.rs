//! A build whose segments are made by tasks on many machines.
//!
//! ```text
//! list the files, and lock the index's folder
//! for each large file, a task:   read it once, and note places at which it can be cut
//! cut the files, in their order, into shards of about equal text; keep those that an earlier run has finished
//! for each other shard, a task:  build an ordinary index of it, in the work folder
//! link the segments of all shards into the index's folder, and commit
//! ```

mod account;
mod pieces;
mod settings;
mod task;
mod work;

use std::fmt;
use std::path::{Path, PathBuf};

use tersa_bits::internal::Phase;

use super::Builder;
use super::changes::Slot;
use super::reading::ListedFiles;
use crate::cluster::encode;
use crate::segment::Segment;
use crate::{AnyIndex, Error, Index, Options, ReadOptions};
pub use account::Account;
use pieces::{Pieces, Sizes};
use settings::Settings;
pub use task::run_task;
use task::{Built, File, Job, Share, Survey, Task};
use work::WorkFolder;

/// Builds one index from files, by tasks that run anywhere the inputs and the index's folder can be reached under the same paths.
///
/// The documents have the order and the names that a [`Builder`] gives them, and the index can be [synced](Builder::sync). It has a
/// segment or more for each task. The tasks of a stage run in any order and at the same time, and one that is run twice does no harm.
/// If a build is dropped or killed, the next one of the same folder keeps what the tasks have finished of files that are unchanged.
///
/// ```
/// use tersa::cluster::{SharedBuild, run_task};
/// use tersa::{Options, ReadOptions};
///
/// # let folder = tempfile::tempdir()?;
/// # let [input, path] = ["notes.jsonl", "notes.tersa"].map(|name| folder.path().join(name));
/// std::fs::write(&input, "{\"text\": \"a night owl\"}\n".repeat(10_000))?;
/// let build = SharedBuild::new([input], path, &ReadOptions::new(), &Options::new(), 3)?;
/// let mut build = build.shard_len(100_000);
/// for task in build.surveys()? {
///     run_task(&task)?;
/// }
/// for task in build.shards()? {
///     run_task(&task)?;
/// }
/// let index = tersa::Index::try_from(build.commit()?)?;
/// assert_eq!(index.count("owl"), 10_000);
/// assert!(index.segment_count() > 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SharedBuild {
    /// It holds the lock, and makes the commit.
    builder: Builder,
    batch: ListedFiles,
    files: Vec<File>,
    settings: Settings,
    work: WorkFolder,
    sizes: Sizes,
    /// What the large files have been found to hold, and the shards. Both are there once the shards have been planned.
    surveys: Vec<Option<Survey>>,
    shards: Option<Vec<Planned>>,
}

/// One shard of the plan.
struct Planned {
    /// The number of its first file. The others follow that.
    first_file: usize,
    shares: Vec<Share>,
}

impl SharedBuild {
    /// Lists the files that `inputs` stand for, in time linear in their number, and locks the folder at `path` against other writers.
    ///
    /// So many `workers` will run tasks at a time, each within the [memory](Options::memory) of `options`. A pipe is refused.
    pub fn new(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        path: impl AsRef<Path>,
        reading: &ReadOptions,
        options: &Options,
        workers: usize,
    ) -> Result<Self, Error> {
        let inputs: Vec<PathBuf> = inputs.into_iter().map(|one| one.as_ref().to_owned()).collect();
        let path = ReadOptions::new().relative_to(".").locate(path.as_ref());
        // The workers have working folders of their own.
        let reading = reading.clone().relative_to(reading.working_folder());

        let mut builder = Builder::create(&path, options)?;
        let mut batch = builder.list(&inputs, &reading)?;
        batch.arrange();
        builder.remember(&batch, &reading);
        let listing = &batch.listing;
        let files = listing.files().iter().map(|file| File::of(listing, file));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        batch.wait_for_the_clock();

        let work = WorkFolder::open(&path)?;
        let settings = Settings::new(&builder.options, builder.allowed, &reading, &work)?;
        let sizes = Sizes::new(&builder.options, builder.allowed, reading.to_format(), workers);
        Ok(Self { builder, batch, files, settings, work, sizes, surveys: Vec::new(), shards: None })
    }

    /// Gives no task much more than so many `bytes` of text. By default that is what fits one segment in its memory. O(1).
    #[must_use]
    pub fn shard_len(mut self, bytes: u64) -> Self {
        self.sizes.longest = bytes.max(1);
        self
    }

    /// The tasks of the first stage that are not done yet. Each reads one large file, to learn where that can be cut. O(1) for each file.
    pub fn surveys(&self) -> Result<Vec<Vec<u8>>, Error> {
        let least = self.sizes.least_surveyed(self.files.iter().map(|file| file.weight).sum());
        let large = self.files.iter().filter(|file| file.may_have_records && file.weight >= least);
        self.tasks(large.map(|file| Job::Survey(file.clone())))
    }

    /// The tasks of the second stage that are not done yet, once the first stage is over. Each builds the segments of one shard. It takes
    /// time linear in the number of files and cuts.
    pub fn shards(&mut self) -> Result<Vec<Vec<u8>>, Error> {
        self.surveys.clear();
        for file in &self.files {
            self.surveys.push(self.work.result(&self.name(&Job::Survey(file.clone()))?));
        }
        let mut finished = Vec::new();
        for (name, built) in self.work.all_results::<Built>(task::SHARD_PREFIX) {
            // One whose files have been moved or damaged is built again.
            if Index::open_any(&self.work.index_of(&name)).is_err() {
                self.work.discard(&name);
            } else if self.name(&Job::Shard(built.shares.clone()))? == name {
                finished.push(built.shares);
            }
        }
        let shards = Pieces::new(&self.files, &self.surveys).plan(&finished, self.sizes);
        let tasks = self.tasks(shards.iter().map(|shard| Job::Shard(shard.shares.clone())));
        self.shards = Some(shards);
        tasks
    }

    /// What the tasks have read and left out, once all are done. It takes time linear in the number of files.
    pub fn account(&self) -> Result<Account, Error> {
        let mut account = Account::of(self.batch.listing.summary());
        for survey in self.surveys.iter().flatten() {
            account.absorb(&survey.account);
        }
        for shard in self.planned()? {
            account.absorb(&self.built(shard)?.1.account);
        }
        Ok(account)
    }

    /// Makes the segments of all shards the index, in one atomic change and without a copy, and removes the work folder. It takes O(1)
    /// time for each file and segment, and fails if a task is not done.
    pub fn commit(mut self) -> Result<AnyIndex, Error> {
        let _phase = Phase::counted("Writing", 0);
        let mut segments = Vec::new();
        let mut numbered = 0;
        for number in 0..self.planned()?.len() {
            let shard = &self.planned()?[number];
            let (first_file, (name, built)) = (shard.first_file, self.built(shard)?);
            for (file, read) in self.batch.listing.files()[first_file..].iter().zip(built.reads) {
                if let Some(entry) = &mut self.batch.entries[file.number] {
                    entry.extend(numbered..numbered + read.documents, read.is_verbatim);
                }
                numbered += read.documents;
            }
            let index = Index::open_any(&self.work.index_of(&name))?;
            segments.extend(index.segments.into_iter().filter(|one| one.document_count() > 0));
        }

        let Self { mut builder, batch, work, .. } = self;
        if let Some(ledger) = &mut builder.ledger {
            ledger.entries.extend(batch.entries.into_iter().flatten());
        }
        for file in segments.into_iter().flat_map(|segment| segment.file) {
            let folder = builder.folder.as_mut().expect("the builder was created in a folder");
            builder.slots.push(Slot::new(Segment::of_file(folder.link(&file)?)?));
        }
        let index = builder.commit()?;
        work.remove();
        Ok(index)
    }

    fn planned(&self) -> Result<&[Planned], Error> {
        self.shards.as_deref().ok_or_else(|| Error::cluster("the shards have not been planned yet"))
    }

    /// The name of the result of `shard`, and what its task has noted there.
    fn built(&self, shard: &Planned) -> Result<(String, Built), Error> {
        let name = self.name(&Job::Shard(shard.shares.clone()))?;
        let built = self.work.result(&name).ok_or_else(|| {
            Error::cluster(format!(
                "a task has left no result in {}; run all tasks, on machines that share that folder",
                self.work.path().display()
            ))
        })?;
        Ok((name, built))
    }

    fn name(&self, job: &Job) -> Result<String, Error> {
        job.name(&self.settings)
    }

    /// Those of `jobs` that have no result yet, as tasks.
    fn tasks(&self, jobs: impl Iterator<Item = Job>) -> Result<Vec<Vec<u8>>, Error> {
        let mut tasks = Vec::new();
        for job in jobs {
            if !self.work.has(&self.name(&job)?) {
                let folder = self.work.path().as_os_str().as_encoded_bytes().to_vec();
                tasks.push(encode(&Task { folder, settings: self.settings.clone(), job })?);
            }
        }
        Ok(tasks)
    }
}

impl fmt::Debug for SharedBuild {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedBuild")
            .field("work", &self.work)
            .field("files", &self.files.len())
            .finish_non_exhaustive()
    }
}
