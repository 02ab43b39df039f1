//! The analyses in terms of documents, over one segment and several.

use tersa::{Builder, DocumentId, Error, Kind, MatchOptions, Options, Span, Strand};

use crate::oracle::{build, numbered};

fn places(spans: impl IntoIterator<Item = Span>) -> Vec<(u64, std::ops::Range<u64>)> {
    let mut spans: Vec<Span> = spans.into_iter().collect();
    spans.sort();
    spans.iter().map(|span| (span.document().0, span.range())).collect()
}

#[test]
fn answers_do_not_depend_on_kind_segments_or_tree() {
    let documents = numbered(&["a cat sat", "", "the cat sang", "no cat"]);
    for &kind in Kind::ALL {
        for (segment_len, with_tree) in [(u64::MAX, false), (u64::MAX, true), (1, true)] {
            let index = build(
                &documents,
                &Options::new().kind(kind).segment_len(segment_len).with_tree(with_tree),
            );
            assert_eq!(index.tree().is_some(), with_tree && segment_len > 1);
            let repeats = index.repeats(3, 9).unwrap();
            assert_eq!(repeats.iter().map(|one| one.occurrences()).collect::<Vec<_>>(), [2, 3]);
            assert_eq!(places(repeats.iter().map(|one| one.first())), [(0, 1..5), (0, 1..8)]);
            assert_eq!(index.overlap("my cat sank, no cats", 5), [2..10, 13..19]);

            let analysis = index.analyze().unwrap();
            assert_eq!(analysis.longest_repeat(), Some(repeats[0]));
            assert_eq!(
                places(analysis.longest_common_substring(3)),
                [(0, 1..5), (2, 3..7), (3, 2..6)]
            );
            assert_eq!(places(analysis.repeated_spans(4, true)), [(2, 3..10), (3, 2..6)]);
            assert_eq!(analysis.name(DocumentId(3)).unwrap(), b"folder/3");
        }
    }
}

#[test]
fn places_are_checked() {
    let analysis = build(&numbered(&["abab", "bab"]), &Options::new()).analyze().unwrap();
    let (one, other) = (DocumentId(0), DocumentId(1));
    assert_eq!(analysis.distinct_substrings(), 7);
    assert_eq!(analysis.common_extension((one, 1), (other, 0)).unwrap(), 3);
    assert_eq!(
        places(analysis.occurrences_of(other, 1..3).unwrap()),
        [(0, 0..2), (0, 2..4), (1, 1..3)]
    );
    assert!(matches!(
        analysis.common_extension((one, 5), (other, 0)),
        Err(Error::OutOfRange { .. })
    ));
    assert!(matches!(analysis.occurrences_of(DocumentId(2), 0..0), Err(Error::NoDocument(_))));
}

#[test]
fn both_strands_are_matched_in_the_query_as_given() {
    let mut builder = Builder::new(&Options::new().segment_len(1)).unwrap();
    builder.add_sequence("first", "TTTT").unwrap();
    builder.add_sequence("second", "ccgarcag").unwrap();
    let analysis = builder.analyze().unwrap();
    assert_eq!(analysis.matching_statistics("gaRt"), [3, 2, 1, 1]);
    let found =
        analysis.exact_matches("aagytcaaa", Strand::Reverse, &MatchOptions::new().min_len(4));
    assert_eq!(places(found.iter().map(|one| one.reference())), [(1, 2..6)]);
    assert_eq!(found[0].query(), 2..6);
}

proptest::proptest! {
    #![proptest_config(crate::oracle::config(60))]

    #[test]
    fn spans_on_disk_equal_those_in_memory(
        documents in proptest::collection::vec("(a|b|é|è|abab|éééé){0,60}", 1..12),
        min_len in 1..30_u64,
        keeps_first: bool,
        memory in 11..22_u32,
    ) {
        let index = build(&numbered(&documents), &Options::new().segment_len(400));
        let mut expected = Vec::new();
        for span in index.analyze().unwrap().repeated_spans(min_len, keeps_first) {
            let whole = tersa::dedup::whole_characters(documents[span.document().0 as usize].as_bytes(), span.range());
            expected.extend((!whole.is_empty()).then_some((span.document().0, whole)));
        }
        let options = tersa::dedup::Options::new().min_len(min_len).keep_first(keeps_first).task_memory(1 << memory);
        assert_eq!(index.repeated_spans(&options).unwrap().collect::<Result<Vec<_>, _>>().unwrap(), expected);
    }

    #[test]
    fn overlap_in_any_case_equals_a_scan_of_folded_characters(
        documents in proptest::collection::vec("[aAéÉsSſ]{0,30}", 2..6),
        query in "[aAéÉsSſ?]{0,60}",
        min_len in 1..9_usize,
    ) {
        let mut builder = tersa::Builder::new(&Options::new().segment_len(100)).unwrap();
        numbered(&documents).into_iter().for_each(|(name, content)| builder.add(name, content).unwrap());
        builder.add("gone", query.as_str()).and_then(|()| builder.remove("gone")).unwrap();
        let (index, fold) = (builder.finish().unwrap(), |text: &str| text.to_uppercase());
        let mut covered = vec![false; query.len()];
        for (start, _) in query.char_indices().filter(|(start, _)| start + min_len <= query.len()) {
            let ends = (start + min_len..=query.len()).filter(|&end| query.is_char_boundary(end));
            for end in ends.take_while(|&end| documents.iter().any(|one| fold(one).contains(&fold(&query[start..end])))) {
                covered[start..end].fill(true);
            }
        }
        let options = tersa::OverlapOptions::new().min_len(min_len as u64).ignore_case(true);
        let stretches = index.overlap_with(&[&query], &options).swap_remove(0);
        let is_covered = |offset: u64| stretches.iter().any(|stretch| stretch.contains(&offset));
        assert_eq!(Vec::from_iter((0..query.len() as u64).map(is_covered)), covered);
        for passage in stretches.iter().map(|stretch| &query[stretch.start as usize..stretch.end as usize]) {
            let source = index.sources(&[passage], &tersa::SearchOptions::new().ignore_case(true))[0].unwrap();
            let found = fold(&documents[source.document().0 as usize][source.start() as usize..source.end() as usize]);
            let is_absent = |len: usize| documents.iter().all(|one| !fold(one).contains(&fold(passage)[..len]));
            let longer = fold(passage).ceil_char_boundary(found.len() + 1);
            assert!(fold(passage).starts_with(&found) && (longer == found.len() || is_absent(longer)));
        }
    }
}
