//! Dividing a long walk among threads.

use std::ops::Range;

use tersa_sa_construct::Symbol;

use crate::engine::Engine;

/// A task has at least so many positions, and so many for each step of a lookup, so that it has enough walks to interleave.
const MIN_TASK_LEN: usize = 1 << 17;
const TASK_LEN_PER_STEP: usize = 32;

/// Cuts and groups `ranges` of the text of `engine` into tasks of equal length.
pub(crate) fn tasks<S: Symbol>(
    engine: &dyn Engine<S>,
    ranges: impl Iterator<Item = Range<usize>>,
) -> Vec<Vec<Range<usize>>> {
    let task_len = MIN_TASK_LEN.max(TASK_LEN_PER_STEP * engine.costs().lookup);
    let (mut tasks, mut task, mut room) = (Vec::new(), Vec::new(), task_len);
    for mut range in ranges {
        while !range.is_empty() {
            let piece = range.start..range.end.min(range.start + room);
            (range.start, room) = (piece.end, room - piece.len());
            task.push(piece);
            if room == 0 {
                tasks.push(std::mem::take(&mut task));
                room = task_len;
            }
        }
    }
    tasks.push(task);
    tasks
}
