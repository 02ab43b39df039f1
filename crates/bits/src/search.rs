//! Binary search over a range of numbers.

use std::ops::Range;

/// Binary search over numbers: the first one in `range` for which `is_before` is false, or else the
/// end of the range. It calls `is_before` O(lg n) times, and does not branch on the answers.
///
/// `is_before` should be true up to some number, and false from there on. If it is not, the result
/// is still in the range or its end.
///
/// ```
/// assert_eq!(tersa_bits::partition_point(0..100, |number| number * number < 50), 8);
/// ```
#[inline(always)]
pub fn partition_point(range: Range<usize>, mut is_before: impl FnMut(usize) -> bool) -> usize {
    let (mut start, mut len) = (range.start, range.len());
    while len > 0 {
        let half = len / 2;
        // The processor cannot predict the answer. So both halves count as `half` long, which leaves
        // only `start` to depend on it.
        start += std::hint::select_unpredictable(is_before(start + half), len - half, 0);
        len = half;
    }
    start
}
