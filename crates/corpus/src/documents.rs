//! The documents of a list of paths.

use std::path::Path;
use std::{fmt, io, vec};

use encoding_rs::Encoding;

use crate::decode::{decode, decode_text, preview};
use crate::decompress::decompress;
use crate::input::{Input, label};
use crate::lines::Lines;
use crate::walk::{self, Listed};
use crate::{Document, Error, Format, ReadOptions, Summary, Warning, detect, records};

/// An iterator over the documents in files and folders, in order. It holds one document at a time,
/// takes time linear in their size, and ends after its first error.
pub struct Documents {
    options: ReadOptions,
    encoding: Option<&'static Encoding>,
    files: vec::IntoIter<Listed>,
    /// The file of records that is being read.
    records: Option<(Lines, Format)>,
    summary: Summary,
}

impl Documents {
    /// Lists the files that `paths` stand for, in time linear in their number. Fails at once if one
    /// is missing.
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
        let encoding = options.checked_encoding()?;
        let (mut files, mut summary) = (Vec::new(), Summary::default());
        for path in paths {
            files.extend(walk::list(path.as_ref(), options, &mut summary)?);
        }
        let (options, files) = (options.clone(), files.into_iter());
        Ok(Self { options, encoding, files, records: None, summary })
    }

    /// The number of files that have not been opened yet. O(1).
    pub fn files_left(&self) -> usize {
        self.files.len()
    }

    /// The file of records that the last document came from, if it did. O(1).
    pub fn records_path(&self) -> Option<&Path> {
        self.records.as_ref().map(|(lines, _)| lines.path())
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
            match self.open_file(&file).map_err(Error::io(label(&file.path))) {
                Ok(None) => {}
                Err(error @ Error::Io { .. }) if self.options.skip_bad && !file.is_named => {
                    self.summary.skip_bad(&error);
                }
                outcome => return outcome,
            }
        }
    }

    fn next_record(&mut self) -> Result<Option<Document>, Error> {
        while let Some((lines, format)) = &mut self.records {
            match records::next(lines, *format, &self.options.field) {
                Ok(Some(record)) => {
                    if *format == Format::Lines {
                        self.summary.check_utf8(lines.path(), &record.content);
                    }
                    return Ok(Some(record));
                }
                Ok(None) => self.records = None,
                Err(error @ Error::Record { .. }) if self.options.skip_bad => {
                    self.summary.skip_bad(&error);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Gives the file's document if it is one, and else starts on its records.
    fn open_file(&mut self, file: &Listed) -> io::Result<Option<Document>> {
        let (path, input) = (label(&file.path), Input::open(&file.path)?);
        let input = if file.format == Format::Raw { input } else { decompress(input)? };
        let format =
            if file.format == Format::Auto { self.guess(path, &input) } else { file.format };
        let limit = self.options.max_len;
        let content = match format {
            Format::Raw => Some(input.into_bytes(limit)?),
            Format::Text => {
                let text = decode_text(input.into_bytes(limit)?, self.encoding)?;
                self.summary.check_utf8(path, &text);
                Some(text)
            }
            _ => {
                self.records =
                    Some((Lines::new(path, decode(input, self.encoding)?, limit), format));
                None
            }
        };
        self.summary.count_file(format);
        let name = path.as_os_str().as_encoded_bytes().to_vec();
        Ok(content.map(|content| Document { name, content, is_sequence: false }))
    }

    fn guess(&mut self, path: &Path, input: &Input) -> Format {
        let head = preview(&input.head, self.encoding);
        let Some(format) =
            detect::by_content(head.as_bytes(), input.is_whole(), Some(&self.options.field))
        else {
            return Format::Text;
        };
        self.summary.warn(Warning::GuessedFormat { path: path.to_owned(), format });
        format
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
