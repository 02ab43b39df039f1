//! The formats that hold many documents in a file.
//!
//! After an error in a record, each reader stands before the next record that it can recognize.

pub(crate) mod jsonl;
mod sequences;

use crate::lines::Lines;
use crate::{Document, Error, Format};

/// The next record in `format`. Any format without records of its own is read a line at a time.
pub(crate) fn next(
    lines: &mut Lines,
    format: Format,
    field: &str,
) -> Result<Option<Document>, Error> {
    if !lines.advance()? {
        return Ok(None);
    }
    match format {
        Format::Fasta => sequences::fasta(lines),
        Format::Fastq => sequences::fastq(lines).map(Some),
        Format::Jsonl => {
            let record =
                jsonl::parse(lines.line(), field).map_err(|problem| lines.broken(problem))?;
            let name = lines.name(record.id.as_deref().map(str::as_bytes))?;
            Ok(Some(Document { name, content: record.text.into_bytes(), is_sequence: false }))
        }
        Format::Auto | Format::Text | Format::Raw | Format::Lines => {
            let content = lines.line().to_vec();
            Ok(Some(Document { name: lines.place(), content, is_sequence: false }))
        }
    }
}
