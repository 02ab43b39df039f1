//! Mismatches, edits and SMEMs over several segments and both strands, with and without each stored part.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa::search::Error as Refusal;
use tersa::{
    Builder, Error, Index, InexactOptions, Kind, Matches, Options, OverlapOptions, SmemOptions,
    Strand,
};

use crate::oracle::{Documents, build, numbered};

/// The pattern, the document, the start, the end, the strand and the distance.
type Found = (usize, u64, u64, u64, Strand, u32);

fn listed(matches: Matches<'_>) -> Vec<Found> {
    let found = |at: tersa::Occurrence| {
        (at.pattern(), at.document().0, at.start(), at.end(), at.strand(), at.distance())
    };
    let mut unsorted: Vec<Found> = matches.clone().occurrences().map(found).collect();
    unsorted.sort();
    assert_eq!(unsorted, matches.sorted().map(found).collect::<Vec<_>>());
    unsorted
}

fn strands(both: bool) -> &'static [Strand] {
    &[Strand::Forward, Strand::Reverse][..1 + usize::from(both)]
}

/// The places within `errors` mismatches, none of which is in the last `fixed` bytes of a pattern.
fn scan(
    documents: &Documents,
    patterns: &[Vec<u8>],
    errors: u32,
    fixed: usize,
    both: bool,
) -> Vec<Found> {
    let mut found = Vec::new();
    for (number, pattern) in patterns.iter().enumerate() {
        for (id, (_, content)) in (0..).zip(documents) {
            for (start, window) in (0..).zip(content.windows(pattern.len())) {
                for &strand in strands(both) {
                    let window = strand.of(window);
                    let distance =
                        window.iter().zip(pattern).filter(|(one, other)| one != other).count()
                            as u32;
                    if distance <= errors && window.ends_with(&pattern[pattern.len() - fixed..]) {
                        found.push((
                            number,
                            id,
                            start,
                            start + pattern.len() as u64,
                            strand,
                            distance,
                        ));
                    }
                }
            }
        }
    }
    found
}

fn best_of(all: &[Found]) -> Vec<Found> {
    let least =
        |pattern: usize| all.iter().filter(|found| found.0 == pattern).map(|found| found.5).min();
    all.iter().copied().filter(|found| Some(found.5) == least(found.0)).collect()
}

/// All that follows from a search with `options`, whose occurrences are `expected`.
fn check_search(index: &Index, patterns: &[Vec<u8>], options: &InexactOptions, expected: &[Found]) {
    let search = |options: InexactOptions| index.search_inexact(patterns, &options).unwrap();
    let (matches, best) = (search(options.clone()), best_of(expected));
    assert_eq!(listed(matches.clone()), expected);
    assert_eq!(listed(search(options.clone().best(true))), best);
    let counts = |all: &[Found], limit: usize| {
        let count = |pattern: usize| {
            all.iter().filter(|found| found.0 == pattern).take(limit).count() as u64
        };
        Vec::from_iter((0..patterns.len()).map(count))
    };
    assert_eq!(matches.counts(), counts(expected, usize::MAX));
    for (is_best, all) in [(false, expected), (true, &best)] {
        let some = listed(search(options.clone().best(is_best).limit(2)));
        assert!(
            some.iter().all(|found| all.contains(found))
                && counts(&some, usize::MAX) == counts(all, 2)
        );
    }

    let holding = |pattern: usize| {
        BTreeSet::from_iter(expected.iter().filter(|found| found.0 == pattern).map(|found| found.1))
    };
    let ids = |documents: Vec<tersa::DocumentId>| {
        BTreeSet::from_iter(documents.into_iter().map(|id| id.0))
    };
    assert_eq!(ids(matches.documents_with_any()), (0..patterns.len()).flat_map(holding).collect());
    assert_eq!(ids(matches.list_documents().collect()).len() as u64, matches.document_count());
    assert_eq!(
        Some(ids(matches.documents_with_all())),
        (0..patterns.len()).map(holding).reduce(|all, one| &all & &one)
    );
    assert_eq!(
        matches.frequencies().iter().map(|(_, count)| *count as usize).sum::<usize>(),
        expected.len()
    );
}

