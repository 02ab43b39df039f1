//! From paths to the list of files.

mod folder;
mod levels;
mod rules;
mod stamp;

use std::path::{Path, PathBuf};

use crate::detect::names;
use crate::detect::neighbours::{self, Place};
use crate::portion::{Detached, Portion};
use crate::stream::{MAX_LAYERS, is_stdin, label};
use crate::{Error, Format, ReadOptions, Skipped, Summary, Warning};
pub use levels::{Step, in_order};
pub use rules::{Globs, path_of_bytes, rules};
pub use stamp::Stamp;

/// A file to read.
#[derive(Debug, Clone)]
pub struct Listed {
    /// Where it is opened.
    pub(crate) path: PathBuf,
    /// Its bytes on disk, and 0 for a pipe.
    pub(crate) len: u64,
    pub(crate) place: Place,
    /// Whether the user named it, and did not just name its folder.
    pub(crate) is_named: bool,
    /// How many files were listed before it.
    pub number: usize,
    /// The number of the path that stands for it.
    pub input: usize,
    /// Its state when it was listed, if it is a regular file.
    pub stamp: Option<Stamp>,
    /// The documents that are to be read.
    pub(crate) portion: Portion,
}

impl Listed {
    /// Where it is opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether its extension is that of a format with fields, such as `csv`.
    pub fn is_named_as_table(&self) -> bool {
        names::format(&self.path).is_some_and(Format::has_fields)
    }

    /// Whether its name tells of compression, or of a format that has its own.
    pub fn is_named_as_compressed(&self) -> bool {
        names::is_compressed(&self.path)
            || matches!(names::format(&self.path), Some(Format::Parquet | Format::Bam))
    }

    /// Through how many compressions it is read. Token ids may start like any of them, so their name has to say so too.
    pub(crate) fn max_layers(&self, options: &ReadOptions) -> usize {
        match (options.format, self.place) {
            (Format::Raw, _) => 0,
            (format, _) if format.has_tokens() => {
                usize::from(names::is_compressed(&self.path) || is_stdin(&self.path))
            }
            (Format::Text, _) | (_, Place::InTree { .. }) => 1,
            _ => MAX_LAYERS,
        }
    }

    /// Whether it is read as text because it stands in a source tree.
    pub fn is_in_tree(&self) -> bool {
        matches!(self.place, Place::InTree { .. })
    }
}

/// The files that some paths stand for.
#[derive(Debug)]
pub struct Listing {
    /// The paths as they were given, and where they are opened.
    inputs: Vec<PathBuf>,
    located: Vec<PathBuf>,
    pub(crate) files: Vec<Listed>,
    pub(crate) options: ReadOptions,
    pub(crate) summary: Summary,
}

impl Listing {
    /// Walks the folders among `inputs`, in time linear in the number of their files. It fails if an input is missing.
    pub fn new(inputs: &[PathBuf], options: &ReadOptions) -> Result<Self, Error> {
        options.checked_encoding()?;
        let located: Vec<PathBuf> = inputs.iter().map(|input| options.locate(input)).collect();
        let (mut files, mut summary) = (Vec::new(), Summary::default());
        for (input, path) in located.iter().enumerate() {
            let metadata =
                (!is_stdin(path)).then(|| path.metadata()).transpose().map_err(Error::io(path))?;
            let is_named = !metadata.as_ref().is_some_and(|found| found.is_dir());
            let found = match metadata {
                _ if !is_named => folder::files_in(path, options, &mut summary)?,
                metadata => vec![(
                    path.clone(),
                    metadata.filter(|found| found.is_file()).as_ref().map(Stamp::of),
                )],
            };
            for (path, stamp) in found {
                let (len, number) = (stamp.map_or(0, |stamp| stamp.len), files.len());
                files.push(Listed {
                    path,
                    len,
                    place: Place::Alone,
                    is_named,
                    number,
                    input,
                    stamp,
                    portion: Portion::default(),
                });
            }
        }
        Ok(Self { inputs: inputs.to_vec(), located, files, options: options.clone(), summary })
    }

    /// The files in order. O(1).
    pub fn files(&self) -> &[Listed] {
        &self.files
    }

    /// The path of `file` within the folder that stands for it. That of a named file is empty. O(1).
    pub fn inner_path<'a>(&self, file: &'a Listed) -> &'a [u8] {
        let (path, root) = (file.path.as_os_str(), self.located[file.input].as_os_str());
        match &path.as_encoded_bytes()[root.len()..] {
            [first, rest @ ..] if std::path::is_separator(char::from(*first)) => rest,
            rest => rest,
        }
    }

    /// Decides how each file is read, and leaves out the side files. That opens the files of a folder which may be a data
    /// set.
    pub fn arrange(&mut self) {
        let (mut arranged, mut side_files) = (Vec::with_capacity(self.files.len()), Vec::new());
        let mut files = std::mem::take(&mut self.files).into_iter().peekable();
        while let Some(first) = files.next() {
            let (input, is_named, mut together) = (first.input, first.is_named, vec![first]);
            together.extend(std::iter::from_fn(|| files.next_if(|file| file.input == input)));
            if !is_named {
                neighbours::arrange(&mut together, &self.options, &mut side_files);
            }
            arranged.append(&mut together);
        }
        neighbours::arrange_named(&mut arranged, &self.located, &self.options, &mut side_files);
        if !side_files.is_empty() {
            self.summary.skip(Skipped::Side, side_files.len() as u64);
            self.summary.warn(Warning::SideFiles { paths: side_files });
        }
        self.files = arranged;
    }

    /// Keeps only the files that are `wanted`, in linear time.
    pub fn retain(&mut self, wanted: impl FnMut(&Listed) -> bool) {
        self.files.retain(wanted);
    }

    /// What the listing itself has left out. O(1).
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// A listing of `file` alone, as it has been arranged, within further limits on a [document](ReadOptions::max_len) and
    /// a [buffer](ReadOptions::max_buffer). O(1).
    pub fn only(&self, file: &Listed, max_len: u64, max_buffer: u64) -> Self {
        Self {
            inputs: vec![self.inputs[file.input].clone()],
            located: vec![self.located[file.input].clone()],
            files: vec![Listed { input: 0, ..file.clone() }],
            options: self.options.clone().max_len(max_len).max_buffer(max_buffer),
            summary: Summary::default(),
        }
    }

    /// An arranged `file`, for another process to read. O(1).
    pub fn detach(&self, file: &Listed) -> Detached {
        let Listed { len, is_named, .. } = *file;
        Detached {
            path: file.path.clone(),
            name: self.name(file),
            len,
            place: file.place.code(),
            is_named,
        }
    }

    /// An arranged listing of one `portion` of such a `file`. O(1).
    pub fn of_detached(file: Detached, portion: Portion, options: &ReadOptions) -> Self {
        let Detached { path, name, len, place, is_named } = file;
        let place = Place::of_code(place);
        Self {
            inputs: vec![name],
            located: vec![path.clone()],
            files: vec![Listed {
                path,
                len,
                place,
                is_named,
                number: 0,
                input: 0,
                stamp: None,
                portion,
            }],
            options: options.clone(),
            summary: Summary::default(),
        }
    }

    /// What `file` is called: its path from the input on, as that was spelled.
    pub(crate) fn name(&self, file: &Listed) -> PathBuf {
        let input: &Path = label(&self.inputs[file.input]);
        match file.path.strip_prefix(&self.located[file.input]) {
            Ok(inner) if !file.is_named && inner != Path::new("") => input.join(inner),
            _ => input.to_owned(),
        }
    }
}
