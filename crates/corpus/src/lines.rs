//! Numbered lines that end with LF, CRLF or CR.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::input::Input;
use crate::limits::{MAX_NAME_LEN, grow};

pub(crate) struct Lines {
    path: PathBuf,
    source: BufReader<Box<dyn Read + Send>>,
    line: Vec<u8>,
    number: u64,
    /// The most bytes in a line, or in a record.
    limit: u64,
    /// Whether the last line ended with CR, so that an LF may be left of it.
    after_cr: bool,
    is_put_back: bool,
}

impl Lines {
    pub(crate) fn new(path: &Path, input: Input, limit: u64) -> Self {
        let source = BufReader::with_capacity(1 << 16, Box::new(input.into_stream()) as Box<_>);
        let path = path.to_owned();
        Self {
            path,
            source,
            line: Vec::new(),
            number: 0,
            limit,
            after_cr: false,
            is_put_back: false,
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The current line, without its end.
    pub(crate) fn line(&self) -> &[u8] {
        &self.line
    }

    /// Moves to the next line that is not blank. Returns false at the end.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        if std::mem::take(&mut self.is_put_back) {
            return Ok(true);
        }
        loop {
            match self.read_line() {
                Ok(true) if self.line.trim_ascii_start().is_empty() => {}
                Ok(has_line) => return Ok(has_line),
                Err(cause) => return Err(Error::io_at(&self.path, Some(self.number + 1), cause)),
            }
        }
    }

    /// Makes the next [`advance`](Self::advance) stay on this line.
    pub(crate) fn put_back(&mut self) {
        self.is_put_back = true;
    }

    /// `path:line`, the name of a record that has no other.
    pub(crate) fn place(&self) -> Vec<u8> {
        [self.path.as_os_str().as_encoded_bytes(), b":", self.number.to_string().as_bytes()]
            .concat()
    }

    /// Makes room in `record` for the current line.
    pub(crate) fn make_room(&self, record: &mut Vec<u8>) -> Result<(), Error> {
        grow(record, self.line.len(), self.limit)
            .map_err(|cause| Error::io_at(&self.path, Some(self.number), cause))
    }

    /// The name of the record in the current line: the one that is given, or else its place.
    pub(crate) fn name(&self, given: Option<&[u8]>) -> Result<Vec<u8>, Error> {
        match given {
            Some(name) if name.len() > MAX_NAME_LEN => Err(self.broken(format!(
                "the name has {} bytes, and the limit is {MAX_NAME_LEN}",
                name.len()
            ))),
            Some(name) => Ok(name.to_vec()),
            None => Ok(self.place()),
        }
    }

    /// An error in the current line.
    pub(crate) fn broken(&self, problem: impl Into<String>) -> Error {
        Error::Record { path: self.path.clone(), line: self.number, problem: problem.into() }
    }

    fn read_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        if std::mem::take(&mut self.after_cr) && self.source.fill_buf()?.starts_with(b"\n") {
            self.source.consume(1);
        }
        loop {
            let bytes = self.source.fill_buf()?;
            let end = memchr::memchr2(b'\n', b'\r', bytes);
            let len = end.unwrap_or(bytes.len());
            if bytes.is_empty() && self.line.is_empty() {
                return Ok(false);
            }
            grow(&mut self.line, len, self.limit)?;
            self.line.extend_from_slice(&bytes[..len]);
            self.after_cr = bytes.get(len) == Some(&b'\r');
            let is_over = end.is_some() || bytes.is_empty();
            self.source.consume(len + usize::from(end.is_some()));
            if is_over {
                self.number += 1;
                return Ok(true);
            }
        }
    }
}
