//! Iterators in and out, front coding, and sux's traits beside sux's own structures.

use std::fmt::Debug;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_bits::sux::bits::{BitFieldVec, BitVec};
use tersa_bits::sux::rank_sel::{Rank9, SelectAdapt, SelectZeroAdapt};
use tersa_bits::sux::traits::{
    IndexedDict, IndexedSeq, Pred, RankZero, Select, SelectZero, Succ, bit_field_slice,
};
use tersa_bits::{
    BitVector, DigitVector, DirectCodes, EliasFano, EliasFanoBuilder, Error, FrontCoded,
    PackedInts, RangeMinimum, RrrVector, SmallBitVector, WaveletMatrix, WaveletTree,
};
use tersa_store::testing::{forgeries, reloaded};
use tersa_store::{Persist, to_bytes};

/// Checks that `sequence` yields `items` from both ends, and that it differs from `other`.
fn check_items<S, T>(sequence: S, items: &[T], other: S)
where
    S: Persist + Eq + Debug + IntoIterator<Item = T, IntoIter: DoubleEndedIterator + Clone>,
    T: PartialEq + Debug + Clone,
{
    assert_eq!(reloaded(&sequence), sequence);
    assert_ne!(sequence, other);
    let iter = sequence.into_iter();
    assert_eq!(iter.size_hint(), (items.len(), Some(items.len())));
    assert_eq!(Vec::from_iter(iter.clone()), items);
    assert!(iter.clone().rev().eq(items.iter().rev().cloned()));
    assert!(iter.step_by(7).eq(items.iter().step_by(7).cloned()));
}

/// Every answer of code that knows only sux's traits.
fn answers(bits: &(impl RankZero + Select + SelectZero)) -> Vec<[Option<usize>; 4]> {
    let at =
        |at| [Some(bits.rank(at)), Some(bits.rank_zero(at)), bits.select(at), bits.select_zero(at)];
    (0..bits.len() + 2).map(at).collect()
}

#[test]
fn a_builder_refuses_what_it_was_not_made_for() {
    let mut builder = EliasFanoBuilder::new(2, 10);
    assert!(matches!(builder.push(11), Err(Error::TooLarge { value: 11, .. })));
    builder.push(5).unwrap();
    assert!(matches!(builder.push(4), Err(Error::Unsorted { position: 1, .. })));
    builder.push(5).unwrap();
    assert!(matches!(builder.push(5), Err(Error::WrongCount { given: 3, .. })));
    assert_eq!(builder.finish(), EliasFano::new(&[5, 5]));
    assert!(matches!(EliasFanoBuilder::new(1, 0).finish(), Err(Error::WrongCount { .. })));
    assert!(matches!(EliasFano::try_from_iter([1, 0]), Err(Error::Unsorted { position: 1, .. })));
}

