//! The patterns in a file.

use std::collections::VecDeque;
use std::fmt;
use std::path::Path;

use crate::bytes::all_bytes;
use crate::detect::neighbours::Place;
use crate::detect::{self, Decision, names};
use crate::limits::MAX_PATTERN_LEN;
use crate::records::Records;
use crate::stream::{Input, decompress_fully, is_stdin, label};
use crate::{Document, Error, Format, ReadOptions, Skipped, Summary, Warning};

/// An iterator over the patterns in a file: a line each, or records. It streams, leaves out blank
/// lines and empty records, and ends after its first error.
pub struct Patterns {
    records: Option<Records>,
    format: Format,
    /// The bytes of the file on disk.
    len: u64,
    expected: Expected,
    /// The sequences of the last line that have not been given yet.
    ready: VecDeque<Document>,
    summary: Summary,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Expected {
    Anything,
    Bases,
    Peptides,
}

impl Expected {
    /// Whether `line` is a pattern as it stands, and is no cause for a warning.
    #[inline]
    fn is_plain(self, line: &[u8]) -> bool {
        let has_only_plain_bytes = match self {
            Self::Anything => all_bytes(line, |byte| byte.is_ascii() & (byte != b'\r')),
            _ => all_bytes(line, |byte| byte.is_ascii_alphabetic()),
        };
        has_only_plain_bytes && !line.trim_ascii_start().is_empty()
    }
}

impl Patterns {
    /// Opens the file at `path`, or standard input if that is `-`, and reads its first 64 KiB.
    ///
    /// [`Format::Auto`] goes by content and extension. Any format but those of sequences means lines;
    /// [`open_with`](Self::open_with) reads fields too.
    pub fn open(path: impl AsRef<Path>, format: Format) -> Result<Self, Error> {
        Self::start(path.as_ref(), &ReadOptions::new().format(format), false)
    }

    /// Like [`open`](Self::open), but a file of any record format gives its records, by the format, the
    /// fields, the encoding and the limits of `options`. A text gives its lines.
    ///
    /// ```
    /// use tersa_corpus::{Patterns, ReadOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("test.csv");
    /// std::fs::write(&path, "id,question\nq1,\"Why, though?\"\n")?;
    /// let first = Patterns::open_with(&path, &ReadOptions::new().field("question"))?.next().unwrap()?;
    /// assert_eq!((first.name(), first.content()), (&b"q1"[..], &b"Why, though?"[..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        Self::start(path.as_ref(), options, true)
    }

    /// The format that the file is read as. O(1).
    pub fn format(&self) -> Format {
        self.format
    }

    /// Takes the patterns for DNA or RNA from here on. Their spaces are left out. A line such as
    /// `name<TAB>sequence` gives a [sequence](Document::is_sequence) of that name, and a heading or a `#`
    /// comment gives nothing. O(1).
    pub fn expect_bases(&mut self) {
        self.expect(Expected::Bases);
    }

    /// Like [`expect_bases`](Self::expect_bases), for amino acids. O(1).
    pub fn expect_peptides(&mut self) {
        self.expect(Expected::Peptides);
    }

    /// Hands up to `most` of the next patterns to `take`, as long as they are lines that stand for themselves and have been read
    /// ahead. The iterator goes on after those. It copies nothing, and so takes a tenth of the iterator's time.
    #[doc(hidden)]
    pub fn take_plain_lines(&mut self, most: usize, mut take: impl FnMut(&[u8])) {
        let is_at_line = self.format == Format::Lines && self.ready.is_empty();
        let Some(lines) = self.records.as_mut().filter(|_| is_at_line).and_then(Records::lines)
        else {
            return;
        };
        let (expected, mut count) = (self.expected, 0);
        lines.offer_buffered(|line| {
            let is_taken = count < most && expected.is_plain(line);
            if is_taken {
                take(line);
                count += 1;
            }
            is_taken
        });
        self.summary.documents += count as u64;
    }

