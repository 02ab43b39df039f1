//! The formats that hold many documents in a file.

#[cfg(feature = "bam")]
mod alignments;
pub(crate) mod delimited;
pub(crate) mod fields;
mod genbank;
pub(crate) mod json;
mod sequences;
#[cfg(feature = "parquet")]
pub(crate) mod tables;
pub(crate) mod tokens;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::limits::MAX_NAME_LEN;
use crate::portion::Bookmark;
use crate::stream::{Gauge, Input, Lines, decode};
use crate::{Document, Error, Format, ReadOptions, Summary, Warning};

/// A document as its format gives it.
#[derive(Debug, Default)]
pub(crate) struct Record {
    /// Its own name, if it has one.
    pub(crate) id: Option<Vec<u8>>,
    /// Its first line, or its number where lines mean nothing. Both count from 1.
    place: u64,
    /// Whether it is named after its file alone.
    is_whole_file: bool,
    pub(crate) content: Vec<u8>,
    /// Those of a read, if they are wanted.
    qualities: Vec<u8>,
}

/// The parser of one format.
trait Reader: Send {
    /// The next record. After an [`Error::Record`] it stands before the next one that it can recognize.
    /// What it leaves out by the rules of its format, it counts in `summary`.
    fn next(&mut self, summary: &mut Summary) -> Result<Option<Record>, Error>;

    /// Its lines, if it carries nothing else from one record to the next.
    fn lines(&mut self) -> Option<&mut Lines> {
        None
    }

    /// The place after the last record, if a reading can be resumed there without parsing those before.
    fn bookmark(&mut self) -> Option<Bookmark> {
        self.lines().map(|lines| lines.place())
    }

    /// Moves from the start to a `bookmark` that it has given for the same file.
    fn resume(&mut self, bookmark: Bookmark) -> Result<(), Error> {
        self.lines().map_or(Ok(()), |lines| lines.skip_to(bookmark))
    }
}

/// An open file of records.
pub(crate) struct Records {
    path: PathBuf,
    /// What the file is called in the names of its records.
    name: PathBuf,
    format: Format,
    reader: Box<dyn Reader>,
    gauge: Arc<Gauge>,
    qualify: bool,
    /// Whether every record so far was blank. It is `None` before the first.
    are_all_blank: Option<bool>,
}

impl Records {
    /// Starts on the records of the decompressed `input`. A format without records of its own is read a
    /// line at a time.
    pub(crate) fn open(
        path: &Path,
        input: Input,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (gauge, encoding) = (Arc::clone(input.gauge()), options.checked_encoding()?);
        let lines = |input: Input| Lines::new(path, decode(input, encoding), options.max_len);
        let reader: Box<dyn Reader> = match format {
            Format::Auto | Format::Text | Format::Raw | Format::Lines => Box::new(lines(input)),
            Format::Fasta => Box::new(sequences::Fasta(lines(input))),
            Format::Fastq => Box::new(sequences::Fastq {
                lines: lines(input),
                keeps_qualities: options.qualities,
            }),
            Format::TokensU16 => Box::new(tokens::TokenIds::new(path, input, 2, options)?),
            Format::TokensU32 => Box::new(tokens::TokenIds::new(path, input, 4, options)?),
            Format::Genbank => Box::new(genbank::Genbank(lines(input))),
            Format::Jsonl => Box::new(json::JsonLines::new(lines(input), options)),
            Format::Json => Box::new(json::JsonValues::new(path, decode(input, encoding), options)),
            Format::Csv | Format::Tsv => {
                Box::new(delimited::Rows::new(lines(input), format, options)?)
            }
            #[cfg(feature = "bam")]
            Format::Sam => Box::new(alignments::Sam {
                lines: lines(input),
                keeps_qualities: options.qualities,
            }),
            #[cfg(feature = "bam")]
            Format::Bam => Box::new(alignments::Bam::new(path, input, options)?),
            #[cfg(not(feature = "bam"))]
            Format::Sam | Format::Bam => {
                let cure = "enable the feature `bam`, or convert it with `samtools fastq`";
                return Err(Error::Unsupported { path: path.to_owned(), what: "SAM or BAM", cure });
            }
            #[cfg(feature = "parquet")]
            Format::Parquet | Format::Arrow => {
                Box::new(tables::Rows::new(path, input, format, options)?)
            }
            #[cfg(not(feature = "parquet"))]
            Format::Parquet | Format::Arrow => {
                let cure = "enable the feature `parquet`, or convert it to JSON Lines";
                return Err(Error::Unsupported {
                    path: path.to_owned(),
                    what: "Parquet or Arrow",
                    cure,
                });
            }
        };
        Ok(Self {
            path: path.to_owned(),
            name: path.to_owned(),
            format,
            reader,
            gauge,
            qualify: options.qualify,
            are_all_blank: None,
        })
    }

    pub(crate) fn called(self, name: PathBuf) -> Self {
        Self { name, ..self }
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    pub(crate) fn gauge(&self) -> &Gauge {
        &self.gauge
    }

    /// Its lines, if it carries nothing else from one record to the next.
    pub(crate) fn lines(&mut self) -> Option<&mut Lines> {
        self.reader.lines()
    }

    pub(crate) fn bookmark(&mut self) -> Option<Bookmark> {
        self.reader.bookmark()
    }

    pub(crate) fn resume(&mut self, bookmark: Bookmark) -> Result<(), Error> {
        self.reader.resume(bookmark)
    }

    /// The next document. After an [`Error::Record`], the reading can go on.
    pub(crate) fn next(&mut self, summary: &mut Summary) -> Result<Option<Document>, Error> {
        let record = self.reader.next(summary);
        if !matches!(record, Ok(Some(_))) {
            self.gauge.report(&self.path, summary);
        }
        let Some(Record { id, place, is_whole_file, content, qualities }) = record? else {
            if self.are_all_blank == Some(true) && self.format.has_fields() {
                summary.warn(Warning::BlankFields { path: self.path.clone() });
            }
            return Ok(None);
        };
        if self.are_all_blank != Some(false) {
            self.are_all_blank = Some(content.trim_ascii().is_empty());
        }
        if matches!(self.format, Format::Lines | Format::Csv | Format::Tsv) {
            summary.check_utf8(&self.path, &content);
        }
        let in_path = |name: &[u8]| [self.name.as_os_str().as_encoded_bytes(), b":", name].concat();
        let name = match id {
            Some(id) if id.len() > MAX_NAME_LEN => {
                let problem =
                    format!("the name has {} bytes, and the limit is {MAX_NAME_LEN}", id.len());
                return Err(Error::record(&self.path, place, problem));
            }
            Some(id) if self.qualify => in_path(&id),
            Some(id) => id,
            None if is_whole_file => self.name.as_os_str().as_encoded_bytes().to_vec(),
            None => in_path(place.to_string().as_bytes()),
        };
        let (is_sequence, id_width) = (self.format.has_sequences(), self.format.id_width());
        Ok(Some(Document { name, content, qualities, is_sequence, id_width }))
    }
}

impl Reader for Lines {
    fn lines(&mut self) -> Option<&mut Lines> {
        Some(self)
    }

    fn next(&mut self, _: &mut Summary) -> Result<Option<Record>, Error> {
        let has_line = self.advance()?;
        Ok(has_line.then(|| Record {
            id: None,
            place: self.number(),
            content: self.line().to_vec(),
            ..Record::default()
        }))
    }
}
