//! Saving, opening and checking the files of an index.

use std::path::{Path, PathBuf};

use tersa_bits::internal::Phase;
use tersa_store as store;
use tersa_store::internal::{Container, Folder, Transaction};

use super::one_file::open_container;
use crate::inventory::{Inventory, Ledger};
use crate::segment::{self, Segment};
use crate::{AnyIndex, Error, Index, Tokenizer};

/// What an index was opened from.
#[derive(Debug, Clone)]
pub(super) enum Origin {
    /// It was built in memory, or loaded as a part of something else.
    Memory,
    /// A folder, with its absolute path and what it remembers of its inputs.
    Folder(Box<Folder>, PathBuf, Option<Box<Inventory>>),
    File(Container),
}

impl Origin {
    pub(super) fn fingerprint(&self) -> Option<u64> {
        match self {
            Self::Memory => None,
            // The manifest has the fingerprints of the other files.
            Self::Folder(folder, ..) => folder.containers().next().map(Container::fingerprint),
            Self::File(file) => Some(file.fingerprint()),
        }
    }

    pub(super) fn file_len(&self) -> Option<u64> {
        match self {
            Self::Memory => None,
            Self::Folder(folder, ..) => Some(folder.file_len()),
            Self::File(file) => Some(file.file_len()),
        }
    }
}

impl Index {
    /// The name of the folder in which a tree keeps its own index. git ignores an index of that name by itself.
    pub const FOLDER_NAME: &str = ".tersa";

    /// The nearest index of that name, in `folder` or above it. It looks once in each.
    pub fn find(folder: impl AsRef<Path>) -> Option<PathBuf> {
        let folder = folder.as_ref().canonicalize().ok()?;
        folder
            .ancestors()
            .map(|folder| folder.join(Self::FOLDER_NAME))
            .find(|path| Folder::exists(path))
    }

    /// The files and folders that it was built from, where they are now, if it remembers them. O(1) for each.
    pub fn inputs(&self) -> Option<Vec<PathBuf>> {
        let (inventory, folder) = self.inventory()?;
        let groups = inventory.recipe(folder).ok()?.groups;
        Some(
            groups
                .iter()
                .flat_map(|group| group.inputs.iter().map(|input| group.options.locate(input)))
                .collect(),
        )
    }

