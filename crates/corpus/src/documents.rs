//! The documents of a list of paths.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io, mem, vec};

use crate::detect::neighbours::Place;
use crate::detect::{self, Decision};
use crate::portion::{Mark, Portion};
use crate::records::Records;
use crate::stream::{Input, decode, decode_text, decompress, is_compressed, label, read_ahead};
use crate::walk::{Listed, Listing};
use crate::{Document, Error, Format, ReadOptions, Skipped, Summary, Warning};

/// Where text is read [in parts](Documents::in_parts), each has so many bytes.
pub(crate) const PART_LEN: usize = 1 << 20;

/// An iterator over the documents in files and folders, in order. It holds one document at a time,
/// takes time linear in their size, and ends after its first error.
pub struct Documents {
    /// It has given its files to `files`, and its summary to `summary`.
    listing: Listing,
    files: vec::IntoIter<Listed>,
    /// The number of the file that was opened last, and whether its document is that file as it is.
    opened: Option<(usize, bool)>,
    /// The file of records that is being read, and its length.
    records: Option<(Records, u64)>,
    /// The number of its documents so far, and that after which it is closed.
    passed: u64,
    end: Option<u64>,
    /// Whether long text is read in parts, and the text that is under way.
    reads_parts: bool,
    unfinished: Option<LongText>,
    /// The bytes on disk of all files, and of those that have been opened.
    total_len: u64,
    opened_len: u64,
    summary: Summary,
}

