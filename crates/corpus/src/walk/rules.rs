//! Which files of a folder count: ripgrep's rules, by the crate that ripgrep uses.

use std::borrow::Cow;
use std::path::Path;

use ignore::WalkBuilder;
use ignore::overrides::{Override, OverrideBuilder};

use crate::{Error, ReadOptions};

/// The rules of `options` for the files below `root`. No ignore file is read yet.
pub fn rules(root: &Path, options: &ReadOptions) -> Result<WalkBuilder, Error> {
    let mut rules = WalkBuilder::new(root);
    rules
        .standard_filters(!options.no_ignore)
        .hidden(!options.hidden)
        .current_dir(options.working_folder());
    rules.overrides(overrides(&options.globs, &options.working_folder())?);
    if !options.no_ignore {
        rules.add_custom_ignore_filename(".rgignore");
    }
    Ok(rules)
}

/// Globs for the names of documents.
#[derive(Debug)]
pub struct Globs(Override);

impl Globs {
    /// Compiles `globs`, in linear time.
    pub fn new(globs: &[String]) -> Result<Self, Error> {
        overrides(globs, &ReadOptions::new().working_folder()).map(Self)
    }

    /// Whether a walk would reach a file called `name`. One match for each of its folders.
    pub fn admit(&self, name: &[u8]) -> bool {
        let path = path_of_bytes(name);
        let mut folders = path.ancestors().skip(1).filter(|folder| folder.file_name().is_some());
        !self.0.matched(&path, false).is_ignore()
            && (self.0.num_ignores() == 0
                || !folders.any(|folder| self.0.matched(folder, true).is_ignore()))
    }
}

/// As in ripgrep, globs are relative to the `working_folder`.
fn overrides(globs: &[String], working_folder: &Path) -> Result<Override, Error> {
    let invalid = |error: ignore::Error| Error::Glob(error.to_string());
    let mut builder = OverrideBuilder::new(working_folder);
    for glob in globs {
        builder.add(glob).map_err(invalid)?;
    }
    builder.build().map_err(invalid)
}

/// The path that is stored as `bytes`. On other systems than Unix, what is not UTF-8 is lost.
pub fn path_of_bytes(bytes: &[u8]) -> Cow<'_, Path> {
    #[cfg(unix)]
    return Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes)).into();
    #[cfg(not(unix))]
    std::path::PathBuf::from(String::from_utf8_lossy(bytes).into_owned()).into()
}
