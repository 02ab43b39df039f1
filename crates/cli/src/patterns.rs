//! The patterns of a query, from arguments and files, in batches.

use std::ffi::OsString;
use std::mem;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use tersa::bits::internal::{Phase, thread_count};
use tersa::search::{Regex, RegexOptions};
use tersa::{Format, Index, Matches, Molecule, RegexMatches, corpus};

use crate::escape::{escaped, from_hex};
use crate::matching::{Matching, MatchingArguments};
use crate::parsers::one_of;
use crate::progress::Meter;
use crate::read_ahead::Batched;
use crate::source::Source;
use crate::terminal::Terminal;
use crate::{context, hints};

/// A batch is full at this many patterns for each thread, or this many bytes.
const PATTERNS_PER_THREAD: usize = 1 << 13;
const BATCH_BYTES: usize = 16 << 20;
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
    ) -> Result<(Patterns, Index)> {
        source.share_stdin_with(self.files.iter().map(PathBuf::as_path))?;
        let mut first = Batch::default();
        for pattern in self.decode(&self.patterns)? {
            if self.regex {
                Regex::any_of(&[&pattern], &RegexOptions::new()).map_err(tersa::Error::from)?;
            }
            first.push(None, &pattern, &[]);
        }
        // An expression may start with any character, so nothing shows that its file has records.
        let format = if self.regex && self.file_format == Format::Auto {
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
        let index = source.beside(has_fields).alone()?.open(context)?;
        let matching = matching.resolve(self.ignore_case, self.regex, &index, context.terminal)?;
        if !self.hex {
            hints::about_paths(&self.patterns, !files.is_empty(), context.terminal);
            match index.molecule().filter(|_| !self.regex) {
                Some(Molecule::Protein) => {
                    files.iter_mut().for_each(corpus::Patterns::expect_peptides)
                }
                Some(_) => files.iter_mut().for_each(corpus::Patterns::expect_bases),
                None => {}
            }
        }
        Ok((Patterns { first, files, is_hex: self.hex, matching }, index))
    }
}

