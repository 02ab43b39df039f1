//! What was read, but perhaps not as the user meant.

use std::fmt;
use std::path::PathBuf;

use crate::Format;

/// So many side files are named in a message.
const LISTED_FILES: usize = 10;

/// Something that was read, but perhaps not as the user meant. Each kind is reported once.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Text that is not UTF-8 was kept as bytes.
    #[non_exhaustive]
    NotUtf8 {
        /// The first such file.
        path: PathBuf,
    },
    /// A file's content looks like records, though its extension does not say so.
    #[non_exhaustive]
    GuessedFormat {
        /// The first such file.
        path: PathBuf,
        /// What it was read as.
        format: Format,
    },
    /// A file of records was read as text with the rest of its folder.
    #[non_exhaustive]
    RecordsAsText {
        /// The first such file.
        path: PathBuf,
    },
    /// The first error that [`skip_bad`](crate::ReadOptions::skip_bad) passed over.
    SkippedBad(String),
    /// JSON or a table was read as text, since no field was chosen and the default does not serve.
    #[non_exhaustive]
    FieldsAsText {
        /// The first such file.
        path: PathBuf,
        /// Why, with the fields that it has.
        problem: String,
    },
    /// A file in a format that cannot be read was kept as it is, so a search may miss its content.
    #[non_exhaustive]
    ForeignFormat {
        /// The first such file.
        path: PathBuf,
        /// Its format, such as `a tar archive`.
        what: &'static str,
        /// How to get at its content.
        cure: &'static str,
    },
    /// A file looks like UTF-16, but has no byte-order mark, and was kept as bytes.
    #[non_exhaustive]
    UnmarkedUtf16 {
        /// The first such file.
        path: PathBuf,
        /// The [encoding](crate::ReadOptions::encoding) that would read it.
        encoding: &'static str,
    },
    /// UTF-16 or UTF-32 ends within a character. The rest was decoded.
    #[non_exhaustive]
    CutCharacter {
        /// The first such file.
        path: PathBuf,
    },
    /// BGZF or an Arrow stream lacks the mark of its end, so it may be cut.
    #[non_exhaustive]
    NoEndMark {
        /// The first such file.
        path: PathBuf,
    },
    /// A file in a source tree could not be decompressed, and was kept as bytes.
    #[non_exhaustive]
    KeptCompressed {
        /// The first such file.
        path: PathBuf,
    },
    /// Files that go with data, such as its index or its README, were left out.
    #[non_exhaustive]
    SideFiles {
        /// All of them.
        paths: Vec<PathBuf>,
    },
    /// Symbolic links were left out, though they may be data.
    #[non_exhaustive]
    Links {
        /// The first of them.
        path: PathBuf,
        /// Whether they lead nowhere or in a circle. Otherwise they were not to be
        /// [followed](crate::ReadOptions::follow).
        are_broken: bool,
    },
    /// Ignore files exclude records from a folder that has no source code.
    #[non_exhaustive]
    IgnoredRecords {
        /// The first such file.
        path: PathBuf,
    },
    /// A quoted cell of TSV spans lines that would each be a row if the file had no quoting.
    #[non_exhaustive]
    QuotedRows {
        /// The first such file.
        path: PathBuf,
        /// The first line of the cell, from 1.
        line: u64,
    },
    /// One of several fields is in no record of a file.
    #[non_exhaustive]
    MissingField {
        /// The first such file.
        path: PathBuf,
        /// The field.
        field: String,
    },
    /// The chosen fields are empty or white space in every record of a file.
    #[non_exhaustive]
    BlankFields {
        /// The first such file.
        path: PathBuf,
    },
    /// Every second token id is tiny, as if the ids were twice as wide as they are read.
    #[non_exhaustive]
    WiderIds {
        /// The first such file.
        path: PathBuf,
        /// Their likely width.
        bits: u32,
    },
    /// A file of token ids does not hold the separator.
    #[non_exhaustive]
    NoSeparator {
        /// The first such file.
        path: PathBuf,
        /// The separator.
        separator: u32,
    },
}

