//! The patterns in a file.

use std::fmt;
use std::path::Path;

use crate::decode::decode;
use crate::decompress::decompress;
use crate::input::{Input, label};
use crate::limits::MAX_PATTERN_LEN;
use crate::lines::Lines;
use crate::{Document, Error, Format, Skipped, Summary, Warning, detect, records};

/// An iterator over the patterns in a file: a line each, or FASTA or FASTQ records. It streams,
/// leaves out blank lines and empty records, and ends after its first error.
pub struct Patterns {
    lines: Option<Lines>,
    format: Format,
    summary: Summary,
}

impl Patterns {
    /// Opens the file at `path`, or standard input if that is `-`, and reads its first 64 KiB.
    ///
    /// [`Format::Auto`] goes by extension and content. Any format but FASTA and FASTQ means lines.
    pub fn open(path: impl AsRef<Path>, format: Format) -> Result<Self, Error> {
        let (path, label) = (path.as_ref(), label(path.as_ref()));
        let input = Input::open(path).and_then(decompress).and_then(|input| decode(input, None));
        let input = input.map_err(Error::io(label))?;
        let asked = format;
        let detected = match format {
            Format::Auto => detect::by_extension(path)
                .or_else(|| detect::by_content(&input.head, input.is_whole(), None)),
            chosen => Some(chosen),
        };
        let sequences = detected.filter(|format| matches!(format, Format::Fasta | Format::Fastq));
        let (format, mut summary) = (sequences.unwrap_or(Format::Lines), Summary::default());
        summary.count_file(format);
        // Any line may start with `>`, while the four lines of FASTQ leave no doubt.
        if format == Format::Fasta && asked == Format::Auto && detect::by_extension(path).is_none()
        {
            summary.warn(Warning::GuessedFormat { path: label.to_owned(), format });
        }
        Ok(Self { lines: Some(Lines::new(label, input, MAX_PATTERN_LEN)), format, summary })
    }

    /// The account of what has been read so far. O(1).
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl Iterator for Patterns {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let lines = self.lines.as_mut()?;
            match records::next(lines, self.format, "") {
                Ok(Some(record)) if record.content.is_empty() => {
                    self.summary.skip(Skipped::Empty, 1)
                }
                Ok(Some(record)) => {
                    self.summary.check_utf8(lines.path(), &record.content);
                    self.summary.documents += 1;
                    return Some(Ok(record));
                }
                outcome => return outcome.inspect_err(|_| self.lines = None).transpose(),
            }
        }
    }
}

impl fmt::Debug for Patterns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patterns").field("summary", &self.summary).finish_non_exhaustive()
    }
}
