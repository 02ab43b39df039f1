//! A whole index as one container, whose sections are the files that its folder would have.

use std::io::{self, Write};
use std::path::Path;

use tersa_store::internal::{Container, Folder};
use tersa_store::{self as store, Feature, Persist, Sections, Source};

use super::files::Origin;
use crate::{AnyIndex, Error, Index, segment};

/// The section of a container that holds a whole index, with the number of files in it.
const FILE_COUNT: &str = "index-files";

impl Index {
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

    pub(super) fn of_file(file: Container, path: &Path) -> Result<Self, Error> {
        if Folder::is_manifest(&file) || segment::is_in(&file) || file.has("inputs/stamps") {
            return Err(Error::NotTheFolder { path: path.to_owned() });
        }
        if !file.has(FILE_COUNT) {
            return Err(Error::NotAnIndex { path: path.to_owned() });
        }
        let AnyIndex(index) = file.load()?;
        Ok(Self { origin: Origin::File(file), ..index })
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
pub(super) fn open_container(path: &Path) -> Option<Result<Container, store::Error>> {
    // A file shorter than the magic number, an empty one above all, is no evidence of anything.
    if !path.metadata().is_ok_and(|found| found.is_file() && found.len() >= 8) {
        return None;
    }
    match Container::open(path) {
        Err(store::Error::Foreign { .. } | store::Error::Io { .. }) => None,
        outcome => Some(outcome),
    }
}
