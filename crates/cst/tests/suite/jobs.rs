//! Repeats, common substrings and matches, from their definitions.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use tersa_csa::{AnyCsa, FmIndex, Kind, Options, Position, Sadakane};
use tersa_cst::{EnhancedSuffixArray, Form, MatchMode, MatchOptions, Matcher, SuffixTree, overlap};
use tersa_store::testing::reloaded;

use crate::naive::{self, runs, shared, sorted, span, starts};

fn array(documents: &[Vec<u8>]) -> EnhancedSuffixArray {
    reloaded(&EnhancedSuffixArray::new(naive::text(documents), &Options::new()).unwrap())
}

fn check_repeats(documents: &[Vec<u8>], min_len: usize) {
    let (array, suffixes) = (array(documents), naive::suffixes(documents));
    let substrings: BTreeSet<&[u8]> =
        suffixes.iter().flat_map(|one| (1..=one.len()).map(|len| &one[..len])).collect();
    assert_eq!(array.distinct_substrings(), substrings.len() as u128);

    let (mut maximal, mut all, mut later) =
        (Vec::new(), vec![false; suffixes.len()], vec![false; suffixes.len()]);
    let holders = |starts: &[usize]| {
        let firsts = starts.chunk_by(|&one, &other| one + suffixes[one].len() >= other);
        firsts.map(|starts| starts[0]).collect::<Vec<_>>()
    };
    let mut longest_common = [0; 7];
    for substring in &substrings {
        let (starts, len) = (starts(&suffixes, substring), substring.len());
        longest_common
            .iter_mut()
            .take(holders(&starts).len() + 1)
            .for_each(|best| *best = len.max(*best));
        if starts.len() < 2 || len < min_len {
            continue;
        }
        for (number, &start) in starts.iter().enumerate() {
            all[start..start + len].fill(true);
            later[start..start + len * number.min(1)].fill(true);
        }
        let varies = |next: &dyn Fn(usize) -> Option<u8>| {
            starts.iter().any(|&at| next(at).is_none() || next(at) != next(starts[0]))
        };
        if varies(&|at| suffixes[at].get(len).copied())
            && varies(&|at| suffixes[at.checked_sub(1)?].first().copied())
        {
            maximal.push((span(starts[0], len), starts.len() as u64));
        }
    }
    maximal.sort_by_key(|(first, _)| (Reverse(first.end.0 - first.start.0), first.start));

    let tree =
        SuffixTree::<Sadakane>::new(naive::text(documents), &Options::new(), Form::Fast).unwrap();
    for limit in [0, 1, 3, usize::MAX] {
        let found = array.repeats(min_len as u64, limit);
        assert!(
            found
                .iter()
                .map(|one| (one.first(), one.occurrences()))
                .eq(maximal.iter().take(limit).cloned())
        );
        assert_eq!(tree.repeats(min_len as u64, limit, 1 << 20).as_ref(), Some(&found));
        assert!(tree.repeats(min_len as u64, limit, 6).is_none_or(|same| same == found));
    }
    assert_eq!(array.longest_repeat(), array.repeats(1, 1).pop());
    for (keep_first, flags) in [(false, all), (true, later)] {
        let spans = array.repeated_spans(min_len as u64, keep_first);
        assert_eq!(
            spans.into_iter().map(|span| span.start.0..span.end.0).collect::<Vec<_>>(),
            runs(&flags)
        );
    }
    for (min_documents, len) in (0..).zip(longest_common) {
        let found = array.longest_common_substring(min_documents);
        let Some(first) = found.first() else {
            assert_eq!(len, 0);
            continue;
        };
        let holders = holders(&starts(&suffixes, &suffixes[first.start.0 as usize][..len]));
        assert!(holders.len() as u64 >= min_documents);
        assert_eq!(found, holders.into_iter().map(|start| span(start, len)).collect::<Vec<_>>());
    }
}

fn check_extensions(documents: &[Vec<u8>]) {
    let (array, suffixes, mut random) =
        (array(documents), naive::suffixes(documents), fastrand::Rng::with_seed(1));
    for start in (0..suffixes.len()).step_by(suffixes.len() / 200 + 1) {
        let (suffix, other, len) =
            (suffixes[start], random.usize(..suffixes.len()), random.usize(..9));
        let extension = array.common_extension(Position(start as u64), Position(other as u64));
        assert_eq!(extension, Some(shared(suffix, suffixes[other]) as u64));
        assert_eq!(
            array.occurrences_of(span(start, len)).map(sorted),
            suffix.get(..len).map(|pattern| starts(&suffixes, pattern))
        );
    }
    assert_eq!(array.common_extension(Position(0), Position(suffixes.len() as u64)), None);
}

