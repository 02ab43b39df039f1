//! How a job shares its memory among its workers, and what each then holds at a time.

use crate::{Error, Options};

/// The bytes for the program, and for each file that is listed.
const RESERVE: u64 = 20 << 20;
const PER_FILE: u64 = 600;
/// A task needs so many bytes, and so many for each byte of a window.
const MIN_TASK_BYTES: u64 = 16 << 20;
const BYTES_PER_WINDOW_BYTE: u64 = 512;
/// There is another worker only if each still has so many bytes.
const AMPLE_TASK_BYTES: u64 = 48 << 20;
/// More memory would overflow the offsets of a task's table.
const MAX_TASK_BYTES: u64 = 8 << 30;
const MAX_PIECE_LEN: u64 = 1 << 15;
const MIN_SLICE_LEN: u64 = 1 << 23;
/// Slices grow with the text, so that there are about so many.
const SLICE_COUNT: u64 = 1 << 10;
const MAX_BUFFER_LEN: u64 = 64 << 20;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    /// The length of a window.
    pub(crate) len: usize,
    pub(crate) keeps_first: bool,
    pub(crate) workers: usize,
    /// The bytes for each task, and those for a task that runs alone.
    pub(crate) memory: u64,
    pub(crate) memory_alone: u64,
    /// The most windows in a piece, and the positions in a slice. The one divides the other.
    pub(crate) piece_len: u64,
    pub(crate) slice_len: u64,
}

impl Layout {
    /// For so many `files` of about so many `bytes`, and up to so many `threads`.
    pub(crate) fn new(
        options: &Options,
        files: usize,
        bytes: u64,
        threads: usize,
    ) -> Result<Self, Error> {
        let (reserve, for_windows) = (
            RESERVE + PER_FILE * files as u64,
            options.min_len.saturating_mul(BYTES_PER_WINDOW_BYTE),
        );
        let (free, least) =
            (options.memory.saturating_sub(reserve), for_windows.max(MIN_TASK_BYTES));
        if least > free.min(MAX_TASK_BYTES) {
            return Err(Error::Memory {
                needed: least.saturating_add(reserve),
                allowed: options.memory.min(MAX_TASK_BYTES),
            });
        }
        let workers = (free / least.max(AMPLE_TASK_BYTES)).clamp(1, threads as u64);
        let memory = options
            .task_memory
            .map_or(free / workers, |bytes| bytes.max(for_windows))
            .min(MAX_TASK_BYTES);
        let piece_len = (memory / BYTES_PER_WINDOW_BYTE)
            .min(MAX_PIECE_LEN)
            .max(2 * options.min_len)
            .next_power_of_two();
        let slice_len = (bytes / SLICE_COUNT)
            .max(MIN_SLICE_LEN)
            .min(memory / 2)
            .max(piece_len)
            .max(64)
            .next_power_of_two();
        Ok(Self {
            len: options.min_len as usize,
            keeps_first: options.keeps_first,
            workers: workers as usize,
            memory,
            memory_alone: free,
            piece_len,
            slice_len,
        })
    }

    /// The bytes that a task collects before it writes them. Growing vectors may take twice that.
    pub(crate) fn buffer_len(&self) -> usize {
        (self.memory / 4).min(MAX_BUFFER_LEN) as usize
    }

    /// The most slots of a partition's table, and the most bytes of its text. They take three quarters of a task's memory, and the rest is for the marks.
    pub(crate) fn table_limits(&self) -> (usize, usize) {
        ((self.memory / 2 / 8) as usize, (self.memory / 4) as usize)
    }
}

/// The most bytes of a record and of a reader's buffer, in a task with so much `memory`. A record is held as it is written, as its
/// document and as its copy, and so is a batch of Arrow.
pub(crate) fn reader_limits(memory: u64) -> (u64, u64) {
    const LEAST: u64 = 2 << 20;
    ((memory / 8).max(LEAST), (memory / 4).max(LEAST))
}