    /// How many bytes of the file have been read, and how many it has on disk. A pipe has none. O(1).
    pub fn progress(&self) -> (u64, u64) {
        (
            self.records
                .as_ref()
                .map_or(self.len, |records| self.len.min(records.gauge().position())),
            self.len,
        )
    }

    /// The account of what has been read so far. O(1).
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    fn start(path: &Path, options: &ReadOptions, takes_fields: bool) -> Result<Self, Error> {
        let (label, options) = (label(path), options.clone().max_len(MAX_PATTERN_LEN));
        let mut input =
            decompress_fully(Input::open(path, options.max_buffer).map_err(Error::io(label))?);
        // A file that cannot be read at all fails now, and not after a long build.
        if input.peek(1).is_empty() {
            input.take_failure().map_err(Error::io(label))?;
        }
        let Decision { format, warning } =
            detect::decide(label, &mut input, Place::Alone, &options)?;
        // A line that is sought as it is may well look like JSON.
        let is_guess = matches!(warning, Some(Warning::GuessedFormat { .. }));
        let is_records =
            format.has_sequences() || (takes_fields && format.has_fields() && !is_guess);
        let format = if is_records { format } else { Format::Lines };
        let mut summary = Summary::default();
        summary.count_file(format);
        match warning {
            // Any line may start with `>`, while the four lines of FASTQ leave no doubt.
            None | Some(Warning::GuessedFormat { format: Format::Fastq, .. }) => {}
            Some(Warning::GuessedFormat { path, .. }) if !is_records => {
                summary.warn(Warning::FieldsAsText {
                    path,
                    problem: "no field of its JSON was chosen".to_owned(),
                });
            }
            Some(warning) => summary.warn(warning),
        }
        let records = Some(Records::open(label, input, format, &options)?);
        let len = if is_stdin(path) { 0 } else { path.metadata().map_or(0, |found| found.len()) };
        Ok(Self {
            records,
            format,
            len,
            expected: Expected::Anything,
            ready: VecDeque::new(),
            summary,
        })
    }

    fn read(&mut self) -> Result<Option<Document>, Error> {
        loop {
            let pattern = match (self.ready.pop_front(), &mut self.records) {
                (Some(ready), _) => ready,
                (None, None) => return Ok(None),
                (None, Some(records)) => match records.next(&mut self.summary)? {
                    None => return Ok(None),
                    Some(record) if self.expected == Expected::Anything || record.is_sequence => {
                        record
                    }
                    Some(line) if self.format == Format::Lines => {
                        self.take_sequences(&line);
                        continue;
                    }
                    Some(record) => {
                        Document { content: detect::without_spaces(&record.content), ..record }
                    }
                },
            };
            if !pattern.content.is_empty() {
                self.summary.documents += 1;
                return Ok(Some(pattern));
            }
            self.summary.skip(Skipped::Empty, 1);
        }
    }

    fn expect(&mut self, sequences: Expected) {
        self.expected = sequences;
        // The lines of a table need no field, now that their sequences are picked out.
        self.summary.withdraw(|warning| {
            let is_table = |path| matches!(names::format(path), Some(Format::Csv | Format::Tsv));
            matches!(warning, Warning::FieldsAsText { path, .. } if is_table(path))
        });
    }

    fn take_sequences(&mut self, line: &Document) {
        let (is_first, are_peptides) =
            (self.summary.documents == 0, self.expected == Expected::Peptides);
        let (name, sequences) = detect::sequences_in(&line.content, is_first, are_peptides);
        for mut content in sequences {
            let is_sequence = name.is_some();
            if is_sequence {
                content.make_ascii_uppercase();
            }
            self.ready.push_back(Document {
                id_width: None,
                name: name.unwrap_or(&line.name).to_vec(),
                content,
                qualities: Vec::new(),
                is_sequence,
            });
        }
    }
}

impl Iterator for Patterns {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().inspect_err(|_| self.records = None).transpose()
    }
}

impl fmt::Debug for Patterns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patterns").field("summary", &self.summary).finish_non_exhaustive()
    }
}
