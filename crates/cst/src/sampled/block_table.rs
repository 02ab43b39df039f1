//! Where a pattern lies among four suffixes, by one table.
//!
//! The suffixes and the pattern are read as strings of bits, four at a time. The table has an entry for
//! each four bits of each of the five strings: 2^20 bytes, which do not depend on the text.

use std::ops::Range;
use std::sync::LazyLock;

pub(super) const GROUP_LEN: usize = 4;
const NIBBLE_MAX: usize = 15;

/// How many of the suffixes' nibbles are below the pattern's, and above that, how many are not above.
static TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let entry = |index: usize| {
        let nibbles = (1..=GROUP_LEN).map(|place| index >> (4 * place) & NIBBLE_MAX);
        let count = |end: usize| nibbles.clone().filter(|&nibble| nibble < end).count() as u8;
        count(index & NIBBLE_MAX) | count((index & NIBBLE_MAX) + 1) << 4
    };
    (0..1 << (4 * GROUP_LEN + 4)).map(entry).collect()
});

/// Which of up to four sorted `suffixes` start with `pattern`. If none does, the range is empty and lies
/// where they would be.
pub(super) fn range_among<S: Copy + Into<u32>>(suffixes: &[Vec<S>], pattern: &[S]) -> Range<usize> {
    // A leading nibble sets symbols apart from the end of a suffix, which is lower than all of them.
    let nibbles_per_symbol = 2 * size_of::<S>() + 1;
    let nibble = |string: &[S], place: usize| {
        let symbol = string.get(place / nibbles_per_symbol);
        let bits = symbol.map_or(0, |&symbol| 1 << (8 * size_of::<S>()) | symbol.into() as usize);
        bits >> (4 * (nibbles_per_symbol - 1 - place % nibbles_per_symbol)) & NIBBLE_MAX
    };
    let mut range = 0..suffixes.len();
    for place in 0..pattern.len() * nibbles_per_symbol {
        // The suffixes that are out already count as the lowest or the highest.
        let of_member = |member: usize| match member {
            _ if member < range.start => 0,
            _ if member < range.end => nibble(&suffixes[member], place),
            _ => NIBBLE_MAX,
        };
        let index = (0..GROUP_LEN).fold(0, |index, member| index << 4 | of_member(member));
        let entry = usize::from(TABLE[index << 4 | nibble(pattern, place)]);
        range =
            (entry & 15).clamp(range.start, range.end)..(entry >> 4).clamp(range.start, range.end);
        if range.is_empty() {
            break;
        }
    }
    range
}
