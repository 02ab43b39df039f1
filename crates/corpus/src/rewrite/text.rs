//! Writing text again: a file that is one document, or one whose lines are.

use std::io::{BufRead, Write};

use super::{Editor, Job, Layers, RewriteError, cuts_of_document, up_to_damage, without};
use crate::documents::PART_LEN;
use crate::stream::{Input, Lines, decode, decode_text};
use crate::{Error, Format, ReadOptions};

/// The text of `input`. From now on `output` encodes as the input was encoded.
pub(super) fn decoded(
    mut input: Input,
    options: &ReadOptions,
    output: &mut Layers<'_>,
) -> Result<Input, RewriteError> {
    let encoding = options.checked_encoding()?;
    output.encode_like(input.peek(8), encoding)?;
    Ok(decode(input, encoding))
}

/// Streams the document. If it is not kept after all, the caller discards the output.
pub(super) fn rewrite_whole(job: Job<'_, '_>, format: Format) -> Result<(), RewriteError> {
    let Job { path, mut input, options, editor, output } = job;
    // A short file may start like a byte-order mark by chance. If it is not valid in that encoding, it was read as bytes.
    let gauge = std::sync::Arc::clone(input.gauge());
    let head = input.peek(PART_LEN + 1);
    let is_bytes = head.len() <= PART_LEN
        && matches!(decode_text(head, options.checked_encoding()?, &gauge), Ok(None));
    if format == Format::Text && !is_bytes {
        input = decoded(input, options, output)?;
    }
    let (mut offset, mut cut) = (0, editor.next_cut());
    loop {
        let bytes = input.fill_buf().map_err(Error::io(path))?;
        if bytes.is_empty() {
            editor.end_document(offset);
            return Ok(());
        }
        // The bytes up to the next start or end of a cut share their fate.
        let (is_kept, end) = match &cut {
            Some(cut) if cut.start <= offset => (false, cut.end),
            Some(cut) => (true, cut.start),
            None => (true, u64::MAX),
        };
        let len = (end - offset).min(bytes.len() as u64);
        if is_kept {
            output.write_all(&bytes[..len as usize])?;
        }
        input.consume(len as usize);
        offset += len;
        if !is_kept && offset == end {
            cut = editor.next_cut();
        }
    }
}

pub(super) fn rewrite_lines(job: Job<'_, '_>) -> Result<(), RewriteError> {
    edit_lines(job, |lines, editor| {
        cuts_of_document(lines.line().len(), editor).map(|cuts| without(lines.line(), &cuts))
    })
}

/// Writes what `edit` makes of each line that is not blank, unless that is `None`. The other lines and all line ends stay.
pub(super) fn edit_lines(
    job: Job<'_, '_>,
    mut edit: impl FnMut(&Lines, &mut dyn Editor) -> Option<Vec<u8>>,
) -> Result<(), RewriteError> {
    let Job { path, input, options, editor, output } = job;
    let mut lines = Lines::new(path, decoded(input, options, output)?, options.max_len);
    while up_to_damage(lines.advance_to_any(), options)? {
        let line = if lines.trimmed().is_empty() {
            Some(lines.line().to_vec())
        } else {
            edit(&lines, editor)
        };
        if let Some(line) = line {
            output.write_all(&line)?;
            output.write_all(lines.end())?;
        }
    }
    Ok(())
}
