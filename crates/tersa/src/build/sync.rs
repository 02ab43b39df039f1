//! Bringing an index up to date with its inputs.
//!
//! ```text
//! list the files of all inputs, with their stamps
//! if the ledger has just those files and stamps, stop
//! decide how each file is read, as a build would
//! remove the documents of each file that is gone, has another stamp, or is to be read in another way
//! read the files of which the ledger then has nothing
//! ```

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use tersa_bits::internal::Phase;
use tersa_corpus::Summary;

use super::reading::ListedFiles;
use super::{Builder, watched};
use crate::Error;
use crate::inventory::{Entry, Group, Role};

/// What [`Builder::sync`] has found. Every method takes O(1) time.
#[derive(Debug, Clone, Default)]
pub struct Changes {
    new: u64,
    changed: u64,
    deleted: u64,
    missing_inputs: Vec<PathBuf>,
    summary: Summary,
}

impl Changes {
    /// The number of files that the index did not know.
    pub fn new_files(&self) -> u64 {
        self.new
    }

    /// The number of files whose documents have been read again.
    pub fn changed_files(&self) -> u64 {
        self.changed
    }

    /// The number of files that are gone, or now ignored.
    pub fn deleted_files(&self) -> u64 {
        self.deleted
    }

    /// Whether the index was up to date, so that the builder need not be finished.
    pub fn is_empty(&self) -> bool {
        self.new + self.changed + self.deleted == 0
    }

    /// The inputs that are not there. Their files count as deleted, and are read again if they come back.
    pub fn missing_inputs(&self) -> &[PathBuf] {
        &self.missing_inputs
    }

    /// The account of the reading of the new and the changed files.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl Builder {
    /// Makes the documents those of the inputs as they are now: of all that [`add_files`](Self::add_files) has been given for
    /// this index, with the options that it had. [`finish`](Self::finish) makes that one atomic change.
    ///
    /// It asks for the size and the times of every file, and reads only the new and the changed ones. Their documents come
    /// last. A document that came from no file stays, and one that was [removed](Self::remove) stays so until its file changes.
    /// A file that is edited meanwhile counts as changed the next time.
    ///
    /// It fails if the index does not remember its inputs, or if none of them is there.
    ///
    /// ```
    /// use tersa::{Builder, Options, ReadOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let (notes, path) = (folder.path().join("notes"), folder.path().join("notes.tersa"));
    /// # std::fs::create_dir(&notes)?;
    /// std::fs::write(notes.join("monday"), "rain")?;
    /// let mut builder = Builder::create(&path, &Options::new())?;
    /// builder.add_files([&notes], &ReadOptions::new())?;
    /// builder.finish()?;
    ///
    /// std::fs::write(notes.join("monday"), "snow")?;
    /// let mut builder = Builder::update(&path, &Options::new())?;
    /// assert_eq!(builder.sync()?.changed_files(), 1);
    /// assert_eq!(builder.finish()?.count_many(&["rain", "snow"]), [0, 1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sync(&mut self) -> Result<Changes, Error> {
        watched(self.monitor.clone(), || self.sync_inputs(false))
    }

    /// Like [`sync`](Self::sync), but for this once all inputs are read with [`skip_bad`](crate::ReadOptions::skip_bad). What is
    /// passed over stays out until its file changes.
    pub fn sync_skipping_bad(&mut self) -> Result<Changes, Error> {
        watched(self.monitor.clone(), || self.sync_inputs(true))
    }

    fn sync_inputs(&mut self, skips_bad: bool) -> Result<Changes, Error> {
        self.seal()?;
        let ledger = self.ledger.as_ref().ok_or(Error::UnknownInputs)?;
        let groups = ledger.recipe.as_ref().ok_or(Error::UnknownInputs)?.groups.clone();
        let mut changes = Changes::default();
        let mut batches = self.list_inputs(&groups, skips_bad, &mut changes.missing_inputs)?;
        // Deciding how files are read may open them all.
        let known: HashSet<_> =
            ledger.entries.iter().map(|entry| (&entry.key, entry.stamp)).collect();
        if known == listed(&batches).map(|entry| (&entry.key, entry.stamp)).collect() {
            return Ok(changes);
        }
        batches.iter_mut().for_each(ListedFiles::arrange);

        let outdated = outdated(&ledger.entries, &batches);
        let current = ledger
            .entries
            .iter()
            .map(|entry| &entry.key[..])
            .filter(|key| !outdated.contains(*key));
        keep_unread(&mut batches, &groups, current.collect());
        let unread: HashSet<&Vec<u8>> = listed(&batches).map(|entry| &entry.key).collect();
        changes.changed = unread.iter().filter(|key| outdated.contains(**key)).count() as u64;
        changes.new = unread.len() as u64 - changes.changed;
        changes.deleted = outdated.len() as u64 - changes.changed;

        let entries = self.ledger.iter_mut().flat_map(|ledger| {
            ledger.entries.extract_if(.., |entry| outdated.contains(&entry.key))
        });
        for entry in Vec::from_iter(entries) {
            self.remove_numbered(entry.documents);
        }
        for batch in batches {
            changes.summary.absorb(self.read(batch, false)?);
        }
        Ok(changes)
    }

    /// The files of each of `groups`. The inputs that are not there go to `missing`, unless they lie within another.
    fn list_inputs(
        &self,
        groups: &[Group],
        skips_bad: bool,
        missing: &mut Vec<PathBuf>,
    ) -> Result<Vec<ListedFiles>, Error> {
        let _phase = Phase::counted("Listing files", 0);
        let (mut batches, mut present) = (Vec::new(), HashSet::new());
        for Group { folder, inputs, options, .. } in groups {
            let options = options.clone().relative_to(folder);
            let options = if skips_bad { options.skip_bad(true) } else { options };
            let is_missing =
                |input: &PathBuf| matches!(options.locate(input).try_exists(), Ok(false));
            let (gone, there): (Vec<PathBuf>, Vec<PathBuf>) =
                inputs.iter().cloned().partition(is_missing);
            missing.extend(gone.iter().map(|input| options.locate(input)));
            present.extend(there.iter().map(|input| options.locate(input)));
            batches.push(self.list(&there, &options)?);
        }
        missing.retain(|path| !path.ancestors().any(|folder| present.contains(folder)));
        match missing.first() {
            Some(path) if present.is_empty() => Err(Error::MissingInputs { path: path.clone() }),
            _ => Ok(batches),
        }
    }
}

