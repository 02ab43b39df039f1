//! What an index remembers of its inputs: how they were named and read, and each file's stamp and documents.
//!
//! The [`Inventory`] is the mapped form, which answers "has this file changed?" without being loaded. A builder unpacks it
//! into a [`Ledger`], and writes a new one with each commit.
//!
//! A file is known by its *key*: its absolute path, without links on the way to its input. Keys are stored from the *root* on,
//! which is the working folder of the first build. So a tree can be moved or copied together with its index.

mod ledger;
mod recipe;
mod strings;

use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use tersa_bits::{PackedInts, partition_point};
use tersa_corpus::internal::{Stamp, path_of_bytes};
use tersa_store::{Array, Persist, Sections, Source};

pub(crate) use ledger::{Entry, Ledger, Role, key_of_input};
pub(crate) use recipe::{Group, Recipe};
use strings::Strings;

/// The flags of a file: its [`Role`] in the lowest two bits, and these.
const IS_VERBATIM: u64 = 4;
const HAS_STAMP: u64 = 8;
/// So many files decide between two places where the root may be.
const SAMPLES: usize = 16;

/// The files are sorted by folder and then by name, and known by their numbers in that order.
#[derive(Debug, Clone)]
pub(crate) struct Inventory {
    recipe: Strings,
    /// The key of each folder that has files, and the number of its first file. One more number ends the last.
    folders: Strings,
    first_files: PackedInts,
    names: Strings,
    stamps: Array<[u64; 4]>,
    flags: PackedInts,
    first_documents: PackedInts,
    document_counts: PackedInts,
    /// The files that have documents, in the order of those.
    by_document: PackedInts,
}

impl Inventory {
    /// How the files were named and read, for the index in `index_folder`.
    pub(crate) fn recipe(&self, index_folder: &Path) -> Result<Recipe, crate::Error> {
        let files_there = |root: &Path| {
            let files = (0..self.len()).step_by(self.len() / SAMPLES + 1);
            files.filter(|&file| self.key(file, root).exists()).count()
        };
        Recipe::of_words(&self.recipe, index_folder, files_there)
    }

    /// The number of files.
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// The key of a `file`, if the root is this.
    pub(crate) fn key(&self, file: usize, root: &Path) -> PathBuf {
        let after =
            partition_point(0..self.folders.len(), |folder| self.first_files.at(folder) <= file);
        let folder = self.folders.get(after.saturating_sub(1));
        root.join(path_of_bytes(folder)).join(path_of_bytes(self.names.get(file)))
    }

    /// The stamp that a `file` had when it was read, unless a later change might have left it the same.
    pub(crate) fn stamp(&self, file: usize) -> Option<Stamp> {
        let &[len, modified, changed, inode] =
            self.stamps.get(file).filter(|_| self.has(file, HAS_STAMP))?;
        Some(Stamp { len, modified: modified as i64, changed: changed as i64, inode })
    }

    fn has(&self, file: usize, flag: u64) -> bool {
        self.flags.get(file).is_some_and(|flags| flags & flag != 0)
    }

    fn files_of(&self, folder: usize) -> Range<usize> {
        let first = |folder: usize| self.first_files.at(folder).min(self.len());
        first(folder)..first(folder + 1)
    }

    fn documents(&self, file: usize) -> Range<u64> {
        let first = self.first_documents.get(file).unwrap_or(0);
        first..first.saturating_add(self.document_counts.get(file).unwrap_or(0))
    }
}

#[cfg(feature = "grep")]
impl Inventory {
    /// The files in the folder that is [stored](stored_key) as `key`.
    pub(crate) fn files_in(&self, key: &[u8]) -> Range<usize> {
        self.folders.find(0..self.folders.len(), key).map_or(0..0, |folder| self.files_of(folder))
    }

    /// Those, and the files in all folders below it.
    pub(crate) fn files_below(&self, key: &[u8]) -> [Range<usize>; 2] {
        if key.is_empty() {
            return [0..self.len(), 0..0];
        }
        let first_from = |last_byte: u8| {
            let bound = [key, &[last_byte]].concat();
            let folder =
                partition_point(0..self.folders.len(), |folder| *self.folders.get(folder) < *bound);
            self.first_files.at(folder).min(self.len())
        };
        [self.files_in(key), first_from(MAIN_SEPARATOR as u8)..first_from(MAIN_SEPARATOR as u8 + 1)]
    }

