//! Binary search over a range of numbers.

use std::ops::Range;

/// The first number of `range` for which `is_before` is false, or else its end. `is_before` should
/// be true and then false; if it is not, the answer is still in the range or its end.
#[inline(always)]
pub fn partition_point(range: Range<usize>, mut is_before: impl FnMut(usize) -> bool) -> usize {
    let (mut start, mut len) = (range.start, range.len());
    while len > 0 {
        let half = len / 2;
        // The outcome is a coin toss. Both halves are taken to be as long, so that nothing branches.
        start += std::hint::select_unpredictable(is_before(start + half), len - half, 0);
        len = half;
    }
    start
}