fn listed(batches: &[ListedFiles]) -> impl Iterator<Item = &Entry> {
    batches.iter().flat_map(|batch| batch.entries.iter().flatten())
}

/// The keys of the `entries` whose files are not listed, have another stamp, or are now read in another way.
fn outdated(entries: &[Entry], batches: &[ListedFiles]) -> HashSet<Vec<u8>> {
    let listed: HashSet<_> =
        listed(batches).map(|entry| (&entry.key, entry.stamp, entry.role)).collect();
    let is_current =
        |old: &Entry| old.stamp.is_some() && listed.contains(&(&old.key, old.stamp, old.role));
    entries.iter().filter(|entry| !is_current(entry)).map(|entry| entry.key.clone()).collect()
}

/// Leaves in the batch of each of `groups` only the files that it has to read: those that are not `current`, and that no later
/// group reads in its place or in the same way.
fn keep_unread(batches: &mut [ListedFiles], groups: &[Group], current: HashSet<&[u8]>) {
    let mut readers: HashMap<Vec<u8>, Vec<&Group>> = HashMap::new();
    for (batch, group) in batches.iter_mut().zip(groups).rev() {
        let stands_in = |later: &&Group| !later.appends || later.options.reads_like(&group.options);
        for slot in &mut batch.entries {
            slot.take_if(|entry| {
                current.contains(&entry.key[..])
                    || readers.get(&entry.key).is_some_and(|later| later.iter().any(stands_in))
            });
            if let Some(entry) = slot.as_ref().filter(|entry| entry.role != Role::SideFile) {
                readers.entry(entry.key.clone()).or_default().push(group);
            }
        }
        batch.listing.retain(|file| batch.entries[file.number].is_some());
    }
}