    /// Maps the index at `path`, in O(1) time per segment. That is a folder, or a file that holds what
    /// [`write_to`](Self::write_to) wrote.
    ///
    /// This checks the files' lengths and their small sections. Damage inside a large section can
    /// give wrong answers, though no crash or hang, and is found by [`verify`](Self::verify).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        AnyIndex::open(path)?.try_into()
    }

    /// The same for an index that may hold tokens.
    pub(crate) fn open_any(path: &Path) -> Result<Self, Error> {
        match open_container(path) {
            None => Self::of_folder(Folder::open(path)?, path),
            Some(file) => Self::of_file(file?, path),
        }
    }

    /// Whether `path` is meant as an index, sound or not, and so should not be read as text: it
    /// holds an index's files, is a file of Tersa's, or has the extension `tersa`. Lists the folder.
    pub fn is_at(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        path.extension().is_some_and(|extension| extension == "tersa")
            || Folder::exists(path)
            || open_container(path).is_some()
    }

    /// Writes the index to the folder at `path`, in time linear in its size. An index that is there
    /// is replaced atomically. Anything else there is refused.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.commit(self.ledger()?.as_ref(), Transaction::begin(path)?).map(drop)
    }

    /// Checks every byte of the index's files, if it has any, in time linear in their size.
    pub fn verify(&self) -> Result<(), Error> {
        // The files inside one file keep their own checksums, which are older than the outer ones.
        let tokenizer = self.tokenizer.iter().flat_map(Tokenizer::file);
        let inner = tokenizer.chain(self.segments.iter().flat_map(Segment::files));
        verify_files(match &self.origin {
            Origin::Folder(folder, ..) => folder.containers().collect(),
            Origin::File(file) => [file].into_iter().chain(inner).collect(),
            Origin::Memory => inner.collect(),
        })
    }

    /// The version of the format that its files are in, or would be saved in. O(1).
    pub fn format_version(&self) -> u32 {
        match &self.origin {
            Origin::Memory => store::FORMAT_VERSION,
            Origin::Folder(folder, ..) => folder.format_version(),
            Origin::File(file) => file.format_version(),
        }
    }

    /// Makes it the content of `folder`. The parts that have no file yet are written.
    pub(crate) fn commit(
        &self,
        ledger: Option<&Ledger>,
        mut folder: Transaction,
    ) -> Result<Self, Error> {
        let _phase = Phase::counted("Writing", 0);
        folder.on_progress(Phase::set);
        let mut files: Vec<Container> = Vec::new();
        if let Some(tokenizer) = &self.tokenizer {
            files.push(tokenizer.file().cloned().map_or_else(|| folder.write(tokenizer), Ok)?);
        }
        for segment in &self.segments {
            files.push(segment.file.clone().map_or_else(|| folder.write(segment), Ok)?);
            for removed in segment.removal_lists() {
                files.push(removed.file.clone().map_or_else(|| folder.write(removed), Ok)?);
            }
        }
        let path = folder.path().to_owned();
        if let Some(inventory) = ledger.and_then(|ledger| ledger.to_inventory(&path)) {
            folder.write_inputs(&inventory)?;
        }
        let index = Self::of_folder(folder.commit(&files)?, &path)?;
        if path.ends_with(Self::FOLDER_NAME) && !path.join(".gitignore").exists() {
            // The index is whole without this, so a failure is none of the build's.
            let _ = std::fs::write(path.join(".gitignore"), "*\n");
        }
        Ok(index)
    }

    /// What it remembers of its inputs, and its folder.
    pub(crate) fn inventory(&self) -> Option<(&Inventory, &Path)> {
        let Origin::Folder(_, path, inventory) = &self.origin else { return None };
        Some((inventory.as_deref()?, path))
    }

    /// The same, to be changed. It is checked first, so that fresh checksums do not vouch for damaged bytes.
    pub(crate) fn ledger(&self) -> Result<Option<Ledger>, Error> {
        let Origin::Folder(folder, path, Some(inventory)) = &self.origin else { return Ok(None) };
        folder.inputs().map_or(Ok(()), Container::verify)?;
        Ledger::of(inventory, path).map(Some)
    }

    fn of_folder(folder: Folder, path: &Path) -> Result<Self, Error> {
        let index = Self::of_files(folder.segments())?.ok_or(Error::Inconsistent)?;
        let inventory =
            folder.inputs().map(|file| file.load_expected().map(Box::new)).transpose()?;
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Ok(Self { origin: Origin::Folder(Box::new(folder), path, inventory), ..index })
    }

    /// The index in `files`: perhaps a tokenizer, and then the segments. It is `None` if they do not fit together.
    pub(super) fn of_files(mut files: &[Container]) -> Result<Option<Self>, store::Error> {
        let mut tokenizer = None;
        if let [file, rest @ ..] = files
            && Tokenizer::is_in(file)
        {
            (tokenizer, files) = (Some(Tokenizer::of_file(file)?), rest);
        }
        let index = segment::load_all(files)?
            .map(|segments| Self { tokenizer, ..Self::of_segments(segments) });
        Ok(index.filter(|index| index.has_tokens() || index.tokenizer.is_none()))
    }
}

pub(crate) fn verify_files(files: Vec<&Container>) -> Result<(), Error> {
    let _phase = Phase::counted("Checking", files.iter().map(|file| file.file_len()).sum());
    Ok(files.iter().try_for_each(|file| file.verify_with(&mut Phase::advance))?)
}
