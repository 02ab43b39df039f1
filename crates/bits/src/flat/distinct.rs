//! The distinct symbols of ranges.
//!
//! The line at each end of a range gives the ranks of all four common symbols. If their occurrences add up
//! to the length of the range, it holds no other. Otherwise the rare ones are listed from the tree aside.

use super::{ASIDE, Flat, LINES_PER_GROUP, RARE, place_of};
use crate::arch::{Kernel, Portable};
use crate::line::{Line, Place};
use crate::memory::prefetch;
use crate::walks::{DistinctSink, MAX_ALPHABET_LEN, MAX_LEN, Walks};

/// The lines of a range are fetched this many ranges before its turn.
const AHEAD: usize = 32;

impl Flat {
    /// See [`Walks::distinct_many`].
    #[inline(always)]
    pub(super) fn visit_distinct(
        &self,
        kernel: impl Kernel,
        ranges: &[[usize; 2]],
        sink: &mut impl DistinctSink,
    ) {
        let mut digits = [0, 1, 2, 3];
        digits.sort_by_key(|&digit| self.common[digit]);
        let symbols = digits.map(|digit| self.common[digit]);
        let mut fetched = [(place_of(0), 0); AHEAD];
        for (place, &bounds) in fetched.iter_mut().zip(ranges) {
            *place = self.fetch(bounds);
        }
        for (number, &[start, end]) in ranges.iter().enumerate() {
            let (first, span) = fetched[number % AHEAD];
            if let Some(&later) = ranges.get(number + AHEAD) {
                fetched[number % AHEAD] = self.fetch(later);
            }
            if let Some((line, starts)) = self.all_sorted(kernel, first, digits) {
                if first.holds(span) {
                    let counts = line.counts_in_span(first.offset, span);
                    sink.put_four(number, symbols, starts, digits.map(|digit| counts.of(digit)));
                    continue;
                }
                if let Some(counts) = self.counts_up_to(kernel, [start, end], starts, digits) {
                    sink.put_four(number, symbols, starts, counts);
                    continue;
                }
            }
            for (symbol, bounds) in self.distinct_with_rare([start, end]) {
                sink.put(number, symbol, bounds);
            }
        }
    }

    /// The place of a range and its length, as far as 32 bits hold that. It starts to fetch the lines of both ends.
    #[inline(always)]
    fn fetch(&self, [start, end]: [usize; 2]) -> (Place, u32) {
        let first = place_of(start);
        prefetch(&self.lines, first.line);
        prefetch(&self.lines, place_of(end).line);
        prefetch(&self.groups, first.line / LINES_PER_GROUP);
        (first, end.wrapping_sub(start).min(i32::MAX as usize) as u32)
    }

    /// The line at `place` and the sorted position of each of `digits` there, unless that line is aside.
    #[inline(always)]
    pub(super) fn all_sorted(
        &self,
        kernel: impl Kernel,
        place: Place,
        digits: [usize; 4],
    ) -> Option<(&Line, [usize; 4])> {
        let line = self.lines.get(place.line)?;
        let (ranks, group) =
            (line.ranks(kernel, place.offset), self.groups.get(place.line / LINES_PER_GROUP)?);
        let sorted = |place: usize| (group[digits[place] % 4] & MAX_LEN) + ranks.of(digits[place]);
        (ranks.of(0) < ASIDE as usize)
            .then_some((line, [sorted(0), sorted(1), sorted(2), sorted(3)]))
    }

    /// How often each of `digits` occurs in a range at whose start they have the sorted positions `starts`, unless the range
    /// has a rare symbol or ends in a line that is aside.
    #[inline(always)]
    pub(super) fn counts_up_to(
        &self,
        kernel: impl Kernel,
        [start, end]: [usize; 2],
        starts: [usize; 4],
        digits: [usize; 4],
    ) -> Option<[usize; 4]> {
        let (_, mut counts) = self.all_sorted(kernel, place_of(end), digits)?;
        for (count, start) in counts.iter_mut().zip(starts) {
            *count = count.wrapping_sub(start) & MAX_LEN;
        }
        (counts.iter().sum::<usize>() == end.wrapping_sub(start)).then_some(counts)
    }

    /// The symbols of a range in order, each with its sorted bounds.
    #[cold]
    #[inline(never)]
    fn distinct_with_rare(&self, bounds: [usize; 2]) -> Vec<(usize, [usize; 2])> {
        // All occurrences of a rare symbol are aside, so its ranks there are its ranks.
        let mut found = Vec::new();
        self.aside.distinct_many(
            Portable,
            &[bounds.map(|position| self.places_aside(position).end)],
            &mut found,
        );
        found.retain(|&(symbol, _)| self.digits[symbol % MAX_ALPHABET_LEN] == RARE);
        for (symbol, sorted) in &mut found {
            let [first, first_aside] = [self.starts(), self.aside.starts()]
                .map(|starts| starts.get(*symbol).map_or(0, |&at| at));
            *sorted = sorted.map(|at| at.wrapping_sub(first_aside).wrapping_add(first));
        }
        for symbol in self.common {
            let sorted =
                |position| self.finish_rank(Portable, self.begin_rank(symbol, [position; 2]))[0];
            found.push((symbol, bounds.map(sorted)));
        }
        found.sort_unstable();
        found
    }
}
