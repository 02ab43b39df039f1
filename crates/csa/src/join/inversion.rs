//! The symbols of a part and the order of its suffixes, by inverting the BWT of the index that holds it.
//!
//! This is for a part that has most of an index. One pass over the BWT gives LF as an array, in which a step is a single read. A walk through
//! the part then overwrites each entry that it has read with the offset of that row, which leaves the order.

use std::ops::Range;

use tersa_bits::memory::huge_zeroed;
use tersa_bits::parallel;
use tersa_sa_construct::internal::Shared;

use super::order::{FirstCodes, Text};
use crate::engine::Engine;

/// The rows of one task.
const TASK_LEN: usize = 1 << 18;
/// The walks that one task interleaves, and the positions of each. That is no power of two, so that they write to different sets of the cache.
const WALKS_PER_TASK: usize = 48;
const WALK_LEN: usize = 8_209;
/// The bit that tells an offset from a row.
const OFFSET: usize = 1 << 31;
/// A power of two above all codes.
const MAX_CODES: usize = 512;

/// A walk that stands in `row`, and fills its `symbols` from their end. They start at the offset `first` of the part.
struct Walk<'a> {
    row: usize,
    first: usize,
    symbols: &'a mut [u8],
}

/// The text in `ranges`, and its offsets in the order of their rows but for the `unsettled` ones. It is `None` if the kind has no BWT to read, if
/// the index is too long or the part too short, and if the index is damaged.
pub(super) fn read(
    engine: &dyn Engine<u8>,
    ranges: &[Range<usize>],
    unsettled: &[Range<usize>],
) -> Option<(Text, Vec<u32>)> {
    let len: usize = ranges.iter().map(Range::len).sum();
    if engine.row_count() >= OFFSET || engine.row_count() > 2 * len || !engine.read_bwt(0, &mut [])
    {
        return None;
    }
    let (mut entries, mut symbols) = (predecessors(engine), huge_zeroed::<u8>(len));
    let (mut walks, mut lasts, mut rest) = (Vec::new(), Vec::new(), &mut symbols[..]);
    for range in ranges {
        for start in range.clone().step_by(WALK_LEN) {
            let (first, end) = (len - rest.len(), range.end.min(start + WALK_LEN));
            walks.push(Walk { row: 0, first, symbols: rest.split_off_mut(..end - start)? });
            lasts.push(end - 1);
        }
    }
    let (first_codes, shared) = (FirstCodes::new(engine), Shared::new(&mut entries));
    let tasks = walks.chunks_mut(WALKS_PER_TASK).zip(lasts.chunks(WALKS_PER_TASK));
    let separators = parallel::map(tasks, |(walks, lasts)| {
        for (walk, row) in walks.iter_mut().zip(engine.invert_many(lasts)) {
            walk.row = row;
        }
        walk_all(engine, &first_codes, &shared, walks)
    });
    let separators = separators.into_iter().collect::<Option<Vec<_>>>()?.concat();

    // The bits say which offsets are unsettled.
    let mut bits = vec![0u64; len / 64 + 1];
    for offset in unsettled.iter().cloned().flatten() {
        bits[offset / 64] |= 1 << (offset % 64);
    }
    let first_unsettled = unsettled.first().map_or(len, |offsets| offsets.start);
    let mut visited = 0;
    entries.retain_mut(|entry| {
        let offset = *entry as usize ^ OFFSET;
        (*entry, visited) = (offset as u32, visited + usize::from(offset < len));
        offset < first_unsettled || (offset < len && bits[offset / 64] >> (offset % 64) & 1 == 0)
    });
    (visited == len).then_some(((symbols, separators), entries))
}

/// LF of each row. It is a permutation whatever the BWT holds.
fn predecessors(engine: &dyn Engine<u8>) -> Vec<u32> {
    // The room is for the offset of the overlap.
    let mut entries: Vec<u32> = huge_zeroed(engine.row_count() + 1);
    entries.pop();
    let mut next_rows = parallel::map(
        (0..).step_by(TASK_LEN).zip(entries.chunks_mut(TASK_LEN)),
        |(first, entries)| {
            let (mut codes, mut counts) = (vec![0; entries.len()], [0u32; MAX_CODES]);
            engine.read_bwt(first, &mut codes);
            for (entry, code) in entries.iter_mut().zip(codes) {
                *entry = code.into();
                counts[usize::from(code) % MAX_CODES] += 1;
            }
            counts
        },
    );
    let mut start = 0;
    for code in 0..MAX_CODES {
        for counts in &mut next_rows {
            start += std::mem::replace(&mut counts[code], start);
        }
    }
    parallel::for_each(entries.chunks_mut(TASK_LEN).zip(&mut next_rows), |(entries, next_rows)| {
        for entry in entries {
            let row = &mut next_rows[*entry as usize % MAX_CODES];
            *entry = *row;
            *row += 1;
        }
    });
    entries
}

/// Takes `walks` to their ends, a step of each in turn. Gives the offsets of the separators, unless two walks have met.
fn walk_all(
    engine: &dyn Engine<u8>,
    first_codes: &FirstCodes,
    entries: &Shared<'_, u32>,
    walks: &mut [Walk<'_>],
) -> Option<Vec<usize>> {
    let (alphabet, mut separators) = (engine.alphabet(), Vec::new());
    for index in (0..walks.iter().map(|walk| walk.symbols.len()).max()?).rev() {
        for walk in &mut *walks {
            let Some(symbol) = walk.symbols.get_mut(index) else { continue };
            let predecessor = entries.get(walk.row)?;
            entries.set(walk.row, OFFSET | (walk.first + index));
            match alphabet.symbol(first_codes.of(walk.row)) {
                Some(found) => *symbol = found,
                None => separators.push(walk.first + index),
            }
            walk.row = predecessor;
            entries.prefetch(predecessor);
        }
    }
    Some(separators)
}
