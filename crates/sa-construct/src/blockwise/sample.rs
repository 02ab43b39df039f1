//! The ranks of the sample's suffixes.
//!
//! They are sorted by their first 256 symbols like any block. Those that are still tied are then sorted
//! by the ranks 256 symbols on, then 512, and so on (Larsson and Sadakane, "Faster suffix sorting", 2007).

use std::cmp::Ordering;

use rayon::slice::ParallelSliceMut;
use tersa_bits::internal::in_pool;
use tersa_bits::memory::{huge_zeroed, prefetch_far};
use tersa_bits::parallel;

use super::cover::{self, PERIOD};
use super::deal::Dealt;
use super::prefixes::PrefixSorter;
use super::splitters::{Order, Splitters};
use crate::offset::{Offset, Shared, TASK_LEN};
use crate::packed_text::{PackedText, shared_bits};

/// How a sorted suffix stands to the one before it: tied, found larger in this round, or found so earlier.
const TIED: u8 = 0;
const NEWLY_LARGER: u8 = 1;
const LARGER: u8 = 2;

pub(super) struct Ranks<O> {
    text_len: usize,
    /// By slot: the number of sample suffixes that are known to be smaller.
    ranks: Vec<O>,
}

/// Sorted sample suffixes from the one with the rank `first` on. None is tied with one outside.
struct Task<'a, O> {
    first: usize,
    positions: &'a mut [O],
    standings: &'a mut [u8],
}

impl<O: Offset> Ranks<O> {
    pub(super) fn new(text: &PackedText) -> Self {
        let (mut positions, mut standings) = sort_by_prefixes::<O>(text);
        let mut ranks = Self { text_len: text.count(), ranks: huge_zeroed(positions.len()) };
        let (mut tasks, mut depth) = (Task::all(&mut positions, &mut standings), PERIOD);
        while !tasks.is_empty() {
            let shared = Shared::new(&mut ranks.ranks);
            parallel::for_each(&mut tasks, |task| task.write_new_ranks(&shared));
            tasks.retain(|task| memchr::memchr(TIED, task.standings).is_some());
            parallel::for_each(&mut tasks, |task| task.refine(|at| ranks.key(at.index() + depth)));
            depth *= 2;
        }
        ranks
    }

    /// Starts to fetch the ranks within a period of `position`.
    pub(super) fn prefetch(&self, position: usize) {
        prefetch_far(&self.ranks, cover::slot(position));
        prefetch_far(&self.ranks, cover::slot(position + PERIOD));
    }

    /// The order of two suffixes that are the same until both reach the sample.
    #[inline(always)]
    pub(super) fn compare_tied(&self, one: usize, other: usize) -> Ordering {
        let distance = cover::distance(one, other);
        self.key(one + distance).cmp(&self.key(other + distance))
    }

    /// The sort key of a sample position. Positions up to a period beyond the end of the text have
    /// keys below all others. Among them the later has the smaller key, since it is reached from the
    /// shorter suffix.
    #[inline(always)]
    fn key(&self, position: usize) -> usize {
        match self.ranks.get(cover::slot(position)) {
            Some(rank) => PERIOD + rank.index(),
            None => self.text_len + PERIOD - 1 - position,
        }
    }
}

impl<O: Offset> Order for Ranks<O> {
    fn compare(&self, text: &PackedText, one: usize, other: usize) -> Ordering {
        let by_prefix = compare_prefixes(text, one, other, cover::distance(one, other));
        by_prefix.then_with(|| self.compare_tied(one, other))
    }
}

/// The order of the first period, and then of the positions.
struct ByPeriod;

impl Order for ByPeriod {
    fn compare(&self, text: &PackedText, one: usize, other: usize) -> Ordering {
        compare_prefixes(text, one, other, PERIOD).then(one.cmp(&other))
    }
}

