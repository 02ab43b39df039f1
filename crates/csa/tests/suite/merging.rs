//! Merged and joined indexes, against those from one sort.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_csa::internal::{Selection, join};
use tersa_csa::{Algorithm, AnyCsa, Csa, Kind, Options, Text};
use tersa_store::testing::forgeries;

const KINDS: [Kind; 4] = [Kind::Fm, Kind::FmSmall, Kind::Sadakane, Kind::RunLength];

fn sorted(documents: &[Vec<u8>], options: &Options) -> AnyCsa {
    AnyCsa::new(Text::from_iter(documents), &options.clone().algorithm(Algorithm::Dc3)).unwrap()
}

fn check_merge(documents: &[Vec<u8>], options: &Options, part_len: usize) {
    let merging = options.clone().algorithm(Algorithm::Merge).part_len(part_len);
    let merged = AnyCsa::new(Text::from_iter(documents), &merging).unwrap();
    assert!(merged == sorted(documents, options), "parts of {part_len}");
    // Without memory, the BWT of the rest is in wavelet trees.
    assert!(merged == AnyCsa::new(Text::from_iter(documents), &merging.memory(0)).unwrap());
}

/// The positions of the documents that are kept, with neighbours made one.
fn stretches(documents: &[(Vec<u8>, bool)]) -> Vec<Range<usize>> {
    let (mut stretches, mut start) = (Vec::<Range<usize>>::new(), 0);
    for (document, is_kept) in documents {
        let end = start + document.len() + 1;
        match stretches.last_mut() {
            Some(last) if *is_kept && last.end == start => last.end = end,
            _ if *is_kept => stretches.push(start..end),
            _ => {}
        }
        start = end;
    }
    stretches
}

/// Joins an index of the kind `from` for each of `groups`, whose documents say whether they are kept.
fn check_join(groups: &[Vec<(Vec<u8>, bool)>], from: Kind, options: &Options) {
    let index = |group: &Vec<(Vec<u8>, bool)>| {
        sorted(&Vec::from_iter(group.iter().map(|one| one.0.clone())), &Options::new().kind(from))
    };
    let indexes = Vec::from_iter(groups.iter().map(index));
    let selections = indexes
        .iter()
        .zip(groups)
        .map(|(index, group)| Selection { index, stretches: stretches(group) });
    let kept = Vec::from_iter(groups.iter().flatten().filter(|one| one.1).map(|one| one.0.clone()));

    let mut parts = Vec::new();
    let mut visit = |start: usize, symbols: &[u8]| parts.push((start, symbols.to_vec()));
    let joined = join(&Vec::from_iter(selections), options, &mut visit).unwrap();
    assert!(joined == sorted(&kept, options));
    let text: Vec<u8> = parts.into_iter().rev().flat_map(|part| part.1).collect();
    assert!(text == Text::<u8>::from_iter(&kept).symbols());
}

#[test]
fn every_tiny_text_is_merged_at_every_seam() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for marked in 1u32..1 << 8 {
            let text =
                Vec::from_iter((0..marked.ilog2()).map(|at| b'a' + (marked >> at & 1) as u8));
            for part_len in 1..=text.len() {
                let options = Options::new().kind(KINDS[part_len % 4]).sample(1 + marked % 3);
                check_merge(std::slice::from_ref(&text), &options, part_len);
            }
        }
    });
}

#[test]
fn periodic_texts_and_copies_are_merged() {
    let (mut shorter, mut fibonacci) = (b"a".to_vec(), b"ab".to_vec());
    while fibonacci.len() < 40_000 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    let mut random = fastrand::Rng::with_seed(1);
    let noise = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
    let genome = Vec::from_iter((0..70_000).map(|_| b"ACGT"[random.usize(..4)]));
    let texts = [
        vec![vec![b'a'; 150_000]],
        vec![b"CA".repeat(20_000), b"CA".repeat(9_000)],
        vec![fibonacci],
        vec![noise; 5],
        vec![genome.clone(), vec![b'N'; 9_000], genome],
        vec![vec![]; 30_000],
    ];
    for documents in texts {
        for (kind, part_len) in
            [(Kind::Fm, 7_001), (Kind::Fm, usize::MAX), (Kind::RunLength, 16_384)]
        {
            check_merge(&documents, &Options::new().kind(kind), part_len);
        }
    }
}

