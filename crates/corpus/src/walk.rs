//! From paths to the list of files.

use std::io;
use std::path::{Path, PathBuf};

use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkBuilder};

use crate::input::is_stdin;
use crate::{Error, Format, ReadOptions, Skipped, Summary, Warning, detect};

/// A file to read.
pub(crate) struct Listed {
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
    /// Whether the user named it, and did not just name its folder.
    pub(crate) is_named: bool,
}

/// The files that `path` stands for.
pub(crate) fn list(
    path: &Path,
    options: &ReadOptions,
    summary: &mut Summary,
) -> Result<Vec<Listed>, Error> {
    let auto_or = |detected: Option<Format>, otherwise: Format| match options.format {
        Format::Auto => detected.unwrap_or(otherwise),
        chosen => chosen,
    };
    if is_stdin(path) || !path.metadata().map_err(Error::io(path))?.is_dir() {
        let format = auto_or(detect::by_extension(path), Format::Auto);
        return Ok(vec![Listed { path: path.to_owned(), format, is_named: true }]);
    }

    let files = walk(path, options, summary)?;
    let records = files.iter().find_map(|file| Some((file, detect::by_extension(file)?)));
    let shared = records
        .map(|(_, format)| format)
        .filter(|&format| files.iter().all(|file| detect::by_extension(file) == Some(format)));
    if let (Some((file, _)), None, Format::Auto) = (records, shared, options.format) {
        summary.warn(Warning::RecordsAsText { path: file.clone() });
    }
    let format = auto_or(shared, Format::Text);
    Ok(files.into_iter().map(|path| Listed { path, format, is_named: false }).collect())
}

fn walk(root: &Path, options: &ReadOptions, summary: &mut Summary) -> Result<Vec<PathBuf>, Error> {
    let mut walker = WalkBuilder::new(root);
    walker.standard_filters(!options.no_ignore).hidden(!options.hidden);
    walker.overrides(overrides(options)?).sort_by_file_name(Ord::cmp);
    if !options.no_ignore {
        walker.add_custom_ignore_filename(".rgignore");
    }

    let mut files = Vec::new();
    // The walker does not say what it filters, so its entries are counted against the folders'.
    let (mut present, mut reached) = (1, 0);
    let mut index: Option<PathBuf> = None;
    for entry in walker.build() {
        let entry = match entry {
            Ok(entry) if index.as_ref().is_some_and(|at| entry.path().starts_with(at)) => continue,
            Ok(entry) => entry,
            // A faulty ignore file only leaves more to be read.
            Err(error) if error.io_error().is_none() => continue,
            Err(error) if options.skip_bad => {
                summary.skip_bad(&unreadable(root, error));
                continue;
            }
            Err(error) => return Err(unreadable(root, error)),
        };
        reached += 1;
        match kind(&entry, options) {
            Kind::File => files.push(entry.into_path()),
            Kind::Folder => present += entry.path().read_dir().map_or(0, Iterator::count) as u64,
            Kind::Other(reason) => {
                summary.skip(reason, 1);
                index = (reason == Skipped::Index).then(|| entry.into_path());
            }
        }
    }
    summary.skip(Skipped::Filtered, present.saturating_sub(reached));
    Ok(files)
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
