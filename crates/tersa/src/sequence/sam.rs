//! The occurrences of reads as SAM.
//!
//! NM and MD follow the specification, as `samtools calmd` does: only equal letters match, and N matches nothing.
//! With IUPAC codes, or an N on both sides, NM is therefore more than the distance. That has the tag ZD.

use std::io::Write;

use tersa_bits::parallel;
use tersa_csa::Csa;
use tersa_search::{Alignment, Operation};

use super::are_bases;
use crate::query::Meanings;
use crate::{Error, Index, InexactOptions, Matches, Molecule, Occurrence, Strand};

const UNMAPPED: u64 = 4;
const REVERSE: u64 = 16;
const SECONDARY: u64 = 256;
const MAX_READ_NAME_LEN: usize = 254;
/// A task formats records until they have so many bases, and so many tasks are done before any is written.
const TASK_LEN: usize = 1 << 16;
const TASKS_PER_ROUND: usize = 64;

/// A pattern, with what SAM says about it. Each method takes O(1) time.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Read<'a> {
    name: &'a [u8],
    sequence: &'a [u8],
    qualities: &'a [u8],
}

impl<'a> Read<'a> {
    /// A read without qualities.
    pub fn new(name: &'a [u8], sequence: &'a [u8]) -> Self {
        Self { name, sequence, qualities: &[] }
    }

    /// Adds its qualities, as FASTQ writes them. They are left out unless there is a printable one for each base.
    pub fn qualities(self, qualities: &'a [u8]) -> Self {
        Self { qualities, ..self }
    }
}

/// Writes a SAM file: a header, a record for each occurrence of a read, and one for each read that has none.
///
/// The first occurrence at a read's least distance is its primary record. No mapping quality is computed, so that is
/// 255. NH has the number of the read's records. A byte that SAM does not allow in a name is written as `%XX`.
///
/// ```
/// use tersa::{InexactOptions, Read, SamWriter};
///
/// # let mut builder = tersa::Builder::new(&tersa::Options::new())?;
/// builder.add_sequence("chr1", "CCGATTACAGG")?;
/// let index = builder.finish()?;
/// let matches = index.search_inexact(&["GATACAGG"], &InexactOptions::new().edits(1))?;
///
/// let mut sam = Vec::new();
/// SamWriter::new(&index, &mut sam)?.write(matches, &[Read::new(b"read1", b"GATACAGG")])?;
/// let record = "read1\t0\tchr1\t3\t255\t2M1D6M\t*\t0\t0\tGATACAGG\t*\tNM:i:1\tMD:Z:2^T6\tNH:i:1\tZD:i:1\n";
/// assert!(sam.ends_with(record.as_bytes()));
/// # Ok::<(), tersa::Error>(())
/// ```
#[derive(Debug)]
pub struct SamWriter<W> {
    output: W,
}

impl<W: Write> SamWriter<W> {
    /// Writes the header for `index`, in O(1) time for each document. Those must be bases, and their names must differ.
    pub fn new(index: &Index, mut output: W) -> Result<Self, Error> {
        output.write_all(&header(index)?).map_err(Error::Output)?;
        Ok(Self { output })
    }

    /// Writes the records of `reads`, which were the patterns of `matches`. Each occurrence is extracted and aligned,
    /// on all threads.
    ///
    /// # Panics
    ///
    /// If the reads and the patterns are not equally many.
    pub fn write(&mut self, matches: Matches<'_>, reads: &[Read<'_>]) -> Result<(), Error> {
        write_records(matches, reads, &mut self.output)
    }
}

fn header(index: &Index) -> Result<Vec<u8>, Error> {
    let has_bases = match index.molecule() {
        Some(molecule) => molecule != Molecule::Protein,
        None => {
            index.segments.iter().all(|segment| are_bases(segment.csa().alphabet().trim_ascii()))
        }
    };
    if !has_bases {
        return Err(Error::Sam {
            problem: "describes only DNA and RNA, and the index holds something else".to_owned(),
        });
    }
    if let Some(name) = index.repeated_name() {
        let problem = format!(
            "needs names that differ, and several documents are called `{}`",
            name.escape_ascii()
        );
        return Err(Error::Sam { problem });
    }
    let mut header = b"@HD\tVN:1.6\tSO:unsorted\tGO:query\n".to_vec();
    for document in index.documents().filter(|document| !document.is_empty()) {
        header.extend(b"@SQ\tSN:");
        put_reference_name(&document.name(), &mut header);
        put_number(b"\tLN:", document.len(), &mut header);
        header.push(b'\n');
    }
    header.extend(concat!("@PG\tID:tersa\tPN:tersa\tVN:", env!("CARGO_PKG_VERSION"), "\n").bytes());
    Ok(header)
}

