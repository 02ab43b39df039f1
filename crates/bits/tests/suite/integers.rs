//! Bit vectors and sets of integers against naive scans.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_bits::{BitVector, EliasFano, Error, PackedInts, SmallBitVector};
use tersa_store::Persist;
use tersa_store::testing::{forgeries, reloaded};

fn positions_of(bits: &[bool], bit: bool) -> Vec<usize> {
    (0..bits.len()).filter(|&position| bits[position] == bit).collect()
}

fn check_bits(bits: &[bool]) {
    let (ones, zeros) = (positions_of(bits, true), positions_of(bits, false));
    let vector = reloaded(&bits.iter().copied().collect::<BitVector>());
    let small = reloaded(&bits.iter().copied().collect::<SmallBitVector>());
    assert_eq!((small.len(), small.count_ones()), (bits.len(), ones.len()));
    assert_eq!((vector.len(), vector.count_ones()), (bits.len(), ones.len()));
    for i in 0..bits.len() + 2 {
        assert_eq!(vector.get(i), bits.get(i).copied());
        assert_eq!(vector.rank_one(i), ones.partition_point(|&one| one < i));
        assert_eq!(vector.rank_zero(i), zeros.partition_point(|&zero| zero < i));
        assert_eq!(vector.select_one(i), ones.get(i).copied());
        assert_eq!(vector.select_zero(i), zeros.get(i).copied());
        assert_eq!(
            (small.get(i), small.rank_one(i), small.rank_zero(i)),
            (vector.get(i), vector.rank_one(i), vector.rank_zero(i))
        );
        assert_eq!(small.select_one(i), ones.get(i).copied());
        assert_eq!(small.select_zero(i), zeros.get(i).copied());
    }
    check_sorted(&ones.iter().map(|&one| one as u64).collect::<Vec<_>>());
}

fn check_sorted(values: &[u64]) {
    let set = reloaded(&EliasFano::new(values).unwrap());
    assert!(set.iter().eq(values.iter().copied()));
    for position in 0..=values.len() {
        assert_eq!(set.get(position), values.get(position).copied());
    }
    let near = values.iter().flat_map(|v| [v.wrapping_sub(1), *v, v.wrapping_add(1), v / 2]);
    for value in near.chain([0, u64::MAX]) {
        let rank = values.partition_point(|&other| other < value);
        assert_eq!(set.rank(value), rank);
        assert_eq!(set.position(value), (values.get(rank) == Some(&value)).then_some(rank));
        assert_eq!(set.successor(value), values.get(rank).copied());
        let at_most = &values[..values.partition_point(|&other| other <= value)];
        assert_eq!(set.predecessor(value), at_most.last().copied());
    }
}

#[test]
fn bits_without_variety() {
    for len in [0, 1, 63, 64, 65, 255, 256, 257, 511, 512, 513, 65_535, 65_536, 140_000] {
        let shapes: [&dyn Fn(usize) -> bool; 6] =
            [&|_| false, &|_| true, &|i| i == 0, &|i| i + 1 == len, &|i| i % 50_000 == 7, &|i| {
                i % 50_000 < 3000
            }];
        shapes.iter().for_each(|shape| check_bits(&(0..len).map(shape).collect::<Vec<_>>()));
    }
}

#[test]
fn clustered_and_repeated_values() {
    check_sorted(&(0..5000).chain(1 << 40..(1 << 40) + 5000).collect::<Vec<_>>());
    check_sorted(&[[0; 3000], [7; 3000], [u64::MAX; 3000]].concat());
    check_sorted(&[u64::MAX]);
}

#[test]
fn unsorted_values_are_refused() {
    assert!(matches!(EliasFano::new(&[1, 5, 4]), Err(Error::Unsorted { position: 2, .. })));
}

#[test]
fn sizes_follow_the_formulas() {
    let values: Vec<u64> = (0..100_000).map(|i| i * 1024 + i % 1000).collect();
    let bits_each = |bytes: u64| 8.0 * bytes as f64 / values.len() as f64;
    assert!(bits_each(EliasFano::new(&values).unwrap().size_in_bytes()) < 10.0 + 2.4);
    assert!(bits_each(PackedInts::new(&values).size_in_bytes()) < 27.01);
    let bits: SmallBitVector = (0..10 * values.len()).map(|position| position % 3 == 0).collect();
    assert!(bits_each(bits.size_in_bytes()) < 10.0 * 1.04);
}

#[test]
fn forged_structures_do_not_panic() {
    let values: Vec<u64> = (0..900).chain((0..900).map(|i| 1000 + i * i)).collect();
    let probes = || (0..2000).step_by(7).chain([usize::MAX]);
    let mut loaded = 0;
    for set in forgeries(&EliasFano::new(&values).unwrap(), 60) {
        assert!(set.iter().count() <= set.len());
        for i in probes() {
            assert!(set.rank(i.wrapping_mul(400) as u64) <= set.len());
            assert_eq!(set.get(i).is_some(), i < set.len());
        }
        loaded += 1;
    }
    for bits in forgeries(&values.iter().map(|v| v % 3 == 0).collect::<BitVector>(), 60) {
        probes()
            .filter_map(|i| bits.select_one(i))
            .for_each(|i| assert_eq!(bits.get(i), Some(true)));
        loaded += 1;
    }
    for bits in forgeries(&values.iter().map(|v| v % 3 == 0).collect::<SmallBitVector>(), 60) {
        for i in probes() {
            assert!(bits.rank_zero(i) <= i);
            assert_eq!(bits.select_one(i).is_some(), i < bits.count_ones());
            std::hint::black_box(bits.select_zero(i));
        }
        loaded += 1;
    }
    assert!(loaded > 100);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn runs_of_bits(runs in prop::collection::vec((any::<bool>(), 0..12u32, any::<usize>()), 0..40)) {
        let runs = runs.into_iter().flat_map(|(bit, scale, len)| vec![bit; len % (1 << scale) + 1]);
        check_bits(&runs.collect::<Vec<_>>());
    }

    #[test]
    fn integers_of_any_width(values in prop::collection::vec(any::<u64>(), 0..600), shift in 0..=64u32) {
        let mut values: Vec<u64> = values.iter().map(|value| value.unbounded_shr(shift)).collect();
        let packed = reloaded(&PackedInts::new(&values));
        prop_assert!(packed.width() <= 64 - shift && packed.iter().eq(values.iter().copied()));
        prop_assert_eq!(packed.get(values.len()), None);
        values.sort();
        check_sorted(&values);
    }
}
