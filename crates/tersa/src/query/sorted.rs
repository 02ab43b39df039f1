//! Occurrences in order, looked up and sorted a group of hits at a time.

use std::iter::FusedIterator;
use std::vec;

use rayon::prelude::*;
use tersa_bits::internal::in_pool;
use tersa_bits::parallel;
use tersa_csa::{Position, Row};
use tersa_search::Place;

use super::matches::Hit;
use crate::{Index, Occurrence};

/// A group takes in hits until it has this many occurrences.
const GROUP_LEN: u64 = 1 << 18;
/// The lookups that one thread makes at a time.
const TASK_LEN: usize = 1 << 12;

/// An iterator over occurrences by pattern, then document, then start.
#[derive(Debug, Clone)]
#[must_use]
pub struct SortedOccurrences<'a> {
    index: &'a Index,
    hits: Vec<Hit>,
    next_hit: usize,
    group: vec::IntoIter<Entry>,
}

/// An occurrence of the hit with the number `hit`. `place` is its row until it has been looked up, and
/// then its position.
#[derive(Debug, Clone, Copy)]
struct Entry {
    hit: usize,
    place: u64,
}

impl<'a> SortedOccurrences<'a> {
    pub(crate) fn new(index: &'a Index, hits: Vec<Hit>) -> Self {
        Self { index, hits, next_hit: 0, group: Vec::new().into_iter() }
    }

    fn next_group(&mut self) -> Vec<Entry> {
        let mut entries = Vec::new();
        while let Some(hit) = self.hits.get(self.next_hit) {
            if entries.len() as u64 >= GROUP_LEN
                && !self.sort_together(self.next_hit - 1, self.next_hit)
            {
                break;
            }
            let entry = |place: u64| Entry { hit: self.next_hit, place };
            match hit.place {
                Place::Rows(rows) => entries.extend(rows.iter().map(|row| entry(row.0))),
                Place::At(position) => entries.push(entry(position.0)),
            }
            self.next_hit += 1;
        }
        let is_same_run = |one: &Entry, other: &Entry| self.sort_together(one.hit, other.hit);
        let position =
            |entry: &Entry| (entry.place, self.hits[entry.hit].len, self.hits[entry.hit].strand);
        if entries.len() <= TASK_LEN {
            self.look_up(&mut entries);
            for run in entries.chunk_by_mut(is_same_run) {
                run.sort_unstable_by_key(position);
            }
        } else {
            parallel::for_each(entries.chunks_mut(TASK_LEN), |task| self.look_up(task));
            let runs = entries.par_chunk_by_mut(is_same_run);
            in_pool(|| runs.for_each(|run| run.par_sort_unstable_by_key(position)));
        }
        entries
    }

    /// Whether two hits are spellings or strands of one pattern in one segment.
    fn sort_together(&self, one: usize, other: usize) -> bool {
        let key = |hit: usize| (self.hits[hit].pattern, self.hits[hit].segment);
        key(one) == key(other)
    }

    /// Replaces rows by positions, with one batch for each segment.
    fn look_up(&self, entries: &mut [Entry]) {
        let segment = |entry: &Entry| self.hits[entry.hit].segment;
        let is_row = |entry: &&mut Entry| matches!(self.hits[entry.hit].place, Place::Rows(_));
        let mut by_segment: Vec<&mut Entry> = entries.iter_mut().filter(is_row).collect();
        by_segment.sort_by_key(|entry| segment(entry));
        for batch in by_segment.chunk_by_mut(|one, other| segment(one) == segment(other)) {
            let rows: Vec<Row> = batch.iter().map(|entry| Row(entry.place)).collect();
            let segment = &self.index.segments[segment(batch[0])];
            for (entry, position) in batch.iter_mut().zip(segment.position_many(&rows)) {
                entry.place = segment.start_of(position, self.hits[entry.hit].len).0;
            }
        }
    }
}

impl Iterator for SortedOccurrences<'_> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        if self.group.len() == 0 {
            self.group = self.next_group().into_iter();
        }
        let Entry { hit, place } = self.group.next()?;
        Some(Occurrence::at(self.index, &self.hits[hit], Position(place)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.group.len(), None)
    }
}

impl FusedIterator for SortedOccurrences<'_> {}
