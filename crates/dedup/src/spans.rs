//! From the marks of the repeated windows to the stretches that they cover, a document at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::ops::Range;
use std::path::PathBuf;

use tersa_bits::internal::checkpoint;

use crate::Plan;
use crate::characters::shrink;
use crate::disk::shuffle::Bucket;
use crate::disk::spool::{SpoolReader, documents_path};
use crate::disk::{Piece, open, read_numbers};

/// The documents of one shard in order, and the stretches of each.
#[derive(Debug)]
pub(crate) struct ShardSpans {
    window_len: u64,
    documents: BufReader<File>,
    /// The length and the name of the current document, and its positions.
    document: Piece,
    positions: Range<u64>,
    marks: Marks,
    /// The text, if stretches are shrunk to whole characters.
    text: Option<SpoolReader>,
}

impl ShardSpans {
    pub(crate) fn new(plan: &Plan, shard: usize, whole_characters: bool) -> io::Result<Self> {
        let slices = plan.slices_of(shard);
        Ok(Self {
            window_len: plan.layout.len as u64,
            documents: open(&documents_path(&plan.folder, shard))?,
            document: Piece::default(),
            positions: 0..0,
            marks: Marks {
                files: plan.marks_paths(),
                first_slice: slices.start,
                slice_count: plan.slices(),
                slice_len: plan.layout.slice_len,
                loaded: None,
                bits: Vec::new(),
                position: 0,
            },
            text: whole_characters
                .then(|| SpoolReader::new(&plan.folder, shard, 0..slices.len() as u64)),
        })
    }

    /// Moves to the next document, and gives its length.
    pub(crate) fn next_document(&mut self) -> io::Result<Option<u64>> {
        self.marks.position = self.marks.position.max(self.positions.end);
        if !self.document.read(&mut self.documents)? {
            return Ok(None);
        }
        self.positions = self.positions.end..self.positions.end + self.document.position;
        Ok(Some(self.document.position))
    }

    pub(crate) fn name(&self) -> &[u8] {
        &self.document.bytes
    }

    /// Whether any window is marked in so many bytes after the current document.
    pub(crate) fn has_marks_within(&mut self, len: u64) -> io::Result<bool> {
        self.marks.seek(true, self.positions.end + len)
    }

    /// The offsets of the next stretch of the current document.
    pub(crate) fn next_span(&mut self) -> io::Result<Option<Range<u64>>> {
        let Range { start: first, end: limit } = self.positions;
        while self.marks.seek(true, limit)? {
            let (start, mut end) = (self.marks.position, self.marks.position);
            // Windows that overlap or touch make one stretch.
            while self.marks.seek(true, limit.min(end + 1))? {
                self.marks.seek(false, limit)?;
                end = self.marks.position - 1 + self.window_len;
            }
            let span = match &mut self.text {
                Some(text) => shrink(start..end, |position| {
                    (position < limit).then(|| text.byte_at(position)).transpose()
                })?,
                None => start..end,
            };
            if !span.is_empty() {
                return Ok(Some(span.start - first..span.end - first));
            }
        }
        Ok(None)
    }
}

/// A cursor over the positions of a shard, with a bit for each position of its current slice.
#[derive(Debug)]
struct Marks {
    files: Vec<PathBuf>,
    first_slice: usize,
    slice_count: usize,
    slice_len: u64,
    loaded: Option<u64>,
    bits: Vec<u64>,
    position: u64,
}

impl Marks {
    /// Moves on to the next position before `limit` that `is_marked`, or is not, or else to the limit. Returns whether there
    /// is one.
    fn seek(&mut self, is_marked: bool, limit: u64) -> io::Result<bool> {
        while self.position < limit {
            let (slice, offset) = (self.position / self.slice_len, self.position % self.slice_len);
            if self.loaded != Some(slice) {
                self.load(slice)?;
            }
            let word = self.bits[offset as usize / 64];
            let wanted = if is_marked { word } else { !word } >> (offset % 64);
            let passed = u64::from(wanted.trailing_zeros()).min(64 - offset % 64);
            self.position = limit.min(self.position + passed);
            if wanted != 0 {
                return Ok(self.position < limit);
            }
        }
        Ok(false)
    }

    fn load(&mut self, slice: u64) -> io::Result<()> {
        checkpoint();
        self.bits.clear();
        self.bits.resize(self.slice_len as usize / 64, 0);
        let marks = Bucket {
            files: &self.files,
            key: self.first_slice + slice as usize,
            keys: self.slice_count,
        };
        marks.read(|run| {
            while !run.fill_buf()?.is_empty() {
                let [mut offset, len] = read_numbers(run)?;
                let end = offset.saturating_add(len).min(self.slice_len);
                while offset < end {
                    let in_word = (64 - offset % 64).min(end - offset);
                    self.bits[offset as usize / 64] |= u64::MAX >> (64 - in_word) << (offset % 64);
                    offset += in_word;
                }
            }
            Ok(true)
        })?;
        self.loaded = Some(slice);
        Ok(())
    }
}