/// A file that is read in parts.
struct LongText {
    path: PathBuf,
    name: PathBuf,
    len_on_disk: u64,
    rest: Input,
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
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let mut listing = Listing::new(&paths, options)?;
        listing.arrange();
        Ok(Self::of_listing(listing))
    }

    /// The documents of a `listing` that has been arranged.
    #[doc(hidden)]
    pub fn of_listing(mut listing: Listing) -> Self {
        let total_len = listing.files.iter().map(|file| file.len).sum();
        let (files, summary) =
            (mem::take(&mut listing.files).into_iter(), mem::take(&mut listing.summary));
        Self {
            listing,
            files,
            opened: None,
            records: None,
            passed: 0,
            end: None,
            reads_parts: false,
            unfinished: None,
            total_len,
            opened_len: 0,
            summary,
        }
    }

    /// From now on a long file of text comes in several parts, each as if it were a document. None is held whole.
    #[doc(hidden)]
    #[must_use]
    pub fn in_parts(self) -> Self {
        Self { reads_parts: true, ..self }
    }

    /// Whether more parts follow the last one.
    #[doc(hidden)]
    pub fn is_within_document(&self) -> bool {
        self.unfinished.is_some()
    }

    /// The number of the file that the last document came from, and whether the document is *verbatim*: all that
    /// ripgrep would search in that file.
    #[doc(hidden)]
    pub fn source(&self) -> Option<(usize, bool)> {
        self.opened
    }

    /// The place after the last document, if that is a record.
    #[doc(hidden)]
    pub fn mark(&mut self) -> Option<Mark> {
        let (records, _) = self.records.as_mut()?;
        Some(Mark { documents: self.passed, bookmark: records.bookmark() })
    }

    /// The number of files that have not been opened yet. O(1).
    pub fn files_left(&self) -> usize {
        self.files.len()
    }

    /// How many bytes of the files have been read, and how many they have on disk. A pipe has none. O(1).
    pub fn progress(&self) -> (u64, u64) {
        let unread = match (&self.records, &self.unfinished) {
            (Some((records, len)), _) => len.saturating_sub(records.gauge().position()),
            (_, Some(text)) => text.len_on_disk.saturating_sub(text.rest.gauge().position()),
            _ => 0,
        };
        (self.opened_len - unread, self.total_len)
    }

    /// The bytes that the open file holds in its largest [buffer](ReadOptions::max_buffer). O(1).
    #[doc(hidden)]
    pub fn buffer_len(&self) -> u64 {
        self.records.as_ref().map_or(0, |(records, _)| records.gauge().buffer_len())
    }

    /// The file of records that the last document came from, if it did. O(1).
    #[doc(hidden)]
    pub fn records_path(&self) -> Option<&Path> {
        self.records.as_ref().map(|(records, _)| records.name())
    }

    /// The account of what has been read so far. O(1).
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    fn read(&mut self) -> Result<Option<Document>, Error> {
        if let Some(text) = self.unfinished.take() {
            return self.read_part(text).map(Some);
        }
        loop {
            if let Some(record) = self.next_record()? {
                return Ok(Some(record));
            }
            let Some(file) = self.files.next() else { return Ok(None) };
            self.opened_len += file.len;
            match self.open_file(&file) {
                Ok(None) => {}
                // It has been deleted since its folder was listed.
                Err(Error::Io { cause, .. })
                    if cause.kind() == io::ErrorKind::NotFound && !file.is_named => {}
                Err(
                    error @ (Error::Io { .. } | Error::Unsupported { .. } | Error::NoField { .. }),
                ) if self.listing.options.skip_bad && !file.is_named => {
                    self.summary.skip_bad(Skipped::Unreadable, &error);
                }
                Err(error) if error.is_damage() && matches!(file.place, Place::InTree { .. }) => {
                    return self.keep_compressed(&file, error).map(Some);
                }
                outcome => return outcome,
            }
        }
    }

    fn next_record(&mut self) -> Result<Option<Document>, Error> {
        if self.end == Some(self.passed) {
            self.records = None;
        }
        while let Some((records, _)) = &mut self.records {
            match records.next(&mut self.summary) {
                Ok(Some(record)) => {
                    self.passed += 1;
                    return Ok(Some(record));
                }
                Ok(None) => self.records = None,
                Err(error @ Error::Record { .. }) if self.listing.options.skip_bad => {
                    self.summary.skip_bad(Skipped::Broken, &error);
                }
                Err(error) if self.listing.options.skip_bad && error.is_damage() => {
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
            Input::open(&file.path, self.listing.options.max_buffer).map_err(Error::io(path))?;
        let layers = file.max_layers(&self.listing.options);
        let is_unpacked = layers > 0 && is_compressed(&mut input);
        self.opened = Some((file.number, false));
        for _ in 0..layers {
            input = decompress(input);
        }
        if is_unpacked && self.listing.options.read_ahead {
            input = read_ahead(input);
        }
        let Decision { format, warning } =
            detect::decide(path, &mut input, file.place, &self.listing.options)?;
        if let Some(warning) = warning.clone() {
            self.summary.warn(warning);
        }
        let mut document = None;
        let is_text = matches!(format, Format::Raw | Format::Text);
        if is_text && self.reads_parts && input.peek(PART_LEN + 1).len() > PART_LEN {
            if format == Format::Text {
                input = decode(input, self.listing.options.checked_encoding()?);
            }
            let (path, name) = (path.to_owned(), self.listing.name(file));
            document = Some(self.read_part(LongText {
                path,
                name,
                len_on_disk: file.len,
                rest: input,
            })?);
        } else if is_text {
            let (content, is_verbatim) = self.read_whole(path, input, format)?;
            self.opened = Some((file.number, is_verbatim && !is_unpacked));
            // The advice to name an encoding would mislead where the format is known.
            if format == Format::Text && !matches!(warning, Some(Warning::ForeignFormat { .. })) {
                self.summary.check_utf8(path, &content);
            }
            document = Some(Document::of_file(&self.listing.name(file), content));
        } else {
            let records = Records::open(path, input, format, &self.listing.options)?;
            self.records = Some((records.called(self.listing.name(file)), file.len));
            self.enter(file.portion)?;
        }
        self.summary.count_file(format);
        Ok(document)
    }

    /// Moves from the start of a file of records to that of its `portion`.
    fn enter(&mut self, Portion { start, end }: Portion) -> Result<(), Error> {
        (self.passed, self.end) = (0, end);
        if let (Some((records, _)), Some(bookmark)) = (&mut self.records, start.bookmark) {
            records.resume(bookmark)?;
            self.passed = start.documents;
        }
        while self.passed < start.documents && self.next_record()?.is_some() {}
        Ok(())
    }

    fn read_part(&mut self, mut text: LongText) -> Result<Document, Error> {
        let (mut content, mut next) =
            (Vec::with_capacity(PART_LEN), text.rest.by_ref().take(PART_LEN as u64));
        next.read_to_end(&mut content).map_err(Error::io(&text.path))?;
        let part = Document::of_file(&text.name, content);
        if part.content.len() == PART_LEN {
            self.unfinished = Some(text);
        } else {
            text.rest.gauge().report(&text.path, &mut self.summary);
        }
        Ok(part)
    }

    /// The content of `input`, and whether that is verbatim.
    fn read_whole(
        &mut self,
        path: &Path,
        input: Input,
        format: Format,
    ) -> Result<(Vec<u8>, bool), Error> {
        let (gauge, encoding) =
            (Arc::clone(input.gauge()), self.listing.options.checked_encoding()?);
        let content = input.into_bytes(self.listing.options.max_len).and_then(|bytes| {
            let text =
                if format == Format::Text { decode_text(&bytes, encoding, &gauge)? } else { None };
            let is_verbatim = is_verbatim(&bytes, text.as_deref());
            Ok((text.unwrap_or(bytes), is_verbatim))
        });
        gauge.report(path, &mut self.summary);
        content.map_err(Error::io(path))
    }

    /// A source tree may hold a damaged compressed file on purpose, as a fixture. Its bytes are its document.
    fn keep_compressed(&mut self, file: &Listed, error: Error) -> Result<Document, Error> {
        let path = &file.path;
        let mut input =
            Input::open(path, self.listing.options.max_buffer).map_err(Error::io(path))?;
        if !is_compressed(&mut input) {
            return Err(error);
        }
        let (content, is_verbatim) = self.read_whole(path, input, Format::Raw)?;
        self.opened = Some((file.number, is_verbatim));
        self.summary.warn(Warning::KeptCompressed { path: path.to_owned() });
        self.summary.count_file(Format::Raw);
        Ok(Document::of_file(&self.listing.name(file), content))
    }
}

/// Whether the `bytes` of a file, or else the `text` that they were decoded to, hold what ripgrep searches. It decodes
/// UTF-16 that has a mark, drops the mark of UTF-8, and takes all else as it is.
fn is_verbatim(bytes: &[u8], text: Option<&[u8]>) -> bool {
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    !matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
        && text.is_none_or(|text| text == unmarked)
}

impl Iterator for Documents {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = self.read();
        match read {
            Ok(Some(_)) => self.summary.documents += u64::from(!self.is_within_document()),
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
