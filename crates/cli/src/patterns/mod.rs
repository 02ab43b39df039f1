//! The patterns of a query, from arguments and files.

mod batches;

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use tersa::search::{Regex, RegexOptions};
use tersa::{AnyIndex, Format, Index, Matches, Molecule, RegexMatches, TokenIndex, corpus};

use crate::matching::{Matching, MatchingArguments};
use crate::parsers::one_of;
use crate::source::Source;
use crate::terminal::Terminal;
use crate::tokens::Spelling;
use crate::{context, hints};
pub(crate) use batches::Batch;
use batches::{Batches, decode_hex, unreadable};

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
    /// - is standard input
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
    keeps_qualities: bool,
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

    pub(crate) fn with_qualities(self, keeps_qualities: bool) -> Self {
        Self { keeps_qualities, ..self }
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
                .qualities(self.keeps_qualities)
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

/// Patterns, and the index that they are for.
#[derive(Debug)]
pub(crate) enum Opened {
    Bytes(Patterns, Index),
    Tokens(TokenPatterns, TokenIndex),
}

impl Opened {
    pub(crate) fn index(&self) -> AnyIndex {
        match self {
            Self::Bytes(_, index) => index.clone().into(),
            Self::Tokens(_, index) => index.clone().into(),
        }
    }

    /// For a command that takes no tokens.
    pub(crate) fn into_bytes(self) -> Result<(Patterns, Index)> {
        match self {
            Self::Bytes(patterns, index) => Ok((patterns, index)),
            Self::Tokens(..) => Err(tersa::Error::HoldsTokens.into()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct TokenPatterns {
    batches: Batches,
    is_ids: bool,
}

impl TokenPatterns {
    pub(crate) fn is_ids(&self) -> bool {
        self.is_ids
    }

    /// Calls `answer` on each batch with the ids of its patterns, and then gives a hint about the first ones.
    pub(crate) fn for_each_batch(
        self,
        index: &TokenIndex,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch, Vec<Vec<u32>>) -> Result<()>,
    ) -> Result<()> {
        if self.batches.files.is_empty() && self.batches.first.len() == 0 {
            return Ok(());
        }
        let spelling = Spelling::of(index, self.is_ids)?;
        let first = self.batches.for_each(terminal, |batch| {
            answer(batch, spelling.read_patterns(&batch.patterns(), terminal)?)
        })?;
        spelling.hint_at_slips(&first.patterns(), index, terminal);
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct Patterns {
    batches: Batches,
    matching: Matching,
}

impl Patterns {
    pub(crate) fn matching(&self) -> Matching {
        self.matching.clone()
    }

    /// Searches for all, and calls `answer` on consecutive parts of each batch, with their matches up to `limit`.
    pub(crate) fn search(
        self,
        index: &Index,
        terminal: Terminal,
        limit: u64,
        mut answer: impl FnMut(&Batch, Range<usize>, Matches<'_>) -> Result<()>,
    ) -> Result<()> {
        let matching = self.matching();
        self.for_each_literal_batch(index, terminal, |batch| {
            let answer = |numbers, matches: Matches<'_>| answer(batch, numbers, matches);
            matching.for_each_part(
                index,
                &batch.patterns(),
                &|number| batch.label(number),
                limit,
                answer,
            )
        })
    }

    /// Like [`for_each_batch`](Self::for_each_batch), with a warning about reads that are mostly N.
    pub(crate) fn for_each_literal_batch(
        self,
        index: &Index,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        let mut has_warned = self.matching.has_codes || self.batches.files.is_empty();
        self.for_each_batch(index, terminal, |batch| {
            let reads = (0..batch.len()).map(|number| (batch.label(number), batch.pattern(number)));
            has_warned =
                has_warned || (batch.has(b'N') && hints::about_gaps(reads, index, terminal));
            answer(batch)
        })
    }

    /// Calls `answer` on each as a regular expression, with its label.
    pub(crate) fn search_regexes(
        self,
        index: &Index,
        terminal: Terminal,
        mut answer: impl FnMut(&[u8], RegexMatches<'_>) -> Result<()>,
    ) -> Result<()> {
        let matching = self.matching();
        self.for_each_batch(index, terminal, |batch| {
            for number in 0..batch.len() {
                answer(
                    batch.label(number),
                    matching.search_regex(index, &[batch.pattern(number)])?,
                )?;
            }
            Ok(())
        })
    }

    /// All of them at once.
    pub(crate) fn all(self, index: &Index, terminal: Terminal) -> Result<Vec<Vec<u8>>> {
        let mut all = Vec::new();
        self.for_each_batch(index, terminal, |batch| {
            all.extend(batch.patterns().into_iter().map(<[u8]>::to_vec));
            Ok(())
        })?;
        Ok(all)
    }

    /// Calls `answer` on the patterns in order, and then gives a hint about the first ones.
    fn for_each_batch(
        self,
        index: &Index,
        terminal: Terminal,
        answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        let is_hex = self.batches.is_hex;
        let first = self.batches.for_each(terminal, answer)?;
        if self.matching.is_regex {
            hints::about_line_ends(&first.patterns(), index, terminal);
        } else if !is_hex {
            hints::about_absent(&first.patterns(), index, &self.matching, terminal);
        }
        Ok(())
    }
}
