//! The temporary files. Each is written once, under another name until it is whole, so a task may be run twice.
//!
//! | File | Content |
//! |---|---|
//! | `documents-SHARD` | The length and the name of each document |
//! | `text-SHARD-SLICE` | The pieces that start in one slice of a shard's positions, compressed |
//! | `totals-SHARD` | The shard's [`Totals`](spool::Totals). It is written last. |
//! | `files-SHARD` | What each of the shard's files was read as |
//! | `pieces-ROUND-SLICE` | The slice's pieces for each partition of a round |
//! | `marks-ROUND-PARTITION` | The repeated windows of a partition for each slice |

pub(crate) mod scratch;
pub(crate) mod shuffle;
pub(crate) mod spool;

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use tempfile::NamedTempFile;
pub(crate) use tersa_bits::internal::put_varint as put_number;

const BUFFER_LEN: usize = 1 << 16;

/// A part of one document, and its position in the text. It stands for the windows that lie wholly within it.
#[derive(Debug, Default)]
pub(crate) struct Piece {
    pub(crate) position: u64,
    pub(crate) bytes: Vec<u8>,
}

impl Piece {
    /// Becomes the next piece of `source`, if there is one.
    pub(crate) fn read(&mut self, source: &mut impl BufRead) -> io::Result<bool> {
        if source.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.position = read_number(source)?;
        read_bytes(source, &mut self.bytes).map(|()| true)
    }
}

/// Appends a number, and then `bytes` with their length: a piece, or a document's length and name.
pub(crate) fn put_piece(buffer: &mut Vec<u8>, position: u64, bytes: &[u8]) {
    put_number(buffer, position);
    put_number(buffer, bytes.len() as u64);
    buffer.extend_from_slice(bytes);
}

/// Reads what [`put_number`] wrote.
#[inline]
pub(crate) fn read_number(source: &mut impl Read) -> io::Result<u64> {
    let (mut number, mut byte) = (0, [0]);
    for shift in (0..u64::BITS).step_by(7) {
        source.read_exact(&mut byte)?;
        number |= u64::from(byte[0] & 0x7f) << shift;
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(number)
}

/// Replaces `bytes` by a length, and so many bytes after it.
fn read_bytes(source: &mut impl BufRead, bytes: &mut Vec<u8>) -> io::Result<()> {
    let len = read_number(source)? as usize;
    bytes.clear();
    while bytes.len() < len {
        let ready = source.fill_buf()?;
        if ready.is_empty() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let taken = ready.len().min(len - bytes.len());
        bytes.extend_from_slice(&ready[..taken]);
        source.consume(taken);
    }
    Ok(())
}

pub(crate) fn open(path: &Path) -> io::Result<BufReader<File>> {
    Ok(BufReader::with_capacity(BUFFER_LEN, File::open(path)?))
}

/// A file that has no lasting name yet, and vanishes if it is dropped.
#[derive(Debug)]
pub(crate) struct Draft {
    writer: BufWriter<File>,
    path: tempfile::TempPath,
}

impl Draft {
    pub(crate) fn new(folder: &Path) -> io::Result<Self> {
        let (file, path) = NamedTempFile::new_in(folder)?.into_parts();
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_LEN, file), path })
    }

    /// The file with all that has been written.
    pub(crate) fn file(&mut self) -> io::Result<&mut File> {
        self.writer.flush()?;
        Ok(self.writer.get_mut())
    }

    /// Closes it, and gives the name under which it lasts until that is dropped.
    pub(crate) fn close(self) -> io::Result<tempfile::TempPath> {
        self.writer.into_inner()?;
        Ok(self.path)
    }

    pub(crate) fn keep_as(self, path: &Path) -> io::Result<()> {
        Ok(self.close()?.persist(path)?)
    }
}

impl Write for Draft {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes a file of `numbers` called `name`.
pub(crate) fn write_numbers(
    folder: &Path,
    name: &str,
    numbers: impl IntoIterator<Item = u64>,
) -> io::Result<()> {
    let (mut bytes, mut draft) = (Vec::new(), Draft::new(folder)?);
    for number in numbers {
        put_number(&mut bytes, number);
    }
    draft.write_all(&bytes)?;
    draft.keep_as(&folder.join(name))
}

pub(crate) fn read_numbers<const N: usize>(source: &mut impl Read) -> io::Result<[u64; N]> {
    let mut numbers = [0; N];
    for number in &mut numbers {
        *number = read_number(source)?;
    }
    Ok(numbers)
}
