//! Saving and opening an index: as a folder, or as one container that holds the folder's files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tersa_bits::internal::Phase;
use tersa_store::internal::{Container, Folder, Transaction};
use tersa_store::{self as store, Feature, Persist, Sections, Source};

use crate::inventory::{Inventory, Ledger};
use crate::segment::{self, Segment};
use crate::{AnyIndex, Error, Index, Tokenizer};

/// The section of a container that holds a whole index, with the number of files in it.
const FILE_COUNT: &str = "index-files";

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

    /// Writes the whole index to `output` as one file, in time linear in its size. Such a file can be
    /// opened and queried like a folder, but not updated, and it does not remember the [inputs](Self::inputs).
    pub fn write_to(&self, output: impl Write) -> io::Result<()> {
        store::write_to(self, output)
    }

    /// The bytes that [`write_to`](Self::write_to) writes, in time linear in their number.
    ///
    /// ```
    /// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
    /// builder.add("fruit", "banana")?;
    /// let bytes = builder.finish()?.to_bytes();
    /// assert_eq!(tersa::Index::from_bytes(&bytes)?.count("an"), 2);
    /// # Ok::<(), tersa::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        store::to_bytes(self)
    }

    /// The index that `bytes` hold. It copies and checks all of them, in linear time.
    /// [`store::from_owner`] does neither.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let index: Self = store::from_bytes(bytes)?;
        index.verify()?;
        Ok(index)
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

    fn of_file(file: Container, path: &Path) -> Result<Self, Error> {
        if Folder::is_manifest(&file) || segment::is_in(&file) || file.has("inputs/stamps") {
            return Err(Error::NotTheFolder { path: path.to_owned() });
        }
        if !file.has(FILE_COUNT) {
            return Err(Error::NotAnIndex { path: path.to_owned() });
        }
        let AnyIndex(index) = file.load()?;
        Ok(Self { origin: Origin::File(file), ..index })
    }

    /// The index in `files`: perhaps a tokenizer, and then the segments. It is `None` if they do not fit together.
    fn of_files(mut files: &[Container]) -> Result<Option<Self>, store::Error> {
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

    /// As [`Persist::load`], for an index that may hold tokens.
    pub(crate) fn load_any(source: &Source) -> Result<Self, store::Error> {
        let [count] = source.numbers(FILE_COUNT)?;
        let mut files = Vec::new();
        for number in 0..count {
            files.push(source.nested_container(&file_name(number))?);
        }
        Self::of_files(&files)?.ok_or_else(|| source.misfit(FILE_COUNT))
    }
}

/// An index is saved as the files that its folder would have, each whole in one section. So a segment
/// that was mapped keeps its checksums, and damage to it is not hidden under fresh ones.
impl Persist for Index {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::WholeIndex);
        let mut count = 0;
        let mut next_name = || {
            count += 1;
            file_name(count - 1)
        };
        if let Some(tokenizer) = &self.tokenizer {
            save_file(sections, &next_name(), tokenizer, tokenizer.file());
        }
        for segment in &self.segments {
            save_file(sections, &next_name(), segment, segment.file.as_ref());
            for removed in segment.removal_lists() {
                save_file(sections, &next_name(), removed, removed.file.as_ref());
            }
        }
        sections.numbers(FILE_COUNT, &[count]);
    }

    fn load(source: &Source) -> Result<Self, store::Error> {
        AnyIndex::load(source)?
            .try_into()
            .map_err(|error: Error| source.wrong_structure(error.to_string()))
    }

    fn size_in_bytes(&self) -> u64 {
        Self::size_in_bytes(self)
    }
}

/// Two are equal if they would be saved as the same bytes: the same documents in the same segments, with the
/// same options. It takes time linear in their size.
impl PartialEq for Index {
    fn eq(&self, other: &Self) -> bool {
        Sections::of(self) == Sections::of(other)
    }
}

impl Eq for Index {}

pub(crate) fn verify_files(files: Vec<&Container>) -> Result<(), Error> {
    let _phase = Phase::counted("Checking", files.iter().map(|file| file.file_len()).sum());
    Ok(files.iter().try_for_each(|file| file.verify_with(&mut Phase::advance))?)
}

fn file_name(number: usize) -> String {
    format!("file-{number}")
}

fn save_file<'a>(
    sections: &mut Sections<'a>,
    name: &str,
    content: &'a impl Persist,
    file: Option<&'a Container>,
) {
    match file {
        Some(file) => sections.array(name, file.bytes()),
        None => sections.nested(name, content),
    }
}

/// Whether `path` is a whole index in one file.
pub(crate) fn is_one_file(path: &Path) -> bool {
    matches!(open_container(path), Some(Ok(file)) if file.has(FILE_COUNT))
}

/// The outcome of opening `path`, if it is a file that Tersa wrote, though perhaps a damaged or a newer
/// one. Only regular files are tried, since a pipe would lose what is read from it.
fn open_container(path: &Path) -> Option<Result<Container, store::Error>> {
    // A file shorter than the magic number, an empty one above all, is no evidence of anything.
    if !path.metadata().is_ok_and(|found| found.is_file() && found.len() >= 8) {
        return None;
    }
    match Container::open(path) {
        Err(store::Error::Foreign { .. } | store::Error::Io { .. }) => None,
        outcome => Some(outcome),
    }
}
