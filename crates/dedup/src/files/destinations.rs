//! Where the copy of each file goes, and the proof that no input is there.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use tersa_corpus::internal::{Listing, path_of_bytes};

use crate::Error;

/// The path of each file's copy within the output. `inputs` are the paths that the listing stands for.
pub(super) fn names(listing: &Listing, inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let inputs: Vec<(PathBuf, bool)> =
        inputs.iter().map(|input| (entry_of(input), input.is_dir())).collect();
    let (mut short, mut long) = (Vec::new(), Vec::new());
    for file in listing.files() {
        let (inner, (input, is_folder)) =
            (path_of_bytes(listing.inner_path(file)), &inputs[file.input]);
        short.push(if *is_folder {
            inner.to_path_buf()
        } else {
            input.file_name().unwrap_or_default().into()
        });
        long.push(if *is_folder { input.join(inner) } else { input.clone() });
    }
    if let Some(twice) = first_clash(&long) {
        return Err(Error::Twice { path: listing.files()[twice].path().to_owned() });
    }
    if first_clash(&short).is_none() {
        return Ok(short);
    }
    let mut holders = long[0].ancestors();
    let holder = holders.find(|holder| inputs.iter().all(|(input, _)| input.starts_with(holder)));
    let within = |path: &PathBuf| {
        let below = holder.and_then(|holder| path.strip_prefix(holder).ok()).unwrap_or(path);
        below.components().filter(|step| matches!(step, Component::Normal(_))).collect()
    };
    Ok(long.iter().map(within).collect())
}

/// The number of the first path that equals an earlier one, or is the folder of another.
fn first_clash(paths: &[PathBuf]) -> Option<usize> {
    let mut taken: HashSet<&Path> =
        paths.iter().flat_map(|path| path.ancestors().skip(1)).collect();
    paths.iter().position(|path| !taken.insert(path))
}

/// Refuses an `output` in which a copy would replace one of the files or of the `inputs`, or which a second run would read.
pub(super) fn check(
    listing: &Listing,
    inputs: &[PathBuf],
    output: &Path,
    names: &[PathBuf],
) -> Result<(), Error> {
    let (real_output, folders) = (
        resolved(output),
        Vec::from_iter(inputs.iter().filter(|input| input.is_dir()).map(|input| resolved(input))),
    );
    if folders.iter().any(|folder| real_output.starts_with(folder)) {
        return Err(Error::OverInput { path: output.to_owned() });
    }
    if !real_output.exists() {
        return Ok(());
    }
    // An input may be a link, and neither it nor its target may be replaced.
    let files =
        listing.files().iter().map(|file| file.path()).chain(inputs.iter().map(PathBuf::as_path));
    let taken: HashSet<PathBuf> = files.flat_map(|path| [entry_of(path), resolved(path)]).collect();
    for name in names {
        let path = real_output.join(name);
        let entry = entry_of(&path);
        if taken.contains(&entry)
            || taken.contains(&resolved(&path))
            || folders.iter().any(|folder| entry.starts_with(folder))
        {
            return Err(Error::OverInput { path: output.join(name) });
        }
    }
    Ok(())
}

/// The files in `output` that look like copies, but have none of their `names`. They are not hidden, have the extension of
/// a copy, and lie no deeper than one.
pub(super) fn stale_files(output: &Path, names: &[PathBuf]) -> Vec<PathBuf> {
    let copies: HashSet<PathBuf> = names.iter().map(|name| output.join(name)).collect();
    let extensions: HashSet<_> = names.iter().map(|name| name.extension()).collect();
    let depth = names.iter().map(|name| name.components().count()).max().unwrap_or(0);

    let (mut stale, mut folders) = (Vec::new(), vec![output.to_owned()]);
    for _ in 0..depth {
        for folder in std::mem::take(&mut folders) {
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                let path = entry.path();
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push(path);
                } else if extensions.contains(&path.extension()) && !copies.contains(&path) {
                    stale.push(path);
                }
            }
        }
    }
    stale.sort();
    stale
}

/// The absolute path without links, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut real = PathBuf::new();
    for step in std::path::absolute(path).unwrap_or_default().components() {
        if step == Component::ParentDir {
            real.pop();
        } else {
            real.push(step);
            real = real.canonicalize().unwrap_or(real);
        }
    }
    real
}

/// The same for the entry in its folder, which may be a link.
fn entry_of(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => resolved(&Path::new(".").join(folder)).join(name),
        _ => resolved(path),
    }
}
