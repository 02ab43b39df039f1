//! A stream of bytes that can be inspected before they are consumed.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::mem;
use std::path::Path;
use std::sync::Arc;

use super::Gauge;
use crate::limits::{TooLong, grow};

/// Enough to tell most formats by: several records, even of long reads.
pub(crate) const HEAD_LEN: usize = 1 << 16;

/// A buffered stream that can look ahead any distance.
pub(crate) struct Input {
    /// The bytes from `start` to `end` have been read and not consumed.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    rest: Rest,
    /// The length, if this is a regular file as it is on disk.
    file_len: Option<u64>,
    /// That file, in which a reading can leap ahead.
    file: Option<Arc<File>>,
    /// The offset in the stream of the buffer's `end`.
    read_len: u64,
    gauge: Arc<Gauge>,
}

/// What follows the buffer.
enum Rest {
    Open(Box<dyn Read + Send>),
    /// The error waits until the bytes before it have been consumed, so that those are not lost.
    Failed(io::Error),
    /// A stream is not read past its end, since a terminal would wait for a second end of file.
    Ended,
}

impl Input {
    /// Opens the file at `path`, or standard input if that is `-`.
    pub(crate) fn open(path: &Path, max_buffer: u64) -> io::Result<Self> {
        let gauge = Arc::new(Gauge::new(max_buffer));
        if is_stdin(path) {
            return Ok(Self::new(io::stdin(), gauge));
        }
        let file = File::open(path)?;
        let file_len =
            file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
        let file = Arc::new(file);
        let counted = Counted { file: Arc::clone(&file), gauge: Arc::clone(&gauge) };
        Ok(Self { file_len, file: file_len.map(|_| file), ..Self::new(counted, gauge) })
    }

    fn new(stream: impl Read + Send + 'static, gauge: Arc<Gauge>) -> Self {
        let rest = Rest::Open(Box::new(stream));
        Self {
            buffer: Vec::new(),
            start: 0,
            end: 0,
            rest,
            file_len: None,
            file: None,
            read_len: 0,
            gauge,
        }
    }

    /// The stream that `layer` makes of this one.
    pub(crate) fn through<R: Read + Send + 'static>(self, layer: impl FnOnce(Self) -> R) -> Self {
        let gauge = Arc::clone(&self.gauge);
        Self::new(layer(self), gauge)
    }

    pub(crate) fn gauge(&self) -> &Arc<Gauge> {
        &self.gauge
    }

    /// Whether these are the bytes of a regular file, which can be opened again.
    #[cfg(feature = "parquet")]
    pub(crate) fn is_file(&self) -> bool {
        self.file_len.is_some()
    }

    /// The next `len` bytes, or fewer if the stream ends or fails before that.
    pub(crate) fn peek(&mut self, len: usize) -> &[u8] {
        while self.end - self.start < len && matches!(self.rest, Rest::Open(_)) {
            self.read_more();
        }
        &self.buffer[self.start..self.end.min(self.start.saturating_add(len))]
    }

    /// The number of bytes that have been consumed.
    pub(crate) fn offset(&self) -> u64 {
        self.read_len - (self.end - self.start) as u64
    }

    /// Consumes all before `offset`. Unless this is a file as it is on disk, that has to be read.
    pub(crate) fn skip_to(&mut self, offset: u64) -> io::Result<()> {
        if let Some(file) = &mut self.file
            && offset > self.read_len
        {
            file.seek(SeekFrom::Start(offset))?;
            self.gauge.set_position(offset);
            (self.start, self.read_len) = (self.end, offset);
        }
        let len = offset.saturating_sub(self.offset());
        io::copy(&mut self.by_ref().take(len), &mut io::sink()).map(drop)
    }

    /// The error that a [`peek`](Self::peek) has run into, if any.
    pub(crate) fn take_failure(&mut self) -> io::Result<()> {
        if matches!(self.rest, Rest::Failed(_))
            && let Rest::Failed(error) = mem::replace(&mut self.rest, Rest::Ended)
        {
            return Err(error);
        }
        Ok(())
    }

    /// Reads the whole stream, and fails if it is longer than `limit`.
    pub(crate) fn into_bytes(self, limit: u64) -> io::Result<Vec<u8>> {
        let Self { buffer: mut bytes, start, end, rest, file_len, .. } = self;
        bytes.truncate(end);
        bytes.drain(..start);
        let known = file_len.unwrap_or(0).max(bytes.len() as u64);
        if known > limit {
            return Err(TooLong { len: file_len, limit }.into());
        }
        let mut rest = match rest {
            Rest::Open(stream) => stream,
            Rest::Failed(error) => return Err(error),
            Rest::Ended => return Ok(bytes),
        };
        // One more byte shows the end, and spares a reallocation to whoever appends a separator.
        bytes.try_reserve_exact(known as usize + 1 - bytes.len())?;
        loop {
            let room = bytes.capacity() - bytes.len();
            let room = (room as u64).min(limit.saturating_add(1) - bytes.len() as u64);
            let read = rest.by_ref().take(room).read_to_end(&mut bytes)?;
            if bytes.len() as u64 > limit {
                return Err(TooLong { len: None, limit }.into());
            } else if (read as u64) < room {
                return Ok(bytes);
            }
            grow(&mut bytes, 1, u64::MAX)?;
        }
    }

    /// Appends the outcome of one read to the buffer.
    fn read_more(&mut self) {
        let Rest::Open(stream) = &mut self.rest else { return };
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            // A long look ahead does not keep its memory.
            if self.buffer.len() > 2 * (self.end + 2 * HEAD_LEN) {
                self.buffer.truncate(self.end);
                self.buffer.shrink_to_fit();
            }
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end + HEAD_LEN, 0);
        }
        match stream.read(&mut self.buffer[self.end..]) {
            Ok(0) => self.rest = Rest::Ended,
            Ok(len) => (self.end, self.read_len) = (self.end + len, self.read_len + len as u64),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => self.rest = Rest::Failed(error),
        }
    }
}

impl Input {
    /// The bytes that have been read ahead.
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }
}

impl BufRead for Input {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end && self.peek(1).is_empty() {
            self.take_failure()?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.start = self.end.min(self.start + len);
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

/// A file that tells the gauge how far it has been read.
struct Counted {
    file: Arc<File>,
    gauge: Arc<Gauge>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.gauge.set_position(self.gauge.position() + len as u64);
        Ok(len)
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What to call the input at `path`.
pub(crate) fn label(path: &Path) -> &Path {
    if is_stdin(path) { Path::new("<stdin>") } else { path }
}
