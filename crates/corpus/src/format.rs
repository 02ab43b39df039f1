//! The ways to cut a file into documents.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How a file is cut into documents. It displays and parses as its [`name`](Self::name).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A file goes by its content, and then by its extension. The files of a source tree are text.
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
    /// FASTQ reads. Their qualities are kept only [on request](crate::ReadOptions::qualities).
    Fastq,
    /// JSON Lines.
    Jsonl,
    /// JSON in any layout: an array of records, or one record after another.
    Json,
    /// The rows of a Parquet file. It needs the feature `parquet`.
    Parquet,
    /// The rows of an Arrow file or stream. It needs the feature `parquet`.
    Arrow,
    /// The rows below a header, with commas, semicolons or bars between their cells.
    Csv,
    /// The rows below a header, with tabs between their cells.
    Tsv,
    /// The sequences of GenBank and GenPept records.
    Genbank,
    /// The reads of a SAM file, as they were sequenced. It needs the feature `bam`.
    Sam,
    /// The reads of a BAM file, as they were sequenced. It needs the feature `bam`.
    Bam,
    /// Raw, little-endian token ids of 16 bits. A file is one document, unless a [separator](crate::ReadOptions::separator)
    /// cuts it.
    TokensU16,
    /// Likewise with ids of 32 bits.
    TokensU32,
}

impl Format {
    /// Every format, whether or not this build can read it.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Text,
        Self::Raw,
        Self::Lines,
        Self::Fasta,
        Self::Fastq,
        Self::Jsonl,
        Self::Json,
        Self::Parquet,
        Self::Arrow,
        Self::Csv,
        Self::Tsv,
        Self::Genbank,
        Self::Sam,
        Self::Bam,
        Self::TokensU16,
        Self::TokensU32,
    ];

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
            Self::Json => "json",
            Self::Parquet => "parquet",
            Self::Arrow => "arrow",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Genbank => "genbank",
            Self::Sam => "sam",
            Self::Bam => "bam",
            Self::TokensU16 => "tokens-u16",
            Self::TokensU32 => "tokens-u32",
        }
    }

    /// Whether its records have [fields](crate::ReadOptions::fields) to choose from. O(1).
    pub fn has_fields(self) -> bool {
        matches!(
            self,
            Self::Jsonl | Self::Json | Self::Parquet | Self::Arrow | Self::Csv | Self::Tsv
        )
    }

    /// Whether its documents are [token ids](crate::Document::token_ids). O(1).
    pub fn has_tokens(self) -> bool {
        self.id_width().is_some()
    }

    /// The bytes of a token id.
    pub(crate) fn id_width(self) -> Option<u8> {
        match self {
            Self::TokensU16 => Some(2),
            Self::TokensU32 => Some(4),
            _ => None,
        }
    }

    /// Whether its records are biological sequences.
    pub(crate) fn has_sequences(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq | Self::Genbank | Self::Sam | Self::Bam)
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