fn check_smems(index: &Index, documents: &Documents, query: &[u8], both: bool) {
    let places = |string: &[u8]| scan(documents, &[string.to_vec()], 0, 0, both);
    let longest = |start: usize| {
        (start + 1..=query.len()).take_while(|&end| !places(&query[start..end]).is_empty()).count()
    };
    let lens: Vec<usize> = (0..query.len()).map(longest).collect();
    let starts = (0..query.len())
        .filter(|&start| lens[start] >= 3 && (start == 0 || lens[start - 1] <= lens[start]));

    let smems = index.smems(&[query], &SmemOptions::new().min_len(3).both_strands(both));
    let (mut expected, mut occurrences, mut is_covered) =
        (Vec::new(), Vec::new(), vec![false; query.len()]);
    for (number, range) in starts.map(|start| start..start + lens[start]).enumerate() {
        let found = places(&query[range.clone()]);
        expected.push((range.start as u64..range.end as u64, found.len() as u64));
        occurrences.extend(
            found
                .into_iter()
                .map(|(_, id, start, end, strand, _)| (number, id, start, end, strand, 0)),
        );
        is_covered[range].fill(true);
    }
    assert_eq!(Vec::from_iter(smems.iter().map(|smem| (smem.range(), smem.count()))), expected);
    assert_eq!(listed(smems.matches().clone()), occurrences);
    let statistics = |least: usize| {
        Vec::from_iter(lens.iter().map(|&len| if len >= least { len as u64 } else { 0 }))
    };
    assert_eq!(smems.matching_statistics(0), statistics(3));
    assert!(both || index.matching_statistics(query) == statistics(1));

    let stretches = index
        .overlap_with(&[query], &OverlapOptions::new().min_len(3).both_strands(both))
        .remove(0);
    assert!(stretches.windows(2).all(|pair| pair[0].end < pair[1].start));
    assert!((0..).zip(is_covered).all(
        |(offset, is_covered)| is_covered == stretches.iter().any(|one| one.contains(&offset))
    ));
}

/// Checks `patterns` of at least four bytes. The sites of edits are held to those of one plain segment, which the
/// tests of `tersa-search` hold to a dynamic programme.
pub(crate) fn check(index: &Index, documents: &Documents, patterns: &[Vec<u8>], both: bool) {
    let (options, plain) =
        (InexactOptions::new().both_strands(both), build(documents, &Options::new()));
    for (errors, fixed) in [(1, 0), (2, 2)] {
        let options = options.clone().fixed_end(fixed);
        check_search(
            index,
            patterns,
            &options.clone().mismatches(errors),
            &scan(documents, patterns, errors, fixed, both),
        );
        let options = options.edits(errors);
        check_search(
            index,
            patterns,
            &options,
            &listed(plain.search_inexact(patterns, &options).unwrap()),
        );
    }
    check_smems(index, documents, &patterns.concat(), both);
}

fn bases(len: std::ops::Range<usize>) -> impl Strategy<Value = Vec<u8>> {
    vec(prop::sample::select(&b"AAACGTTT"[..]), len)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_genome_answers_as_a_scan(
        contents in vec(bases(0..400), 1..10),
        patterns in vec(bases(4..12), 1..4),
        segment_len in prop_oneof![Just(u64::MAX), 400u64..1_500],
        kind in prop::sample::select(Kind::ALL),
        [text, reverse, docs, removes] in any::<[bool; 4]>(),
    ) {
        let options = Options::new().kind(kind).sample(2).segment_len(segment_len);
        let options = options.with_text(text).with_reverse(reverse).with_docs(docs);
        let mut documents = numbered(&contents);
        let mut builder = Builder::new(&options).unwrap();
        builder.add_index(&build(&documents, &options)).unwrap();
        if removes {
            builder.remove(documents.remove(contents.len() / 2).0).unwrap();
        }
        check(&builder.finish().unwrap(), &documents, &patterns, true);
    }
}

fn sequences(contents: &[&str]) -> Index {
    let mut builder = Builder::new(&Options::new()).unwrap();
    contents.iter().for_each(|content| builder.add_sequence(content, *content).unwrap());
    builder.finish().unwrap()
}

#[test]
fn codes_stand_for_bases_or_amino_acids_by_the_molecule() {
    let iupac = InexactOptions::new().iupac(true);
    let counts = |index: &Index, patterns: &[&str], options: &InexactOptions| {
        index.search_inexact(patterns, options).unwrap().counts()
    };
    let dna = sequences(&["GATTACANNRGACTACA"]);
    assert_eq!(
        counts(&dna, &["gaytaca", "GAUUACA", "ACAN", "NNR", "ANNNG"], &iupac),
        [2, 1, 0, 4, 0]
    );
    assert_eq!(
        counts(
            &dna,
            &["ACAN", "TGTARTC"],
            &iupac.clone().mismatches(1).both_strands(true).best(true)
        ),
        [2, 2]
    );
    let proteins = sequences(&["MDELIKNQLLK"]);
    assert_eq!(counts(&proteins, &["BZJJK", "MXXL", "N"], &iupac), [2, 1, 1]);

    // A pattern without T or U pairs with the U of RNA, and is found once.
    let rna = sequences(&["CCUUUUGCC"]);
    assert_eq!(
        counts(
            &rna,
            &["CAAAAG", "CAAGAG"],
            &InexactOptions::new().mismatches(1).both_strands(true)
        ),
        [1, 1]
    );
}

