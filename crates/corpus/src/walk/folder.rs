//! The files in a folder, and the account of what is left out there.

use std::fs::{self, DirEntry};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use ignore::IncrementalIgnore;

use super::{Stamp, Step, in_order, rules};
use crate::detect::names;
use crate::{Error, ReadOptions, Skipped, Summary, Warning};

struct Folder {
    path: PathBuf,
    /// Its path from the root of the walk.
    inner_path: PathBuf,
    /// If links are followed: where it and the folders above it really are.
    real_paths: Vec<PathBuf>,
}

enum Found {
    File(PathBuf, Stamp),
    Skipped(PathBuf, Skipped),
    Unreadable(Error),
}

/// The files below `root` in sorted order, each with its stamp.
pub(super) fn files_in(
    root: &Path,
    options: &ReadOptions,
    summary: &mut Summary,
) -> Result<Vec<(PathBuf, Option<Stamp>)>, Error> {
    let rules = rules(root, options)?.build_matchers().swap_remove(0);
    let real_paths =
        options.follow.then(|| root.canonicalize().ok()).flatten().into_iter().collect();
    let root = Folder { path: root.to_owned(), inner_path: PathBuf::new(), real_paths };

    let (mut files, mut links, mut filtered) = (Vec::new(), Vec::new(), Vec::new());
    for found in
        in_order(root, &rules, options.threads, &|folder, rules| visit(&folder, rules, options))
    {
        match found {
            Found::File(path, stamp) => files.push((path, Some(stamp))),
            Found::Skipped(path, Skipped::Link) => links.push(path),
            Found::Skipped(path, Skipped::Filtered) => filtered.push(path),
            Found::Skipped(_, reason) => summary.skip(reason, 1),
            Found::Unreadable(error) if options.skip_bad => {
                summary.skip_bad(Skipped::Unreadable, &error)
            }
            Found::Unreadable(error) => return Err(error),
        }
    }
    summary.skip(Skipped::Filtered, filtered.len() as u64);
    summary.skip(Skipped::Link, links.len() as u64);

    let has_code = files.iter().any(|(path, _)| names::is_code(path));
    if !has_code
        && options.globs.is_empty()
        && let Some(path) =
            filtered.into_iter().find(|path| is_named_as_records(path) && path.is_file())
    {
        summary.warn(Warning::IgnoredRecords { path });
    }
    // A few links among code are no reason to warn.
    if let Some(first) = links.first().filter(|_| !has_code || links.len() >= files.len()) {
        summary.warn(Warning::Links { path: first.clone(), are_broken: options.follow });
    }
    Ok(files)
}

fn visit(
    folder: &Folder,
    rules: &mut IncrementalIgnore,
    options: &ReadOptions,
) -> Vec<Step<Folder, Found>> {
    // What has been deleted since its folder was listed is simply not there.
    let failed = |path: &Path, error: io::Error| {
        (error.kind() != ErrorKind::NotFound)
            .then(|| Step::Item(Found::Unreadable(Error::io(path)(error))))
    };
    let mut entries =
        match fs::read_dir(&folder.path).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(error) => return failed(&folder.path, error).into_iter().collect(),
        };
    entries.sort_by_cached_key(DirEntry::file_name);
    let step = |entry: &DirEntry| {
        step(folder, entry, rules, options).map_or_else(|error| failed(&entry.path(), error), Some)
    };
    entries.iter().filter_map(step).collect()
}

fn step(
    folder: &Folder,
    entry: &DirEntry,
    rules: &mut IncrementalIgnore,
    options: &ReadOptions,
) -> io::Result<Step<Folder, Found>> {
    let (path, inner_path) = (entry.path(), folder.inner_path.join(entry.file_name()));
    let skipped = |path: PathBuf, reason: Skipped| Ok(Step::Item(Found::Skipped(path, reason)));
    let own_kind = entry.file_type()?;
    // A link that leads nowhere stays a link.
    let target = (own_kind.is_symlink() && options.follow).then(|| path.metadata().ok()).flatten();
    let kind = target.as_ref().map_or(own_kind, |target| target.file_type());

    if rules.matched(&inner_path, kind.is_dir()).is_ignore() {
        return skipped(path, Skipped::Filtered);
    } else if kind.is_file() {
        let stamp = Stamp::of(&target.map_or_else(|| entry.metadata(), Ok)?);
        return Ok(Step::Item(Found::File(path, stamp)));
    } else if kind.is_symlink() {
        return skipped(path, Skipped::Link);
    } else if !kind.is_dir() {
        return skipped(path, Skipped::Special);
    } else if (options.is_index)(&path) {
        return skipped(path, Skipped::Index);
    }
    let mut real_paths = folder.real_paths.clone();
    if options.follow {
        let real_path = path.canonicalize()?;
        if real_paths.contains(&real_path) {
            return skipped(path, Skipped::Link);
        }
        real_paths.push(real_path);
    }
    Ok(Step::Folder(Folder { path, inner_path, real_paths }))
}

fn is_named_as_records(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden
        && names::format(path)
            .is_some_and(|format| names::is_always_records(format) || names::is_compressed(path))
}
