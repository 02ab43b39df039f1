//! Which files are read: those that ripgrep would search, less those that the index rules out.
//!
//! Loading ignore files and matching every path against them takes as long as asking for all stamps. So the rules are only
//! asked about what the index does not rule out, and about the folders that it does not know.

use std::fs::{self, DirEntry};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ignore::{IncrementalIgnore, WalkBuilder};
use tersa_bits::internal::thread_count;
use tersa_corpus::internal::{Stamp, Step, in_order, rules};

use super::{Grep, candidates};
use crate::inventory::{Inventory, Recipe, key_of_input, stored_key};
use crate::{Error, Index, ReadOptions};

/// A file to search.
#[derive(Debug)]
pub(super) struct Haystack {
    /// The path that is printed, and opened.
    pub(super) path: PathBuf,
    /// Whether the user named it. It is then searched even if it is binary.
    pub(super) is_named: bool,
}

pub(super) struct Chooser<'a> {
    grep: &'a Grep,
    index: Option<(&'a Index, &'a Inventory, Recipe)>,
}

/// What the index says about the files below one folder.
struct Knowledge<'a> {
    inventory: &'a Inventory,
    recipe: &'a Recipe,
    /// The key of the folder, and its files in the inventory.
    key: PathBuf,
    files: [Range<usize>; 2],
    /// The files of the whole inventory that hold a candidate, in order.
    candidates: &'a [usize],
}

enum Found {
    File(PathBuf),
    Failure(PathBuf, io::Error),
}

impl<'a> Chooser<'a> {
    pub(super) fn new(grep: &'a Grep, index: Option<&'a Index>) -> Result<Self, Error> {
        let index = match index.and_then(|index| Some((index, index.inventory()?))) {
            Some((index, (inventory, folder))) => {
                Some((index, inventory, inventory.recipe(folder)?))
            }
            None => None,
        };
        Ok(Self { grep, index })
    }

    /// The files to read for `paths` in order.
    pub(super) fn choose(
        &self,
        paths: &[PathBuf],
        on_error: &mut dyn FnMut(Error),
    ) -> Result<Vec<Haystack>, Error> {
        // As in ripgrep, the files of the working folder are printed without a `./` unless that was given.
        let roots: Vec<(&Path, &Path)> = match paths {
            [] => vec![(Path::new("./"), Path::new(""))],
            _ => paths.iter().map(|path| (path.as_path(), path.as_path())).collect(),
        };
        let is_folder = |path: &Path| path != Path::new("-") && path.is_dir();
        let places: Vec<_> = roots
            .iter()
            .map(|&(root, _)| is_folder(root).then(|| self.place_of(root)).flatten())
            .collect();
        let wanted: Vec<Range<usize>> =
            places.iter().flatten().flat_map(|(_, files)| files.clone()).collect();
        let candidates = match (&self.index, &self.grep.factors) {
            (Some((index, inventory, _)), Some(factors)) if !wanted.is_empty() => {
                candidates::files(index, inventory, factors, &wanted)
            }
            _ => None,
        };

        let mut haystacks = Vec::new();
        for ((root, shown), place) in roots.into_iter().zip(places) {
            if !is_folder(root) {
                haystacks.push(Haystack { path: root.to_owned(), is_named: true });
                continue;
            }
            let knowledge = match (&self.index, place, &candidates) {
                (Some((_, inventory, recipe)), Some((key, files)), Some(candidates)) => {
                    Some(Knowledge { inventory, recipe, key, files, candidates })
                }
                _ => None,
            };
            for found in self.files_below(root, knowledge.as_ref())? {
                match found {
                    Found::File(inner_path) => {
                        haystacks.push(Haystack { path: shown.join(inner_path), is_named: false })
                    }
                    Found::Failure(inner_path, cause) => {
                        on_error(Error::Unreadable { path: root.join(inner_path), cause })
                    }
                }
            }
        }
        Ok(haystacks)
    }