#[test]
fn other_cases_are_no_errors() {
    let index =
        build(&numbered(&["Le CAFÉ Crème", "le café crime", "le cafe creme"]), &Options::new());
    let found = listed(
        index
            .search_inexact(&["café crème"], &InexactOptions::new().edits(2).ignore_case(true))
            .unwrap(),
    );
    assert_eq!(found, [(0, 0, 3, 15, Strand::Forward, 0), (0, 1, 3, 14, Strand::Forward, 2)]);
}

#[test]
fn batches_shrink_until_their_hits_fit() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: Vec<u8> = (0..3_000).map(|_| random.u8(b'a'..b'e')).collect();
    let patterns: Vec<&[u8]> = text.chunks(6).take(60).collect();
    let (index, options) =
        (build(&numbered(&[&text]), &Options::new()), InexactOptions::new().edits(2));
    let expected = listed(index.search_inexact(&patterns, &options).unwrap());

    let index = index.with_memory(1 << 19);
    assert!(index.search_inexact_in_batches(&patterns, &options).count() > 4);
    assert_eq!(listed(index.search_inexact(&patterns, &options).unwrap()), expected);
    let refusal = index.with_memory(1 << 14).search_inexact(&patterns, &options).map(drop);
    assert!(matches!(refusal, Err(Error::Search(Refusal::TooManyHits { pattern: 0, .. }))));
}

#[test]
fn a_refusal_names_its_pattern() {
    let mut random = fastrand::Rng::with_seed(2);
    let text: Vec<u8> = (0..50_000).map(|_| b"ACGT"[random.usize(..4)]).collect();
    let index = build(&numbered(&[&text]), &Options::new());
    let refusal = |patterns: &[&[u8]], options: InexactOptions| match index
        .search_inexact(patterns, &options)
    {
        Err(Error::Search(refusal)) => refusal,
        other => panic!("{other:?}"),
    };
    let short =
        refusal(&[&text[..50], b"AC"], InexactOptions::new().mismatches(2).both_strands(true));
    assert!(matches!(short, Refusal::TooManyErrors { pattern: 1, len: 2, errors: 2, .. }));

    let skipping = InexactOptions::new().edits(3).max_steps(200_000).skip_hopeless(true);
    let matches =
        index.search_inexact(&[&text[..50], b"AC", b"ACGT", &text[50..99]], &skipping).unwrap();
    let refused: Vec<usize> = matches.refusals().iter().map(Refusal::pattern).collect();
    assert_eq!((matches.counts(), refused), (vec![1, 0, 0, 1], vec![1, 2]));

    // One read can be scanned for, but not a thousand. The best hits need no scan.
    let (reads, options) =
        (Vec::from_iter(text.chunks(50)), InexactOptions::new().edits(20).max_steps(2_000_000));
    assert!(index.search_inexact(&reads[..1], &options).is_ok());
    assert!(matches!(refusal(&reads, options.clone()), Refusal::TooManyStepsInAll { .. }));
    assert_eq!(index.search_inexact(&reads, &options.best(true)).unwrap().counts(), [1; 1_000]);
}

#[test]
fn the_best_hit_is_found_short_of_a_hopeless_distance() {
    let mut random = fastrand::Rng::with_seed(3);
    let text: Vec<u8> = (0..300_000).map(|_| b"ACGT"[random.usize(..4)]).collect();
    let mut read = text[..1_400].to_vec();
    (0..1_400).step_by(10).for_each(|offset| read[offset] = b'x');
    let (index, options) = (
        build(&numbered(&[&text]), &Options::new()),
        InexactOptions::new().edits(500).max_steps(10_000_000),
    );
    assert!(index.search_inexact(&[&read], &options).is_err());
    let best = listed(index.search_inexact(&[&read, &read], &options.best(true)).unwrap());
    assert_eq!(best, [0, 1].map(|pattern| (pattern, 0, 0, 1_400, Strand::Forward, 140)));
}

#[test]
fn a_fixed_end_keeps_its_characters_when_folding_changes_their_length() {
    let mut builder = Builder::new(&Options::new()).unwrap();
    builder.add("words", "abcxs abcdx").unwrap();
    // The long s has two bytes, and folds to the one of `s`. So the `d` before it may differ.
    let options = InexactOptions::new().ignore_case(true).mismatches(1).fixed_end(2);
    let index = builder.finish().unwrap();
    assert_eq!(listed(index.search_inexact(&["abcdſ"], &options).unwrap()).len(), 1);
}