impl<'a, O: Offset> Task<'a, O> {
    fn all(mut positions: &'a mut [O], mut standings: &'a mut [u8]) -> Vec<Self> {
        let (mut tasks, mut first) = (Vec::new(), 0);
        while !positions.is_empty() {
            let len = end_of_tie(standings, (TASK_LEN / 4).min(positions.len()));
            let (own_positions, own_standings);
            (own_positions, positions) = positions.split_at_mut(len);
            (own_standings, standings) = standings.split_at_mut(len);
            tasks.push(Self { first, positions: own_positions, standings: own_standings });
            first += len;
        }
        tasks
    }

    fn write_new_ranks(&mut self, ranks: &Shared<'_, O>) {
        let mut end = 0;
        while let Some(skipped) = memchr::memchr(NEWLY_LARGER, &self.standings[end..]) {
            let start = end + skipped;
            (self.standings[start], end) = (LARGER, end_of_tie(self.standings, start + 1));
            for position in &self.positions[start..end] {
                ranks.set(cover::slot(position.index()), self.first + start);
            }
        }
    }

    /// Sorts each run of tied suffixes by `key`.
    fn refine(&mut self, key: impl Fn(O) -> usize + Sync) {
        let mut end = 0;
        while let Some(skipped) = memchr::memchr(TIED, &self.standings[end..]) {
            let start = end + skipped - 1;
            end = end_of_tie(self.standings, start + 1);
            let tied = &mut self.positions[start..end];
            in_pool(|| tied.par_sort_unstable_by_key(|&position| key(position)));
            for (standing, pair) in self.standings[start + 1..].iter_mut().zip(tied.windows(2)) {
                *standing = if key(pair[0]) == key(pair[1]) { TIED } else { NEWLY_LARGER };
            }
        }
    }
}

/// The first place from `start` on that is not tied with the one before.
fn end_of_tie(standings: &[u8], start: usize) -> usize {
    start + standings[start..].iter().take_while(|&&standing| standing == TIED).count()
}

/// The sample in the order of its first period, and how each stands to the one before.
fn sort_by_prefixes<O: Offset>(text: &PackedText) -> (Vec<O>, Vec<u8>) {
    let count = cover::slot(text.count());
    let splitters = Splitters::draw(text, count, cover::position, &ByPeriod);
    let (mut dealt, buckets) = (Dealt::new(count), 0..splitters.bucket_count());
    dealt.deal(&splitters.around(buckets.clone()), cover::MASK);

    let (mut positions, mut standings) = (huge_zeroed::<O>(count), vec![NEWLY_LARGER; count]);
    let mut parts: Vec<_> = (buckets.clone())
        .zip(dealt.split(buckets.clone(), &mut positions))
        .zip(dealt.split(buckets.clone(), &mut standings))
        .collect();
    parallel::for_each(parts.chunks_mut(16), |parts| {
        let mut sorter = PrefixSorter::default();
        for ((bucket, positions), standings) in parts {
            dealt.gather(*bucket, positions);
            for tie in sorter.sort(text, positions) {
                standings[tie.start + 1..tie.end].fill(TIED);
            }
            for (position, suffix) in positions.iter_mut().zip(sorter.sorted()) {
                *position = O::from_index(suffix.position);
            }
        }
    });

    // A tie may go on from one bucket into the next.
    let mut seam = 0;
    for bucket in buckets {
        seam += dealt.len(bucket);
        if let Some(&[last, next]) = positions.get(seam.wrapping_sub(1)..seam + 1)
            && compare_prefixes(text, last.index(), next.index(), PERIOD).is_eq()
        {
            standings[seam] = TIED;
        }
    }
    (positions, standings)
}

/// The order of the first `len` letters from two positions.
#[inline(always)]
fn compare_prefixes(text: &PackedText, one: usize, other: usize, len: usize) -> Ordering {
    let [one, other, limit] = [text.start(one), text.start(other), text.start(len)];
    match shared_bits(limit, |bit| text.window(one + bit) ^ text.window(other + bit)) {
        shared if shared == limit => Ordering::Equal,
        shared => text.window(one + shared).cmp(&text.window(other + shared)),
    }
}
