//! The stream of rows, against a naive sort.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_csa::internal::{Suffix, index_and_scan};
use tersa_csa::{Algorithm, AnyCsa, Kind, Options, Text};

/// The position, the LCP and the document of each row.
fn naive(documents: &[Vec<u8>]) -> Vec<[usize; 3]> {
    let letters =
        |document: &Vec<u8>| Vec::from_iter(document.iter().copied().map(Some).chain([None]));
    let text = Vec::from_iter(documents.iter().flat_map(letters));
    let mut positions = Vec::from_iter(0..text.len());
    positions.sort_by_key(|&position| &text[position..]);
    let separators = Vec::from_iter((0..text.len()).filter(|&position| text[position].is_none()));
    let mut rows = Vec::new();
    for (row, &position) in positions.iter().enumerate() {
        let pairs = text[position..].iter().zip(&text[positions[row.saturating_sub(1)]..]);
        let shared = pairs.take_while(|(one, other)| one.is_some() && one == other).count();
        rows.push([position, shared, separators.partition_point(|&end| end < position)]);
    }
    rows
}

/// Scans from a merged array, from a sorted one, and from the index in one window and in the most.
fn check(documents: &[Vec<u8>], options: Options, part_len: usize) {
    let expected = naive(documents);
    let plain = AnyCsa::new(Text::from_iter(documents), &options).unwrap();
    let merge = options.clone().algorithm(Algorithm::Merge).part_len(part_len);
    let blockwise = options.clone().algorithm(Algorithm::Blockwise);
    for options in [merge.clone(), merge.clone().always_wide(), options, blockwise, merge.memory(0)]
    {
        let mut rows = Vec::new();
        let mut consume = |some: &[Suffix]| {
            rows.extend(some.iter().map(|one| [one.position, one.shared, one.document]))
        };
        let index: AnyCsa =
            index_and_scan(Text::from_iter(documents), &options, 0.0, &mut consume).unwrap();
        assert!(rows == expected && index == plain, "{options:?}");
    }
}

#[test]
fn several_blocks_of_rows_with_long_repeats() {
    let mut random = fastrand::Rng::with_seed(1);
    let passage = Vec::from_iter((0..700).map(|_| random.u8(..3)));
    let mut document =
        |len: usize| [Vec::from_iter((0..len).map(|_| random.u8(..3))), passage.clone()].concat();
    check(&[document(140_000), vec![0; 1_500], document(9), document(0)], Options::new(), 50_000);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_documents(documents in vec(vec(0u8..2, 0..150), 0..9), kind in prop::sample::select(Kind::ALL), part_len in 9..400usize) {
        check(&documents, Options::new().kind(kind), part_len);
    }
}
