//! What makes each kind that kind: its levels, its steps, its comparisons and its size.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_csa::{
    AnyCsa, Csa, Error, GrossiVitter, Kind, Options, Plain, Position, Row, Sadakane, Text,
    entropies,
};
use tersa_store::Persist;

fn random_text(len: usize, alphabet_len: u8) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..len).map(|_| random.u8(..alphabet_len)).collect()
}

fn levelled(text: &[u8], epsilon: f64) -> GrossiVitter {
    GrossiVitter::new(text, &Options::new().epsilon(epsilon)).unwrap()
}

fn bits_per_symbol(index: &impl Csa) -> f64 {
    8.0 * index.size_in_bytes() as f64 / index.len() as f64
}

#[test]
fn epsilon_chooses_the_levels_and_bounds_the_steps() {
    let cases: [(f64, &[u64]); 7] = [
        (1.0, &[1, 32]),
        (0.5, &[1, 8, 32]),
        (0.4, &[1, 4, 16, 32]),
        (0.33, &[1, 4, 16, 32]),
        (0.25, &[1, 4, 8, 16, 32]),
        (0.2, &[1, 2, 4, 8, 16, 32]),
        (1e-300, &[1, 2, 4, 8, 16, 32]),
    ];
    for text in [random_text(70_001, 4), vec![b'a'; 70_001]] {
        for (epsilon, strides) in cases {
            let index = levelled(&text, epsilon);
            let levels = index.levels();
            assert_eq!(levels.iter().map(|level| level.stride()).collect::<Vec<_>>(), strides);
            assert!(levels.iter().all(|level| level.rows() == 70_002u64.div_ceil(level.stride())));

            let bound: u64 = strides.windows(2).map(|pair| pair[1] / pair[0] - 1).sum();
            let most = (0..70_002).step_by(7).map(|row| index.engine().lookup(row).steps).max();
            assert_eq!(most, Some(bound as usize), "at {epsilon}");
        }
    }
}

#[test]
fn a_lookup_stops_where_the_example_says() {
    let stops = levelled(b"banana", 0.5).trace(Row(3)).unwrap();
    assert_eq!(stops, [(0, Row(3)), (0, Row(6)), (1, Row(3)), (2, Row(1))]);
}

#[test]
fn a_binary_text_takes_the_space_of_the_theory() {
    let (text, mut smaller) = (random_text(1 << 20, 2), 0.0);
    for jumps in 1..=5 {
        let size = bits_per_symbol(&levelled(&text, 1.0 / f64::from(jumps)));
        assert!(smaller < size && size < 3.5 + f64::from(jumps), "{size} with {jumps} jumps");
        assert!(jumps > 1 || size < 2.3);
        smaller = size;
    }
}

#[test]
fn a_level_takes_its_letters_and_under_three_bits_for_each_successor() {
    for (alphabet_len, symbol_bits) in [(4, 2.0), (16, 4.0)] {
        let text = random_text(1 << 19, alphabet_len);
        for pair in levelled(&text, 0.2).levels().windows(2) {
            // A letter of 2^k symbols is a rank among the rows, and every other row has a successor.
            let rows = pair[0].rows() as f64;
            let letter_bits = (symbol_bits * pair[0].stride() as f64).min(rows.log2());
            let share = if pair[0].depth() == 0 { 1.0 } else { 0.5 };
            let bits = 8.0 * pair[0].size_in_bytes() as f64 / rows;
            assert!(bits < share * (letter_bits + 2.5) + 1.1, "{bits} at {:?}", pair[0]);
        }
    }
}

#[test]
fn every_kind_takes_one_letter_ten_million_times() {
    for &kind in Kind::ALL {
        let index = AnyCsa::new(vec![b'a'; 10_000_000], &Options::new().kind(kind)).unwrap();
        assert_eq!(index.count(&[b'a'; 1_000]), 9_999_001);
        let expected = (0..9_999_999).rev().map(Position);
        assert!(index.locate(b"aa").take(10_000).eq(expected.take(10_000)));
    }
}

#[test]
fn epsilon_out_of_range_is_refused() {
    for epsilon in [0.0, -0.5, 1.01, f64::NAN, f64::INFINITY] {
        let refused = GrossiVitter::new("a", &Options::new().epsilon(epsilon));
        assert!(matches!(refused, Err(Error::Epsilon(_))));
    }
}

#[test]
fn sadakane_walks_to_the_next_sample_and_follows_the_entropy() {
    let noise = random_text(300_000, 16);
    let (random, repetitive) = (&noise[..], &noise[..3_000].repeat(100)[..]);
    // Elias–Fano takes lg σ + 2 bits, and long runs little more than a bit. Both add headers.
    for (text, psi_bits) in [(random, 4.0 + 2.0), (repetitive, 1.4)] {
        let index = Sadakane::new(text, &Options::new().sample(20)).unwrap();
        for lookup in (0..text.len()).step_by(97).map(|row| index.engine().lookup(row)) {
            assert_eq!(lookup.steps, lookup.position.next_multiple_of(20) - lookup.position);
        }
        let psi = index.parts().into_iter().find(|part| part.name() == "psi").unwrap();
        assert!(8.0 * (psi.size_in_bytes() as f64) < (psi_bits + 0.45) * text.len() as f64);
    }
}

#[test]
fn the_plain_kind_takes_two_packed_arrays_and_little_more() {
    let index = Plain::new(random_text(100_000, 4), &Options::new()).unwrap();
    assert!(8.0 * (index.size_in_bytes() as f64) < (2.0 * 17.0 + 3.0 + 12.0) * 100_000.0);
}

fn naive_entropy(documents: &[Vec<u8>], order: usize) -> f64 {
    let grams: Vec<&[u8]> = documents.iter().flat_map(|text| text.windows(order + 1)).collect();
    let count = |prefix: &[u8]| grams.iter().filter(|gram| gram.starts_with(prefix)).count() as f64;
    let bits: f64 = grams.iter().map(|gram| (count(&gram[..order]) / count(gram)).log2()).sum();
    bits / documents.concat().len().max(1) as f64
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn entropies_follow_their_definition(documents in vec(vec(0u8..3, 0..60), 0..4)) {
        let found = entropies(documents.iter().collect::<Text>(), 6);
        prop_assert_eq!(found.len(), 7);
        for (order, found) in found.into_iter().enumerate() {
            prop_assert!((found - naive_entropy(&documents, order)).abs() < 1e-9);
        }
    }

    #[test]
    fn common_extensions_stop_at_separators(documents in vec(vec(0u8..2, 0..25), 0..4)) {
        let index = Plain::new(documents.iter().collect::<Text>(), &Options::new()).unwrap();
        let suffixes: Vec<&[u8]> =
            documents.iter().flat_map(|text| (0..=text.len()).map(|at| &text[at..])).collect();
        for (one, first) in (0..).zip(&suffixes) {
            for (other, second) in (0..).zip(&suffixes) {
                let shared = first.iter().zip(*second).take_while(|(a, b)| a == b).count() as u64;
                prop_assert_eq!(index.common_extension(Position(one), Position(other)), Some(shared));
            }
            prop_assert_eq!(index.common_extension(Position(one), Position(index.len())), None);
        }
    }
}
