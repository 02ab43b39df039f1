//! A stream of bytes whose first ones can be inspected before they are consumed.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use crate::limits::{TooLong, grow};

/// Enough to tell a format by: several records, even of long reads.
const HEAD_LEN: u64 = 1 << 16;

/// A stream, with its first bytes read ahead.
pub(crate) struct Input {
    pub(crate) head: Vec<u8>,
    rest: Box<dyn Read + Send>,
    /// The length, if it is known.
    len: Option<u64>,
}

impl Input {
    /// Opens the file at `path`, or standard input if that is `-`.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        if is_stdin(path) {
            return Self::new(io::stdin());
        }
        let file = File::open(path)?;
        let len = file.metadata().ok().map(|metadata| metadata.len());
        Ok(Self { len, ..Self::new(file)? })
    }

    pub(crate) fn new(mut stream: impl Read + Send + 'static) -> io::Result<Self> {
        let mut head = Vec::with_capacity(HEAD_LEN as usize);
        stream.by_ref().take(HEAD_LEN).read_to_end(&mut head)?;
        // A terminal would wait for a second end of file.
        let is_whole = head.len() < HEAD_LEN as usize;
        let rest: Box<dyn Read + Send> =
            if is_whole { Box::new(io::empty()) } else { Box::new(stream) };
        Ok(Self { head, rest, len: None })
    }

    /// Whether the head is all there is.
    pub(crate) fn is_whole(&self) -> bool {
        self.head.len() < HEAD_LEN as usize
    }

    pub(crate) fn into_stream(self) -> impl Read + Send + 'static {
        Cursor::new(self.head).chain(self.rest)
    }

    /// Reads the whole stream, and fails if it is longer than `limit`.
    pub(crate) fn into_bytes(mut self, limit: u64) -> io::Result<Vec<u8>> {
        let known = self.len.unwrap_or(0).max(self.head.len() as u64);
        if known > limit {
            return Err(TooLong { len: self.len, limit }.into());
        }
        // One more byte shows the end, and spares a reallocation to whoever appends a separator.
        self.head.try_reserve_exact(known as usize + 1 - self.head.len())?;
        loop {
            let room = self.head.capacity() - self.head.len();
            let read = self.rest.by_ref().take(room as u64).read_to_end(&mut self.head)?;
            if self.head.len() as u64 > limit {
                return Err(TooLong { len: None, limit }.into());
            } else if read < room {
                return Ok(self.head);
            }
            grow(&mut self.head, 1, u64::MAX)?;
        }
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What to call the input at `path`.
pub(crate) fn label(path: &Path) -> &Path {
    if is_stdin(path) { Path::new("<stdin>") } else { path }
}
