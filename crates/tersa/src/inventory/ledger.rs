//! The inventory while a builder changes it.

use std::io;
use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use tersa_bits::PackedInts;
use tersa_corpus::internal::{Stamp, path_of_bytes};

use super::{Group, HAS_STAMP, IS_VERBATIM, Inventory, Recipe, stored_key};
use crate::Error;

/// How the files beside it have made a file be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// Not at all.
    SideFile,
    /// As text, whatever it holds.
    InTree,
    /// As what it holds.
    Alone,
}

/// One reading of one file.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) key: Vec<u8>,
    /// There is none if the file may have changed and kept it.
    pub(crate) stamp: Option<Stamp>,
    pub(crate) role: Role,
    /// Whether its one document is all that ripgrep would search in it.
    pub(crate) is_verbatim: bool,
    /// Their numbers among all that the builder has had: those of the index that it started from, and then its own.
    pub(crate) documents: Range<u64>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Ledger {
    /// There is none before the first input.
    pub(crate) recipe: Option<Recipe>,
    /// Of two with one key, the later is the newer.
    pub(crate) entries: Vec<Entry>,
}

impl Ledger {
    /// Unpacks the `inventory` of the index in `index_folder`.
    pub(crate) fn of(inventory: &Inventory, index_folder: &Path) -> Result<Self, Error> {
        let recipe = inventory.recipe(index_folder)?;
        let mut entries = Vec::with_capacity(inventory.len());
        for folder in 0..inventory.folders.len() {
            let key = recipe.root.join(path_of_bytes(inventory.folders.get(folder))).join("");
            for file in entries.len()..inventory.files_of(folder).end {
                entries.push(inventory.entry(file, key.as_os_str().as_encoded_bytes()));
            }
        }
        Ok(Self { recipe: Some(recipe), entries })
    }

    /// Takes in the ledger of another index, whose documents follow so many `earlier` ones.
    pub(crate) fn append(&mut self, other: Self, earlier: u64) {
        match (&mut self.recipe, other.recipe) {
            (Some(recipe), Some(other)) => {
                for (number, group) in other.groups.into_iter().enumerate() {
                    recipe.push(Group { appends: group.appends || number == 0, ..group });
                }
            }
            (own, other) => *own = own.take().or(other),
        }
        for mut entry in other.entries {
            let Range { start, end } = entry.documents;
            entry.documents = start.saturating_add(earlier)..end.saturating_add(earlier);
            self.entries.push(entry);
        }
    }

    /// Numbers the documents anew, without the `removed` ones, which are in order.
    pub(crate) fn leave_out(&mut self, removed: &[u64]) {
        let renumbered =
            |number: u64| number - removed.partition_point(|&gone| gone < number) as u64;
        for entry in &mut self.entries {
            entry.documents = renumbered(entry.documents.start)..renumbered(entry.documents.end);
            entry.is_verbatim &= !entry.documents.is_empty();
        }
    }

    /// Its stored form for an index in `index_folder`, unless it has no input.
    pub(crate) fn to_inventory(&self, index_folder: &Path) -> Option<Inventory> {
        let recipe = self.recipe.as_ref()?;
        let mut files: Vec<(&[u8], &[u8], &Entry)> = Vec::with_capacity(self.entries.len());
        for entry in &self.entries {
            let (folder, name) = match memchr::memrchr(MAIN_SEPARATOR as u8, &entry.key) {
                Some(at) => (&entry.key[..at.max(1)], &entry.key[at + 1..]),
                None => (&[][..], &entry.key[..]),
            };
            files.push((stored_key(folder, &recipe.root), name, entry));
        }
        files.sort_by_key(|&(folder, name, _)| (folder, name));
        // An entry of which nothing is left gives way to a newer one.
        files.dedup_by(|newer, older| {
            let gives_way =
                (newer.0, newer.1) == (older.0, older.1) && older.2.documents.is_empty();
            if gives_way {
                *older = *newer;
            }
            gives_way
        });

        let (mut folders, mut first_files) = (Vec::new(), vec![0]);
        for together in files.chunk_by(|one, other| one.0 == other.0) {
            first_files.push(first_files[folders.len()] + together.len() as u64);
            folders.push(together[0].0);
        }
        let entries = || files.iter().map(|&(_, _, entry)| entry);
        let column =
            |value: fn(&Entry) -> u64| PackedInts::new(&Vec::from_iter(entries().map(value)));
        let documents = |file: &u64| &files[*file as usize].2.documents;
        let mut by_document: Vec<u64> =
            (0..files.len() as u64).filter(|file| !documents(file).is_empty()).collect();
        by_document.sort_unstable_by_key(|file| documents(file).start);
        Some(Inventory {
            recipe: recipe.to_words(index_folder),
            folders: folders.into_iter().collect(),
            first_files: PackedInts::new(&first_files),
            names: files.iter().map(|&(_, name, _)| name).collect(),
            stamps: Vec::from_iter(entries().map(Entry::stored_stamp)).into(),
            flags: column(Entry::flags),
            first_documents: column(|entry| entry.documents.start),
            document_counts: column(|entry| {
                entry.documents.end.saturating_sub(entry.documents.start)
            }),
            by_document: PackedInts::new(&by_document),
        })
    }
}

impl Inventory {
    /// The entry of a `file`, whose key starts with `folder`.
    fn entry(&self, file: usize, folder: &[u8]) -> Entry {
        let role = match self.flags.get(file).unwrap_or(0) % 4 {
            0 => Role::SideFile,
            1 => Role::InTree,
            _ => Role::Alone,
        };
        Entry {
            key: [folder, self.names.get(file)].concat(),
            stamp: self.stamp(file),
            role,
            is_verbatim: self.has(file, IS_VERBATIM),
            documents: self.documents(file),
        }
    }
}

impl Entry {
    /// Gives its file these `documents`, which follow any that it has.
    pub(crate) fn extend(&mut self, documents: Range<u64>, is_verbatim: bool) {
        if !documents.is_empty() {
            let first =
                if self.documents.is_empty() { documents.start } else { self.documents.start };
            (self.documents, self.is_verbatim) = (first..documents.end, is_verbatim);
        }
    }

    fn stored_stamp(&self) -> [u64; 4] {
        self.stamp.map_or([0; 4], |stamp| {
            [stamp.len, stamp.modified as u64, stamp.changed as u64, stamp.inode]
        })
    }

    fn flags(&self) -> u64 {
        self.role as u64
            + u64::from(self.is_verbatim) * IS_VERBATIM
            + u64::from(self.stamp.is_some()) * HAS_STAMP
    }
}

/// The key of the file or folder at `path`. A link to a file keeps its own name, since it may be pointed elsewhere.
pub(crate) fn key_of_input(path: &Path) -> io::Result<PathBuf> {
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if !path.is_dir() => {
            Ok(folder.join(".").canonicalize()?.join(name))
        }
        _ => path.canonicalize(),
    }
}
