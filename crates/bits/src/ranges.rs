//! Ranges that are joined where they overlap or touch.

use std::ops::Range;

/// Appends `next`, which starts no earlier than the other `ranges`, and joins it to the last if they overlap or touch.
pub fn push_joined<T: Ord + Copy>(ranges: &mut Vec<Range<T>>, next: Range<T>) {
    match ranges.last_mut() {
        Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
        _ => ranges.push(next),
    }
}

/// The union of `ranges`, which come by their starts, as ranges that do not touch.
pub fn joined<T: Ord + Copy>(ranges: impl IntoIterator<Item = Range<T>>) -> Vec<Range<T>> {
    let mut joined = Vec::new();
    for range in ranges {
        push_joined(&mut joined, range);
    }
    joined
}
