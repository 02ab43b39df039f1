//! How to read.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::Error;

/// How a file is cut into documents. It displays and parses as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A named file goes by its extension, and then by its content. The files of a folder are text,
    /// unless all their extensions name one format.
    #[default]
    Auto,
    /// A file is a document.
    Text,
    /// A file is a document, with no decompressing or decoding.
    Raw,
    /// A line is a document.
    Lines,
    /// FASTA sequences.
    Fasta,
    /// FASTQ sequences, without their qualities.
    Fastq,
    /// JSON Lines.
    Jsonl,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Text, Self::Raw, Self::Lines, Self::Fasta, Self::Fastq, Self::Jsonl];

    /// The name in lower case, such as `fasta`. O(1).
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Text => "text",
            Self::Raw => "raw",
            Self::Lines => "lines",
            Self::Fasta => "fasta",
            Self::Fastq => "fastq",
            Self::Jsonl => "jsonl",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let format = Self::ALL.iter().find(|format| format.name() == name);
        format.copied().ok_or_else(|| Error::UnknownFormat(name.to_owned()))
    }
}

/// What to read, and as what. Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Format,
    pub(crate) field: String,
    encoding: Option<String>,
    pub(crate) hidden: bool,
    pub(crate) no_ignore: bool,
    pub(crate) globs: Vec<String>,
    pub(crate) skip_bad: bool,
    pub(crate) max_len: u64,
    pub(crate) is_index: fn(&Path) -> bool,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            format: Format::Auto,
            field: "text".to_owned(),
            encoding: None,
            hidden: false,
            no_ignore: false,
            globs: Vec::new(),
            skip_bad: false,
            max_len: u64::MAX,
            is_index: |_| false,
        }
    }

    /// Reads every file as `format`.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The field of a JSON line that holds the document, such as `meta.body`. The default is `text`.
    pub fn field(self, field: impl Into<String>) -> Self {
        Self { field: field.into(), ..self }
    }

    /// Decodes files without a byte-order mark from the encoding with this WHATWG label, such as
    /// `latin1`, to UTF-8. By default their bytes are kept.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Whether to read the hidden files and folders inside a folder.
    pub fn hidden(self, hidden: bool) -> Self {
        Self { hidden, ..self }
    }

    /// Whether to read what `.gitignore`, `.ignore` and `.rgignore` files exclude.
    pub fn no_ignore(self, no_ignore: bool) -> Self {
        Self { no_ignore, ..self }
    }

    /// Adds a glob, in the syntax of `.gitignore`, that files in a folder must match, or with a
    /// leading `!` must not. The last glob that matches decides.
    pub fn glob(mut self, glob: impl Into<String>) -> Self {
        self.globs.push(glob.into());
        self
    }

    /// Whether to count broken records, and unreadable files inside a folder, and go on. By default
    /// they are errors.
    pub fn skip_bad(self, skip_bad: bool) -> Self {
        Self { skip_bad, ..self }
    }

    /// Refuses a document or a line of more than `bytes`, after decompression, without reading on. Of
    /// several limits, the lowest counts. By default there is none.
    pub fn max_len(self, bytes: u64) -> Self {
        Self { max_len: self.max_len.min(bytes), ..self }
    }

    /// Leaves out the folders inside a folder for which `is_index` is true, and counts them as
    /// [`Skipped::Index`](crate::Skipped::Index). By default no folder is an index.
    pub fn skip_indexes(self, is_index: fn(&Path) -> bool) -> Self {
        Self { is_index, ..self }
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
