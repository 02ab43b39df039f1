//! FASTA and FASTQ.

use super::{Reader, Record};
use crate::stream::Lines;
use crate::{Error, Summary};

pub(super) struct Fasta(pub(super) Lines);

impl Reader for Fasta {
    fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.0)
    }

    fn next(&mut self, _: &mut Summary) -> Result<Option<Record>, Error> {
        let lines = &mut self.0;
        while lines.advance()? {
            if !matches!(marker(lines), b';' | b'#') {
                let record = fasta_record(lines);
                return recover(lines, b">", record).map(Some);
            }
        }
        Ok(None)
    }
}

pub(super) struct Fastq {
    pub(super) lines: Lines,
    pub(super) keeps_qualities: bool,
}

impl Reader for Fastq {
    fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.lines)
    }

    fn next(&mut self, _: &mut Summary) -> Result<Option<Record>, Error> {
        let lines = &mut self.lines;
        while lines.advance()? {
            if marker(lines) != b'#' {
                let record = fastq_record(lines, self.keeps_qualities);
                return recover(lines, b"@", record).map(Some);
            }
        }
        Ok(None)
    }
}

/// The record that starts on the current line.
fn fasta_record(lines: &mut Lines) -> Result<Record, Error> {
    let mut record = header(lines, b'>', "FASTA")?;
    while lines.advance()? {
        match lines.trimmed() {
            // A sequence that was pasted from GenBank may bring the lines around it.
            [b';' | b'#', ..] | b"ORIGIN" | b"//" => {}
            [b'>', ..] => {
                lines.put_back();
                break;
            }
            _ => append(lines, Digits::ArePositions, &mut record.content)?,
        }
    }
    Ok(record)
}

/// The record that starts on the current line.
fn fastq_record(lines: &mut Lines, keeps_qualities: bool) -> Result<Record, Error> {
    let mut record = header(lines, b'@', "FASTQ")?;
    loop {
        if !lines.advance()? {
            return Err(lines.broken("the FASTQ record is cut short before its `+` line"));
        }
        match marker(lines) {
            b'+' => break,
            b'@' => {
                lines.put_back();
                return Err(lines.broken("the FASTQ record before this one has no `+` line"));
            }
            _ => append(lines, Digits::AreSymbols, &mut record.content)?,
        }
    }

    // Qualities may start with `@`, so only their number tells where they end.
    let (symbols, mut qualities) = (record.content.len(), 0);
    while qualities < symbols && lines.advance()? {
        let len = lines.trimmed().len();
        if qualities + len > symbols && qualities > 0 && marker(lines) == b'@' {
            lines.put_back();
            break;
        }
        qualities += len;
        if keeps_qualities {
            record.qualities.extend(lines.trimmed());
        }
    }
    if qualities != symbols {
        let problem = format!("a FASTQ record has {symbols} symbols but {qualities} qualities");
        return Err(lines.broken(problem));
    }
    Ok(record)
}

/// After a broken record, skips to the next line that starts with `header`.
pub(super) fn recover(
    lines: &mut Lines,
    header: &[u8],
    record: Result<Record, Error>,
) -> Result<Record, Error> {
    while matches!(record, Err(Error::Record { .. })) && lines.advance()? {
        if lines.trimmed().starts_with(header) {
            lines.put_back();
            break;
        }
    }
    record
}

/// The first byte of the current line, which is never blank.
fn marker(lines: &Lines) -> u8 {
    lines.trimmed()[0]
}

fn header(lines: &Lines, marker: u8, format: &str) -> Result<Record, Error> {
    let Some(title) = lines.trimmed().strip_prefix(&[marker]) else {
        let marker = char::from(marker);
        return Err(
            lines.broken(format!("expected a {format} header, which starts with `{marker}`"))
        );
    };
    let name = title.split(u8::is_ascii_whitespace).find(|word| !word.is_empty());
    Ok(Record { id: name.map(<[u8]>::to_vec), place: lines.number(), ..Record::default() })
}

/// What the digits in a line of a sequence are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Digits {
    ArePositions,
    AreSymbols,
}

/// Appends the current line in upper case, without its spaces and position numbers.
pub(super) fn append(lines: &Lines, digits: Digits, sequence: &mut Vec<u8>) -> Result<(), Error> {
    let line = lines.trimmed();
    lines.make_room(sequence)?;
    // A fold has no early exit, so it is vectorized.
    if line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
        sequence.extend(line.iter().map(u8::to_ascii_uppercase));
        return Ok(());
    }
    let keeps_digits = digits == Digits::AreSymbols || is_colour_space(line);
    for byte in line {
        if byte.is_ascii_whitespace() || (byte.is_ascii_digit() && !keeps_digits) {
            continue;
        } else if !byte.is_ascii_graphic() || *byte == b'>' {
            return Err(lines.broken(format!("a sequence cannot hold `{}`", byte.escape_ascii())));
        }
        sequence.push(byte.to_ascii_uppercase());
    }
    Ok(())
}

/// Whether `line` is a read of a SOLiD sequencer: one base, and then more colours than a position has digits.
fn is_colour_space(line: &[u8]) -> bool {
    line.len() > 10 && line[1..].iter().all(|byte| b"0123.".contains(byte))
}
