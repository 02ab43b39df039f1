//! The distinct symbols of ranges.
//!
//! The line at each end of a range gives the ranks of all four common symbols. If their occurrences add up
//! to the length of the range, it holds no other. Otherwise the rare ones are listed from the tree aside.

use super::{ASIDE, Flat, LINES_PER_GROUP, RARE, place_of};
use crate::arch::Portable;
use crate::memory::prefetch;
use crate::walks::{MAX_ALPHABET_LEN, Walks};

/// The lines of a range are fetched this many ranges before its turn.
const AHEAD: usize = 16;

impl Flat {
    /// See [`Walks::distinct_many`].
    #[inline(always)]
    pub(super) fn visit_distinct(
        &self,
        ranges: &[[usize; 2]],
        mut visit: impl FnMut(usize, usize, [usize; 2]),
    ) {
        let mut digits = [0, 1, 2, 3];
        digits.sort_by_key(|&digit| self.common[digit]);
        let symbols = digits.map(|digit| self.common[digit]);
        for &bounds in ranges.iter().take(AHEAD) {
            self.prefetch_ends(bounds);
        }
        for (number, &[start, end]) in ranges.iter().enumerate() {
            if let Some(&later) = ranges.get(number + AHEAD) {
                self.prefetch_ends(later);
            }
            if let (Some(starts), Some(ends)) = (self.all_sorted(start), self.all_sorted(end))
                && sum(ends).wrapping_sub(sum(starts)) == end.wrapping_sub(start)
            {
                for (digit, symbol) in digits.into_iter().zip(symbols) {
                    visit(number, symbol, [starts[digit % 4], ends[digit % 4]]);
                }
                continue;
            }
            for (symbol, bounds) in self.distinct_with_rare([start, end]) {
                visit(number, symbol, bounds);
            }
        }
    }

    #[inline(always)]
    fn prefetch_ends(&self, [start, end]: [usize; 2]) {
        prefetch(&self.lines, place_of(start).line);
        prefetch(&self.lines, place_of(end).line);
    }

    /// The sorted position of each digit at `position`, unless the line there is aside.
    #[inline(always)]
    fn all_sorted(&self, position: usize) -> Option<[usize; 4]> {
        let place = place_of(position);
        let ranks = self.lines.get(place.line)?.ranks(place.offset);
        let group = self.groups.get(place.line / LINES_PER_GROUP)?;
        let sorted = |digit: usize| group[digit].wrapping_add(ranks[digit] as usize);
        (ranks[0] < ASIDE).then_some([sorted(0), sorted(1), sorted(2), sorted(3)])
    }

    /// The symbols of a range in order, each with its sorted bounds.
    #[cold]
    #[inline(never)]
    fn distinct_with_rare(&self, bounds: [usize; 2]) -> Vec<(usize, [usize; 2])> {
        let mut found = Vec::new();
        for symbol in self.common {
            let sorted =
                |position| self.finish_rank(Portable, self.begin_rank(symbol, [position; 2]))[0];
            found.push((symbol, bounds.map(sorted)));
        }
        // All occurrences of a rare symbol are aside, so its ranks there are its ranks.
        let aside = bounds.map(|position| self.places_aside(position).end);
        self.aside.distinct_many(Portable, &[aside], |_, symbol, sorted| {
            if let (RARE, Some(&first), Some(&first_aside)) = (
                self.digits[symbol % MAX_ALPHABET_LEN],
                self.starts.get(symbol),
                self.aside.starts().get(symbol),
            ) {
                found.push((
                    symbol,
                    sorted.map(|at| at.wrapping_sub(first_aside).wrapping_add(first)),
                ));
            }
        });
        found.sort_unstable();
        found
    }
}

#[inline(always)]
fn sum([a, b, c, d]: [usize; 4]) -> usize {
    a.wrapping_add(b).wrapping_add(c).wrapping_add(d)
}
