//! Documents, lines, cases and strands against naive scans.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa::{DocumentId, Options, SearchOptions, Strand};

use crate::oracle::{build, numbered};

fn text(
    pieces: &'static [&'static str],
    len: std::ops::Range<usize>,
) -> impl Strategy<Value = String> {
    vec(proptest::sample::select(pieces), len).prop_map(|pieces| pieces.concat())
}

fn options() -> impl Strategy<Value = Options> {
    (prop_oneof![Just(u64::MAX), 1u64..900], any::<bool>())
        .prop_map(|(len, with_docs)| Options::new().sample(8).segment_len(len).with_docs(with_docs))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn documents_are_those_of_a_scan(texts in vec(text(&["a", "b", "ab"], 0..30), 0..20), patterns in vec(text(&["a", "b"], 0..6), 0..4), options in options()) {
        let index = build(&numbered(&texts), &options);
        let those = |holds: &dyn Fn(&str) -> bool| (0..).zip(&texts).filter(|(_, text)| holds(text)).map(|(id, _)| DocumentId(id)).collect::<Vec<_>>();
        let (matches, any) = (index.search(&patterns), those(&|text| patterns.iter().any(|one| text.contains(one))));
        prop_assert_eq!(matches.documents_with_all(), those(&|text| patterns.iter().all(|one| text.contains(one))));
        prop_assert_eq!(matches.documents_with_none(), those(&|text| !patterns.iter().any(|one| text.contains(one))));
        prop_assert_eq!(matches.clone().limit(1).document_count(), any.len() as u64);
        let mut listed: Vec<_> = matches.list_documents().collect();
        listed.sort();
        prop_assert_eq!([&listed, &matches.documents_with_any()], [&any, &any]);

        let count = |text: &str| patterns.iter().map(|one| (0..=text.len()).filter(|&at| text[at..].starts_with(one)).count() as u64).sum::<u64>();
        let mut counts: Vec<_> = any.iter().map(|&id| (id, count(&texts[id.0 as usize]))).collect();
        counts.sort_by_key(|&(id, count)| (std::cmp::Reverse(count), id));
        prop_assert_eq!(matches.top_documents(3), &counts[..counts.len().min(3)]);
        if let Some((unwanted, wanted)) = patterns.split_last() {
            let matches = index.search(wanted);
            let all = those(&|text| !text.contains(unwanted) && wanted.iter().all(|one| text.contains(one)));
            let any = those(&|text| !text.contains(unwanted) && wanted.iter().any(|one| text.contains(one)));
            for (selection, expected) in [(matches.select_all(), all), (matches.select_any(), any)] {
                let selection = selection.without(&[unwanted]);
                prop_assert_eq!((&selection.documents(), selection.count()), (&expected, expected.len() as u64));
                // The unwanted pattern adds nothing to the count of a document that lacks it.
                let mut counts: Vec<_> = expected.iter().map(|&id| (id, count(&texts[id.0 as usize]))).collect();
                counts.sort_by_key(|&(id, count)| (std::cmp::Reverse(count), id));
                prop_assert_eq!(selection.top(2), &counts[..counts.len().min(2)]);
            }
        }
        for one in &patterns {
            prop_assert_eq!(index.documents_starting_with(one), those(&|text| text.starts_with(one)));
            prop_assert_eq!(index.documents_ending_with(one), those(&|text| text.ends_with(one)));
            prop_assert_eq!(index.documents_equal_to(one), those(&|text| text == one));
        }
    }

    #[test]
    fn lines_are_those_of_a_scan(
        texts in vec(prop_oneof![text(&["a", "b", "\n", "\r\n", "................................................"], 0..90), text(&["a", "b"], 0..200)], 0..5),
        patterns in vec(text(&["a", "b"], 1..4), 1..3), before in 0u64..3, after in 0u64..3, options in options(),
    ) {
        let mut expected = Vec::new();
        for (id, text) in (0..).zip(&texts) {
            let lines: Vec<&str> = text.split_terminator('\n').collect();
            let starts = |line: &str| (0..line.len()).map(|at| patterns.iter().filter(|&one| line[at..].starts_with(one)).count()).sum::<usize>();
            for (number, line) in lines.iter().enumerate() {
                if lines.iter().take(number + before as usize + 1).skip(number.saturating_sub(after as usize)).any(|near| starts(near) > 0) {
                    expected.push((id, number as u64 + 1, line.as_bytes().to_vec(), starts(line)));
                }
            }
        }
        let index = build(&numbered(&texts), &options);
        let lines: Vec<_> = index.search(&patterns).lines(before, after).map(Result::unwrap).collect();
        let found = lines.iter().map(|line| (line.document().0, line.number(), line.text().to_vec(), line.matches().len()));
        prop_assert_eq!(found.collect::<Vec<_>>(), expected);
        for line in lines {
            prop_assert!(texts[line.document().0 as usize].as_bytes()[line.start() as usize..].starts_with(line.text()));
            prop_assert!(line.matches().iter().all(|part| patterns.iter().any(|one| one.as_bytes() == &line.text()[part.clone()])));
        }
    }

    #[test]
    fn any_case_matches(texts in vec(text(&["k", "K", "\u{212a}", "é", "É", "ß", "ẞ", "1"], 0..40), 0..4), pattern in text(&["k", "É", "ß", "1"], 1..4), options in options()) {
        let mut expected = Vec::new();
        for (id, text) in (0..).zip(&texts) {
            for (start, _) in text.char_indices() {
                let window: String = text[start..].chars().take(pattern.chars().count()).collect();
                if window.to_lowercase() == pattern.to_lowercase() {
                    expected.push((id, start as u64..(start + window.len()) as u64));
                }
            }
        }
        let index = build(&numbered(&texts), &options);
        let found = index.search_with(&[&pattern], &SearchOptions::new().ignore_case(true)).sorted();
        prop_assert_eq!(found.map(|one| (one.document().0, one.range())).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn lines_come_once_across_batches() {
    let line = |number: usize| "a".repeat([0, 0, 3, 0, 700, 1, 0, 0, 0, 9_000][number % 10]) + "\n";
    let text: String = (0..40).map(line).collect();
    let index = build(&numbered(&[&text, &text]), &Options::new().sample(2));
    let found = index.search(&["a"]).lines(0, 1).map(Result::unwrap);
    let found: Vec<_> =
        found.map(|line| (line.number() as usize - 1, line.matches().len())).collect();
    let is_wanted = |&number: &usize| [0, 2, 3, 4, 5, 6, 9].contains(&(number % 10));
    let expected: Vec<_> =
        (1..40).filter(is_wanted).map(|number| (number, line(number).len() - 1)).collect();
    assert_eq!(found, expected.repeat(2));
}

#[test]
fn rna_is_complemented_as_rna() {
    assert_eq!(*Strand::Reverse.of(b"AACGu"), *b"aCGUU");
    assert_eq!(*Strand::Reverse.of(b"AACGN"), *b"NCGTT");
}

#[test]
fn a_long_pattern_in_any_case_does_not_try_every_spelling() {
    let index = build(&numbered(&["aB".repeat(300), "Ab".repeat(300)]), &Options::new());
    assert_eq!(
        index.search_with(&["ab".repeat(299)], &SearchOptions::new().ignore_case(true)).counts(),
        [4]
    );
}

#[test]
fn both_strands_come_in_the_order_of_their_starts() {
    let index = build(&numbered(&["TTRCAGYAAACGT"]), &Options::new());
    let found =
        index.search_with(&["GYAA", "ACGT"], &SearchOptions::new().both_strands(true)).sorted();
    let expected =
        [(0, Strand::Reverse), (5, Strand::Forward), (9, Strand::Forward), (9, Strand::Reverse)];
    assert_eq!(found.map(|one| (one.start(), one.strand())).collect::<Vec<_>>(), expected);
}