    /// Whether ripgrep would search any file for `paths`. It stops at the first.
    pub(super) fn has_any(&self, paths: &[PathBuf]) -> Result<bool, Error> {
        for root in
            paths.iter().map(PathBuf::as_path).chain(paths.is_empty().then_some(Path::new("./")))
        {
            let mut entries = self.rules(root)?.build().flatten();
            if entries.any(|entry| entry.file_type().is_some_and(|kind| kind.is_file())) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn rules(&self, root: &Path) -> Result<WalkBuilder, Error> {
        let mut rules = rules(root, &self.grep.options.files)?;
        rules.types(self.grep.types.clone());
        Ok(rules)
    }

    /// The key of the folder at `path` and its files in the inventory, if it has any there.
    fn place_of(&self, path: &Path) -> Option<(PathBuf, [Range<usize>; 2])> {
        let (key, (_, inventory, recipe)) = (path.canonicalize().ok()?, self.index.as_ref()?);
        // A folder above the root may hold any of the files, as the root does, whose stored key is empty.
        let holds_root = recipe.root.starts_with(&key);
        let stored = if holds_root {
            &[]
        } else {
            stored_key(key.as_os_str().as_encoded_bytes(), &recipe.root)
        };
        let files = inventory.files_below(stored);
        files.iter().any(|files| !files.is_empty()).then_some((key, files))
    }

    fn files_below(
        &self,
        root: &Path,
        knowledge: Option<&Knowledge<'_>>,
    ) -> Result<Vec<Found>, Error> {
        let options = &self.grep.options;
        let mut rules = self.rules(root)?.build_matchers().swap_remove(0);
        Ok(match knowledge {
            Some(knowledge) if !options.check && self.has_listed_all(knowledge) => {
                knowledge.remembered(root, &mut rules)
            }
            _ => in_order(PathBuf::new(), &rules, thread_count(), &|inner_path: PathBuf, rules| {
                visit(root, &inner_path, rules, knowledge, options.check)
            }),
        })
    }

    /// Whether the last sync has listed every file of a folder that this search would.
    fn has_listed_all(&self, knowledge: &Knowledge<'_>) -> bool {
        let options = &self.grep.options;
        // A type that is wanted takes in hidden files.
        if options.types.iter().any(|&(_, is_wanted)| is_wanted) {
            return false;
        }
        knowledge.recipe.groups.iter().any(|group| {
            group.options.lists_all_of(&options.files)
                && group
                    .inputs
                    .iter()
                    .any(|input| walks_into(input, &group.options, &knowledge.key))
        })
    }
}

/// Whether a walk of `input` with these `options` reaches the folder that has this `key`.
fn walks_into(input: &Path, options: &ReadOptions, key: &Path) -> bool {
    let Ok(root) = key_of_input(&options.locate(input)) else { return false };
    let Ok(inner_path) = key.strip_prefix(&root) else { return false };
    rules(&root, options)
        .is_ok_and(|rules| !rules.build_matchers()[0].matched(inner_path, true).is_ignore())
}

impl Knowledge<'_> {
    /// Whether a `file` holds no match, if it has not changed.
    fn rules_out(&self, file: usize) -> bool {
        self.inventory.is_verbatim(file) && self.candidates.binary_search(&file).is_err()
    }

    /// The files of the inventory that are to be read, without a look at any other.
    fn remembered(&self, root: &Path, rules: &mut IncrementalIgnore) -> Vec<Found> {
        let is_below = |file: &usize| self.files.iter().any(|files| files.contains(file));
        let opaque =
            self.files.iter().cloned().flatten().filter(|&file| !self.inventory.is_verbatim(file));
        let mut inner_paths = Vec::new();
        for file in self.candidates.iter().copied().filter(is_below).chain(opaque) {
            if let Ok(inner_path) =
                self.inventory.key(file, &self.recipe.root).strip_prefix(&self.key)
                && !rules.matched(inner_path, false).is_ignore()
                && root.join(inner_path).symlink_metadata().is_ok_and(|found| found.is_file())
            {
                inner_paths.push(inner_path.to_owned());
            }
        }
        inner_paths.sort_unstable();
        inner_paths.dedup();
        inner_paths.into_iter().map(Found::File).collect()
    }

    /// The stored key of the folder at `inner_path`.
    fn stored_key(&self, inner_path: &Path) -> Vec<u8> {
        let key = if inner_path.as_os_str().is_empty() {
            self.key.clone()
        } else {
            self.key.join(inner_path)
        };
        stored_key(key.as_os_str().as_encoded_bytes(), &self.recipe.root).to_vec()
    }
}

/// What is to be done with the entries of the folder at `inner_path`, in the order of their names.
fn visit(
    root: &Path,
    inner_path: &Path,
    rules: &mut IncrementalIgnore,
    knowledge: Option<&Knowledge<'_>>,
    checks: bool,
) -> Vec<Step<PathBuf, Found>> {
    let entries = match fs::read_dir(root.join(inner_path))
        .and_then(Iterator::collect::<io::Result<Vec<DirEntry>>>)
    {
        Ok(entries) => entries,
        Err(_) if rules.matched(inner_path, true).is_ignore() => return Vec::new(),
        Err(cause) => return vec![Step::Item(Found::Failure(inner_path.to_owned(), cause))],
    };
    let known = knowledge.map(|knowledge| {
        (knowledge, knowledge.inventory.files_in(&knowledge.stored_key(inner_path)))
    });
    let is_ruled_out = |entry: &DirEntry, name: &[u8]| {
        let Some((knowledge, files)) = &known else { return false };
        knowledge.inventory.find(files.clone(), name).is_some_and(|file| {
            let stamp = || entry.metadata().ok().as_ref().map(Stamp::of);
            knowledge.rules_out(file) && (!checks || stamp() == knowledge.inventory.stamp(file))
        })
    };
    let is_known_folder = |path: &Path| {
        knowledge.is_some_and(|known| !known.inventory.files_in(&known.stored_key(path)).is_empty())
    };

    let mut kept = Vec::new();
    for entry in &entries {
        let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
        if kind.is_file() && is_ruled_out(entry, name.as_encoded_bytes()) {
            continue;
        }
        let path = inner_path.join(&name);
        if kind.is_dir() && (is_known_folder(&path) || !rules.matched(&path, true).is_ignore()) {
            kept.push((name, Step::Folder(path)));
        } else if kind.is_file() && !rules.matched(&path, false).is_ignore() {
            kept.push((name, Step::Item(Found::File(path))));
        }
    }
    kept.sort_unstable_by(|one, other| one.0.cmp(&other.0));
    kept.into_iter().map(|(_, step)| step).collect()
}
