//! The sequences in GenBank and GenPept flat files.
//!
//! ```text
//! LOCUS       pUC19   12 bp   DNA
//! VERSION     L09137.2              the name, as in NCBI's FASTA; else ACCESSION; else LOCUS
//! FEATURES    ...                   all else is passed over
//! ORIGIN
//!         1 tcgcgcgttt cg
//! //
//! ```

use super::sequences::{Digits, append, recover};
use super::{Reader, Record};
use crate::stream::Lines;
use crate::{Error, Summary};

pub(super) struct Genbank(pub(super) Lines);

impl Reader for Genbank {
    fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.0)
    }

    fn next(&mut self, _: &mut Summary) -> Result<Option<Record>, Error> {
        let lines = &mut self.0;
        let is_first = lines.number() == 0;
        if !lines.advance()? {
            return Ok(None);
        }
        // The files of a GenBank release start with a title page.
        while is_first && keyword(lines).0 != b"LOCUS" {
            if !lines.advance()? {
                return Err(Error::record(
                    lines.path(),
                    1,
                    "no line starts a GenBank record with `LOCUS`",
                ));
            }
        }
        let record = record(lines);
        recover(lines, b"LOCUS ", record).map(Some)
    }
}

/// The record that starts on the current line.
fn record(lines: &mut Lines) -> Result<Record, Error> {
    let (b"LOCUS", name) = keyword(lines) else {
        return Err(lines.broken("expected a GenBank record, which starts with `LOCUS`"));
    };
    let mut record =
        Record { id: name.map(<[u8]>::to_vec), place: lines.number(), ..Record::default() };
    let mut has_origin = false;
    while lines.advance()? {
        match keyword(lines) {
            (b"//", _) if has_origin => return Ok(record),
            (b"//", _) => {
                let problem =
                    "the GenBank record has no sequence; download it with its parts, or as FASTA";
                return Err(lines.broken(problem));
            }
            (b"LOCUS", _) => {
                lines.put_back();
                break;
            }
            _ if has_origin => append(lines, Digits::ArePositions, &mut record.content)?,
            (b"ORIGIN", _) => has_origin = true,
            // Editors of plasmids put a placeholder where there is no accession.
            (b"ACCESSION" | b"VERSION", Some(name)) if is_accession(name) => {
                record.id = Some(name.to_vec())
            }
            _ => {}
        }
    }
    Err(lines.broken("the GenBank record is cut short before its `//` line"))
}

/// The word that stands in the first column of the current line, if any, and the word after it.
fn keyword(lines: &Lines) -> (&[u8], Option<&[u8]>) {
    if lines.line()[0].is_ascii_whitespace() && lines.trimmed() != b"//" {
        return (b"", None);
    }
    let mut words = lines.trimmed().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    (words.next().unwrap_or_default(), words.next())
}

fn is_accession(word: &[u8]) -> bool {
    word[0].is_ascii_alphanumeric() && word != b"unknown"
}
