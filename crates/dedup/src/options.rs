//! What counts as a repeat, and what a job may take.

use std::path::PathBuf;

/// The options of a [`Dedup`](crate::Dedup) or a [`SpanFinder`](crate::SpanFinder). Each method takes O(1) time.
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) min_len: u64,
    pub(crate) keeps_first: bool,
    pub(crate) whole_characters: bool,
    pub(crate) drop_above: f64,
    pub(crate) memory: u64,
    pub(crate) task_memory: Option<u64>,
    pub(crate) temp_dir: Option<PathBuf>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            min_len: 100,
            keeps_first: true,
            whole_characters: true,
            drop_above: 1.0,
            memory: 1 << 30,
            task_memory: None,
            temp_dir: None,
        }
    }

    /// The least length of a repeat, in bytes. The default is 100, and 0 counts as 1.
    pub fn min_len(self, min_len: u64) -> Self {
        Self { min_len: min_len.max(1), ..self }
    }

    /// Whether the first copy of each repeat is left out of the stretches, as it is by default.
    pub fn keep_first(self, keeps_first: bool) -> Self {
        Self { keeps_first, ..self }
    }

    /// Whether each stretch is shrunk to [whole characters](crate::whole_characters), as it is by default. A
    /// [`Dedup`](crate::Dedup) always does that.
    pub fn whole_characters(self, whole_characters: bool) -> Self {
        Self { whole_characters, ..self }
    }

    /// Leaves out the records that would lose more than this `share` of their bytes. The default is 1, which keeps all.
    pub fn drop_above(self, share: f64) -> Self {
        Self { drop_above: share, ..self }
    }

    /// Keeps the job within so many `bytes`. The default is 1 GiB. It changes no answer, and more than that gains little.
    ///
    /// A record may take an eighth of it. A file that is one document is streamed, and may have any size.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Gives each task so few `bytes` that tests reach every way with short texts.
    #[doc(hidden)]
    pub fn task_memory(self, bytes: u64) -> Self {
        Self { task_memory: Some(bytes), ..self }
    }

    /// Where the temporary files go: about two bytes for each byte of text at most. They get a folder of their own
    /// there, which is removed at the end, or by the next job if this one is killed.
    ///
    /// By default a [`Dedup`](crate::Dedup) takes its output folder, and a [`SpanFinder`](crate::SpanFinder) the system's.
    pub fn temp_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { temp_dir: Some(folder.into()), ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
