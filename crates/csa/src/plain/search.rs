//! Binary search that compares no symbol of the pattern twice with success.
//!
//! The search knows the LCP of the pattern with the suffixes at both ends of its range. For the row in
//! the middle, the index knows the LCP with each of those ends. Comparing the two tells on which side
//! of the middle the pattern lies, and only a tie needs a look at the text (Manber and Myers, 1990).
//!
//! The smaller of a middle's two LCPs is the LCP of the two ends, which the search knows already. So
//! the index stores only their *difference*, and which of them is the larger.

use std::ops::Range;

use tersa_bits::parallel;
use tersa_sa_construct::internal::Letter;

use super::Arrays;

/// The outcome of a search for one end of a pattern's rows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bound {
    pub(super) row: usize,
    /// The symbols of the pattern that were compared with the text.
    pub(super) comparisons: usize,
}

impl Arrays {
    /// The first row that starts with `letters` or, if `is_end`, the row after the last.
    #[inline(always)]
    pub(super) fn bound(&self, letters: &[usize], is_end: bool) -> Bound {
        let (mut rows, mut comparisons) = (0..self.positions.len(), 0);
        // What the pattern shares with the row before `rows`, and with the row after them.
        let (mut left, mut right): (usize, usize) = (0, 0);
        while !rows.is_empty() {
            let middle = middle(&rows);
            self.positions.prefetch(middle);
            let (known, difference) = (left.max(right), self.differences.at(middle));
            // The nearer end is the one that shares more with the pattern. The middle shares with it
            // what the two ends share, plus the difference if that favours this end.
            let favours_nearer = difference % 2 == u64::from(left >= right);
            let extra = if favours_nearer { difference as usize / 2 } else { 0 };
            let with_nearer = left.min(right).saturating_add(extra);

            let (shared, is_before) = if with_nearer == known || left == right {
                let (shared, is_before) = self.compare(middle, letters, known, is_end);
                comparisons += (shared + 1).min(letters.len()) - known;
                (shared, is_before)
            } else {
                (known.min(with_nearer), (with_nearer > known) == (left > right))
            };
            if is_before {
                (rows.start, left) = (middle + 1, shared);
            } else {
                (rows.end, right) = (middle, shared);
            }
        }
        Bound { row: rows.start, comparisons }
    }

    /// What the suffix in `row` shares with `letters`, which is at least `known`, and whether it comes
    /// before the bound.
    #[inline(always)]
    fn compare(&self, row: usize, letters: &[usize], known: usize, is_end: bool) -> (usize, bool) {
        let start = self.positions.at(row);
        for (shared, &letter) in letters.iter().enumerate().skip(known) {
            let found = self.letters.at(start.wrapping_add(shared));
            if found != letter {
                return (shared, found < letter);
            }
        }
        (letters.len(), is_end)
    }
}

#[inline(always)]
fn middle(rows: &Range<usize>) -> usize {
    rows.start + rows.len() / 2
}

/// Turns the LCP entries of some rows and of the row after them into the differences of those rows,
/// on all threads. A row stores twice its difference, plus one if it shares more with the left end.
///
/// Returns the least entry, which is the LCP of the two ends. It recurses as deep as a search goes.
pub(super) fn to_differences<O: Letter>(lcp: &mut [O]) -> usize {
    const PARALLEL_LEN: usize = 1 << 16;
    let rows = match lcp {
        [only] => return only.index(),
        _ => 0..lcp.len() - 1,
    };
    let (before, after) = lcp.split_at_mut(middle(&rows) + 1);
    let (left, right) = match rows.len() < PARALLEL_LEN {
        true => (to_differences(before), to_differences(after)),
        false => parallel::join(|| to_differences(before), || to_differences(after)),
    };
    lcp[middle(&rows)] = O::from_index(2 * left.abs_diff(right) + usize::from(left > right));
    left.min(right)
}
