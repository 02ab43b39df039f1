//! The copy of a shard's text that all later stages read.
//!
//! The documents lie end to end, and are cut into pieces at multiples of some length. Neighbouring pieces overlap, so that
//! each window is in one of them. For windows of 3 bytes and pieces of 4 windows:
//!
//! ```text
//! position   0 1 2 3 4 5 6 7 8 9
//! documents  a b|b a n a n a s !
//! pieces         b a n a            ab has no window
//!                    n a n a s !
//! ```

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Draft, Piece, open, put_piece, read_numbers, write_numbers};
use crate::layout::Layout;

/// Pieces are compressed in blocks of about so many bytes.
const BLOCK_LEN: usize = 1 << 18;

/// The figures of a shard.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    /// The bytes of its documents.
    pub(crate) len: u64,
    pub(crate) windows: u64,
    pub(crate) pieces: u64,
    /// The bytes of its files.
    pub(crate) disk: u64,
}

impl Totals {
    pub(crate) fn read(folder: &Path, shard: usize) -> io::Result<Self> {
        let [len, windows, pieces, disk] =
            read_numbers(&mut open(&folder.join(format!("totals-{shard}")))?)?;
        Ok(Self { len, windows, pieces, disk })
    }
}

pub(crate) fn documents_path(folder: &Path, shard: usize) -> PathBuf {
    folder.join(format!("documents-{shard}"))
}

fn text_path(folder: &Path, shard: usize, slice: u64) -> PathBuf {
    folder.join(format!("text-{shard}-{slice}"))
}

#[derive(Debug)]
pub(crate) struct SpoolWriter {
    folder: PathBuf,
    shard: usize,
    layout: Layout,
    totals: Totals,
    documents: Draft,
    /// The position at which the current document starts, and its last bytes, whose windows are in no piece yet.
    document_start: u64,
    tail: Vec<u8>,
    /// The current slice, its file, and its pieces that are not in that yet.
    slice: u64,
    text: Draft,
    block: Vec<u8>,
}

impl SpoolWriter {
    pub(crate) fn new(folder: &Path, shard: usize, layout: Layout) -> io::Result<Self> {
        Ok(Self {
            folder: folder.to_owned(),
            shard,
            layout,
            totals: Totals::default(),
            documents: Draft::new(folder)?,
            document_start: 0,
            tail: Vec::new(),
            slice: 0,
            text: Draft::new(folder)?,
            block: Vec::new(),
        })
    }

    /// The bytes of all documents so far.
    pub(crate) fn len(&self) -> u64 {
        self.totals.len
    }

    /// Appends `bytes` to the current document.
    pub(crate) fn append(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            let first = self.totals.len - self.tail.len() as u64;
            let full_len = (self.layout.piece_len - first % self.layout.piece_len) as usize
                + self.layout.len
                - 1;
            let taken;
            (taken, bytes) = bytes.split_at(bytes.len().min(full_len - self.tail.len()));
            self.tail.extend_from_slice(taken);
            self.totals.len += taken.len() as u64;
            if self.tail.len() == full_len {
                self.write_piece()?;
            }
        }
        Ok(())
    }

    pub(crate) fn end_document(&mut self, name: &[u8]) -> io::Result<()> {
        if self.tail.len() >= self.layout.len {
            self.write_piece()?;
        }
        self.tail.clear();
        put_piece(&mut self.tail, self.totals.len - self.document_start, name);
        self.documents.write_all(&self.tail)?;
        self.totals.disk += self.tail.len() as u64;
        self.tail.clear();
        self.document_start = self.totals.len;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.end_slices_before(self.totals.len.div_ceil(self.layout.slice_len))?;
        self.documents.keep_as(&documents_path(&self.folder, self.shard))?;
        let Totals { len, windows, pieces, disk } = self.totals;
        write_numbers(&self.folder, &format!("totals-{}", self.shard), [len, windows, pieces, disk])
    }

    /// Makes a piece of all windows in the tail.
    fn write_piece(&mut self) -> io::Result<()> {
        let (first, windows) =
            (self.totals.len - self.tail.len() as u64, self.tail.len() + 1 - self.layout.len);
        self.end_slices_before(first / self.layout.slice_len)?;
        put_piece(&mut self.block, first, &self.tail);
        self.tail.drain(..windows);
        self.totals.windows += windows as u64;
        self.totals.pieces += 1;
        if self.block.len() >= BLOCK_LEN { self.write_block() } else { Ok(()) }
    }

    /// A block is stored like a piece, with its true length in place of a position.
    fn write_block(&mut self) -> io::Result<()> {
        if self.block.is_empty() {
            return Ok(());
        }
        let mut stored = Vec::new();
        put_piece(&mut stored, self.block.len() as u64, &lz4_flex::compress(&self.block));
        self.block.clear();
        self.totals.disk += stored.len() as u64;
        self.text.write_all(&stored)
    }

    fn end_slices_before(&mut self, slice: u64) -> io::Result<()> {
        while self.slice < slice {
            self.write_block()?;
            let text = std::mem::replace(&mut self.text, Draft::new(&self.folder)?);
            text.keep_as(&text_path(&self.folder, self.shard, self.slice))?;
            self.slice += 1;
        }
        Ok(())
    }
}

/// The pieces of some slices of a shard, in order.
#[derive(Debug)]
pub(crate) struct SpoolReader {
    folder: PathBuf,
    shard: usize,
    slices: Range<u64>,
    file: Option<BufReader<File>>,
    block: io::Cursor<Vec<u8>>,
    pub(crate) piece: Piece,
}

impl SpoolReader {
    pub(crate) fn new(folder: &Path, shard: usize, slices: Range<u64>) -> Self {
        Self {
            folder: folder.to_owned(),
            shard,
            slices,
            file: None,
            block: Default::default(),
            piece: Piece::default(),
        }
    }

    /// Moves to the next piece. Returns false at the end.
    pub(crate) fn advance(&mut self) -> io::Result<bool> {
        while !self.piece.read(&mut self.block)? {
            let mut stored = Piece::default();
            if let Some(file) = &mut self.file
                && stored.read(file)?
            {
                let block = lz4_flex::decompress(&stored.bytes, stored.position as usize);
                self.block = io::Cursor::new(block.map_err(io::Error::other)?);
            } else if let Some(slice) = self.slices.next() {
                self.file = Some(open(&text_path(&self.folder, self.shard, slice))?);
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The byte at `position`, which is in a piece and no earlier than the last that was asked for.
    pub(crate) fn byte_at(&mut self, position: u64) -> io::Result<u8> {
        loop {
            let offset =
                position.checked_sub(self.piece.position).ok_or(io::ErrorKind::InvalidData)?;
            if let Some(&byte) = self.piece.bytes.get(offset as usize) {
                return Ok(byte);
            }
            if !self.advance()? {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
    }
}
