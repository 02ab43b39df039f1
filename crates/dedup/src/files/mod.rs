//! From files to cleaned files.

mod destinations;
mod editor;
mod report;
mod stages;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use tersa_bits::internal::{Phase, thread_count};
use tersa_corpus::internal::{Listed, Listing};
use tersa_corpus::{Error as InputError, Format, ReadOptions, Summary};

use crate::disk::scratch::Scratch;
use crate::layout::Layout;
use crate::{Error, Options};
pub use report::Report;
pub use stages::Stages;

/// Writes some files again without the later copies of all that they repeat.
///
/// Each keeps its format, its compression, its encoding and all other fields. Unless a format is chosen, a binary
/// file, which has a NUL in its first MiB, is copied whole. A file gets its final name only when it is whole,
/// and no input is ever written. It takes time linear in the text, on all threads, and stays within [`Options::memory`]. A
/// [`Monitor`](tersa_bits::Monitor) can watch and cancel it.
#[derive(Debug)]
pub struct Dedup {
    listing: Listing,
    output: PathBuf,
    /// The path of each file's copy within the output.
    names: Vec<PathBuf>,
    options: Options,
    /// Whether the user has chosen a format, so that even files which look binary are cut.
    cuts_any_bytes: bool,
}

impl Dedup {
    /// Lists the files that `inputs` stand for, in time linear in their number. It writes nothing.
    ///
    /// A file's copy in `output` has its name, or if it is in a folder its path from there on. Where two would get the same, all
    /// have their paths from the lowest folder that holds every input. Files of those names that are there are replaced.
    pub fn new(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: impl Into<PathBuf>,
        reading: &ReadOptions,
        options: &Options,
    ) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&options.drop_above) {
            return Err(Error::Share(options.drop_above));
        }
        let inputs: Vec<PathBuf> =
            inputs.into_iter().map(|input| input.as_ref().to_owned()).collect();
        // Records that were cut as raw JSON would be broken.
        let strict = reading.clone().strict_json(true);
        let mut listing = Listing::new(&inputs, &strict.threads(thread_count()))?;
        if let Some(stream) = listing.files().iter().find(|file| file.stamp.is_none()) {
            return Err(Error::Stream { path: stream.path().to_owned() });
        }
        let (output, located) =
            (output.into(), Vec::from_iter(inputs.iter().map(|input| reading.locate(input))));
        listing.arrange();
        check_trees(&listing)?;
        let names = destinations::names(&listing, &located)?;
        destinations::check(&listing, &located, &output, &names)?;
        let cuts_any_bytes = reading.to_format() != Format::Auto;
        Ok(Self { listing, output, names, options: options.clone(), cuts_any_bytes })
    }

    /// Does the whole job on this machine.
    pub fn run(&self) -> Result<Report, Error> {
        self.run_if(|_| Ok(()))
    }

    /// The same, but shows the account of the reading to `approve` before anything is compared or written, and ends with its error.
    #[doc(hidden)]
    pub fn run_if<E: From<Error>>(
        &self,
        approve: impl FnOnce(&Summary) -> Result<(), E>,
    ) -> Result<Report, E> {
        let layout = self.layout(thread_count())?;
        let drafts = Scratch::new(&self.output).map_err(Error::output(&self.output))?;
        let chosen = self
            .options
            .temp_dir
            .as_deref()
            .map(|parent| Scratch::new(parent).map_err(Error::temporary(parent)));
        let chosen = chosen.transpose()?;
        let stages = Stages::new(self, chosen.as_ref().unwrap_or(&drafts).path(), layout);

        let mut report = Report::default();
        report.summary.absorb(self.listing.summary().clone());
        for summary in self
            .in_each_shard("Reading", &stages, |shard, memory| stages.read_within(shard, memory))?
        {
            report.summary.absorb(summary);
        }
        approve(&report.summary)?;
        let plan = stages.plan()?;
        plan.run()?;
        let write = |shard, memory| stages.write_within(&plan, shard, memory, drafts.path());
        for part in self.in_each_shard("Writing", &stages, write)? {
            report.absorb(part);
        }
        Ok(report)
    }

    /// The same job as tasks, of which so many run at a time, each on one thread and within [`Options::memory`]. They keep their
    /// temporary files in `folder`, which the caller makes and removes. It takes time linear in the number of files.
    pub fn stages(&self, folder: impl AsRef<Path>, workers: usize) -> Result<Stages<'_>, Error> {
        Ok(Stages::new(
            self,
            folder.as_ref(),
            Layout { workers: workers.max(1), ..self.layout(1)? },
        ))
    }

    /// A hash of its files and their states. Machines that share [stages](Self::stages) must agree on it, or else a file has changed
    /// between their listings. It takes time linear in the number of files.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for file in self.listing.files() {
            (file.path(), stages::portable_stamp(file.stamp)).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The files in the output that have the extension of a copy, but that this job does not write, such as a shard of an
    /// earlier job that has been renamed since. Whoever reads the whole folder would get their text too. It takes time
    /// linear in the number of files there.
    pub fn stale_files(&self) -> Vec<PathBuf> {
        destinations::stale_files(&self.output, &self.names)
    }

    /// What the listing has left out. O(1).
    #[doc(hidden)]
    pub fn summary(&self) -> &Summary {
        self.listing.summary()
    }

    fn layout(&self, threads: usize) -> Result<Layout, Error> {
        Layout::new(&self.options, self.names.len(), self.len_on_disk(), threads)
    }

    fn len_on_disk(&self) -> u64 {
        self.listing.files().iter().flat_map(|file| file.stamp).map(|stamp| stamp.len).sum()
    }

    /// The outcome of `task` for each shard. One that needs more than its share of the memory is run again, alone.
    fn in_each_shard<T: Send>(
        &self,
        phase: &'static str,
        stages: &Stages<'_>,
        task: impl Fn(usize, u64) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (_phase, layout) = (Phase::counted(phase, self.len_on_disk()), stages.layout);
        let beside_others = |shard| match task(shard, layout.memory) {
            Err(Error::Input(InputError::TooLong { .. } | InputError::TooLarge { .. }))
                if layout.memory < layout.memory_alone =>
            {
                None
            }
            outcome => Some(outcome),
        };
        let outcomes =
            layout.run(stages.shards(), beside_others, |outcome| matches!(outcome, Some(Err(_))));
        let finish = |(shard, outcome): (usize, Option<_>)| {
            outcome.unwrap_or_else(|| task(shard, layout.memory_alone))
        };
        outcomes.into_iter().enumerate().map(finish).collect()
    }
}

/// Refuses a source tree that is mostly tables, such as shards beside the script that loads them. They would be cut as text.
fn check_trees(listing: &Listing) -> Result<(), Error> {
    let len = |file: &Listed| file.stamp.map_or(0, |stamp| stamp.len);
    for files in listing.files().chunk_by(|one, other| one.input == other.input) {
        let mut tables = files.iter().filter(|file| file.is_in_tree() && file.is_named_as_table());
        if 2 * tables.clone().map(len).sum::<u64>() > files.iter().map(len).sum()
            && let Some(first) = tables.next()
        {
            return Err(Error::NoText {
                reason: format!(
                    "{} and the other tables in its folder would be read as text",
                    first.path().display()
                ),
            });
        }
    }
    Ok(())
}
