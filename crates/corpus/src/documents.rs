//! The documents of a list of paths.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io, vec};

use crate::detect::neighbours::Place;
use crate::detect::{self, Decision};
use crate::records::Records;
use crate::stream::{
    Input, decode_text, decompress, decompress_fully, is_compressed, label, read_ahead,
};
use crate::walk::{self, Listed};
use crate::{Document, Error, Format, ReadOptions, Skipped, Summary, Warning};

/// An iterator over the documents in files and folders, in order. It holds one document at a time,
/// takes time linear in their size, and ends after its first error.
pub struct Documents {
    options: ReadOptions,
    files: vec::IntoIter<Listed>,
    /// The file of records that is being read, and its length.
    records: Option<(Records, u64)>,
    /// The bytes on disk of all files, and of those that have been opened.
    total_len: u64,
    opened_len: u64,
    summary: Summary,
}

impl Documents {
    /// Lists the files that `paths` stand for, and looks into those of a folder that may be a data set. It
    /// takes time linear in their number, and fails at once if one is missing.
    ///
    /// ```
    /// use tersa_corpus::{Documents, Format, ReadOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("words");
    /// std::fs::write(&path, "one\ntwo\n")?;
    /// let lines = Documents::open([&path], &ReadOptions::new().format(Format::Lines))?;
    /// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?[1].content(), b"two");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        options.checked_encoding()?;
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let mut summary = Summary::default();
        let files = walk::list(&paths, options, &mut summary)?;
        let total_len = files.iter().map(|file| file.len).sum();
        let (options, files) = (options.clone(), files.into_iter());
        Ok(Self { options, files, records: None, total_len, opened_len: 0, summary })
    }

    /// The number of files that have not been opened yet. O(1).
    pub fn files_left(&self) -> usize {
        self.files.len()
    }

    /// How many bytes of the files have been read, and how many they have on disk. A pipe has none. O(1).
    pub fn progress(&self) -> (u64, u64) {
        let unread = self
            .records
            .as_ref()
            .map_or(0, |(records, len)| len.saturating_sub(records.gauge().position()));
        (self.opened_len - unread, self.total_len)
    }

    /// The bytes that the open file holds in its largest [buffer](ReadOptions::max_buffer). O(1).
    pub fn buffer_len(&self) -> u64 {
        self.records.as_ref().map_or(0, |(records, _)| records.gauge().buffer_len())
    }

    /// The file of records that the last document came from, if it did. O(1).
    pub fn records_path(&self) -> Option<&Path> {
        self.records.as_ref().map(|(records, _)| records.path())
    }

    /// The account of what has been read so far. O(1).
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    fn read(&mut self) -> Result<Option<Document>, Error> {
        loop {
            if let Some(record) = self.next_record()? {
                return Ok(Some(record));
            }
            let Some(file) = self.files.next() else { return Ok(None) };
            self.opened_len += file.len;
            match self.open_file(&file) {
                Ok(None) => {}
                Err(
                    error @ (Error::Io { .. } | Error::Unsupported { .. } | Error::NoField { .. }),
                ) if self.options.skip_bad && !file.is_named => {
                    self.summary.skip_bad(Skipped::Unreadable, &error);
                }
                Err(error) if error.is_damage() && matches!(file.place, Place::InTree { .. }) => {
                    return self.keep_compressed(&file.path, error).map(Some);
                }
                outcome => return outcome,
            }
        }
    }

    fn next_record(&mut self) -> Result<Option<Document>, Error> {
        while let Some((records, _)) = &mut self.records {
            match records.next(&mut self.summary) {
                Ok(Some(record)) => return Ok(Some(record)),
                Ok(None) => self.records = None,
                Err(error @ Error::Record { .. }) if self.options.skip_bad => {
                    self.summary.skip_bad(Skipped::Broken, &error);
                }
                Err(error) if self.options.skip_bad && error.is_damage() => {
                    self.summary.skip_bad(Skipped::Cut, &error);
                    self.records = None;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Gives the file's document if it is one, and else starts on its records.
    fn open_file(&mut self, file: &Listed) -> Result<Option<Document>, Error> {
        let path = label(&file.path);
        let mut input =
            Input::open(&file.path, self.options.max_buffer).map_err(Error::io(path))?;
        let reads_ahead = self.options.read_ahead
            && self.options.format != Format::Raw
            && is_compressed(&mut input);
        let mut input = match (self.options.format, file.place) {
            (Format::Raw, _) => input,
            (Format::Text, _) | (_, Place::InTree { .. }) => decompress(input),
            _ => decompress_fully(input),
        };
        if reads_ahead {
            input = read_ahead(input);
        }
        let Decision { format, warning } =
            detect::decide(path, &mut input, file.place, &self.options)?;
        if let Some(warning) = warning.clone() {
            self.summary.warn(warning);
        }
        let mut document = None;
        if matches!(format, Format::Raw | Format::Text) {
            let content = self.read_whole(path, input, format)?;
            // The advice to name an encoding would mislead where the format is known.
            if format == Format::Text && !matches!(warning, Some(Warning::ForeignFormat { .. })) {
                self.summary.check_utf8(path, &content);
            }
            document = Some(Document::of_file(path, content));
        } else {
            self.records = Some((Records::open(path, input, format, &self.options)?, file.len));
        }
        self.summary.count_file(format);
        Ok(document)
    }

    fn read_whole(&mut self, path: &Path, input: Input, format: Format) -> Result<Vec<u8>, Error> {
        let (gauge, encoding) = (Arc::clone(input.gauge()), self.options.checked_encoding()?);
        let content: io::Result<Vec<u8>> = match input.into_bytes(self.options.max_len) {
            Ok(bytes) if format == Format::Text => decode_text(bytes, encoding, &gauge),
            bytes => bytes,
        };
        gauge.report(path, &mut self.summary);
        content.map_err(Error::io(path))
    }

    /// A source tree may hold a damaged compressed file on purpose, as a fixture. Its bytes are its document.
    fn keep_compressed(&mut self, path: &Path, error: Error) -> Result<Document, Error> {
        let mut input = Input::open(path, self.options.max_buffer).map_err(Error::io(path))?;
        if !is_compressed(&mut input) {
            return Err(error);
        }
        let content = self.read_whole(path, input, Format::Raw)?;
        self.summary.warn(Warning::KeptCompressed { path: path.to_owned() });
        self.summary.count_file(Format::Raw);
        Ok(Document::of_file(path, content))
    }
}

impl Iterator for Documents {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = self.read();
        match read {
            Ok(Some(_)) => self.summary.documents += 1,
            Ok(None) => {}
            // Nothing is read after an error.
            Err(_) => (self.files, self.records) = Default::default(),
        }
        read.transpose()
    }
}

impl fmt::Debug for Documents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Documents").field("summary", &self.summary).finish_non_exhaustive()
    }
}
