//! The symbols of a part and the order of its suffixes, from one walk through the index that holds it.
//!
//! The walk gives the row of each position, and the row its symbol. Putting the positions in the order of their rows is an inversion,
//! which would miss the cache for each. So each task of the walk deals its positions to *buckets* of rows. A bucket then marks its rows
//! in bits that fit the cache, and the place of a position is the rank of its mark.

use std::ops::Range;

use tersa_bits::memory::huge_zeroed;
use tersa_bits::{dispatch, parallel, partition_point, width_of};

use crate::engine::Engine;
use crate::walk;

const BUCKET_BITS: u32 = 8;
const BUCKETS: usize = 1 << BUCKET_BITS;
/// The rows fall into 2^this groups, for a table of their first codes.
const GROUP_BITS: u32 = 12;

/// The symbols of a text, and the offsets of its separators.
pub(super) type Text = (Vec<u8>, Vec<usize>);

/// What one task has dealt.
struct Dealt {
    /// For each position its row within its bucket, and its offset in the part.
    entries: Vec<[u32; 2]>,
    /// The first entry of each bucket, and the end.
    starts: [usize; BUCKETS + 1],
}

/// The text in `ranges`, and its offsets in the order of their rows but for the `unsettled` ones. Only a damaged index gives no order.
pub(super) fn read(
    engine: &dyn Engine<u8>,
    ranges: &[Range<usize>],
    unsettled: &[Range<usize>],
) -> (Text, Option<Vec<u32>>) {
    let mut symbols: Vec<u8> = huge_zeroed(ranges.iter().map(Range::len).sum());
    let (mut all, mut rest, mut first) = (Vec::new(), &mut symbols[..], 0);
    for pieces in walk::tasks(engine, ranges.iter().cloned()) {
        let len = pieces.iter().map(Range::len).sum();
        all.push((pieces, first, rest.split_off_mut(..len).unwrap_or_default()));
        first += len;
    }
    let (first_codes, last_row) = (FirstCodes::new(engine), engine.row_count() - 1);
    let shift = width_of(last_row as u64).saturating_sub(BUCKET_BITS);
    let walked = parallel::map(all, |(pieces, first, symbols)| {
        let (mut rows, mut separators) = (engine.rows_within(&pieces), Vec::new());
        for ((offset, row), symbol) in (first..).zip(&mut rows).zip(symbols) {
            *row = last_row.min(*row);
            match engine.alphabet().symbol(first_codes.of(*row)) {
                Some(found) => *symbol = found,
                None => separators.push(offset),
            }
        }
        (deal(&rows, first, unsettled, shift), separators)
    });
    let (dealt, separators): (Vec<Dealt>, Vec<Vec<usize>>) = walked.into_iter().unzip();

    // The room is for the unsettled offsets, and for that of the overlap.
    let mut order: Vec<u32> = huge_zeroed(symbols.len() + 1);
    order.truncate(dealt.iter().map(|task| task.entries.len()).sum());
    let (mut buckets, mut rest) = (Vec::new(), &mut order[..]);
    for bucket in 0..BUCKETS {
        let lists =
            dealt.iter().map(|task| &task.entries[task.starts[bucket]..task.starts[bucket + 1]]);
        let len = lists.clone().map(<[_]>::len).sum();
        buckets.push((Vec::from_iter(lists), rest.split_off_mut(..len).unwrap_or_default()));
    }
    let placed =
        parallel::map(buckets, |(lists, order)| dispatch!(|_| place(&lists, shift, order)));
    ((symbols, separators.concat()), placed.into_iter().all(|is_sound| is_sound).then_some(order))
}

/// Sorts the settled offsets from `first` on, which have these `rows`, into buckets of 2^`shift` rows.
fn deal(rows: &[usize], first: usize, unsettled: &[Range<usize>], shift: u32) -> Dealt {
    let (mut settled, mut start, end) = (Vec::new(), first, first + rows.len());
    let skipped = unsettled.partition_point(|gap| gap.end <= first);
    for gap in unsettled[skipped..].iter().take_while(|gap| gap.start < end) {
        settled.push(start..gap.start.max(start));
        start = gap.end.min(end);
    }
    settled.push(start..end);

    let mut starts = [0; BUCKETS + 1];
    for offsets in &settled {
        for row in &rows[offsets.start - first..offsets.end - first] {
            starts[(row >> shift) + 1] += 1;
        }
    }
    for bucket in 0..BUCKETS {
        starts[bucket + 1] += starts[bucket];
    }
    let (mut entries, mut next) = (vec![[0; 2]; starts[BUCKETS]], starts);
    for offsets in settled {
        for offset in offsets {
            let row = rows[offset - first];
            entries[next[row >> shift]] = [(row & ((1 << shift) - 1)) as u32, offset as u32];
            next[row >> shift] += 1;
        }
    }
    Dealt { entries, starts }
}

/// Fills `order` with the offsets in the `lists` of one bucket. Returns whether their rows all differ.
#[inline(always)]
fn place(lists: &[&[[u32; 2]]], shift: u32, order: &mut [u32]) -> bool {
    // For each 32 rows their marks, and the number of marks before them.
    let mut words = vec![[0u32; 2]; (1usize << shift).div_ceil(32)];
    for list in lists {
        for &[row, _] in *list {
            words[row as usize / 32][0] |= 1 << (row % 32);
        }
    }
    let mut count = 0;
    for [marks, before] in &mut words {
        *before = count;
        count += marks.count_ones();
    }
    for list in lists {
        for &[row, offset] in *list {
            let [marks, before] = words[row as usize / 32];
            order[(before + (marks & !(u32::MAX << (row % 32))).count_ones()) as usize] = offset;
        }
    }
    count as usize == order.len()
}

/// The code that the suffix in a row starts with, from a table.
pub(super) struct FirstCodes {
    /// The row after the last of each code.
    ends: Vec<usize>,
    /// The code of the first row in each group of 2^`shift`.
    groups: Vec<u16>,
    shift: u32,
}

impl FirstCodes {
    pub(super) fn new(engine: &dyn Engine<u8>) -> Self {
        let len = engine.row_count();
        let end_of = |code: usize| partition_point(0..len, |row| engine.first_code(row) <= code);
        let ends = Vec::from_iter((0..engine.alphabet().code_count()).map(end_of).chain([len]));
        let shift = width_of(len as u64).saturating_sub(GROUP_BITS);
        let first_code = |row: usize| ends.iter().take_while(|&&end| end <= row).count() as u16;
        let groups = (0..len).step_by(1 << shift).map(first_code).collect();
        Self { ends, groups, shift }
    }

    #[inline(always)]
    pub(super) fn of(&self, row: usize) -> usize {
        let mut code = usize::from(self.groups[row >> self.shift]);
        while self.ends[code] <= row {
            code += 1;
        }
        code
    }
}
