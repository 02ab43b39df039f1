//! FASTA and FASTQ. Each reader starts on the first line of its record.

use crate::lines::Lines;
use crate::{Document, Error};

pub(super) fn fasta(lines: &mut Lines) -> Result<Option<Document>, Error> {
    while marker(lines) == b';' {
        if !lines.advance()? {
            return Ok(None);
        }
    }
    let record = fasta_record(lines);
    recover(lines, b'>', record).map(Some)
}

pub(super) fn fastq(lines: &mut Lines) -> Result<Document, Error> {
    let record = fastq_record(lines);
    recover(lines, b'@', record)
}

fn fasta_record(lines: &mut Lines) -> Result<Document, Error> {
    let mut record = header(lines, b'>', "FASTA")?;
    while lines.advance()? {
        match marker(lines) {
            b';' => {}
            b'>' => {
                lines.put_back();
                break;
            }
            _ => append(lines, &mut record.content)?,
        }
    }
    Ok(record)
}

fn fastq_record(lines: &mut Lines) -> Result<Document, Error> {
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
            _ => append(lines, &mut record.content)?,
        }
    }

    // Qualities may start with `@`, so only their number tells where they end.
    let (symbols, mut qualities) = (record.content.len(), 0);
    while qualities < symbols && lines.advance()? {
        let len = lines.line().trim_ascii().len();
        if qualities + len > symbols && qualities > 0 && marker(lines) == b'@' {
            lines.put_back();
            break;
        }
        qualities += len;
    }
    if qualities != symbols {
        let problem = format!("a FASTQ record has {symbols} symbols but {qualities} qualities");
        return Err(lines.broken(problem));
    }
    Ok(record)
}

/// After a broken record, skips to the next line that starts with `header`.
fn recover(
    lines: &mut Lines,
    header: u8,
    record: Result<Document, Error>,
) -> Result<Document, Error> {
    while matches!(record, Err(Error::Record { .. })) && lines.advance()? {
        if marker(lines) == header {
            lines.put_back();
            break;
        }
    }
    record
}

/// The first byte of the current line, which is never blank.
fn marker(lines: &Lines) -> u8 {
    lines.line().trim_ascii_start()[0]
}

fn header(lines: &Lines, marker: u8, format: &str) -> Result<Document, Error> {
    let Some(title) = lines.line().trim_ascii_start().strip_prefix(&[marker]) else {
        let marker = char::from(marker);
        return Err(
            lines.broken(format!("expected a {format} header, which starts with `{marker}`"))
        );
    };
    let name = title.split(u8::is_ascii_whitespace).find(|word| !word.is_empty());
    Ok(Document { name: lines.name(name)?, content: Vec::new(), is_sequence: true })
}

/// Appends the current line in upper case, without its spaces.
fn append(lines: &Lines, sequence: &mut Vec<u8>) -> Result<(), Error> {
    let is_symbol = |byte: &u8| byte.is_ascii_graphic() & (*byte != b'>');
    let line = lines.line();
    lines.make_room(sequence)?;
    // A fold has no early exit, so it is vectorized.
    if line.iter().fold(true, |all, byte| all & is_symbol(byte)) {
        sequence.extend(line.iter().map(u8::to_ascii_uppercase));
        return Ok(());
    }
    for byte in line.iter().filter(|byte| !byte.is_ascii_whitespace()) {
        if !is_symbol(byte) {
            return Err(lines.broken(format!("a sequence cannot hold `{}`", byte.escape_ascii())));
        }
        sequence.push(byte.to_ascii_uppercase());
    }
    Ok(())
}
