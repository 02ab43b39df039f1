//! RRR vectors, direct codes and range minima against naive scans, and against their formulas.

use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_bits::internal::RankedBits;
use tersa_bits::{Cpu, DirectCodes, RangeMinimum, RrrVector, dispatch};
use tersa_store::Persist;
use tersa_store::testing::{forgeries, reloaded};

fn random_bits(len: usize, density: f64) -> Vec<bool> {
    let mut random = Rng::with_seed(len as u64);
    (0..len).map(|_| random.f64() < density).collect()
}

fn bits_each(structure: &impl Persist, len: usize) -> f64 {
    8.0 * structure.size_in_bytes() as f64 / len as f64
}

fn check_bits(bits: &[bool]) {
    let rrr: RrrVector = reloaded(&bits.iter().copied().collect());
    let plain = reloaded(&RankedBits::new(bits.iter().copied().collect()));
    let (mut counts, cpus) = ([0, 0], Cpu::available());
    for (position, &bit) in bits.iter().enumerate() {
        assert_eq!((rrr.get(position), plain.get(position)), (Some(bit), bit));
        assert_eq!([rrr.rank_zero(position), rrr.rank_one(position)], counts);
        let (rank, cpu) = (counts[usize::from(bit)], cpus[position % cpus.len()]);
        assert_eq!(if bit { rrr.select_one(rank) } else { rrr.select_zero(rank) }, Some(position));
        let found = dispatch!(cpu, |k| (plain.rank(position), plain.select(k, bit, rank)));
        assert_eq!(found, (counts[1], position));
        counts[usize::from(bit)] += 1;
    }
    assert_eq!((rrr.len(), rrr.count_ones(), rrr.get(bits.len())), (bits.len(), counts[1], None));
    assert_eq!([rrr.rank_zero(usize::MAX), rrr.rank_one(bits.len())], counts);
    assert_eq!(plain.rank(bits.len()), counts[1]);
    assert_eq!((rrr.select_zero(counts[0]), rrr.select_one(counts[1])), (None, None));
    assert_eq!((rrr.select_zero(usize::MAX), rrr.get(usize::MAX)), (None, None));
}

fn check_minima(values: &[u32], ranges: impl Iterator<Item = std::ops::Range<usize>>) {
    let minima = reloaded(&RangeMinimum::new(values));
    for range in ranges {
        let expected = range.clone().min_by_key(|&position| values[position]);
        assert_eq!(minima.position(range.clone()), expected, "{range:?}");
    }
    assert_eq!(minima.position(0..values.len() + 1), None);
}

#[test]
fn bits_without_variety_and_at_boundaries() {
    for len in [0, 1, 62, 63, 64, 511, 512, 513, 2015, 2016, 2017, 65_536, 70_000] {
        for density in [0.0, 0.02, 0.5, 0.97, 1.0] {
            check_bits(&random_bits(len, density));
        }
        check_bits(&(0..len).map(|at| at == 0 || at == len - 1).collect::<Vec<_>>());
    }
}

#[test]
fn rrr_takes_the_entropy_and_little_more() {
    let len = 2_200_000;
    for density in [0.001f64, 0.05, 0.5, 0.9] {
        let bits = random_bits(len, density);
        let rrr: RrrVector = bits.iter().copied().collect();
        let entropy = -density * density.log2() - (1.0 - density) * (1.0 - density).log2();
        assert!(bits_each(&rrr, len) < entropy + 0.13, "{density}");
        // This is past the first group of records.
        assert_eq!(rrr.rank_one(len - 9), bits[..len - 9].iter().filter(|&&bit| bit).count());
        assert_eq!(rrr.select_one(rrr.count_ones() - 1), bits.iter().rposition(|&bit| bit));
    }
}

#[test]
fn direct_codes_follow_the_typical_value() {
    let mut random = Rng::with_seed(1);
    let mut value = || if random.u8(..100) == 0 { random.u64(..1 << 40) } else { random.u64(..8) };
    let values: Vec<u64> = (0..100_000).map(|_| value()).collect();
    let codes = DirectCodes::new(&values);
    assert!(bits_each(&codes, values.len()) < 3.0 + 1.05 + 0.01 * 40.0);
    assert!(codes.iter().eq(values.iter().copied()));
    assert!((0..values.len()).all(|position| codes.get(position) == Some(values[position])));
}

#[test]
fn range_minima_of_all_shapes_take_about_two_bits() {
    let (len, mut random) = (150_000u32, Rng::with_seed(1));
    let shapes: [Vec<u32>; 6] = [
        (0..len).collect(),
        (0..len).rev().collect(),
        vec![7; len as usize],
        (0..len).map(|at| at % 20_011).collect(),
        (0..len).map(|_| random.u32(..)).collect(),
        (0..len).map(|at| at.abs_diff(90_000) / 50 + random.u32(..30)).collect(),
    ];
    for values in shapes {
        let range = |_| {
            let (start, longest) = (random.usize(..values.len()), 1 << random.u32(1..19));
            start..values.len().min(start + random.usize(..longest))
        };
        check_minima(&values, (0..1500).map(range));
        assert!(bits_each(&RangeMinimum::new(&values), values.len()) < 2.2);
    }
}

#[test]
fn forged_structures_answer_something() {
    let rrr: RrrVector = random_bits(9_000, 0.1).into_iter().collect();
    let values: Vec<u64> =
        (0..70_000u64).map(|at| (at.pow(3) % 1009) << (at % 30 / 29 * 20)).collect();
    let mut answers = 0;
    for at in (0..9_100).step_by(1_300) {
        for forged in forgeries(&rrr, 30) {
            _ = (forged.get(at), forged.rank_zero(at), forged.select_one(at / 9));
            answers += forged.select_zero(at).iter().count();
        }
    }
    for forged in forgeries(&DirectCodes::new(&values), 20) {
        answers += (0..70_000).step_by(29).filter_map(|at| forged.get(at)).count();
        forged.iter().take(100).for_each(drop);
    }
    for forged in forgeries(&RangeMinimum::new(&values), 20) {
        for range in [0..70_000, 5..9, 300..2_000, 20_000..69_000] {
            assert!(forged.position(range.clone()).is_none_or(|found| range.contains(&found)));
        }
    }
    assert!(answers > 1000);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn runs_of_bits(runs in vec((any::<bool>(), 1usize..150), 0..60)) {
        check_bits(&runs.iter().flat_map(|&(bit, len)| vec![bit; len]).collect::<Vec<_>>());
    }

    #[test]
    fn any_integers(values in vec((any::<u64>(), 0u32..=64), 0..300)) {
        let values: Vec<u64> = values.iter().map(|(value, cut)| value.unbounded_shr(*cut)).collect();
        let codes = reloaded(&DirectCodes::new(&values));
        prop_assert!((0..=values.len()).all(|at| codes.get(at) == values.get(at).copied()));
        prop_assert!(codes.iter().eq(values));
    }

    #[test]
    fn every_range_of_short_lists(values in vec(0u32..6, 0..90)) {
        let len = values.len();
        check_minima(&values, (0..=len).flat_map(|start| (0..=len).map(move |end| start..end)));
    }
}
