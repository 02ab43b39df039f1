//! Telling a genome from other texts, since it gets the flat layout and a table of its own.

use std::cmp::Reverse;
use std::ops::Range;

/// The layout is chosen from a sample of the text: so many pieces of this length.
const PIECES: usize = 256;
const PIECE_LEN: usize = 1 << 12;
/// Each run of rare symbols sets a line of the flat layout aside. With a run in this many symbols, that is
/// one line in 36.
const SYMBOLS_PER_RARE_RUN: usize = 1 << 13;

/// The four most frequent codes of a text with these `counts`, if the text is like a genome: each of
/// them is over a sixteenth of it, and together they are at least seven eighths.
pub(super) fn bases(counts: &[usize]) -> Option<[usize; 4]> {
    let mut codes: Vec<usize> = (0..counts.len()).collect();
    codes.sort_by_key(|&code| Reverse(counts[code]));
    let (&common, others) = codes.split_first_chunk::<4>()?;
    let (len, rare): (usize, usize) =
        (counts.iter().sum(), others.iter().map(|&code| counts[code]).sum());
    (16 * counts[common[3]] > len && 8 * rare <= len).then_some(common)
}

/// The codes for the digits of the flat layout, if it suits the text: it has [`bases`], and the other codes come in
/// few runs. `codes_in` gives the codes in a range of its `text_len` positions.
pub(crate) fn four_common_codes(
    text_len: usize,
    code_count: usize,
    codes_in: &dyn Fn(Range<usize>) -> Vec<u16>,
) -> Option<[usize; 4]> {
    let mut sample = Vec::new();
    for start in (0..text_len).step_by(PIECE_LEN.max(text_len / PIECES)) {
        sample.extend(codes_in(start..text_len.min(start + PIECE_LEN)));
    }

    let mut counts = vec![0; code_count];
    for &code in &sample {
        counts[usize::from(code)] += 1;
    }
    let (common, len) = (bases(&counts)?, sample.len());
    let rare = Vec::from_iter((0..code_count).map(|code| !common.contains(&code)));
    let is_rare = |code: u16| rare[usize::from(code)];
    let rare_runs = sample.windows(2).filter(|pair| is_rare(pair[1]) && !is_rare(pair[0])).count();
    (rare_runs * SYMBOLS_PER_RARE_RUN <= len).then_some(common)
}