impl Warning {
    /// The end of its message, with the flags of the command that get past it. O(1).
    #[doc(hidden)]
    pub fn advice(&self) -> &'static str {
        match self {
            Self::NotUtf8 { .. } => "; if they are text, name their code page with --encoding",
            Self::UnmarkedUtf16 { .. } => "; name that with --encoding",
            Self::GuessedFormat { .. } => "; --format chooses",
            Self::RecordsAsText { .. } => {
                "; for its records, name the file, or choose a --glob, --field or --format"
            }
            Self::FieldsAsText { .. } => "; choose a --field, or --format text",
            Self::WiderIds { bits: 32, .. } => "; choose --format tokens-u32",
            Self::WiderIds { .. } => "; save them with `.astype('<u4').tofile(path)`",
            Self::NoSeparator { .. } => "; check --separator and --format",
            Self::BlankFields { .. } => "; choose another --field",
            Self::SideFiles { .. } => "; --format text reads every file",
            Self::IgnoredRecords { .. } => "; --no-ignore reads them",
            Self::QuotedRows { .. } => "; if the file has no quoting, read it with --format lines",
            Self::Links { are_broken: false, .. } => "; --follow reads them",
            Self::NoEndMark { .. } | Self::CutCharacter { .. } => "; compare it with its source",
            _ => "",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 { path } => {
                write!(f, "{} is not UTF-8; such files are kept as bytes", path.display())
            }
            Self::GuessedFormat { path, format } => {
                write!(f, "{} was read as {format}, which its content looks like", path.display())
            }
            Self::RecordsAsText { path } => {
                write!(f, "{} was read as text, since its folder mixes formats", path.display())
            }
            Self::SkippedBad(error) => write!(f, "the first input that was skipped: {error}"),
            Self::FieldsAsText { path, problem } => {
                write!(
                    f,
                    "{} was read as it is and not as records, since {problem}",
                    path.display()
                )
            }
            Self::ForeignFormat { path, what, cure } => {
                let path = path.display();
                write!(
                    f,
                    "{path} is {what} and was kept as it is, so matches may be missed; {cure}"
                )
            }
            Self::UnmarkedUtf16 { path, encoding } => {
                write!(
                    f,
                    "{} looks like {encoding} without a mark, and was kept as bytes",
                    path.display()
                )
            }
            Self::CutCharacter { path } => {
                write!(
                    f,
                    "{} is cut within its last character; the rest was decoded",
                    path.display()
                )
            }
            Self::NoEndMark { path } => {
                write!(f, "{} lacks its end-of-file block, so it may be cut short", path.display())
            }
            Self::KeptCompressed { path } => {
                write!(
                    f,
                    "{} is compressed but damaged; such files are kept as bytes",
                    path.display()
                )
            }
            Self::SideFiles { paths } => {
                let listed = paths.iter().take(LISTED_FILES).map(|path| path.display().to_string());
                write!(f, "skipped the side files {}", listed.collect::<Vec<_>>().join(", "))?;
                match paths.len().saturating_sub(LISTED_FILES) {
                    0 => Ok(()),
                    more => write!(f, " and {more} more"),
                }
            }
            Self::Links { path, are_broken } => {
                let why = if *are_broken { ", since they lead nowhere or in a circle" } else { "" };
                write!(f, "symbolic links such as {} were skipped{why}", path.display())
            }
            Self::IgnoredRecords { path } => {
                write!(f, "an ignore file excludes records such as {}", path.display())
            }
            Self::QuotedRows { path, line } => {
                write!(
                    f,
                    "{}:{line}: a quoted cell spans lines that look like rows, and was read as one cell",
                    path.display()
                )
            }
            Self::MissingField { path, field } => {
                write!(f, "no record of {} has the field `{field}`", path.display())
            }
            Self::WiderIds { path, bits } => {
                write!(
                    f,
                    "every second id of {} is next to 0, as if its ids had {bits} bits",
                    path.display()
                )
            }
            Self::NoSeparator { path, separator } => {
                write!(
                    f,
                    "{} does not hold the separator {separator}, and is one document",
                    path.display()
                )
            }
            Self::BlankFields { path } => {
                write!(f, "the text of every record of {} is blank", path.display())
            }
        }
    }
}
