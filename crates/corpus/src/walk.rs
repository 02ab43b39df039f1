//! From paths to the list of files.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkBuilder};

use crate::detect::names;
use crate::detect::neighbours::{self, Place};
use crate::stream::is_stdin;
use crate::{Error, ReadOptions, Skipped, Summary, Warning};

/// A file to read.
#[derive(Debug)]
pub(crate) struct Listed {
    pub(crate) path: PathBuf,
    /// Its bytes on disk, and 0 for a pipe.
    pub(crate) len: u64,
    pub(crate) place: Place,
    /// Whether the user named it, and did not just name its folder.
    pub(crate) is_named: bool,
}

/// The files that `paths` stand for.
pub(crate) fn list(
    paths: &[PathBuf],
    options: &ReadOptions,
    summary: &mut Summary,
) -> Result<Vec<Listed>, Error> {
    let (mut files, mut side_files) = (Vec::new(), Vec::new());
    for path in paths {
        let metadata =
            (!is_stdin(path)).then(|| path.metadata()).transpose().map_err(Error::io(path))?;
        if metadata.as_ref().is_some_and(|found| found.is_dir()) {
            let mut inside = walk(path, options, summary)?;
            neighbours::arrange(&mut inside, options, &mut side_files);
            files.append(&mut inside);
        } else {
            let len = metadata.map_or(0, |found| found.len());
            files.push(Listed { path: path.clone(), len, place: Place::Alone, is_named: true });
        }
    }
    neighbours::arrange_named(&mut files, paths, options, &mut side_files);
    if !side_files.is_empty() {
        summary.skip(Skipped::Side, side_files.len() as u64);
        summary.warn(Warning::SideFiles { paths: side_files });
    }
    Ok(files)
}

fn walk(root: &Path, options: &ReadOptions, summary: &mut Summary) -> Result<Vec<Listed>, Error> {
    let mut walker = WalkBuilder::new(root);
    walker
        .standard_filters(!options.no_ignore)
        .hidden(!options.hidden)
        .follow_links(options.follow);
    walker.overrides(overrides(options)?).sort_by_file_name(Ord::cmp);
    if !options.no_ignore {
        walker.add_custom_ignore_filename(".rgignore");
    }

    let (mut files, mut links) = (Vec::new(), Vec::new());
    // The walker does not say what it filters, so its entries are counted against the folders'.
    let (mut present, mut reached) = (1_u64, 0);
    // The files that are named as records, and have not been reached.
    let mut records = BTreeSet::new();
    let mut index: Option<PathBuf> = None;
    for entry in walker.build() {
        let entry = match entry {
            Ok(entry) if index.as_ref().is_some_and(|at| entry.path().starts_with(at)) => continue,
            Ok(entry) => entry,
            Err(error) => {
                if let Some(link) = broken_link(&error) {
                    links.push(link.to_owned());
                    reached += 1;
                } else if error.io_error().is_none() {
                    // A faulty ignore file only leaves more to be read.
                } else if options.skip_bad {
                    summary.skip_bad(Skipped::Unreadable, &unreadable(root, error));
                } else {
                    return Err(unreadable(root, error));
                }
                continue;
            }
        };
        reached += 1;
        records.remove(entry.path());
        match kind(&entry, options) {
            Kind::File => {
                let len = entry.metadata().map_or(0, |found| found.len());
                files.push(Listed {
                    path: entry.into_path(),
                    len,
                    place: Place::Alone,
                    is_named: false,
                });
            }
            Kind::Folder => {
                for inside in entry.path().read_dir().into_iter().flatten().flatten() {
                    present += 1;
                    records.extend(Some(inside.path()).filter(|path| is_named_as_records(path)));
                }
            }
            Kind::Other(Skipped::Link) => links.push(entry.into_path()),
            Kind::Other(reason) => {
                summary.skip(reason, 1);
                index = (reason == Skipped::Index).then(|| entry.into_path());
            }
        }
    }
    summary.skip(Skipped::Filtered, present.saturating_sub(reached));
    let has_code = files.iter().any(|file| names::is_code(&file.path));
    if let Some(path) =
        records.into_iter().find(|path| !has_code && options.globs.is_empty() && path.is_file())
    {
        summary.warn(Warning::IgnoredRecords { path });
    }
    report_links(&links, has_code && links.len() < files.len(), options, summary);
    Ok(files)
}

fn is_named_as_records(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden
        && names::format(path)
            .is_some_and(|format| names::is_always_records(format) || names::is_compressed(path))
}

/// Counts the `links` that were left out. It also warns of them, unless they are a few among code.
fn report_links(
    links: &[PathBuf],
    are_incidental: bool,
    options: &ReadOptions,
    summary: &mut Summary,
) {
    summary.skip(Skipped::Link, links.len() as u64);
    if let Some(first) = links.first().filter(|_| !are_incidental) {
        summary.warn(Warning::Links { path: first.clone(), are_broken: options.follow });
    }
}

/// The link that `error` is about, if it leads nowhere or in a circle.
fn broken_link(error: &ignore::Error) -> Option<&Path> {
    match error {
        ignore::Error::Loop { child, .. } => Some(child),
        ignore::Error::WithPath { path, .. } if path.is_symlink() && !path.exists() => Some(path),
        ignore::Error::WithPath { err, .. } | ignore::Error::WithDepth { err, .. } => {
            broken_link(err)
        }
        _ => None,
    }
}

enum Kind {
    File,
    Folder,
    Other(Skipped),
}

fn kind(entry: &DirEntry, options: &ReadOptions) -> Kind {
    match entry.file_type() {
        _ if entry.depth() == 0 => Kind::Folder,
        Some(kind) if kind.is_file() => Kind::File,
        Some(kind) if kind.is_symlink() => Kind::Other(Skipped::Link),
        Some(kind) if !kind.is_dir() => Kind::Other(Skipped::Special),
        _ if (options.is_index)(entry.path()) => Kind::Other(Skipped::Index),
        _ => Kind::Folder,
    }
}

/// As in ripgrep, globs are relative to the working folder.
fn overrides(options: &ReadOptions) -> Result<Override, Error> {
    let invalid = |error: ignore::Error| Error::Glob(error.to_string());
    let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
    for glob in &options.globs {
        builder.add(glob).map_err(invalid)?;
    }
    builder.build().map_err(invalid)
}

fn unreadable(path: &Path, error: ignore::Error) -> Error {
    match error {
        ignore::Error::WithPath { path, err } => unreadable(&path, *err),
        ignore::Error::WithDepth { err, .. } => unreadable(path, *err),
        other => {
            let kind = other.io_error().map_or(io::ErrorKind::Other, io::Error::kind);
            Error::io(path)(kind.into())
        }
    }
}
