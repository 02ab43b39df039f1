//! Parts of sequences as FASTA, in the ways of samtools and of bedtools.

use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use tersa::corpus::{Interval, Intervals};
use tersa::{DocumentId, Index, Molecule, Strand};

use crate::context::{Context, Outcome};
use crate::escape::{escape, escaped};
use crate::names::documents_called;
use crate::output::Cell::{Number, Text};
use crate::output::Output;
use crate::terminal::counted;

/// samtools wraps its sequences at this width, and bedtools not at all.
const LINE_LEN: usize = 60;
/// So many symbols are extracted together. A record counts as so many more.
const BATCH_LEN: u64 = 1 << 22;
const PER_RECORD: u64 = 256;
/// So many of the intervals that are left out get a warning each.
const MAX_WARNINGS: u64 = 10;

struct Record {
    title: String,
    document: DocumentId,
    range: Range<u64>,
    strand: Strand,
}

pub(crate) fn print_regions(
    index: &Index,
    regions: &[OsString],
    context: &mut Context,
) -> Result<Outcome> {
    let mut printer = Printer::new(index, LINE_LEN, &mut context.output);
    for written in regions.iter().map(|region| region.as_encoded_bytes()) {
        let (region, title) = (
            index.region(written).or_else(|error| printer.flush().and(Err(error.into())))?,
            escaped(written),
        );
        if region.is_cut() {
            context.terminal.warn(format_args!(
                "`{title}` reaches past the end, which is at {}",
                region.range().end
            ));
        }
        printer.push(Record {
            title,
            document: region.document(),
            range: region.range(),
            strand: Strand::Forward,
        })?;
    }
    printer.flush().map(|()| Outcome::Done)
}

/// Like bedtools, it leaves out the intervals that the index does not have. Unlike it, it then fails at the end.
pub(crate) fn print_bed(index: &Index, path: &Path, context: &mut Context) -> Result<Outcome> {
    // The options for reading documents do not apply, so their cures are not given.
    let unreadable = |error: tersa::corpus::Error| anyhow!("{error}; check the file");
    let mut printer = Printer::new(index, usize::MAX, &mut context.output);
    let (mut is_found, mut left_out) = (false, 0);
    for interval in Intervals::open(path).map_err(unreadable)? {
        let interval = interval.or_else(|error| printer.flush().and(Err(unreadable(error))))?;
        let line = interval.line();
        match record_of(index, &interval, printer.molecule) {
            Ok(record) if record.range.is_empty() => {
                context.terminal.warn(format_args!("line {line}: the interval is empty"))
            }
            Ok(record) => {
                printer.push(record)?;
                is_found = true;
            }
            Err(problem) => {
                left_out += 1;
                if left_out <= MAX_WARNINGS {
                    context.terminal.warn(format_args!("line {line}: {problem}"));
                }
            }
        }
    }
    printer.flush()?;
    ensure!(
        left_out == 0,
        "left out {}; check that the file is for these sequences",
        counted(left_out, "interval")
    );
    if !is_found {
        context.terminal.warn(format_args!("{} has no interval to print", path.display()));
    }
    Ok(Outcome::found(is_found))
}

fn record_of(index: &Index, interval: &Interval, molecule: Option<Molecule>) -> Result<Record> {
    let (name, range) = (interval.document(), interval.range());
    let found = documents_called(name, |name| index.documents_named(name));
    ensure!(!found.is_empty(), "the index has no document called `{}`", escaped(name));
    let [document] = found[..] else {
        return Err(anyhow!(
            "the index has {} called `{}`",
            counted(found.len() as u64, "document"),
            escaped(name)
        ));
    };
    let name = escaped(&document.name());
    ensure!(range.end <= document.len(), "`{name}` ends at {}", document.len());
    let strand = if interval.strand() == Some('-') { Strand::Reverse } else { Strand::Forward };
    ensure!(
        strand == Strand::Forward || molecule != Some(Molecule::Protein),
        "a protein has no reverse strand"
    );
    let title =
        format!("{name}:{}-{}({})", range.start, range.end, String::from_iter(interval.strand()));
    Ok(Record { title, document: document.id(), range, strand })
}

/// Extracts records in batches, and prints them in order.
struct Printer<'a> {
    index: &'a Index,
    molecule: Option<Molecule>,
    line_len: usize,
    output: &'a mut Output,
    waiting: Vec<Record>,
    waiting_len: u64,
}

impl<'a> Printer<'a> {
    fn new(index: &'a Index, line_len: usize, output: &'a mut Output) -> Self {
        Self {
            index,
            molecule: index.molecule(),
            line_len,
            output,
            waiting: Vec::new(),
            waiting_len: 0,
        }
    }

    fn push(&mut self, record: Record) -> Result<()> {
        self.waiting_len += record.range.end - record.range.start + PER_RECORD;
        self.waiting.push(record);
        if self.waiting_len < BATCH_LEN { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<()> {
        let requests: Vec<_> =
            self.waiting.iter().map(|record| (record.document, record.range.clone())).collect();
        let (texts, mut line) = (self.index.extract_many(&requests)?, Vec::new());
        self.waiting_len = 0;
        for (Record { title, document, range, strand }, text) in self.waiting.drain(..).zip(texts) {
            let text = self.molecule.unwrap_or(Molecule::Dna).strand_of(&text, strand);
            if self.output.is_json() {
                let name = self
                    .index
                    .document(document)
                    .map(|document| document.name())
                    .unwrap_or_default();
                self.output.row(&[
                    ("document", Text(&name)),
                    ("start", Number(range.start)),
                    ("end", Number(range.end)),
                    ("strand", Text(strand.to_string().as_bytes())),
                    ("text", Text(&text)),
                ])?;
                continue;
            }
            self.output.raw(format!(">{title}\n").as_bytes())?;
            for symbols in text.chunks(self.line_len) {
                line.clear();
                escape(symbols, &mut line);
                line.push(b'\n');
                self.output.raw(&line)?;
            }
        }
        Ok(())
    }
}
