//! The reads in SAM and BAM, as `samtools fastq` gives them.
//!
//! A read is taken once, from its primary record. If it was aligned to the reverse strand, the file has its
//! reverse complement, which is turned back. The two reads of a pair get `/1` and `/2` after their name.

use std::io::{self, BufRead, ErrorKind, Read};
use std::path::{Path, PathBuf};

use noodles_sam::alignment::record::Flags;

use super::{Reader, Record};
use crate::bases::complement;
use crate::error::damage;
use crate::limits::TooLong;
use crate::stream::{Input, Lines};
use crate::{Error, ReadOptions, Skipped, Summary};

/// FASTQ and SAM write a quality as the character with this code plus its score.
const QUALITY_OFFSET: u8 = 33;

pub(super) struct Sam {
    pub(super) lines: Lines,
    pub(super) keeps_qualities: bool,
}

impl Reader for Sam {
    fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.lines)
    }

    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        let lines = &mut self.lines;
        while lines.advance()? {
            if lines.trimmed().starts_with(b"@") {
                continue;
            }
            let read = sam_read(lines.trimmed(), lines.number(), self.keeps_qualities, summary);
            if let Some(read) = read.map_err(|problem| lines.broken(problem))? {
                return Ok(Some(read));
            }
        }
        Ok(None)
    }
}

fn sam_read(
    line: &[u8],
    place: u64,
    keeps_qualities: bool,
    summary: &mut Summary,
) -> Result<Option<Record>, String> {
    let record = noodles_sam::Record::try_from(line)
        .ok()
        .filter(|_| memchr::memchr_iter(b'\t', line).count() >= 10)
        .ok_or("a SAM record needs eleven columns, with tabs between them")?;
    let flags = record.flags().map_err(|_| "the flags of a SAM record are not a number")?;
    let (sequence, qualities) = (record.sequence(), record.quality_scores());
    let (bases, qualities) = (sequence.as_ref(), qualities.as_ref());
    if !qualities.is_empty() && qualities.len() != bases.len() {
        return Err(format!(
            "a SAM record has {} bases but {} qualities",
            bases.len(),
            qualities.len()
        ));
    }
    let qualities = if keeps_qualities { qualities.to_vec() } else { Vec::new() };
    read(
        record.name().map(AsRef::as_ref),
        flags,
        bases.to_ascii_uppercase(),
        qualities,
        place,
        summary,
    )
}

pub(super) struct Bam {
    path: PathBuf,
    source: Input,
    record: noodles_bam::Record,
    /// The number of the last record, from 1.
    number: u64,
    limit: u64,
    keeps_qualities: bool,
}

impl Bam {
    pub(super) fn new(
        path: &Path,
        mut source: Input,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        skip_header(&mut source).map_err(in_words).map_err(Error::io(path))?;
        let record = noodles_bam::Record::default();
        let (limit, keeps_qualities) = (options.max_len, options.qualities);
        Ok(Self { path: path.to_owned(), source, record, number: 0, limit, keeps_qualities })
    }

    /// Returns false at the end.
    fn read_record(&mut self) -> io::Result<bool> {
        if self.source.fill_buf()?.is_empty() {
            return Ok(false);
        }
        // noodles allocates whatever length a record claims, so that is checked first.
        let claimed = self.source.peek(4).try_into().map_or(0, u32::from_le_bytes) as usize;
        if claimed as u64 > self.limit {
            return Err(TooLong { len: None, limit: self.limit }.into());
        }
        if claimed == 0 || self.source.peek(4 + claimed).len() < 4 + claimed {
            self.source.take_failure()?;
            return Err(ErrorKind::UnexpectedEof.into());
        }
        noodles_bam::io::Reader::from(&mut self.source).read_record(&mut self.record)?;
        Ok(true)
    }
}

impl Reader for Bam {
    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error> {
        loop {
            self.number += 1;
            let has_record = self.read_record().map_err(in_words);
            if !has_record.map_err(|cause| Error::io_at(&self.path, Some(self.number), cause))? {
                return Ok(None);
            }
            let (name, bases) =
                (self.record.name().map(AsRef::as_ref), self.record.sequence().iter().collect());
            let qualities = match self.keeps_qualities {
                true => self
                    .record
                    .quality_scores()
                    .iter()
                    .map(|score| score.saturating_add(QUALITY_OFFSET))
                    .collect(),
                false => Vec::new(),
            };
            let read = read(name, self.record.flags(), bases, qualities, self.number, summary);
            if let Some(read) =
                read.map_err(|problem| Error::record(&self.path, self.number, problem))?
            {
                return Ok(Some(read));
            }
        }
    }
}

/// Passes over the text of the header and the list of references. No read needs them, and noodles refuses
/// headers that samtools accepts.
fn skip_header(source: &mut Input) -> io::Result<()> {
    let number = |source: &mut Input| {
        let mut bytes = [0; 4];
        source.read_exact(&mut bytes).map(|()| u64::from(u32::from_le_bytes(bytes)))
    };
    let skip_string = |source: &mut Input| {
        let len = number(source)?;
        io::copy(&mut source.take(len), &mut io::sink())
    };
    if source.peek(4) != b"BAM\x01" {
        source.take_failure()?;
        return Err(damage("it does not start as BAM does"));
    }
    source.consume(4);
    skip_string(source)?;
    for _reference in 0..number(source)? {
        skip_string(source)?;
        number(source)?;
    }
    Ok(())
}

fn in_words(cause: io::Error) -> io::Error {
    if cause.kind() == ErrorKind::UnexpectedEof {
        damage("the BAM data is damaged or cut short")
    } else {
        cause
    }
}

/// The read in a record, unless the record is not its primary one.
fn read(
    name: Option<&[u8]>,
    flags: Flags,
    mut bases: Vec<u8>,
    mut qualities: Vec<u8>,
    place: u64,
    summary: &mut Summary,
) -> Result<Option<Record>, String> {
    if flags.is_secondary() || flags.is_supplementary() {
        summary.skip(Skipped::Secondary, 1);
        return Ok(None);
    }
    if bases.contains(&b'=') {
        return Err(
            "the read has `=` for the bases of its reference, which are not in the file".to_owned()
        );
    }
    if let Some(byte) = bases.iter().find(|&&byte| !byte.is_ascii_uppercase() && byte != b'.') {
        return Err(format!("a read cannot hold `{}`", byte.escape_ascii()));
    }
    if flags.is_reverse_complemented() {
        bases.reverse();
        qualities.reverse();
        for base in &mut bases {
            *base = complement(*base);
        }
    }
    let mate: &[u8] = match (flags.is_first_segment(), flags.is_last_segment()) {
        (true, false) => b"/1",
        (false, true) => b"/2",
        _ => b"",
    };
    Ok(Some(Record {
        is_whole_file: false,
        id: name.map(|name| [name, mate].concat()),
        place,
        content: bases,
        qualities,
    }))
}
