//! Documents, and answers by brute force.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_csa::{Position, Text};

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A few short documents over alphabets of 1 to 20 letters, NUL among them.
pub(crate) fn documents() -> impl Strategy<Value = Vec<Vec<u8>>> {
    proptest::sample::select(&[1u8, 2, 2, 3, 20][..])
        .prop_flat_map(|letters| vec(vec(0..letters, 0..35), 0..5))
}

/// The small texts on which other indexes have failed.
pub(crate) fn hard_cases() -> Vec<Vec<Vec<u8>>> {
    let thue_morse: String =
        (0..64u32).map(|at| ['a', 'b'][at.count_ones() as usize % 2]).collect();
    let cases: [&[&str]; 10] = [
        &[],
        &[""],
        &["\0\x01\0\0\x02\0\0"],
        &["CCCCGGG"],
        &["CACACACACA"],
        &["abaababaabaababaababaabaababaabaab"],
        &[&thue_morse],
        &["left", "over", "leftover"],
        &["a", "", "a", "ab", ""],
        &["ab"; 20],
    ];
    let cases = cases.iter().map(|case| case.iter().map(|text| text.as_bytes().to_vec()).collect());
    cases.chain([vec![(0..=255).collect(), vec![255, 0, 1]]]).collect()
}

pub(crate) fn text(documents: &[Vec<u8>]) -> Text {
    documents.iter().collect()
}

/// The suffix at each position, up to the end of its document.
pub(crate) fn suffixes(documents: &[Vec<u8>]) -> Vec<&[u8]> {
    documents.iter().flat_map(|text| (0..=text.len()).map(|start| &text[start..])).collect()
}

pub(crate) fn starts(suffixes: &[&[u8]], pattern: &[u8]) -> Vec<usize> {
    (0..suffixes.len()).filter(|&start| suffixes[start].starts_with(pattern)).collect()
}

pub(crate) fn shared(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

pub(crate) fn span(start: usize, len: usize) -> Range<Position> {
    Position(start as u64)..Position((start + len) as u64)
}

pub(crate) fn sorted(positions: impl Iterator<Item = Position>) -> Vec<usize> {
    let mut positions: Vec<usize> = positions.map(|position| position.0 as usize).collect();
    positions.sort();
    positions
}

/// The runs of `true`.
pub(crate) fn runs(flags: &[bool]) -> Vec<Range<u64>> {
    let mut end = 0;
    let run = |run: &[bool]| {
        end += run.len() as u64;
        run[0].then_some(end - run.len() as u64..end)
    };
    flags.chunk_by(|one, other| one == other).filter_map(run).collect()
}