    /// The last file called `name` among the `files` of one folder.
    pub(crate) fn find(&self, files: Range<usize>, name: &[u8]) -> Option<usize> {
        self.names.find(files, name)
    }

    /// Whether a `file` has one document, which has all that ripgrep would have searched in it.
    pub(crate) fn is_verbatim(&self, file: usize) -> bool {
        self.flags
            .get(file)
            .is_some_and(|flags| flags & (IS_VERBATIM | HAS_STAMP) == IS_VERBATIM | HAS_STAMP)
    }

    /// The file that `document` comes from, if any.
    pub(crate) fn file_of(&self, document: crate::DocumentId) -> Option<usize> {
        let documents = |rank: usize| self.documents(self.by_document.at(rank));
        let rank =
            partition_point(0..self.by_document.len(), |rank| documents(rank).end <= document.0);
        let file = self.by_document.get(rank)? as usize;
        (file < self.len() && documents(rank).contains(&document.0)).then_some(file)
    }
}

/// `key` as it is stored: from `root` on if it lies there, and else whole.
pub(crate) fn stored_key<'a>(key: &'a [u8], root: &Path) -> &'a [u8] {
    let root = root.as_os_str().as_encoded_bytes();
    match key.strip_prefix(root) {
        Some(rest) if rest.is_empty() || root.ends_with(&[MAIN_SEPARATOR as u8]) => rest,
        Some([first, rest @ ..]) if *first == MAIN_SEPARATOR as u8 => rest,
        _ => key,
    }
}

impl Persist for Inventory {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.part("inputs/recipe", &self.recipe);
        sections.part("inputs/folders", &self.folders);
        sections.part("inputs/first-files", &self.first_files);
        sections.part("inputs/names", &self.names);
        sections.array("inputs/stamps", &self.stamps);
        sections.part("inputs/flags", &self.flags);
        sections.part("inputs/first-documents", &self.first_documents);
        sections.part("inputs/document-counts", &self.document_counts);
        sections.part("inputs/by-document", &self.by_document);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let names: Strings = source.part("inputs/names")?;
        let inventory = Self {
            recipe: source.part("inputs/recipe")?,
            folders: source.part("inputs/folders")?,
            first_files: source.part("inputs/first-files")?,
            stamps: source.array_of_len("inputs/stamps", names.len())?,
            flags: source.part("inputs/flags")?,
            first_documents: source.part("inputs/first-documents")?,
            document_counts: source.part("inputs/document-counts")?,
            by_document: source.part("inputs/by-document")?,
            names,
        };
        let Self { folders, first_files, by_document, .. } = &inventory;
        source.require(
            folders.len() <= inventory.len() && first_files.len() == folders.len() + 1,
            "inputs/folders",
        )?;
        source.require(by_document.len() <= inventory.len(), "inputs/by-document")?;
        Ok(inventory)
    }
}

#[test]
fn forged_inventories_break_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for number in 0..12 {
        let inner = folder.path().join(format!("tree/{}", number % 3));
        std::fs::create_dir_all(&inner).unwrap();
        std::fs::write(inner.join(format!("{number}.c")), "int x;").unwrap();
    }
    let path = folder.path().join("index");
    let mut builder = crate::Builder::create(&path, &crate::Options::new()).unwrap();
    builder.add_files(["tree"], &crate::ReadOptions::new().relative_to(folder.path())).unwrap();
    let index = builder.finish().unwrap();

    let mut rewritten = 0;
    for forged in tersa_store::testing::forgeries(index.inventory().unwrap().0, 12) {
        #[cfg(feature = "grep")]
        for file in forged.files_below(b"tree").into_iter().flatten() {
            let found = (
                forged.file_of(crate::DocumentId(file as u64)),
                forged.find(forged.files_in(b"tree/1"), b"4.c"),
            );
            drop((found, forged.key(file, &path), forged.is_verbatim(file)));
        }
        if let Ok(mut ledger) = Ledger::of(&forged, &path) {
            ledger.leave_out(&[0, 5]);
            rewritten += ledger.to_inventory(&path).into_iter().count();
        }
    }
    assert!(rewritten > 50);
}
