//! SMEMs and matching statistics.

use fastrand::Rng;
use proptest::prelude::*;
use tersa_search::csa::{Csa, Kind};

use crate::fixture::{Fixture, config, documents, excerpt, mutated, random_text};
use crate::naive;

fn check(fixture: &Fixture, query: &[u8], min_len: u64) {
    let lens = naive::matching_statistics(&fixture.documents, query);
    let is_smem = |&start: &usize| {
        lens[start] >= min_len.max(1) && (start == 0 || lens[start - 1] <= lens[start])
    };
    let expected: Vec<_> = (0..query.len())
        .filter(is_smem)
        .map(|start| start as u64..start as u64 + lens[start])
        .collect();
    for searcher in fixture.searchers() {
        assert_eq!(searcher.matching_statistics(query), lens);
        let smems = searcher.smems(&[b"", query], min_len);
        assert_eq!(Vec::from_iter(smems.iter().map(|smem| smem.range())), expected);
        for smem in smems.iter().step_by(1 + smems.len() / 20) {
            let string = &query[smem.range().start as usize..smem.range().end as usize];
            assert_eq!((smem.query(), smem.rows()), (1, fixture.index.search(string)));
            assert_eq!(smem.rows().len(), naive::count(&fixture.documents, string));
        }
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn smems_equal_the_naive_ones(seed: u64, kind in prop::sample::select(Kind::ALL), min_len in 0..25u64) {
        let random = &mut Rng::with_seed(seed);
        let letters = [&b"ACGT"[..], b"AC", b"abcdefghijklmnop"][random.usize(..3)];
        let fixture = Fixture::new(documents(random, letters, 600), kind);
        let source = [excerpt(random, &fixture.documents, 200), documents(random, letters, 100).concat()].concat();
        check(&fixture, &mutated(random, b"ACGTx", &source, 4, true), min_len);
    }
}

#[test]
fn matches_that_cross_many_pieces() {
    let random = &mut Rng::with_seed(1);
    let genome = random_text(random, b"ACGT", 14_000);
    let fixture = Fixture::new(vec![genome.clone(), genome[3_000..5_000].to_vec()], Kind::Fm);
    check(
        &fixture,
        &[&genome[..], &mutated(random, b"ACGT", &genome[..5_000], 6, true)].concat(),
        100,
    );
}

#[test]
fn periodic_queries() {
    let (mut fibonacci, mut before) = (b"ab".to_vec(), b"a".to_vec());
    while fibonacci.len() < 5_000 {
        (fibonacci, before) = ([&fibonacci[..], &before].concat(), fibonacci);
    }
    let documents = vec![
        vec![b'a'; 70],
        b"abc".repeat(30),
        b"bca".repeat(20),
        b"cabcabd".to_vec(),
        fibonacci[..300].to_vec(),
    ];
    let query = [&[b'a'; 5_000][..], &b"abc".repeat(1_500), b"abd", &fibonacci].concat();
    check(&Fixture::new(documents, Kind::Fm), &query, 20);
}

/// Searching for each of these SMEMs would take 2 · 10^10 steps.
#[test]
fn a_long_period_is_skipped() {
    let fixture = Fixture::new(vec![b"ac".repeat(25_000)], Kind::Fm);
    let smems = fixture.searchers()[0].smems(&[&b"ac".repeat(425_000)], 50_000);
    assert_eq!((smems.len(), smems[400_000].range()), (400_001, 800_000..850_000));
}
