//! Every sorter and every derived array against naive definitions.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_sa_construct::{Algorithm, Bwt, Error, Sorter, SuffixArray, Symbol};

fn sorters() -> Vec<Sorter> {
    let sorters = Algorithm::ALL[1..].iter().copied().flat_map(Sorter::new);
    sorters.flat_map(|sorter| [sorter.clone().always_wide(), sorter]).collect()
}

fn check<S: Symbol>(text: &[S]) {
    let mut positions: Vec<u64> = (0..text.len() as u64).collect();
    positions.sort_by_key(|&position| &text[position as usize..]);
    let suffix = |row: usize| &text[positions[row] as usize..];
    let shared =
        |row: usize| suffix(row - 1).iter().zip(suffix(row)).take_while(|(a, b)| a == b).count();
    let lcp: Vec<u64> =
        (0..text.len()).map(|row| if row == 0 { 0 } else { shared(row) as u64 }).collect();
    let before = positions.iter().filter_map(|&position| text[..position as usize].last());
    let bwt: Vec<S> = text.last().into_iter().chain(before).copied().collect();

    for sorter in sorters() {
        let suffixes = sorter.sort(text);
        assert_eq!(suffixes.positions().to_vec(), positions, "{sorter:?}");
        let mut streamed = Vec::new();
        sorter.stream(text, |block| streamed.extend(block.iter()));
        assert_eq!(streamed, positions);
        assert_eq!(suffixes.lcp().to_vec(), lcp);
        assert_eq!(suffixes.kasai_lcp().to_vec(), lcp);
        let (inverse, permuted) = (suffixes.inverse(), suffixes.permuted_lcp());
        for (row, &position) in positions.iter().enumerate() {
            assert_eq!(inverse.get(position as usize), Some(row as u64));
            assert_eq!(permuted.get(position as usize), Some(lcp[row]));
        }
        assert_eq!(suffixes.bwt().symbols(), bwt);
        assert_eq!(suffixes.bwt().invert().unwrap(), text);
    }
    assert!(SuffixArray::checked(text, positions).is_ok());
}

/// For texts on which the naive sort is too slow. The checker has its own test.
fn check_long<S: Symbol>(text: &[S]) {
    for sorter in sorters() {
        let suffixes = SuffixArray::checked(text, sorter.sort(text).into_positions()).unwrap();
        assert_eq!(suffixes.lcp(), suffixes.kasai_lcp());
    }
}

#[test]
fn every_tiny_text() {
    for len in 0..=12 {
        for bits in 0..1 << len {
            check(&(0..len).map(|bit| (bits >> bit & 1) as u8 * 255).collect::<Vec<_>>());
        }
    }
}

#[test]
fn periodic_texts() {
    let mut fibonacci = (vec![1u8], vec![1, 0]);
    while fibonacci.1.len() < 200_000 {
        fibonacci = (fibonacci.1.clone(), [fibonacci.1, fibonacci.0].concat());
    }
    check_long(&fibonacci.1);
    check_long(&(0..200_000u32).map(|i| i.count_ones() as u8 % 2).collect::<Vec<_>>());
    check_long(&b"CA".repeat(100_001));
    check_long(&[0u8; 400_000]);
}

#[test]
fn copies_and_runs_longer_than_any_period() {
    let mut random = fastrand::Rng::with_seed(4);
    for (len, copies, largest) in [(255, 900, 3), (256, 900, 255), (3_001, 100, 5), (70_000, 3, 90)]
    {
        let document: Vec<u8> = (0..len).map(|_| random.u8(..=largest)).collect();
        let mut text = document.repeat(copies);
        for _ in 0..20 {
            let start = random.usize(..text.len() - 2_000);
            text[start..start + random.usize(..2_000)].fill(random.u8(..2));
        }
        text.resize(text.len() + random.usize(..600), 0);
        check_long(&text);
    }
}

#[test]
fn long_texts_over_large_alphabets() {
    let mut random = fastrand::Rng::with_seed(3);
    for (len, shift) in [(65_535, 0), (65_536, 9), (196_609, 0), (300_000, 9)] {
        let words: Vec<u32> = (0..5).map(|_| random.u32(..) >> shift).collect();
        let mut symbol =
            || if random.u8(..9) == 0 { random.u32(..) >> shift } else { words[random.usize(..5)] };
        check_long(&(0..len).map(|_| symbol()).collect::<Vec<_>>());
    }
}

#[test]
fn the_checker_accepts_only_the_suffix_array() {
    let text = b"abaab";
    let arrays =
        (0..6u32.pow(5)).map(|code| (0..5).map(|i| code / 6u32.pow(i) % 6).collect::<Vec<_>>());
    let accepted: Vec<_> =
        arrays.filter(|array| SuffixArray::checked(text, array.clone()).is_ok()).collect();
    assert_eq!(accepted, [[2, 3, 0, 4, 1]]);
    assert!(matches!(SuffixArray::checked(text, vec![0u32]), Err(Error::WrongLength { .. })));
}

#[test]
fn only_real_transforms_invert() {
    let mut inverted = 0;
    for (bits, row) in (0..64).flat_map(|bits| (0..9).map(move |row| (bits, row))) {
        let bwt = Bwt::from_parts((0..6).map(|bit| bits >> bit & 1).collect::<Vec<u8>>(), row);
        if let Ok(text) = bwt.invert() {
            assert_eq!(SuffixArray::new(&text).bwt(), bwt);
            inverted += 1;
        }
    }
    assert_eq!(inverted, 64);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn random_texts(
        alphabet in prop::collection::vec(prop_oneof![Just(0), Just(u32::MAX), any::<u32>()], 1..40),
        picks in prop::collection::vec(any::<usize>(), 0..400),
        copies in 1..4usize,
    ) {
        let text: Vec<u32> = picks.repeat(copies).iter().map(|pick| alphabet[pick % alphabet.len()]).collect();
        check(&text);
        check(&text.iter().map(|&symbol| symbol as u16).collect::<Vec<_>>());
        check(&text.iter().map(|&symbol| symbol as u8).collect::<Vec<_>>());
    }
}