/// A line of the file.
#[derive(Clone, Copy)]
struct Record<'a> {
    read: &'a Read<'a>,
    found: Option<Occurrence>,
    is_primary: bool,
    /// The occurrences of the read.
    count: usize,
}

fn write_records(
    matches: Matches<'_>,
    reads: &[Read<'_>],
    output: &mut dyn Write,
) -> Result<(), Error> {
    assert_eq!(reads.len(), matches.pattern_count, "the reads were the patterns");
    let (index, options) = (
        matches.index,
        matches.inexact.clone().unwrap_or_else(|| InexactOptions::like(&matches.options)),
    );
    let formatter = Formatter { index, meanings: Meanings::new(index, &options), options };
    let mut write_all = |tasks: &mut Vec<Vec<Record<'_>>>| {
        for text in parallel::map(tasks.drain(..), |records| formatter.format(&records)) {
            output.write_all(&text?).map_err(Error::Output)?;
        }
        Ok::<(), Error>(())
    };

    let (mut occurrences, mut of_read) = (matches.sorted().peekable(), Vec::new());
    let (mut tasks, mut task, mut task_len) = (Vec::new(), Vec::new(), 0);
    for (number, read) in reads.iter().enumerate() {
        of_read.clear();
        of_read
            .extend(std::iter::from_fn(|| occurrences.next_if(|found| found.pattern() == number)));
        of_read.sort_by_key(Occurrence::distance);
        for rank in 0..of_read.len().max(1) {
            task.push(Record {
                read,
                found: of_read.get(rank).copied(),
                is_primary: rank == 0,
                count: of_read.len(),
            });
            task_len += read.sequence.len() + 1;
            if task_len >= TASK_LEN {
                tasks.push(std::mem::take(&mut task));
                task_len = 0;
            }
            if tasks.len() == TASKS_PER_ROUND {
                write_all(&mut tasks)?;
            }
        }
    }
    tasks.push(task);
    write_all(&mut tasks)
}

struct Formatter<'a> {
    index: &'a Index,
    options: InexactOptions,
    meanings: Meanings,
}

impl Formatter<'_> {
    fn format(&self, records: &[Record<'_>]) -> Result<Vec<u8>, Error> {
        let requests: Vec<_> = records
            .iter()
            .filter_map(|record| record.found)
            .map(|found| (found.document(), found.range()))
            .collect();
        let mut references = self.index.extract_many(&requests)?.into_iter();
        let mut out = Vec::new();
        for record in records {
            put_read_name(record.read.name, &mut out);
            match record.found {
                Some(found) => self.put_mapped(
                    record,
                    found,
                    &references.next().unwrap_or_default(),
                    &mut out,
                )?,
                None => {
                    put_number(b"\t", UNMAPPED, &mut out);
                    out.extend(b"\t*\t0\t0\t*");
                    put_read(
                        record.read.sequence,
                        record.read.qualities,
                        Strand::Forward,
                        &mut out,
                    );
                }
            }
            out.push(b'\n');
        }
        Ok(out)
    }

    fn put_mapped(
        &self,
        record: &Record<'_>,
        found: Occurrence,
        reference: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (strand, document) =
            (found.strand(), self.index.document(found.document()).ok_or(Error::Inconsistent)?);
        let meaning = self.meanings.of(record.read.sequence, strand);
        let alignment = Alignment::new(meaning.pattern(), reference, self.options.tolerance())
            .ok_or(Error::Inconsistent)?;
        let flags = REVERSE * u64::from(strand == Strand::Reverse)
            + SECONDARY * u64::from(!record.is_primary);
        put_number(b"\t", flags, out);
        out.push(b'\t');
        put_reference_name(&document.name(), out);
        put_number(b"\t", found.start() + 1, out);
        out.extend(b"\t255\t");
        put_cigar(&alignment, out);
        put_read(meaning.symbols(), record.read.qualities, strand, out);
        put_differences(&alignment, meaning.symbols(), reference, out);
        put_number(b"\tNH:i:", record.count as u64, out);
        put_number(b"\tZD:i:", found.distance().into(), out);
        Ok(())
    }
}