#[test]
fn long_inputs_cross_the_seams_of_batches_and_tasks() {
    for len in [1 << 21, (1 << 21) + 77] {
        let symbol = |position: usize| (position % 1009 % 5) as u8;
        let tree = WaveletTree::try_from_iter((0..len).map(symbol), 5).unwrap();
        assert_eq!(tree.get(len - 1), Some(symbol(len - 1).into()));
        assert_eq!(tree.rank(3, len), (0..len).filter(|&at| symbol(at) == 3).count());
    }
    let values: Vec<u64> =
        (0..140_000u64).map(|at| at.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    for width in [0, 1, 13, 64] {
        let packed = PackedInts::par_with_width(&values, width, |&value| value);
        assert!(
            to_bytes(&packed) == to_bytes(&PackedInts::with_width(values.iter().copied(), width))
        );
    }
}

#[test]
fn front_coding_stores_shared_prefixes_once_and_survives_forgery() {
    let path = |number: usize| format!("corpus/shards/2026/part-{number:05}.jsonl");
    let paths: FrontCoded = (0..5_000).map(path).collect();
    assert!(paths.size_in_bytes() < 5_000 * 13);
    for forged in forgeries(&paths, 20) {
        assert!(forged.find(path(77).as_bytes()).all(|position| position < forged.len()));
        std::hint::black_box((forged.get(4_999), forged.get_sorted(15)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn bit_vectors_answer_as_sux_does(runs in vec((any::<bool>(), 1usize..200), 0..40)) {
        let bits: Vec<bool> = runs.iter().flat_map(|&(bit, len)| vec![bit; len]).collect();
        let theirs: BitVec = bits.iter().copied().collect();
        let expected = answers(&SelectZeroAdapt::new(SelectAdapt::new(Rank9::new(theirs.clone()))));
        // Bits beyond the length must not count, whatever the word.
        let mut dirty: BitVec<Vec<u8>> = bits.iter().copied().chain([true]).collect();
        dirty.pop();
        let longer = || bits.iter().copied().chain([false]);

        macro_rules! check {
            ($($bits:ty),*) => {$(
                let ours = <$bits>::from(&theirs);
                prop_assert_eq!(answers(&ours), expected.clone());
                prop_assert_eq!(&<$bits>::from(&dirty), &ours);
                prop_assert_eq!(&BitVec::from(&ours), &theirs);
                check_items(ours, &bits, longer().collect());
            )*};
        }
        check!(BitVector, SmallBitVector, RrrVector);
    }

    #[test]
    fn integers_come_from_iterators_and_go_to_them(values in vec(any::<u64>(), 0..500), shift in 0..=64u32) {
        let mut values: Vec<u64> = values.iter().map(|value| value.unbounded_shr(shift)).collect();
        // The filter hides the length.
        let once = |values: &[u64]| Vec::from(values).into_iter().filter(|_| true);
        let other = [&values[..], &[0]].concat();
        check_items(once(&values).collect(), &values, PackedInts::new(&other));
        check_items(once(&values).collect(), &values, DirectCodes::new(&other));
        check_items(once(&values).collect(), &values, WaveletMatrix::new(&other));
        prop_assert_eq!(once(&values).collect::<RangeMinimum>(), RangeMinimum::new(&values));
        prop_assert_ne!(RangeMinimum::new(&other), RangeMinimum::new(&values));

        let digits: Vec<u8> = values.iter().map(|value| (value % 4) as u8).collect();
        let wide: Vec<u16> = digits.iter().map(|&digit| digit.into()).collect();
        let longer = [&digits[..], &[0]].concat();
        check_items(DigitVector::new(&digits)?, &digits, DigitVector::new(&longer)?);
        check_items(WaveletTree::new(&digits, 4)?, &wide, WaveletTree::new(&longer, 4)?);

        let packed = PackedInts::new(&values);
        let theirs = BitFieldVec::from(&packed);
        prop_assert!(theirs.iter().map(|value| value as u64).eq(values.iter().copied()));
        prop_assert!(to_bytes(&PackedInts::from(theirs)) == to_bytes(&packed));
        for position in 0..=values.len() {
            let found = bit_field_slice::SliceByValue::get_value(&packed, position);
            prop_assert_eq!(found, values[position..].first().map(|&value| value as usize));
        }

        values.sort();
        let set = EliasFano::try_from_iter(once(&values))?;
        prop_assert!(to_bytes(&set) == to_bytes(&EliasFano::new(&values)?));
        let unknown_len = values.iter().copied().filter(|_| true);
        prop_assert_eq!(&EliasFano::with_bound(unknown_len.clone(), u64::MAX)?, &set);
        prop_assert!(PackedInts::with_width(unknown_len, 64).iter().eq(&set));
        let entries = || values.iter().map(|&value| value as usize).enumerate();
        for (position, own) in entries() {
            prop_assert_eq!(IndexedSeq::get(&set, position), own);
            for value in [own, own.wrapping_add(1), own.wrapping_sub(1)] {
                prop_assert_eq!(set.index_of(value), entries().position(|one| one.1 == value));
                prop_assert_eq!(set.succ(value), entries().find(|one| one.1 >= value));
                prop_assert_eq!(set.succ_strict(value), entries().find(|one| one.1 > value));
                prop_assert_eq!(set.pred(value), entries().rfind(|one| one.1 <= value));
                prop_assert_eq!(set.pred_strict(value), entries().rfind(|one| one.1 < value));
            }
        }
        check_items(set, &values, EliasFano::new(&vec![0; values.len() + 1])?);
    }

    #[test]
    fn front_coding_is_a_searchable_list(strings in vec(vec(0u8..3, 0..5), 0..90), probes in vec(vec(0u8..4, 0..4), 9)) {
        let list: FrontCoded = strings.iter().collect();
        let mut order: Vec<usize> = (0..strings.len()).collect();
        order.sort_by_key(|&position| &strings[position]);
        for rank in 0..=strings.len() {
            prop_assert_eq!(list.get_sorted(rank), order[rank..].first().map(|&at| strings[at].clone()));
        }
        for pair in probes.windows(2) {
            let range = &pair[0][..]..=&pair[1][..];
            let expected = order.iter().copied().filter(|&at| range.contains(&&strings[at][..]));
            prop_assert!(list.find_between(range.clone()).eq(expected));
            prop_assert_eq!(list.index_of(&pair[0][..]), strings.iter().position(|one| *one == pair[0]));
        }
        check_items(list, &strings, FrontCoded::from_iter(["other"]));
    }
}
