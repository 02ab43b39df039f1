//! Lazy lookups in batches.

use std::iter::FusedIterator;
use std::ops::Range;

use tersa_sa_construct::Symbol;

use crate::engine::Engine;
use crate::{Position, Rows};

/// Each batch is twice as long as the one before, so the first k positions cost O(k) lookups.
const FIRST_BATCH_LEN: usize = 16;
const MAX_BATCH_LEN: usize = 1 << 13;

/// The positions of several ranges of rows, each with the number of its range.
#[derive(Debug, Clone)]
#[must_use]
pub struct PositionsMany<'a, S: Symbol = u8> {
    engine: &'a dyn Engine<S>,
    /// The rows that have not been looked up, from the range with the number `next_range` on.
    ranges: Vec<Range<usize>>,
    next_range: usize,
    /// The positions of the last batch, and the number of each one's range.
    positions: Vec<usize>,
    numbers: Vec<usize>,
    taken: usize,
    remaining: usize,
    /// The last row that has been looked up, and its position.
    previous: Option<(usize, usize)>,
}

impl<'a, S: Symbol> PositionsMany<'a, S> {
    pub(crate) fn new(engine: &'a dyn Engine<S>, ranges: &[Rows]) -> Self {
        let len = engine.row_count();
        let ranges: Vec<Range<usize>> =
            ranges.iter().map(|rows| rows.within(len).range()).collect();
        let remaining = ranges.iter().map(Range::len).fold(0, usize::saturating_add);
        let (positions, numbers) = Default::default();
        Self {
            engine,
            ranges,
            next_range: 0,
            positions,
            numbers,
            taken: 0,
            remaining,
            previous: None,
        }
    }

    fn look_up_batch(&mut self) {
        let len = (2 * self.positions.len()).clamp(FIRST_BATCH_LEN, MAX_BATCH_LEN);
        self.positions.clear();
        self.numbers.clear();
        self.taken = 0;
        while let Some(rows) = self.ranges.get_mut(self.next_range) {
            self.positions.extend(rows.by_ref().take(len - self.numbers.len()));
            self.numbers.resize(self.positions.len(), self.next_range);
            if self.positions.len() == len {
                break;
            }
            self.next_range += 1;
        }
        let last_row = self.positions.last().copied();
        self.engine.lookup_after(self.previous, &mut self.positions);
        self.previous = last_row.zip(self.positions.last().copied());
    }
}

impl<S: Symbol> Iterator for PositionsMany<'_, S> {
    type Item = (usize, Position);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        if self.taken == self.positions.len() {
            self.look_up_batch();
        }
        self.taken += 1;
        Some((self.numbers[self.taken - 1], Position(self.positions[self.taken - 1] as u64)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }

    fn count(self) -> usize {
        self.remaining
    }
}

impl<S: Symbol> ExactSizeIterator for PositionsMany<'_, S> {}
impl<S: Symbol> FusedIterator for PositionsMany<'_, S> {}

/// The positions of a range of rows, in the order of the rows.
#[derive(Debug, Clone)]
#[must_use]
pub struct Positions<'a, S: Symbol = u8>(PositionsMany<'a, S>);

impl<'a, S: Symbol> Positions<'a, S> {
    pub(crate) fn new(engine: &'a dyn Engine<S>, rows: Rows) -> Self {
        Self(PositionsMany::new(engine, &[rows]))
    }
}

impl<S: Symbol> Iterator for Positions<'_, S> {
    type Item = Position;

    #[inline]
    fn next(&mut self) -> Option<Position> {
        Some(self.0.next()?.1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl<S: Symbol> ExactSizeIterator for Positions<'_, S> {}
impl<S: Symbol> FusedIterator for Positions<'_, S> {}
