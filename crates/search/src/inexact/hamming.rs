//! The places in a text at which a pattern has few mismatches.

use tersa_csa::Symbol;

use super::Pattern;
use super::verify::Match;

/// So many symbols are compared, or so many starts tried, in one loop that the compiler turns into vector code.
const LANES: usize = 32;

/// Adds the places in `text` with at most `errors` mismatches to `matches`. Returns about how many symbols it has
/// compared.
pub(super) fn find<S: Symbol>(
    pattern: &Pattern<'_, S>,
    errors: u32,
    text: &[S],
    matches: &mut Vec<Match>,
) -> usize {
    let (len, free) = (pattern.len(), pattern.free());
    let start_count = (text.len() + 1).saturating_sub(len);
    let mut compared = 0;
    for first in (0..start_count).step_by(LANES) {
        let block = first..start_count.min(first + LANES);
        let is_filtered = block.len() == LANES && pattern.classes.is_none();
        let counts = if is_filtered {
            count_early(pattern.symbols, errors, &text[first..], &mut compared)
        } else {
            [0; LANES]
        };
        for (start, count) in block.zip(counts) {
            if u32::from(count) > errors {
                continue;
            }
            let window = &text[start..start + len];
            let Some(distance) = distance_up_to(pattern, errors, window, &mut compared) else {
                continue;
            };
            let mut fixed = (0..free.start).chain(free.end..len);
            if fixed.all(|offset| pattern.matches(offset, window[offset])) {
                matches.push(Match { start, end: start + len, distance });
            }
        }
    }
    compared
}

/// For each of the first starts in `text`, its mismatches with enough of `pattern` to rule most starts out.
fn count_early<S: Symbol>(
    pattern: &[S],
    errors: u32,
    text: &[S],
    compared: &mut usize,
) -> [u8; LANES] {
    let len = pattern.len().min(2 * errors as usize + 12).min(u8::MAX.into());
    let mut counts = [0; LANES];
    for (&code, column) in pattern[..len].iter().zip(text.array_windows::<LANES>()) {
        for (count, &symbol) in counts.iter_mut().zip(column) {
            *count += u8::from(code != symbol);
        }
    }
    *compared += LANES * len;
    counts
}

/// The mismatches of `pattern` with a `window` of its length, unless they are more than `errors`.
#[inline]
pub(super) fn distance_up_to<S: Symbol>(
    pattern: &Pattern<'_, S>,
    errors: u32,
    window: &[S],
    compared: &mut usize,
) -> Option<u32> {
    let (mut distance, mut offset) = (0, 0);
    if pattern.classes.is_none() {
        for (codes, symbols) in
            pattern.symbols.as_chunks::<LANES>().0.iter().zip(window.as_chunks::<LANES>().0)
        {
            let differing = codes
                .iter()
                .zip(symbols)
                .fold(0, |sum, (code, symbol)| sum + u8::from(code != symbol));
            (distance, offset) = (distance + u32::from(differing), offset + LANES);
            if distance > errors {
                break;
            }
        }
    }
    while distance <= errors && offset < window.len() {
        distance += u32::from(!pattern.matches(offset, window[offset]));
        offset += 1;
    }
    *compared += offset;
    (distance <= errors).then_some(distance)
}
