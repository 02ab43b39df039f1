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

use super::reading::Batch;
use super::{Builder, watched};
use crate::Error;
use crate::inventory::{Entry, Group};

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
        watched(self.monitor.clone(), || {
            let mut changes = Changes::default();
            let mut batches = self.list_inputs(&mut changes.missing_inputs)?;
            // Deciding how files are read may open them all.
            let entries = self.ledger.as_ref().map_or(&[][..], |ledger| &ledger.entries);
            if outdated(entries, &batches, |_, _| true).is_empty()
                && !has_new_files(entries, &batches)
            {
                return Ok(changes);
            }
            batches.iter_mut().for_each(Batch::arrange);
            self.replace_outdated(batches, &mut changes)?;
            Ok(changes)
        })
    }

    /// The files of each group of inputs. The inputs that are not there go to `missing`.
    fn list_inputs(&self, missing: &mut Vec<PathBuf>) -> Result<Vec<Batch>, Error> {
        let _phase = Phase::counted("Listing files", 0);
        let recipe = self
            .ledger
            .as_ref()
            .and_then(|ledger| ledger.recipe.as_ref())
            .ok_or(Error::UnknownInputs)?;
        let (mut batches, mut is_any_there) = (Vec::new(), false);
        for Group { folder, inputs, options } in &recipe.groups {
            let options = options.clone().relative_to(folder);
            let is_missing =
                |input: &PathBuf| matches!(options.locate(input).try_exists(), Ok(false));
            let (gone, there): (Vec<PathBuf>, Vec<PathBuf>) =
                inputs.iter().cloned().partition(is_missing);
            missing.extend(gone.iter().map(|input| options.locate(input)));
            is_any_there |= !there.is_empty();
            batches.push(self.list(&there, &options)?);
        }
        match missing.first() {
            Some(path) if !is_any_there => Err(Error::MissingInputs { path: path.clone() }),
            _ => Ok(batches),
        }
    }

    fn replace_outdated(
        &mut self,
        mut batches: Vec<Batch>,
        changes: &mut Changes,
    ) -> Result<(), Error> {
        self.seal()?;
        let Some(ledger) = &mut self.ledger else { return Ok(()) };
        let outdated = outdated(&ledger.entries, &batches, |old, new| old.role == new.role);
        let dropped: Vec<Entry> =
            ledger.entries.extract_if(.., |entry| outdated.contains(&entry.key)).collect();

        // Going backward leaves each file to the last group that lists it.
        let mut settled: HashSet<&[u8]> =
            ledger.entries.iter().map(|entry| &entry.key[..]).collect();
        let mut is_wanted: Vec<Vec<bool>> = Vec::new();
        for batch in batches.iter().rev() {
            let entries = batch.entries.iter().map(Option::as_ref);
            is_wanted.push(
                entries
                    .map(|entry| entry.is_some_and(|entry| settled.insert(&entry.key)))
                    .collect(),
            );
        }
        for (batch, is_wanted) in batches.iter_mut().rev().zip(is_wanted) {
            batch.listing.retain(|file| is_wanted[file.number]);
            for (entry, is_wanted) in batch.entries.iter_mut().zip(is_wanted) {
                entry.take_if(|_| !is_wanted);
            }
        }

        for entry in batches.iter().flat_map(|batch| batch.entries.iter().flatten()) {
            if outdated.contains(&entry.key) { changes.changed += 1 } else { changes.new += 1 }
        }
        changes.deleted = outdated.len() as u64 - changes.changed;
        for entry in dropped {
            self.remove_numbered(entry.documents);
        }
        for batch in batches {
            changes.summary.absorb(self.read(batch, false)?);
        }
        Ok(())
    }
}

/// The keys of the `entries` whose files are not listed, have another stamp, or are not `read_alike`.
fn outdated(
    entries: &[Entry],
    batches: &[Batch],
    read_alike: fn(&Entry, &Entry) -> bool,
) -> HashSet<Vec<u8>> {
    let listed = batches.iter().flat_map(|batch| batch.entries.iter().flatten());
    let listed: HashMap<&[u8], &Entry> = listed.map(|entry| (&entry.key[..], entry)).collect();
    let is_current = |old: &Entry| {
        listed.get(&old.key[..]).is_some_and(|new| {
            old.stamp.is_some() && old.stamp == new.stamp && read_alike(old, new)
        })
    };
    entries.iter().filter(|entry| !is_current(entry)).map(|entry| entry.key.clone()).collect()
}

fn has_new_files(entries: &[Entry], batches: &[Batch]) -> bool {
    let known: HashSet<&[u8]> = entries.iter().map(|entry| &entry.key[..]).collect();
    batches
        .iter()
        .flat_map(|batch| batch.entries.iter().flatten())
        .any(|entry| !known.contains(&entry.key[..]))
}
