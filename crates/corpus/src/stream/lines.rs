//! Numbered lines that end with LF, CRLF or CR.

use std::io::{self, BufRead};
use std::mem;
use std::path::{Path, PathBuf};

use super::Input;
use crate::Error;
use crate::limits::grow;
use crate::portion::Bookmark;

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

pub(crate) struct Lines {
    path: PathBuf,
    source: Input,
    line: Vec<u8>,
    /// The bytes that ended the line.
    end: &'static [u8],
    number: u64,
    /// The most bytes in a line, or in a record.
    limit: u64,
    is_put_back: bool,
}

impl Lines {
    pub(crate) fn new(path: &Path, source: Input, limit: u64) -> Self {
        let path = path.to_owned();
        Self { path, source, line: Vec::new(), end: b"", number: 0, limit, is_put_back: false }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The current line, without its end.
    pub(crate) fn line(&self) -> &[u8] {
        &self.line
    }

    /// The current line without the spaces around it, and without the byte-order mark that `cat` leaves
    /// at the start of each file that it joins.
    pub(crate) fn trimmed(&self) -> &[u8] {
        self.line.strip_prefix(UTF_8_MARK).unwrap_or(&self.line).trim_ascii()
    }

    pub(crate) fn end(&self) -> &'static [u8] {
        self.end
    }

    /// The number of the current line, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the next line that is not blank. Returns false at the end.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        while self.advance_to_any()? {
            if !self.trimmed().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line, blank or not. Returns false at the end.
    pub(crate) fn advance_to_any(&mut self) -> Result<bool, Error> {
        if mem::take(&mut self.is_put_back) {
            return Ok(true);
        }
        self.read_line().map_err(|cause| Error::io_at(&self.path, Some(self.number + 1), cause))
    }

    /// Offers the whole lines that have been read ahead to `take`, without copying them, and passes them until it refuses one.
    pub(crate) fn offer_buffered(&mut self, mut take: impl FnMut(&[u8]) -> bool) {
        if self.is_put_back {
            return;
        }
        let (bytes, mut start) = (self.source.buffered(), 0);
        for end in memchr::memchr_iter(b'\n', bytes) {
            let line = bytes[start..end].strip_suffix(b"\r").unwrap_or(&bytes[start..end]);
            if line.len() as u64 > self.limit || !take(line) {
                break;
            }
            (start, self.number) = (end + 1, self.number + 1);
        }
        self.source.consume(start);
    }

    /// Makes the next [`advance`](Self::advance) stay on this line.
    pub(crate) fn put_back(&mut self) {
        self.is_put_back = true;
    }

    /// The place before the line that [`advance`](Self::advance) will come to.
    pub(crate) fn place(&self) -> Bookmark {
        let (offset, number) = (self.source.offset(), self.number);
        if self.is_put_back {
            Bookmark {
                offset: offset - (self.line.len() + self.end.len()) as u64,
                number: number - 1,
            }
        } else {
            Bookmark { offset, number }
        }
    }

    /// Moves from the start of the file to `bookmark`.
    pub(crate) fn skip_to(&mut self, bookmark: Bookmark) -> Result<(), Error> {
        self.number = bookmark.number;
        self.source.skip_to(bookmark.offset).map_err(Error::io(&self.path))
    }

    /// Makes room in `record` for the current line.
    pub(crate) fn make_room(&self, record: &mut Vec<u8>) -> Result<(), Error> {
        grow(record, self.line.len(), self.limit)
            .map_err(|cause| Error::io_at(&self.path, Some(self.number), cause))
    }

    /// An error in the current line.
    pub(crate) fn broken(&self, problem: impl Into<String>) -> Error {
        Error::record(&self.path, self.number, problem)
    }

    fn read_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.end = loop {
            let bytes = self.source.fill_buf()?;
            if bytes.is_empty() {
                break b"";
            }
            let len = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
            grow(&mut self.line, len, self.limit)?;
            self.line.extend_from_slice(&bytes[..len]);
            let next = bytes.get(len).copied();
            self.source.consume(len);
            match next {
                Some(b'\n') => break b"\n",
                Some(_) if self.source.peek(2) == b"\r\n" => break b"\r\n",
                Some(_) => break b"\r",
                None => {}
            }
        };
        self.source.consume(self.end.len());
        let has_line = !self.line.is_empty() || !self.end.is_empty();
        self.number += u64::from(has_line);
        Ok(has_line)
    }
}
