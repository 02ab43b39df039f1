//! The inputs of an index as they were named, and the options that they were read with.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use tersa_corpus::internal::path_of_bytes;

use super::{Strings, stored_key};
use crate::{Error, ReadOptions};

#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    /// An absolute path without links.
    pub(crate) root: PathBuf,
    /// Of several that list one file, the last reads it, and so does the one before any that appends.
    pub(crate) groups: Vec<Group>,
}

/// The inputs of one command.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    /// Its working folder, as an absolute path without links.
    pub(crate) folder: PathBuf,
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) options: ReadOptions,
    /// Whether its documents were put beside earlier ones of the same files, and not in their place.
    pub(crate) appends: bool,
}

impl Recipe {
    /// Adds a `group`, whose inputs earlier ones with the same options then no longer need.
    pub(crate) fn push(&mut self, group: Group) {
        let inputs: HashSet<&PathBuf> = group.inputs.iter().collect();
        let is_alike = |earlier: &Group| {
            earlier.folder == group.folder
                && earlier.options.to_words() == group.options.to_words()
                && (earlier.appends || !group.appends)
        };
        for earlier in self.groups.iter_mut().filter(|earlier| is_alike(earlier)) {
            earlier.inputs.retain(|input| !inputs.contains(input));
        }
        self.groups.push(group);
        self.groups.retain(|group| !group.inputs.is_empty());
    }

    /// Its stored form for an index in `index_folder`: the root, the way there from the index, and then the groups.
    pub(super) fn to_words(&self, index_folder: &Path) -> Strings {
        let word = |name: &str, value: &[u8]| [name.as_bytes(), b"=", value].concat();
        let bytes = |path: &Path| path.as_os_str().as_encoded_bytes().to_vec();
        let way = index_folder
            .canonicalize()
            .map_or(self.root.clone(), |folder| way_between(&folder, &self.root));
        let mut words = vec![word("root", &bytes(&self.root)), word("way", &bytes(&way))];
        for group in &self.groups {
            words.push(word("folder", stored_key(&bytes(&group.folder), &self.root)));
            words.extend(group.inputs.iter().map(|input| word("input", &bytes(input))));
            words.extend(group.appends.then(|| b"append".to_vec()));
            words.extend(group.options.to_words().into_iter().map(String::into_bytes));
        }
        words.into_iter().collect()
    }

    /// The recipe that is stored as `words`.
    ///
    /// If the index has been moved or copied, its files may have gone with it or not. A tree's own index always belongs to the
    /// folder that holds it. Any other takes the root that lies as it did from the index, if `files_there` finds at least half as
    /// many of its files there as at the old root.
    pub(super) fn of_words(
        words: &Strings,
        index_folder: &Path,
        files_there: impl Fn(&Path) -> usize,
    ) -> Result<Self, Error> {
        let value = |number: usize, name: &str| {
            words.get(number).strip_prefix(name.as_bytes())?.strip_prefix(b"=").map(path_of_bytes)
        };
        let (old_root, way) = value(0, "root").zip(value(1, "way")).ok_or(Error::Inconsistent)?;
        let is_own = index_folder.ends_with(crate::Index::FOLDER_NAME) && way == Path::new("..");
        let root = match index_folder.join(way).canonicalize() {
            Ok(near)
                if is_own
                    || near == old_root
                    || 2 * files_there(&near) >= files_there(&old_root).max(1) =>
            {
                near
            }
            _ => old_root.into_owned(),
        };

        let mut groups: Vec<Group> = Vec::new();
        for number in 2..words.len() {
            if let Some(folder) = value(number, "folder") {
                let folder: PathBuf = root.join(folder).components().collect();
                groups.push(Group {
                    options: ReadOptions::new().relative_to(&folder),
                    folder,
                    inputs: Vec::new(),
                    appends: false,
                });
                continue;
            }
            let group = groups.last_mut().ok_or(Error::Inconsistent)?;
            match value(number, "input") {
                Some(input) => group.inputs.push(input.into_owned()),
                None if words.get(number) == b"append" => group.appends = true,
                None => {
                    let option = String::from_utf8_lossy(words.get(number));
                    let options = std::mem::take(&mut group.options).with_word(&option);
                    group.options = options
                        .ok_or_else(|| Error::UnknownOption { option: option.into_owned() })?;
                }
            }
        }
        Ok(Self { root, groups })
    }
}

/// The relative path from one absolute `folder` to `target`, or `target` if they are on different drives.
fn way_between(folder: &Path, target: &Path) -> PathBuf {
    let shared = folder
        .components()
        .zip(target.components())
        .take_while(|(one, other)| one == other)
        .count();
    if shared == 0 {
        return target.to_owned();
    }
    folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(target.components().skip(shared))
        .collect()
}
