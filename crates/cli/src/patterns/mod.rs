//! The patterns of a query, from arguments and files.

mod batches;
mod search;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use tersa::search::{Regex, RegexOptions};
use tersa::{Format, Index, Molecule, corpus};

use crate::matching::MatchingArguments;
use crate::parsers::one_of;
use crate::source::Source;
use crate::{context, hints};
pub(crate) use batches::Batch;
use batches::{Batches, decode_hex, unreadable};
pub(crate) use search::{Opened, Patterns, TokenPatterns};

const FORMATS: &[Format] = &[
    Format::Auto,
    Format::Lines,
    Format::Fasta,
    Format::Fastq,
    Format::Jsonl,
    Format::Json,
    Format::Parquet,
    Format::Arrow,
    Format::Csv,
    Format::Tsv,
    Format::Genbank,
    Format::Sam,
    Format::Bam,
];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = None)]
pub(crate) struct PatternArguments {
    /// Patterns, which are literal without --regex. Put -- before one that starts with a hyphen
    #[arg(value_name = "PATTERN")]
    patterns: Vec<OsString>,

    /// Read patterns from FILE: a line each, or records such as FASTQ, BAM or JSON, to which --field applies;
    /// - is standard input. Blank lines are passed over. For several files, give -f before each
    #[arg(short, long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The format of the pattern files
    #[arg(long, value_name = "FORMAT", default_value_t, value_parser = one_of(FORMATS, Format::name))]
    file_format: Format,

    /// Read the patterns as hexadecimal, such as 00ff
    #[arg(long)]
    hex: bool,

    /// Take the patterns as regular expressions, as ripgrep does: matches stay within a line, and do not overlap
    #[arg(long, conflicts_with = "hex")]
    regex: bool,

    /// On an index of tokens, read each pattern as ids, divided by spaces or commas
    #[arg(long, conflicts_with_all = ["hex", "regex"])]
    ids: bool,

    /// Match in any case, in Unicode too
    #[arg(short, long)]
    ignore_case: bool,

    #[arg(skip)]
    is_for_sam: bool,
}

impl PatternArguments {
    pub(crate) fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.files.is_empty()
    }

    pub(crate) fn is_regex(&self) -> bool {
        self.regex
    }

    pub(crate) fn required(self) -> Result<Self> {
        ensure!(!self.is_empty(), "give a PATTERN after the index, or a file of them with -f");
        Ok(self)
    }

    /// SAM needs the qualities of the reads. It would also hold the name of a file as a read, so that is refused.
    pub(crate) fn for_sam(self) -> Result<Self> {
        if let Some(path) = self.patterns.iter().map(Path::new).find(|path| path.is_file()) {
            bail!("`{}` names a file, and is no read; put -f before each file", path.display());
        }
        Ok(Self { is_for_sam: true, ..self })
    }

    /// The patterns that `arguments` stand for.
    pub(crate) fn decode(&self, arguments: &[OsString]) -> Result<Vec<Vec<u8>>> {
        let decode = |argument: &OsString| {
            let bytes = argument.as_encoded_bytes();
            let pattern = if self.hex { decode_hex(bytes)? } else { bytes.to_vec() };
            ensure!(!pattern.is_empty(), "a pattern is empty; give at least one byte");
            Ok(pattern)
        };
        arguments.iter().map(decode).collect()
    }

    /// Opens the patterns and then the index, so that a slip in the patterns shows before a long build.
    pub(crate) fn open(
        self,
        source: Source,
        matching: &MatchingArguments,
        context: &context::Context,
    ) -> Result<Opened> {
        source.share_stdin_with(self.files.iter().map(PathBuf::as_path))?;
        let mut first = Batch::default();
        for pattern in self.decode(&self.patterns)? {
            if self.regex {
                Regex::any_of(&[&pattern], &RegexOptions::new()).map_err(tersa::Error::from)?;
            }
            first.push(None, &pattern, &[]);
        }
        // An expression may start with any character, and ids with a bracket, so nothing shows that their file has records.
        let format = if (self.regex || self.ids) && self.file_format == Format::Auto {
            Format::Lines
        } else {
            self.file_format
        };
        let mut files = Vec::new();
        for path in &self.files {
            let options = source
                .reading()
                .field_options()
                .format(format)
                .qualities(self.is_for_sam)
                .max_buffer(context.max_buffer());
            files.push(corpus::Patterns::open_with(path, &options).map_err(unreadable)?);
        }

        let has_fields = files.iter().any(|file| file.format().has_fields());
        let index = source.beside(has_fields).alone()?.open_any(context)?;
        if !self.hex {
            hints::about_paths(&self.patterns, !files.is_empty(), context.terminal);
        }
        if index.has_tokens() {
            ensure!(
                matching.is_literal() && !self.regex && !self.ignore_case,
                "the index holds tokens, which are matched as they are; -i, --regex, strands and errors need an index of bytes"
            );
            let patterns = TokenPatterns {
                batches: Batches { first, files, is_hex: self.hex },
                is_ids: self.ids,
            };
            return Ok(Opened::Tokens(patterns, index.try_into()?));
        } else if self.ids {
            return Err(tersa::Error::HoldsBytes.into());
        }
        let index = Index::try_from(index)?;
        let matching = matching.resolve(self.ignore_case, self.regex, &index, context.terminal)?;
        if !self.hex {
            match index.molecule().filter(|_| !self.regex) {
                Some(Molecule::Protein) => {
                    files.iter_mut().for_each(corpus::Patterns::expect_peptides)
                }
                Some(_) => files.iter_mut().for_each(corpus::Patterns::expect_bases),
                None => {}
            }
        }
        Ok(Opened::Bytes(
            Patterns { batches: Batches { first, files, is_hex: self.hex }, matching },
            index,
        ))
    }
}
