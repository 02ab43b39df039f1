//! The patterns of a query, from arguments and files, in batches.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc::{self, SyncSender};
use std::{mem, thread};

use anyhow::{Context, Result, anyhow, ensure};
use tersa::{Format, SearchOptions, corpus};

use crate::escape::{escaped, from_hex};
use crate::parsers::one_of;
use crate::source::Source;
use crate::terminal::Terminal;

/// A batch is full at this many patterns for each thread, or this many bytes.
const PATTERNS_PER_THREAD: usize = 1 << 13;
const BATCH_BYTES: usize = 16 << 20;
const FORMATS: &[Format] = &[Format::Auto, Format::Lines, Format::Fasta, Format::Fastq];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = None)]
pub(crate) struct PatternArguments {
    /// Literal patterns. Put -- before one that starts with a hyphen
    #[arg(value_name = "PATTERN")]
    patterns: Vec<OsString>,

    /// Read patterns from FILE: a line each, or FASTA or FASTQ records; - is standard input
    #[arg(short, long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The format of the pattern files
    #[arg(long, value_name = "FORMAT", default_value_t, value_parser = one_of(FORMATS, Format::name))]
    file_format: Format,

    /// Read the patterns as hexadecimal, such as 00ff
    #[arg(long)]
    hex: bool,

    /// Match in any case, in Unicode too
    #[arg(short, long)]
    ignore_case: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Strands {
    /// Also match the reverse complement of each pattern
    #[arg(long)]
    pub(crate) both_strands: bool,
}

impl Strands {
    pub(crate) fn apply(&self, options: SearchOptions) -> SearchOptions {
        options.both_strands(self.both_strands)
    }
}

impl PatternArguments {
    pub(crate) fn options(&self) -> SearchOptions {
        SearchOptions::new().ignore_case(self.ignore_case)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.files.is_empty()
    }

    pub(crate) fn required(self) -> Result<Self> {
        ensure!(!self.is_empty(), "give a PATTERN after the index, or a file of them with -f");
        Ok(self)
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

    /// Checks the arguments and opens the files, so that a slip shows before a long build.
    pub(crate) fn open(self, source: &Source) -> Result<Patterns> {
        source.share_stdin_with(self.files.iter().map(PathBuf::as_path))?;

        let mut first = Batch::default();
        for pattern in self.decode(&self.patterns)? {
            first.push(None, &pattern);
        }
        let files = self.files.iter().map(|path| corpus::Patterns::open(path, self.file_format));
        Ok(Patterns {
            first,
            files: files.collect::<Result<_, _>>().map_err(unreadable)?,
            is_hex: self.hex,
        })
    }
}

#[derive(Debug)]
pub(crate) struct Patterns {
    first: Batch,
    files: Vec<corpus::Patterns>,
    is_hex: bool,
}

impl Patterns {
    /// All of them at once.
    pub(crate) fn all(self, terminal: Terminal) -> Result<Vec<Vec<u8>>> {
        let mut all = Vec::new();
        self.for_each_batch(terminal, |batch| {
            all.extend(batch.patterns().into_iter().map(<[u8]>::to_vec));
            Ok(())
        })?;
        Ok(all)
    }

    /// Calls `answer` on the patterns in order, while another thread reads ahead.
    pub(crate) fn for_each_batch(
        self,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        if self.files.is_empty() {
            return answer(&self.first);
        }
        let (sender, batches) = mpsc::sync_channel(1);
        // The thread is not waited for after an error, since it may be waiting for input.
        let reader = thread::Builder::new().spawn(move || self.read(&sender));
        let reader = reader.context("cannot start a thread to read the patterns")?;
        batches.iter().try_for_each(|batch| answer(&batch))?;
        for file in reader.join().map_err(|_| anyhow!("the patterns could not be read"))?? {
            for warning in file.summary().warnings() {
                let is_guess = matches!(warning, corpus::Warning::GuessedFormat { .. });
                terminal.warn(format_args!(
                    "{warning}{}",
                    if is_guess { "; --file-format chooses" } else { "" }
                ));
            }
            for (reason, count) in file.summary().skipped() {
                terminal.warn(format_args!("skipped {reason} among the patterns: {count}"));
            }
        }
        Ok(())
    }

    /// Sends all patterns up to the first error. Returns the files, for their summaries.
    fn read(mut self, batches: &SyncSender<Batch>) -> Result<Vec<corpus::Patterns>> {
        let (mut batch, batch_len) =
            (self.first, PATTERNS_PER_THREAD * rayon::current_num_threads());
        let outcome = self.files.iter_mut().flatten().try_for_each(|record| -> Result<()> {
            let record = record.map_err(unreadable)?;
            let name = record.is_sequence().then_some(record.name());
            if self.is_hex {
                let pattern =
                    decode_hex(record.content()).with_context(|| escaped(record.name()))?;
                batch.push(name, &pattern);
            } else {
                batch.push(name, record.content());
            }
            if batch.spans.len() >= batch_len || batch.bytes.len() >= BATCH_BYTES {
                batches.send(mem::take(&mut batch))?;
            }
            Ok(())
        });
        batches.send(batch)?;
        outcome.map(|()| self.files)
    }
}

/// Consecutive patterns, each with the label that stands in its rows.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    bytes: Vec<u8>,
    spans: Vec<Span>,
}

#[derive(Debug)]
struct Span {
    label: Range<usize>,
    pattern: Range<usize>,
}

impl Batch {
    pub(crate) fn patterns(&self) -> Vec<&[u8]> {
        self.spans.iter().map(|span| &self.bytes[span.pattern.clone()]).collect()
    }

    /// The name of a pattern's record, or else the pattern.
    pub(crate) fn label(&self, number: usize) -> &[u8] {
        &self.bytes[self.spans[number].label.clone()]
    }

    /// An empty pattern is a blank line of hexadecimal, and is left out.
    fn push(&mut self, name: Option<&[u8]>, pattern: &[u8]) {
        if !pattern.is_empty() {
            let pattern = self.append(pattern);
            let label = name.map_or(pattern.clone(), |name| self.append(name));
            self.spans.push(Span { label, pattern });
        }
    }

    fn append(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }
}

/// The options for reading documents do not apply to patterns, so their errors get a cure of their own.
fn unreadable(error: corpus::Error) -> anyhow::Error {
    let is_record = matches!(error, corpus::Error::Record { .. });
    anyhow!(
        "{error}; {}",
        if is_record { "mend it, or choose a --file-format" } else { "check the file" }
    )
}

fn decode_hex(text: &[u8]) -> Result<Vec<u8>> {
    from_hex(text).with_context(|| {
        format!("`{}` is not hexadecimal; give two digits for each byte", escaped(text))
    })
}
