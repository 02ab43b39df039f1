//! How to read.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::stream::is_stdin;
use crate::{Error, Format};

/// What to read, and as what. Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Format,
    /// Empty unless they were chosen.
    pub(crate) fields: Vec<String>,
    pub(crate) id_field: Option<String>,
    pub(crate) qualify: bool,
    pub(crate) strict_json: bool,
    pub(crate) encoding: Option<String>,
    pub(crate) separator: Option<u32>,
    pub(crate) hidden: bool,
    pub(crate) no_ignore: bool,
    pub(crate) follow: bool,
    pub(crate) globs: Vec<String>,
    working_folder: Option<PathBuf>,
    pub(crate) threads: usize,
    pub(crate) skip_bad: bool,
    pub(crate) read_ahead: bool,
    pub(crate) qualities: bool,
    pub(crate) max_len: u64,
    pub(crate) max_buffer: u64,
    pub(crate) is_index: fn(&Path) -> bool,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            format: Format::Auto,
            fields: Vec::new(),
            id_field: None,
            qualify: false,
            strict_json: false,
            encoding: None,
            separator: None,
            hidden: false,
            no_ignore: false,
            follow: false,
            globs: Vec::new(),
            working_folder: None,
            threads: 1,
            skip_bad: false,
            read_ahead: false,
            qualities: false,
            max_len: u64::MAX,
            max_buffer: u64::MAX,
            is_index: |_| false,
        }
    }

    /// Reads every file as `format`.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Chooses one of the [`fields`](Self::fields), in place of any earlier choice.
    pub fn field(self, field: impl Into<String>) -> Self {
        self.fields([field])
    }

    /// The fields or columns of a record that hold its document, joined by newlines. The default is `text`.
    ///
    /// Each is a path of keys, such as `meta.body`. In a list, a number picks one item, as in
    /// `messages.0.content`, and a key goes through all items, as in `messages.content`. Once fields are
    /// chosen, CSV and TSV files are records, and a folder's files without fields are left out.
    pub fn fields(self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { fields: fields.into_iter().map(Into::into).collect(), ..self }
    }

    /// The field that names a record, which every record must then have. By default a record is named by
    /// its `id` if it has one, and else by its place.
    pub fn id_field(self, field: impl Into<String>) -> Self {
        Self { id_field: Some(field.into()), ..self }
    }

    /// Whether to name records `path:name`, so that equal names in different files differ.
    pub fn qualify(self, qualify: bool) -> Self {
        Self { qualify, ..self }
    }

    /// Whether JSON records without the default field are always an error. By default they are read as
    /// text, with a warning, unless their file is named `.jsonl` or `.ndjson`.
    pub fn strict_json(self, strict_json: bool) -> Self {
        Self { strict_json, ..self }
    }

    /// Decodes files without a byte-order mark from the encoding with this WHATWG label, such as
    /// `latin1`, to UTF-8. By default their bytes are kept.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Cuts a file of token ids into documents at each `id`, which belongs to none of them.
    pub fn separator(self, id: u32) -> Self {
        Self { separator: Some(id), ..self }
    }

    /// Whether to read the hidden files and folders inside a folder.
    pub fn hidden(self, hidden: bool) -> Self {
        Self { hidden, ..self }
    }

    /// Whether to read what `.gitignore`, `.ignore` and `.rgignore` files exclude.
    pub fn no_ignore(self, no_ignore: bool) -> Self {
        Self { no_ignore, ..self }
    }

    /// Whether to follow the symbolic links inside a folder. Links that lead nowhere, or in a circle, are
    /// left out and counted.
    pub fn follow(self, follow: bool) -> Self {
        Self { follow, ..self }
    }

    /// Adds a glob, in the syntax of `.gitignore`, that files in a folder must match, or with a
    /// leading `!` must not. The last glob that matches decides.
    pub fn glob(mut self, glob: impl Into<String>) -> Self {
        self.globs.push(glob.into());
        self
    }

    /// Takes relative paths and globs from `folder`, as if that were the working folder. Documents are named after the
    /// paths as they are given.
    #[doc(hidden)]
    pub fn relative_to(self, folder: impl Into<PathBuf>) -> Self {
        Self { working_folder: Some(folder.into()), ..self }
    }

    /// Walks folders on so many threads.
    #[doc(hidden)]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether to count broken records, the cut end of a file of records, and unreadable files inside a
    /// folder, and go on. By default they are errors.
    pub fn skip_bad(self, skip_bad: bool) -> Self {
        Self { skip_bad, ..self }
    }

    /// Refuses a document or a line of more than `bytes`, after decompression, without reading on. Of
    /// several limits, the lowest counts. By default there is none.
    pub fn max_len(self, bytes: u64) -> Self {
        Self { max_len: self.max_len.min(bytes), ..self }
    }

    /// Refuses a file that needs more than `bytes` of memory beside its current document: for the window of
    /// zstd or xz, for the pages of Parquet, or for a batch of Arrow. Of several limits, the lowest counts.
    /// By default there is none.
    pub fn max_buffer(self, bytes: u64) -> Self {
        Self { max_buffer: self.max_buffer.min(bytes), ..self }
    }

    /// Whether to keep the [qualities](crate::Document::qualities) of reads. By default they are only counted.
    pub fn qualities(self, qualities: bool) -> Self {
        Self { qualities, ..self }
    }

    /// Lets a second thread decompress a large file of documents, up to 2 MiB ahead of its reader. By default
    /// no thread is started.
    #[doc(hidden)]
    pub fn read_ahead(self, read_ahead: bool) -> Self {
        Self { read_ahead, ..self }
    }

    /// Leaves out the folders inside a folder for which `is_index` is true, and counts them as
    /// [`Skipped::Index`](crate::Skipped::Index). By default no folder is an index.
    #[doc(hidden)]
    pub fn skip_indexes(self, is_index: fn(&Path) -> bool) -> Self {
        Self { is_index, ..self }
    }

    /// The [`format`](Self::format) that was chosen.
    #[doc(hidden)]
    pub fn to_format(&self) -> Format {
        self.format
    }

    /// The folder from which relative paths are taken.
    #[doc(hidden)]
    pub fn working_folder(&self) -> PathBuf {
        let folder = self.working_folder.as_deref().unwrap_or(Path::new("."));
        std::path::absolute(folder).unwrap_or_default().components().collect()
    }

    /// Where the file or folder called `path` is opened.
    #[doc(hidden)]
    pub fn locate(&self, path: &Path) -> PathBuf {
        match self.working_folder {
            // A glob would not match a path with a `.` inside.
            Some(_) if !is_stdin(path) => self.working_folder().join(path).components().collect(),
            _ => path.to_owned(),
        }
    }

    /// Whether the user has asked for records with fields.
    pub(crate) fn names_fields(&self) -> bool {
        !self.fields.is_empty() || self.id_field.is_some()
    }

    pub(crate) fn checked_encoding(&self) -> Result<Option<&'static Encoding>, Error> {
        let find = |label: &String| {
            let encoding = Encoding::for_label_no_replacement(label.as_bytes());
            encoding.ok_or_else(|| Error::UnknownEncoding(label.clone()))
        };
        self.encoding.as_ref().map(find).transpose()
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}
