//! Writing a file again as it came, with some stretches of its documents cut out.
//!
//! The file is read a second time, by the readers that gave its documents, and an [`Editor`] says what each of them loses.
//! All else stays: the compression, the encoding, the other fields, and records that gave no document.

#[cfg(feature = "parquet")]
mod arrow;
mod json;
mod layers;
#[cfg(feature = "parquet")]
mod parquet;
mod text;

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use crate::limits::MAX_NAME_LEN;
use crate::records::fields::{Fields, Kind, Value};
use crate::stream::Input;
use crate::walk::{Listed, Listing};
use crate::{Error, Format, ReadOptions};
use layers::Layers;

/// Says what becomes of each document of a file, in order.
pub trait Editor {
    /// The next offsets to cut out of the current document. They rise, and lie between characters.
    fn next_cut(&mut self) -> Option<Range<u64>>;

    /// Moves on from the current document, which has had `len` bytes. Returns whether it is kept.
    fn end_document(&mut self, len: u64) -> bool;
}

/// Why a file cannot be written again.
#[derive(Debug, thiserror::Error)]
pub enum RewriteError {
    /// The original cannot be read.
    #[error(transparent)]
    Read(#[from] Error),
    /// The copy cannot be written.
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// What the writer of any format is given. The input is decompressed, and the output compresses.
struct Job<'a, 'o> {
    path: &'a Path,
    input: Input,
    options: &'a ReadOptions,
    editor: &'a mut dyn Editor,
    output: &'a mut Layers<'o>,
}

impl Format {
    /// Whether a file of this format can be written again.
    #[doc(hidden)]
    pub fn can_be_rewritten(self) -> bool {
        matches!(
            self,
            Self::Text
                | Self::Raw
                | Self::Lines
                | Self::Jsonl
                | Self::Json
                | Self::Parquet
                | Self::Arrow
        )
    }
}

impl Listing {
    /// Writes `file`, which has been read as `format`, to `output` as the `editor` says. It takes time linear in the
    /// file's size, and the memory of reading it twice.
    pub fn rewrite(
        &self,
        file: &Listed,
        format: Format,
        editor: &mut dyn Editor,
        output: &mut (dyn Write + Send),
    ) -> Result<(), RewriteError> {
        let (path, options) = (&*file.path, &self.options);
        let input = Input::open(path, options.max_buffer).map_err(Error::io(path))?;
        let depth = if format == Format::Raw { 0 } else { file.max_layers(options) };
        let (input, mut output) = Layers::of_compression(input, depth, output)?;
        let job = Job { path, input, options, editor, output: &mut output };
        match format {
            Format::Text | Format::Raw => text::rewrite_whole(job, format)?,
            Format::Lines => text::rewrite_lines(job)?,
            Format::Jsonl => json::rewrite_lines(job)?,
            Format::Json => json::rewrite_values(job)?,
            #[cfg(feature = "parquet")]
            Format::Parquet => parquet::rewrite(job)?,
            #[cfg(feature = "parquet")]
            Format::Arrow => arrow::rewrite(job)?,
            _ => {
                return Err(io::Error::new(
                    io::ErrorKind::Unsupported,
                    format!("{format} cannot be written"),
                )
                .into());
            }
        }
        Ok(output.finish()?)
    }
}

/// The strings of a record that lose something, each with the offsets that it loses.
type Losses<V> = Vec<(V, Vec<Range<usize>>)>;

/// What the `editor` cuts out of the `record`, or `None` if it is not kept. The newlines between its strings stay.
fn losses<V: Value>(record: V, fields: &mut Fields, editor: &mut dyn Editor) -> Option<Losses<V>> {
    let mut parts = Vec::new();
    let len = match fields.record_with_parts(record, 0, Some(&mut parts)) {
        Ok(read) if read.id.as_ref().is_none_or(|id| id.len() <= MAX_NAME_LEN) => {
            read.content.len()
        }
        // It gave no document.
        _ => return Some(Vec::new()),
    };
    let cuts = cuts_of_document(len, editor)?;
    let (mut losses, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for (value, part) in
        parts.into_iter().filter(|(value, _)| !cuts.is_empty() && value.kind() == Kind::String)
    {
        let first = cuts.partition_point(|cut| cut.end <= part.start);
        let inside = cuts[first..].iter().take_while(|cut| cut.start < part.end);
        let own: Vec<_> = inside
            .map(|cut| cut.start.saturating_sub(part.start)..cut.end.min(part.end) - part.start)
            .collect();
        // A string that two fields lead to is no copy of itself.
        if seen.insert(value.identity()) && !own.is_empty() {
            losses.push((value, own));
        }
    }
    Some(losses)
}

/// All cuts of the current document, which has `len` bytes, or `None` if it is not kept.
fn cuts_of_document(len: usize, editor: &mut dyn Editor) -> Option<Vec<Range<usize>>> {
    let within = |offset: u64| offset.min(len as u64) as usize;
    let cuts = std::iter::from_fn(|| editor.next_cut())
        .map(|cut| within(cut.start)..within(cut.end))
        .collect();
    editor.end_document(len as u64).then_some(cuts)
}

/// What is left of `bytes` without the `cuts`, which rise.
fn without(bytes: &[u8], cuts: &[Range<usize>]) -> Vec<u8> {
    let (mut left, mut start) = (Vec::new(), 0);
    for cut in cuts {
        left.extend_from_slice(bytes.get(start..cut.start).unwrap_or_default());
        start = cut.end;
    }
    left.extend_from_slice(bytes.get(start..).unwrap_or_default());
    left
}

/// The `outcome` of a step of reading, whose default is the end of the file. If the first reading has passed over a damaged end, the
/// copy ends there too.
fn up_to_damage<T: Default>(outcome: Result<T, Error>, options: &ReadOptions) -> Result<T, Error> {
    match outcome {
        Err(error) if options.skip_bad && error.is_damage() => Ok(T::default()),
        outcome => outcome,
    }
}