fn check_matches(documents: &[Vec<u8>], query: &[u8], min_len: usize, kind: Kind) {
    let (suffixes, options) = (naive::suffixes(documents), Options::new().kind(kind));
    let array = EnhancedSuffixArray::new(naive::text(documents), &options).unwrap();
    let matcher = reloaded(&Matcher::<AnyCsa>::new(&reloaded(&array)));
    assert!(matcher == Matcher::new(&array));
    let longest =
        |at: usize| suffixes.iter().map(|suffix| shared(suffix, &query[at..])).max().unwrap_or(0);
    let statistics: Vec<u64> = (0..query.len()).map(|at| longest(at) as u64).collect();
    assert_eq!(matcher.matching_statistics(query), statistics);

    let mut flags = vec![false; query.len()];
    for (at, &len) in statistics.iter().enumerate().filter(|(_, len)| **len >= min_len as u64) {
        flags[at..at + len as usize].fill(true);
    }
    let indexes: Vec<AnyCsa> =
        documents.chunks(2).map(|part| AnyCsa::new(naive::text(part), &options).unwrap()).collect();
    assert_eq!(
        overlap(&indexes.iter().collect::<Vec<_>>(), &[&[], query], min_len as u64),
        [vec![], runs(&flags)]
    );

    for bases_only in [false, true] {
        // A symbol that no reference has stands for each that may not match.
        let usable: Vec<u8> = query
            .iter()
            .map(|&one| if bases_only && !b"ACGTacgt".contains(&one) { 254 } else { one })
            .collect();
        let mut expected = Vec::new();
        for (at, start) in
            (0..query.len()).flat_map(|at| (0..suffixes.len()).map(move |start| (at, start)))
        {
            if at == 0 || start == 0 || suffixes[start - 1].first() != Some(&usable[at - 1]) {
                expected.extend(
                    Some((at, start, shared(suffixes[start], &usable[at..])))
                        .filter(|one| one.2 >= min_len),
                );
            }
        }
        for mode in [MatchMode::All, MatchMode::UniqueInReference, MatchMode::Unique] {
            expected.retain(|&(at, _, len)| match mode {
                MatchMode::UniqueInReference => starts(&suffixes, &query[at..at + len]).len() == 1,
                MatchMode::Unique => {
                    query.windows(len).filter(|&window| window == &query[at..at + len]).count() == 1
                }
                _ => true,
            });
            expected.sort_by_key(
                |&(at, start, _)| if mode == MatchMode::Unique { (start, at) } else { (at, start) },
            );
            let found = matcher.exact_matches(
                query,
                &MatchOptions::new().mode(mode).min_len(min_len as u64).bases_only(bases_only),
            );
            let found = found.iter().map(|one| (one.query().start as usize, one.reference()));
            assert!(
                found.eq(expected.iter().map(|&(at, start, len)| (at, span(start, len)))),
                "{mode:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(naive::config(96))]

    #[test]
    fn repeats_of_any_documents(documents in naive::documents(), min_len in 1usize..6) {
        check_repeats(&documents, min_len);
        check_extensions(&documents);
    }

    #[test]
    fn matches_of_any_query(mut documents in vec(vec(0usize..4, 0..60), 1..5), min_len in 1usize..6, kind in proptest::sample::select(Kind::ALL)) {
        let bases = |text: &Vec<usize>| text.iter().map(|&at| b"AACN"[at]).collect::<Vec<_>>();
        let query = [bases(&documents.pop().unwrap()), b"G".to_vec()].concat();
        check_matches(&documents.iter().map(bases).collect::<Vec<_>>(), &query, min_len, kind);
    }
}

#[test]
fn hard_cases() {
    for documents in naive::hard_cases().iter().filter(|documents| documents.concat().len() < 100) {
        check_repeats(documents, 1);
        check_extensions(documents);
        check_matches(documents, b"AGGCACAtoveftabaab\0\0", 2, Kind::Fm);
    }
}

#[test]
fn matches_that_span_many_lanes() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut bases = |len| (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect::<Vec<_>>();
    let reference = [bases(900), vec![b'N'; 300], bases(700)].concat();
    let query = [
        &reference[100..1500],
        &bases(300),
        &reference[850..1190],
        &reference[..255],
        &reference[1000..],
    ]
    .concat();
    for min_len in [7, 40, 300] {
        check_matches(&[reference.clone(), reference[..400].to_vec()], &query, min_len, Kind::Fm);
    }
    check_extensions(&[[reference.repeat(3), vec![b'A'; 9_000]].concat(), bases(9_000)]);
}

#[test]
fn one_letter_a_million_times() {
    let (text, options) = (vec![b'N'; 1_000_000], MatchOptions::new().mode(MatchMode::All));
    let array = array(std::slice::from_ref(&text));
    assert_eq!(
        (array.longest_repeat().unwrap().len(), array.distinct_substrings()),
        (999_999, 1_000_000)
    );
    assert_eq!(array.repeated_spans(50, true), [span(1, 999_999)]);
    // Of the 10^11 pairs of equal windows, only those at the start of either side are maximal.
    assert_eq!(
        Matcher::<FmIndex>::new(&array).exact_matches(&text[..100_000], &options).len(),
        1_099_961
    );
}
