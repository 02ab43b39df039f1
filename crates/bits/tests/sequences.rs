//! Digit vectors and wavelet trees against naive scans.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_bits::{Cpu, DigitVector, Error, WaveletMatrix, WaveletTree, dispatch};
use tersa_store::Persist;
use tersa_store::testing::{forgeries, reloaded};

const BLOCK: usize = 1 << 15;

fn check_queries(
    symbols: &[u16],
    get: impl Fn(usize) -> Option<u16>,
    rank: impl Fn(u16, usize) -> usize,
    select: impl Fn(u16, usize) -> Option<usize>,
) {
    let mut counts = vec![0; 600];
    for (position, &symbol) in symbols.iter().enumerate() {
        assert_eq!(get(position), Some(symbol));
        for symbol in [symbol, (position % 7) as u16, (position % 255) as u16] {
            assert_eq!(rank(symbol, position), counts[usize::from(symbol)]);
        }
        if position % 5 == 0 || (position + 2) % BLOCK < 4 {
            assert_eq!(select(symbol, counts[usize::from(symbol)]), Some(position));
        }
        counts[usize::from(symbol)] += 1;
    }
    assert_eq!(get(symbols.len()), None);
    for (symbol, &count) in (0..256).zip(&counts) {
        assert_eq!((rank(symbol, symbols.len()), rank(symbol, usize::MAX)), (count, count));
        assert_eq!((select(symbol, count), select(symbol, usize::MAX)), (None, None));
    }
}

fn check(symbols: &[u16]) {
    let alphabet_len = symbols.iter().max().map_or(0, |&symbol| usize::from(symbol) + 1);
    let tree = reloaded(&WaveletTree::new(symbols, alphabet_len).unwrap());
    check_queries(symbols, |i| tree.get(i), |s, i| tree.rank(s, i), |s, k| tree.select(s, k));
    for cpu in Cpu::available() {
        for (position, &symbol) in symbols.iter().enumerate().step_by(11) {
            let sorted = tree.starts()[usize::from(symbol)] + tree.rank(symbol, position);
            assert_eq!(dispatch!(cpu, |k| tree.access(k, position)), (symbol.into(), sorted));
        }
    }

    let wide: Vec<u64> = symbols.iter().map(|&symbol| symbol.into()).collect();
    let matrix = reloaded(&WaveletMatrix::new(&wide));
    let get = |i| matrix.get(i).map(|value| value as u16);
    check_queries(symbols, get, |s, i| matrix.rank(s.into(), i), |s, k| matrix.select(s.into(), k));

    if alphabet_len <= 4 {
        let narrow: Vec<u8> = symbols.iter().map(|&symbol| symbol as u8).collect();
        let digits = reloaded(&DigitVector::new(&narrow).unwrap());
        let get = |i| digits.get(i).map(u16::from);
        check_queries(
            symbols,
            get,
            |s, i| digits.rank(s as u8, i),
            |s, k| digits.select(s as u8, k),
        );
    }
}

fn random(len: usize, alphabet_len: u16) -> Vec<u16> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| random.u16(..alphabet_len)).collect()
}

#[test]
fn lengths_at_boundaries() {
    for len in [0, 1, 223, 224, 225, BLOCK - 1, BLOCK, BLOCK + 1, 224 * 256, 4 * BLOCK] {
        [1, 4, 21].into_iter().for_each(|alphabet_len| check(&random(len, alphabet_len)));
    }
}

#[test]
fn the_widest_trees() {
    [257, 400, 512].into_iter().for_each(|alphabet_len| check(&random(BLOCK + 9, alphabet_len)));
}

#[test]
fn the_deepest_tree() {
    // Each level adds three leaves that are just too heavy to be merged earlier.
    let (mut symbols, mut weights) = (vec![0, 1], [1, 2]);
    for level in 0.. {
        let leaves = (0..3).flat_map(|leaf| vec![2 + 3 * level + leaf; weights[0]]);
        if symbols.len() + 3 * weights[0] > BLOCK {
            break;
        }
        symbols.extend(leaves);
        weights = [weights[1], symbols.len()];
    }
    check(&symbols);
}

#[test]
fn blocks_with_their_own_alphabets_are_small() {
    let block = |number: u16| random(BLOCK, 4).into_iter().map(move |symbol| symbol + 4 * number);
    let symbols: Vec<u16> = (0..16).flat_map(block).chain(vec![9; 16 * BLOCK]).collect();
    let tree = WaveletTree::new(&symbols, 64).unwrap();
    // One digit for each symbol of the first half, none for the run, and the table.
    let bits = 8.0 * tree.size_in_bytes() as f64 / symbols.len() as f64;
    assert!(bits < 2.3 / 2.0 + 0.15, "{bits}");
}

#[test]
fn symbols_outside_the_alphabet_are_refused() {
    assert!(matches!(DigitVector::new(&[4]), Err(Error::OutsideAlphabet { value: 4, .. })));
    assert!(matches!(WaveletTree::new(b"a", 97), Err(Error::OutsideAlphabet { value: 97, .. })));
    assert!(matches!(WaveletTree::new(b"a", 513), Err(Error::AlphabetTooLarge { .. })));
}

#[test]
fn forged_structures_do_not_panic() {
    let symbols = random(BLOCK + 500, 30);
    let probes = || (0..BLOCK + 600).step_by(401).map(|i| (i, (i % 31) as u16));
    let mut loaded = 0;
    for tree in forgeries(&WaveletTree::new(&symbols, 30).unwrap(), 60) {
        for (i, symbol) in probes() {
            assert_eq!(tree.get(i).is_some(), i < tree.len());
            std::hint::black_box((tree.rank(symbol, i), tree.select(symbol, i / 30)));
        }
        loaded += 1;
    }
    let wide: Vec<u64> = symbols.iter().map(|&symbol| symbol.into()).collect();
    for matrix in forgeries(&WaveletMatrix::new(&wide), 30) {
        for (i, value) in probes().map(|(i, symbol)| (i, symbol.into())) {
            std::hint::black_box((
                matrix.get(i),
                matrix.rank(value, i),
                matrix.select(value, i / 30),
            ));
        }
        loaded += 1;
    }
    assert!(loaded > 100);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn skewed_runs(runs in prop::collection::vec((0..512u16, 0..9u32, 0..12u32), 0..200)) {
        let runs = runs.into_iter().flat_map(|(symbol, skew, scale)| vec![symbol >> skew; 1 << scale]);
        check(&runs.collect::<Vec<_>>());
    }
}
