//! Listing, counting and ranking against naive scans, and the work that they take.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_csa::{AnyCsa, Csa, FmIndex, Kind, Options, Sadakane, Text};
use tersa_docret::{DocumentId, DocumentIndex, Form, Plan, Query, top_k};
use tersa_store::testing::{forgeries, reloaded};

const FORMS: [Form; 3] = [Form::Bare, Form::Succinct, Form::Fast];

fn check(
    index: &DocumentIndex<impl Csa<Symbol = u8>>,
    documents: &[Vec<u8>],
    patterns: &[Vec<u8>],
) {
    let those = |holds: &dyn Fn(&[u8]) -> bool| {
        (0..)
            .zip(documents)
            .filter(|(_, text)| holds(text))
            .map(|(id, _)| DocumentId(id))
            .collect::<Vec<_>>()
    };
    let count = |text: &[u8], pattern: &[u8]| {
        (0..=text.len()).filter(|&at| text[at..].starts_with(pattern)).count() as u64
    };
    let ranges = index.csa().search_many(patterns);
    for (pattern, &rows) in patterns.iter().zip(&ranges) {
        let expected = those(&|text| count(text, pattern) > 0);
        assert_eq!(
            (index.documents(rows), index.document_count(rows)),
            (expected.clone(), expected.len() as u64)
        );
        for plan in [Plan::List, Plan::Locate] {
            assert_eq!(index.planned(&[rows], |_| plan), expected);
        }
        let mut listing = index.list(rows);
        let mut listed: Vec<DocumentId> = listing.by_ref().collect();
        listed.sort();
        assert_eq!(listed, expected);
        assert!(index.form() == Form::Bare || listing.probes() <= 2 * expected.len() as u64 + 1);

        let mut counts: Vec<_> =
            expected.iter().map(|&id| (id, count(&documents[id.0 as usize], pattern))).collect();
        assert_eq!(index.frequencies(&[rows]), counts);
        counts.sort_by_key(|&(id, count)| (std::cmp::Reverse(count), id));
        assert_eq!(index.top(rows, 2), counts[..counts.len().min(2)]);
        assert_eq!(index.starting_with(pattern), those(&|text| text.starts_with(pattern)));
        assert_eq!(index.ending_with(pattern), those(&|text| text.ends_with(pattern)));
        assert_eq!(index.equal_to(pattern), those(&|text| text == pattern));
    }
    let terms: Vec<_> = ranges.iter().map(|&rows| [rows]).collect();
    assert_eq!(
        index.with_all(&terms),
        those(&|text| patterns.iter().all(|one| count(text, one) > 0))
    );
    assert_eq!(
        index.with_any(&ranges),
        those(&|text| patterns.iter().any(|one| count(text, one) > 0))
    );
    assert_eq!(
        index.with_none(&ranges),
        those(&|text| patterns.iter().all(|one| count(text, one) == 0))
    );

    // The last pattern is left out, and the others are all needed.
    let Some((unwanted, wanted)) = patterns.split_last() else { return };
    let query = Query::new().exclude(&ranges[wanted.len()..]);
    let query = terms[..wanted.len()].iter().fold(query, |query, term| query.require(term));
    let selected =
        those(&|text| count(text, unwanted) == 0 && wanted.iter().all(|one| count(text, one) > 0));
    assert_eq!(index.select(&query), selected);
    let total =
        |id: DocumentId| wanted.iter().map(|one| count(&documents[id.0 as usize], one)).sum();
    let mut ranked: Vec<(DocumentId, u64)> = selected.iter().map(|&id| (id, total(id))).collect();
    assert_eq!(index.select_with_frequencies(&query), ranked);
    ranked.sort_by_key(|&(id, count)| (std::cmp::Reverse(count), id));
    assert_eq!(top_k(index.select_with_frequencies(&query), 3), ranked[..ranked.len().min(3)]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_collection(
        mut documents in vec(prop_oneof![vec(0u8..2, 0..3), vec(0u8..3, 0..60)], 0..25),
        patterns in vec(vec(0u8..3, 0..4), 0..4),
        kind in proptest::sample::select(Kind::ALL),
        form in proptest::sample::select(&FORMS[..]),
    ) {
        documents.extend_from_within(..documents.len() / 3);
        let index = DocumentIndex::<AnyCsa>::new(documents.iter().collect::<Text>(), &Options::new().kind(kind), form);
        check(&reloaded(&index.unwrap()), &documents, &patterns);
    }
}

#[test]
fn the_work_follows_the_documents_and_not_the_occurrences() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = |len, letters| (0..len).map(|_| b'a' + random.u8(..letters)).collect::<Vec<_>>();
    let mut documents: Vec<Vec<u8>> = (0..5_000).map(|number| text(number % 40, 3)).collect();
    documents.extend((0..7).map(|_| [text(20_000, 2), vec![b'z'; 20_000]].concat()));
    for form in [Form::Succinct, Form::Fast] {
        let index = DocumentIndex::<FmIndex>::new(
            documents.iter().collect::<Text>(),
            &Options::new().sample(4),
            form,
        )
        .unwrap();
        let rows = index.csa().search(b"z");
        let mut listing = index.list(rows);
        assert_eq!((rows.len(), listing.by_ref().count()), (140_000, 7));
        assert!(listing.probes() <= 15);
        let mut listing = index.list(index.csa().search(b"a"));
        assert_eq!((listing.by_ref().take(3).count(), listing.probes() <= 7), (3, true));

        assert_eq!(
            [rows, index.csa().search(b"ccc")].map(|rows| index.plan(rows)),
            [Plan::List, Plan::Locate]
        );
        check(&index, &documents, &[b"a".to_vec(), b"abab".to_vec()]);
        let added =
            index.parts().into_iter().find(|part| part.name() == "docs").unwrap().size_in_bytes();
        let document_bits = if form == Form::Fast { 13.0 } else { 0.0 };
        assert!(8.0 * (added as f64) < (4.3 + document_bits) * index.csa().len() as f64);
    }
}

#[test]
fn tokens_have_documents_too() {
    let text: Text<u32> = [vec![7, 900_000, 7], vec![], vec![900_000]].into_iter().collect();
    let index = DocumentIndex::<Sadakane<u32>>::new(text, &Options::new(), Form::Succinct).unwrap();
    assert_eq!(index.documents(index.csa().search(&[900_000])), [DocumentId(0), DocumentId(2)]);
    assert_eq!(index.equal_to(&[]), [DocumentId(1)]);
}

#[test]
fn forged_indexes_name_only_documents_that_exist() {
    for form in FORMS {
        let text: Text = (0..40).map(|number| "banana".repeat(number)).collect();
        let sound = DocumentIndex::<FmIndex>::new(text, &Options::new().sample(4), form).unwrap();
        for index in forgeries(&sound, 8) {
            let rows = index.csa().search(b"nab");
            let found =
                [index.documents(rows), index.list(rows).collect(), index.starting_with(b"b")]
                    .concat();
            assert!(found.iter().all(|document| document.0 < index.boundaries().len()));
            assert!(index.document_count(rows) <= index.boundaries().len());
        }
    }
}
