//! Shrinking a stretch of bytes to the whole characters within it.

use std::convert::Infallible;
use std::ops::Range;

/// A character of UTF-8 has at most so many bytes after its first.
const MAX_CONTINUATIONS: u64 = 3;

/// The part of `stretch` that starts and ends between two characters of the UTF-8 `text`. It may be empty. In other
/// bytes, each end moves by three at most. O(1).
///
/// ```
/// assert_eq!(tersa_dedup::whole_characters("é und ü".as_bytes(), 1..8), 2..7);
/// ```
pub fn whole_characters(text: &[u8], stretch: Range<u64>) -> Range<u64> {
    let Ok(whole) =
        shrink(stretch, |offset| Ok::<_, Infallible>(text.get(offset as usize).copied()));
    whole
}

/// The same for a text that is streamed. The offsets at which it asks for a byte never fall.
pub(crate) fn shrink<E>(
    stretch: Range<u64>,
    mut byte_at: impl FnMut(u64) -> Result<Option<u8>, E>,
) -> Result<Range<u64>, E> {
    let mut is_inside = |offset: u64| Ok(byte_at(offset)?.is_some_and(|byte| byte & 0xc0 == 0x80));
    let Range { mut start, mut end } = stretch;
    while start < end && start - stretch.start < MAX_CONTINUATIONS && is_inside(start)? {
        start += 1;
    }
    for offset in start.max(stretch.end.saturating_sub(MAX_CONTINUATIONS))..=stretch.end {
        if !is_inside(offset)? {
            end = offset;
        }
    }
    Ok(start..end)
}