#[test]
fn joins_of_long_near_copies_with_removals() {
    let mut random = fastrand::Rng::with_seed(2);
    let original = Vec::from_iter((0..3_000).map(|_| b"ACGT"[random.usize(..4)]));
    let mut copy = |number: usize| {
        let mut copy = original.clone();
        for _ in 0..20 {
            copy[random.usize(..3_000)] = b"ACGTN"[random.usize(..5)];
        }
        (copy, number % 11 != 5)
    };
    let groups = [60, 25, 1, 2, 30].map(|count| Vec::from_iter((0..count).map(&mut copy)));
    for (kind, part_len) in KINDS.into_iter().zip([usize::MAX, 50_000, usize::MAX, 70_000]) {
        check_join(&groups, kind, &Options::new().kind(kind).part_len(part_len));
    }
}

#[test]
fn a_join_passes_over_the_rest_once_for_each_index() {
    let mut random = fastrand::Rng::with_seed(4);
    let index = sorted(&[Vec::from_iter((0..5_000).map(|_| random.u8(..4)))], &Options::new());
    let whole = Selection { index: &index, stretches: Vec::from_iter(std::iter::once(0..5_001)) };
    let mut lens = Vec::new();
    join(&vec![whole; 8], &Options::new(), &mut |_, part| lens.push(part.len())).unwrap();
    assert_eq!(lens, [5_001; 8]);
}

#[test]
fn damaged_indexes_are_joined_without_a_panic() {
    let mut random = fastrand::Rng::with_seed(3);
    let documents = [3_000, 40, 2_000].map(|len| Vec::from_iter((0..len).map(|_| random.u8(..6))));
    for kind in KINDS {
        let (options, mut count) = (Options::new().kind(kind), 0);
        let sound = sorted(&documents, &options);
        for forged in forgeries(&sound, 4).filter(|forged| forged.len() == sound.len()) {
            let selections = [&forged, &sound, &forged]
                .map(|index| Selection { index, stretches: vec![0..3_001, 3_042..5_043] });
            assert_eq!(join(&selections, &options, &mut |_, _| {}).unwrap().len(), 3 * 5_002);
            count += 1;
        }
        assert!(count > 10, "only {count} forgeries were tried");
    }
}

fn documents(most: usize) -> impl Strategy<Value = Vec<Vec<u8>>> {
    (vec(vec(any::<u8>(), 0..120), 0..most), 0u32..8).prop_map(|(mut documents, dropped_bits)| {
        documents.iter_mut().flatten().for_each(|byte| *byte >>= dropped_bits);
        documents
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_parts_give_the_same_index(documents in documents(8), kind in 0..4usize, sample in 1..40u32, part_len in 1..300usize) {
        check_merge(&documents, &Options::new().kind(KINDS[kind]).sample(sample), part_len);
    }

    #[test]
    fn any_join_gives_the_same_index(
        pool in documents(12),
        picks in vec(vec((any::<prop::sample::Index>(), prop::bool::weighted(0.8)), 1..12), 1..5),
        (from, kind) in (prop::sample::select(Kind::ALL), 0..4usize),
        part_len in 20..2_000usize,
    ) {
        // Documents repeat, and end alike, so that many suffixes are ordered by what follows them.
        let pool = [pool, vec![Vec::new(), vec![0]]].concat();
        let document = |&(pick, is_kept): &(prop::sample::Index, bool)| ([&pick.get(&pool)[..], b"\x01"].concat(), is_kept);
        let mut groups = Vec::from_iter(picks.iter().map(|group| Vec::from_iter(group.iter().map(document))));
        groups[0][0].1 = true;
        check_join(&groups, from, &Options::new().kind(KINDS[kind]).sample(5).part_len(part_len));
    }
}