#[derive(Debug)]
pub(crate) struct Patterns {
    first: Batch,
    files: Vec<corpus::Patterns>,
    is_hex: bool,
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
        let mut has_warned = matching.has_codes || self.files.is_empty();
        self.for_each_batch(index, terminal, |batch| {
            let reads =
                (0..batch.spans.len()).map(|number| (batch.label(number), batch.pattern(number)));
            has_warned = has_warned || hints::about_gaps(reads, index, terminal);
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

    /// Calls `answer` on each as a regular expression, with its label.
    pub(crate) fn search_regexes(
        self,
        index: &Index,
        terminal: Terminal,
        mut answer: impl FnMut(&[u8], RegexMatches<'_>) -> Result<()>,
    ) -> Result<()> {
        let matching = self.matching();
        self.for_each_batch(index, terminal, |batch| {
            for number in 0..batch.spans.len() {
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

    /// Calls `answer` on the patterns in order, while any other thread reads ahead. Afterwards it gives the
    /// warnings about their files, and a hint about the first patterns.
    fn for_each_batch(
        self,
        index: &Index,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        let (matching, is_hex, mut first_batch) = (self.matching(), self.is_hex, None);
        let mut take = |batch: Batch| {
            answer(&batch)?;
            Phase::set(batch.progress.0, batch.progress.1);
            first_batch.get_or_insert(batch);
            Ok(())
        };
        if self.files.is_empty() {
            take(self.first)?;
        } else {
            let search = || {
                let _phase = Phase::counted("Searching", 0);
                self.read_ahead(&mut take)
            };
            for file in Meter::beside_results(terminal).show("Searching", search)??.files {
                warn(file.summary(), terminal);
            }
        }
        match first_batch.filter(|_| !is_hex) {
            Some(batch) if matching.is_regex => {
                hints::about_line_ends(&batch.patterns(), index, terminal)
            }
            Some(batch) => hints::about_absent(&batch.patterns(), index, &matching, terminal),
            None => {}
        }
        Ok(())
    }
}

impl Batched for Patterns {
    type Batch = Batch;

    fn read(mut self, take: &mut dyn FnMut(Batch) -> Result<()>) -> Result<Self> {
        let (mut batch, mut earlier_len) = (mem::take(&mut self.first), 0);
        let batch_len = PATTERNS_PER_THREAD * thread_count();
        let total_len = self.files.iter().map(|file| file.progress().1).sum();
        for file in &mut self.files {
            while let Some(record) = file.next() {
                let pushed = record.map_err(unreadable).and_then(|record| {
                    let has_name = record.is_sequence() || file.format().has_fields();
                    batch.push_record(&record, has_name, self.is_hex)
                });
                if pushed.is_err()
                    || batch.spans.len() >= batch_len
                    || batch.bytes.len() >= BATCH_BYTES
                {
                    batch.progress = (earlier_len + file.progress().0, total_len);
                    take(mem::take(&mut batch))?;
                }
                pushed?;
            }
            earlier_len += file.progress().1;
        }
        batch.progress = (total_len, total_len);
        take(batch)?;
        Ok(self)
    }
}

fn warn(summary: &corpus::Summary, terminal: Terminal) {
    for warning in summary.warnings() {
        let advice = match warning {
            corpus::Warning::GuessedFormat { .. } => "; --file-format chooses",
            corpus::Warning::FieldsAsText { .. } => "; choose a --field, or --file-format lines",
            _ => "",
        };
        terminal.warn(format_args!("{warning}{advice}"));
    }
    for (reason, count) in summary.skipped() {
        terminal.warn(format_args!("skipped {reason} among the patterns: {count}"));
    }
}

/// Consecutive patterns, each with the label that stands in its rows.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    bytes: Vec<u8>,
    spans: Vec<Span>,
    /// The bytes of the files up to its end, and all their bytes.
    progress: (u64, u64),
}

#[derive(Debug)]
struct Span {
    label: Range<usize>,
    pattern: Range<usize>,
    qualities: Range<usize>,
}

impl Batch {
    pub(crate) fn patterns(&self) -> Vec<&[u8]> {
        self.spans.iter().map(|span| &self.bytes[span.pattern.clone()]).collect()
    }

    pub(crate) fn pattern(&self, number: usize) -> &[u8] {
        &self.bytes[self.spans[number].pattern.clone()]
    }

    pub(crate) fn qualities(&self, number: usize) -> &[u8] {
        &self.bytes[self.spans[number].qualities.clone()]
    }

    /// The name of a pattern's record, or else the pattern.
    pub(crate) fn label(&self, number: usize) -> &[u8] {
        &self.bytes[self.spans[number].label.clone()]
    }

    fn push_record(
        &mut self,
        record: &corpus::Document,
        has_name: bool,
        is_hex: bool,
    ) -> Result<()> {
        let name = has_name.then_some(record.name());
        if is_hex {
            self.push(
                name,
                &decode_hex(record.content()).with_context(|| escaped(record.name()))?,
                &[],
            );
        } else {
            self.push(name, record.content(), record.qualities());
        }
        Ok(())
    }

    /// An empty pattern is a blank line of hexadecimal, and is left out.
    fn push(&mut self, name: Option<&[u8]>, pattern: &[u8], qualities: &[u8]) {
        if !pattern.is_empty() {
            let pattern = self.append(pattern);
            let label = name.map_or(pattern.clone(), |name| self.append(name));
            let qualities = self.append(qualities);
            self.spans.push(Span { label, pattern, qualities });
        }
    }

    fn append(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }
}

/// The options for reading documents do not apply to patterns, so their errors get a cure of their own.
fn unreadable(error: corpus::Error) -> anyhow::Error {
    let cure = match error {
        corpus::Error::Record { .. } | corpus::Error::NoField { .. } => {
            "; mend it, or choose a --field or --file-format"
        }
        corpus::Error::TooLarge { .. } => "; allow more with --memory",
        corpus::Error::Unsupported { .. } => "",
        _ => "; check the file",
    };
    anyhow!("{error}{cure}")
}

fn decode_hex(text: &[u8]) -> Result<Vec<u8>> {
    from_hex(text).with_context(|| {
        format!("`{}` is not hexadecimal; give two digits for each byte", escaped(text))
    })
}
