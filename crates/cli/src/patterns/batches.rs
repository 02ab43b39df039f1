//! Reading patterns in batches.

use std::mem;
use std::ops::Range;

use anyhow::{Context, Result, anyhow};
use tersa::bits::internal::{Phase, thread_count};
use tersa::corpus;

use crate::escape::{escaped, from_hex};
use crate::progress::Meter;
use crate::read_ahead::Batched;
use crate::terminal::Terminal;

/// A batch is full at this many patterns for each thread, or this many bytes.
const PATTERNS_PER_THREAD: usize = 1 << 13;
const BATCH_BYTES: usize = 16 << 20;

/// The patterns among the arguments, and then those of some files.
#[derive(Debug)]
pub(super) struct Batches {
    pub(super) first: Batch,
    pub(super) files: Vec<corpus::Patterns>,
    pub(super) is_hex: bool,
}

impl Batches {
    /// Calls `answer` on the patterns in order, while any other thread reads ahead. Afterwards it gives the warnings about their
    /// files, and returns the first batch.
    pub(super) fn for_each(
        self,
        terminal: Terminal,
        mut answer: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<Batch> {
        let mut first_batch = None;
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
            if first_batch.as_ref().is_none_or(|batch| batch.len() == 0) {
                terminal.warn(format_args!("the files of -f hold no pattern"));
            }
        }
        Ok(first_batch.unwrap_or_default())
    }
}

impl Batched for Batches {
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
                if pushed.is_ok() && !self.is_hex {
                    file.take_plain_lines(batch_len.saturating_sub(batch.len()), |line| {
                        batch.push(None, line, &[])
                    });
                }
                if pushed.is_err()
                    || batch.spans.len() >= batch_len
                    || batch.bytes.len() >= BATCH_BYTES
                {
                    batch.progress = (earlier_len + file.progress().0, total_len);
                    let next = batch.like();
                    take(mem::replace(&mut batch, next))?;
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
    /// An empty batch with room for as much as this one has.
    fn like(&self) -> Self {
        Self {
            bytes: Vec::with_capacity(self.bytes.len()),
            spans: Vec::with_capacity(self.len()),
            progress: (0, 0),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(crate) fn patterns(&self) -> Vec<&[u8]> {
        self.spans.iter().map(|span| &self.bytes[span.pattern.clone()]).collect()
    }

    /// Whether `byte` is anywhere in it.
    pub(crate) fn has(&self, byte: u8) -> bool {
        memchr::memchr(byte, &self.bytes).is_some()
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
    #[inline]
    pub(super) fn push(&mut self, name: Option<&[u8]>, pattern: &[u8], qualities: &[u8]) {
        if !pattern.is_empty() {
            let pattern = self.append(pattern);
            let label = name.map_or(pattern.clone(), |name| self.append(name));
            let qualities = self.append(qualities);
            self.spans.push(Span { label, pattern, qualities });
        }
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }
}

/// The options for reading documents do not apply to patterns, so their errors get a cure of their own.
pub(super) fn unreadable(error: corpus::Error) -> anyhow::Error {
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

pub(super) fn decode_hex(text: &[u8]) -> Result<Vec<u8>> {
    from_hex(text).with_context(|| {
        format!("`{}` is not hexadecimal; give two digits for each byte", escaped(text))
    })
}