fn put_number(before: &[u8], number: u64, out: &mut Vec<u8>) {
    out.extend(before);
    out.extend(itoa::Buffer::new().format(number).bytes());
}

fn put_name(name: &[u8], is_allowed: impl Fn(usize, u8) -> bool, out: &mut Vec<u8>) {
    for (offset, &byte) in name.iter().enumerate() {
        match byte.is_ascii_graphic() && is_allowed(offset, byte) {
            true => out.push(byte),
            false => out.extend(format!("%{byte:02X}").bytes()),
        }
    }
}

fn put_reference_name(name: &[u8], out: &mut Vec<u8>) {
    put_name(
        if name.is_empty() { b"\0" } else { name },
        |offset, byte| offset > 0 || !matches!(byte, b'*' | b'='),
        out,
    );
}

fn put_read_name(name: &[u8], out: &mut Vec<u8>) {
    let start = out.len();
    put_name(if name.is_empty() { b"*" } else { name }, |_, byte| byte != b'@', out);
    out.truncate(start + MAX_READ_NAME_LEN);
}

/// The letter that SAM has for `byte`.
fn letter(byte: u8) -> u8 {
    match byte.to_ascii_uppercase() {
        b'U' => b'T',
        letter @ b'A'..=b'Z' => letter,
        _ => b'N',
    }
}

/// The columns of the mate, the sequence, and the `qualities` in the direction of `strand`.
fn put_read(sequence: &[u8], qualities: &[u8], strand: Strand, out: &mut Vec<u8>) {
    out.extend(b"\t*\t0\t0\t");
    out.extend(
        sequence.iter().map(|&byte| letter(byte)).chain(sequence.is_empty().then_some(b'*')),
    );
    out.push(b'\t');
    let are_sound = !qualities.is_empty()
        && qualities.len() == sequence.len()
        && qualities.iter().all(u8::is_ascii_graphic);
    match strand {
        _ if !are_sound => out.push(b'*'),
        Strand::Forward => out.extend(qualities),
        Strand::Reverse => out.extend(qualities.iter().rev()),
    }
}

fn put_cigar(alignment: &Alignment, out: &mut Vec<u8>) {
    let code = |operation: Operation| match operation {
        Operation::Match | Operation::Mismatch => b'M',
        Operation::OnlyInPattern => b'I',
        Operation::OnlyInText => b'D',
    };
    for runs in alignment.runs().chunk_by(|one, other| code(one.0) == code(other.0)) {
        put_number(b"", runs.iter().map(|&(_, len)| len as u64).sum(), out);
        out.push(code(runs[0].0));
    }
}

/// The tags NM and MD.
fn put_differences(
    alignment: &Alignment,
    mut read: &[u8],
    mut reference: &[u8],
    out: &mut Vec<u8>,
) {
    let (mut md, mut differences, mut matched) = (Vec::new(), 0, 0);
    for &(operation, len) in alignment.runs() {
        let ours = if operation == Operation::OnlyInText {
            &[]
        } else {
            read.split_off(..len).unwrap_or_default()
        };
        let theirs = if operation == Operation::OnlyInPattern {
            &[]
        } else {
            reference.split_off(..len).unwrap_or_default()
        };
        if operation == Operation::OnlyInText {
            put_number(b"", std::mem::take(&mut matched), &mut md);
            md.push(b'^');
            md.extend(theirs.iter().map(|&byte| letter(byte)));
        }
        differences += ours.len().abs_diff(theirs.len()) as u64;
        for (ours, theirs) in
            ours.iter().zip(theirs).map(|(&ours, &theirs)| (letter(ours), letter(theirs)))
        {
            if ours == theirs && b"ACGTMRSVWYHKDB".contains(&ours) {
                matched += 1;
            } else {
                put_number(b"", std::mem::take(&mut matched), &mut md);
                md.push(theirs);
                differences += 1;
            }
        }
    }
    put_number(b"\tNM:i:", differences, out);
    out.extend(b"\tMD:Z:".iter().chain(&md));
    put_number(b"", matched, out);
}
