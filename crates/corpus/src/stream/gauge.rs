//! What the layers of one stream tell its reader, beside the bytes.

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::limits::TooLarge;
use crate::{Summary, Warning};

/// The state of one open file, which its decompressors, its decoder and its reader share.
#[derive(Debug, Default)]
pub(crate) struct Gauge {
    /// The bytes of the file on disk that have been read.
    position: AtomicU64,
    /// The largest buffer so far, and the most that one may take.
    buffer_len: AtomicU64,
    max_buffer: u64,
    lacks_end_mark: AtomicBool,
    has_cut_character: AtomicBool,
}

impl Gauge {
    pub(crate) fn new(max_buffer: u64) -> Self {
        Self { max_buffer, ..Self::default() }
    }

    pub(crate) fn position(&self) -> u64 {
        self.position.load(Relaxed)
    }

    pub(crate) fn set_position(&self, position: u64) {
        self.position.store(position, Relaxed);
    }

    pub(crate) fn buffer_len(&self) -> u64 {
        self.buffer_len.load(Relaxed)
    }

    pub(crate) fn max_buffer(&self) -> u64 {
        self.max_buffer
    }

    /// Asks for a buffer of `len` bytes to hold `what`.
    pub(crate) fn reserve(&self, len: u64, what: &'static str) -> io::Result<()> {
        if len > self.max_buffer {
            return Err(TooLarge { what, needed: len, limit: self.max_buffer }.into());
        }
        self.buffer_len.fetch_max(len, Relaxed);
        Ok(())
    }

    pub(crate) fn note_missing_end_mark(&self) {
        self.lacks_end_mark.store(true, Relaxed);
    }

    pub(crate) fn note_cut_character(&self) {
        self.has_cut_character.store(true, Relaxed);
    }

    /// Warns of what was noted about the end of the file at `path`.
    pub(crate) fn report(&self, path: &Path, summary: &mut Summary) {
        if self.lacks_end_mark.load(Relaxed) {
            summary.warn(Warning::NoEndMark { path: path.to_owned() });
        }
        if self.has_cut_character.load(Relaxed) {
            summary.warn(Warning::CutCharacter { path: path.to_owned() });
        }
    }
}
