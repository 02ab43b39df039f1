//! The distinct symbols of ranges.
//!
//! The line at each end of a range gives the ranks of all four common symbols. If their occurrences add up
//! to the length of the range, it holds no other. Otherwise the rare ones are listed from the tree aside.

use super::{ASIDE, Flat, LINES_PER_GROUP, RARE, place_of};
use crate::arch::{Kernel, Portable};
use crate::line::Place;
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
        let mut fetched = [[place_of(0); 2]; AHEAD];
        for (places, &bounds) in fetched.iter_mut().zip(ranges) {
            *places = self.fetch(bounds);
        }
        for (number, &[start, end]) in ranges.iter().enumerate() {
            let [first, last] = fetched[number % AHEAD];
            if let Some(&later) = ranges.get(number + AHEAD) {
                fetched[number % AHEAD] = self.fetch(later);
            }
            if let (Some(starts), Some(ends)) =
                (self.all_sorted(kernel, first), self.all_sorted(kernel, last))
            {
                let counts: [usize; 4] =
                    std::array::from_fn(|digit| ends[digit].wrapping_sub(starts[digit]) & MAX_LEN);
                if counts.iter().sum::<usize>() == end.wrapping_sub(start) {
                    let in_order = |values: [usize; 4]| digits.map(|digit| values[digit % 4]);
                    sink.put_four(number, symbols, in_order(starts), in_order(counts));
                    continue;
                }
            }
            for (symbol, bounds) in self.distinct_with_rare([start, end]) {
                sink.put(number, symbol, bounds);
            }
        }
    }

    /// The places of both `bounds`, whose lines it starts to fetch.
    #[inline(always)]
    fn fetch(&self, [start, end]: [usize; 2]) -> [Place; 2] {
        let (first, last) = (place_of(start), place_of(end));
        prefetch(&self.lines, first.line);
        prefetch(&self.lines, last.line);
        prefetch(&self.groups, first.line / LINES_PER_GROUP);
        [first, last]
    }

    /// The sorted position of each digit at `place`, unless the line there is aside.
    #[inline(always)]
    fn all_sorted(&self, kernel: impl Kernel, place: Place) -> Option<[usize; 4]> {
        let ranks = self.lines.get(place.line)?.ranks(kernel, place.offset);
        let group = self.groups.get(place.line / LINES_PER_GROUP)?;
        let sorted = |digit: usize| (group[digit] & MAX_LEN) + ranks[digit] as usize;
        (ranks[0] < ASIDE).then_some([sorted(0), sorted(1), sorted(2), sorted(3)])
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
