//! The positions that are carried along with a BWT: its samples, or its whole suffix array.

use std::hint::select_unpredictable;
use std::ops::Range;

use tersa_bits::dispatch;
use tersa_bits::memory::huge_with_capacity;
use tersa_bits::memory::release;
use tersa_sa_construct::internal::Offset;

use super::interleave::Newcomers;
use crate::samples::{Sample, for_each_multiple};

const GROUP_LEN: usize = 1 << 16;
const COUNTED_AT_ONCE: usize = 16;

/// The positions of some rows, which are added in the order of the rows.
pub(super) trait Positions: Send + Sync {
    /// Those of one span.
    type Piece: Send;

    /// An empty list of the same sort, with room for those of `len` rows.
    fn with_room(&self, len: usize) -> Self;

    /// Its own in the span of `newcomers`, interleaved with theirs.
    fn merged(&self, newcomers: &Newcomers<'_>) -> Self::Piece;

    fn push(&mut self, piece: Self::Piece);

    /// Gives back the memory for the rows before this one.
    fn release_before(&mut self, row: usize);

    fn size_in_bytes(&self) -> u64;
}

/// The suffix array.
pub(super) struct AllPositions<O>(pub(super) Vec<O>);

impl<O: Offset> AllPositions<O> {
    pub(super) fn new(len: usize) -> Self {
        Self(huge_with_capacity(len))
    }
}

impl<O: Offset> Positions for AllPositions<O> {
    type Piece = Vec<O>;

    fn with_room(&self, len: usize) -> Self {
        Self::new(len)
    }

    fn merged(&self, newcomers: &Newcomers<'_>) -> Vec<O> {
        let Newcomers { span, offsets, start, .. } = newcomers;
        let mut positions = vec![O::zeroed(); span.old.len() + span.new.len()];
        let new = offsets.iter().map(|&offset| O::from_index(start + offset as usize));
        newcomers.interleave(&mut positions, &self.0[span.old.clone()], new);
        positions
    }

    fn push(&mut self, piece: Vec<O>) {
        self.0.extend(piece);
    }

    fn release_before(&mut self, row: usize) {
        release(&mut self.0[..row]);
    }

    fn size_in_bytes(&self) -> u64 {
        size_of_val(&self.0[..]) as u64
    }
}

/// The rows of the positions that are multiples of a distance.
pub(super) struct SampledPositions<O> {
    distance: usize,
    /// The first sample in each group of rows, up to the last group that has one.
    groups: Vec<usize>,
    /// For each sample, the place of its row in its group, and its position divided by the distance.
    places: Vec<u16>,
    numbers: Vec<O>,
}

impl<O: Offset> SampledPositions<O> {
    pub(super) fn new(distance: usize, len: usize) -> Self {
        let count = len.div_ceil(distance);
        let (places, numbers) = (Vec::with_capacity(count), Vec::with_capacity(count));
        Self { distance, groups: Vec::new(), places, numbers }
    }

    /// Calls `visit` on the samples among `rows`, in order.
    #[inline(always)]
    pub(super) fn for_each_within(&self, rows: Range<usize>, mut visit: impl FnMut(Sample)) {
        for group in rows.start / GROUP_LEN..rows.end.div_ceil(GROUP_LEN) {
            let (first_row, indexes) =
                (group * GROUP_LEN, self.first_of(group)..self.first_of(group + 1));
            let (places, numbers) = (&self.places[indexes.clone()], &self.numbers[indexes]);
            let [start, end] = [rows.start, rows.end]
                .map(|row| places.partition_point(|&place| first_row + usize::from(place) < row));
            for (&place, number) in places[start..end].iter().zip(&numbers[start..end]) {
                visit(Sample { row: first_row + usize::from(place), number: number.index() });
            }
        }
    }

    fn first_of(&self, group: usize) -> usize {
        self.groups.get(group).copied().unwrap_or(self.places.len())
    }
}

impl<O: Offset> Positions for SampledPositions<O> {
    type Piece = Vec<Sample>;

    fn with_room(&self, len: usize) -> Self {
        Self::new(self.distance, len)
    }

    fn merged(&self, newcomers: &Newcomers<'_>) -> Vec<Sample> {
        let Newcomers { span, ranks, offsets, start, .. } = newcomers;
        let mut new = Vec::new();
        for_each_multiple(offsets, *start, self.distance, |index, number| {
            new.push(Sample { row: newcomers.row(index), number });
        });
        let mut old = Vec::with_capacity(span.old.len() / self.distance * 5 / 4);
        self.for_each_within(span.old.clone(), |sample| old.push(sample));

        // The row of each old sample grows by the number of newcomers before it.
        let mut earlier = 0;
        dispatch!(|_| for sample in &mut old {
            earlier += count_up_to(&ranks[earlier..], sample.row);
            sample.row += span.new.start + earlier;
        });

        // The processor cannot predict which list has the next sample.
        let (mut samples, mut old, mut new) =
            (Vec::with_capacity(old.len() + new.len()), &old[..], &new[..]);
        while let (Some(one), Some(other)) = (old.first(), new.first()) {
            let is_old = one.row < other.row;
            samples.push(*select_unpredictable(is_old, one, other));
            (old, new) = (&old[usize::from(is_old)..], &new[usize::from(!is_old)..]);
        }
        samples.extend(old);
        samples.extend(new);
        samples
    }

    fn push(&mut self, piece: Vec<Sample>) {
        for Sample { row, number } in piece {
            while self.groups.len() <= row / GROUP_LEN {
                self.groups.push(self.places.len());
            }
            self.places.push(row as u16);
            self.numbers.push(O::from_index(number));
        }
    }

    fn release_before(&mut self, row: usize) {
        let count = self.first_of(row / GROUP_LEN);
        release(&mut self.places[..count]);
        release(&mut self.numbers[..count]);
    }

    fn size_in_bytes(&self) -> u64 {
        (self.places.len() * (size_of::<u16>() + size_of::<O>())) as u64
    }
}

/// How many of the rising `ranks` are at most `row`. They are few, and the processor cannot predict how many, so it counts whole chunks.
#[inline(always)]
fn count_up_to(ranks: &[usize], row: usize) -> usize {
    let (chunks, rest) = ranks.as_chunks::<COUNTED_AT_ONCE>();
    for (number, chunk) in chunks.iter().enumerate() {
        if chunk[COUNTED_AT_ONCE - 1] > row {
            return number * COUNTED_AT_ONCE + chunk.iter().filter(|&&rank| rank <= row).count();
        }
    }
    chunks.len() * COUNTED_AT_ONCE + rest.partition_point(|&rank| rank <= row)
}
