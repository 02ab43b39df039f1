//! What a plain list of documents answers.

use tersa::{Builder, DocumentId, Index, Occurrence, Options};

/// Names and contents.
pub(crate) type Documents = Vec<(Vec<u8>, Vec<u8>)>;

pub(crate) fn numbered(contents: &[impl AsRef<[u8]>]) -> Documents {
    let contents = contents.iter().map(|content| content.as_ref().to_vec());
    (0..).map(|number| format!("folder/{number}").into_bytes()).zip(contents).collect()
}

pub(crate) fn finish(mut builder: Builder, documents: &Documents) -> Index {
    documents.iter().for_each(|(name, content)| builder.add(name, content.clone()).unwrap());
    builder.finish().unwrap()
}

pub(crate) fn build(documents: &Documents, options: &Options) -> Index {
    finish(Builder::new(options).unwrap(), documents)
}

/// Pattern, document, start and end.
type Found = (usize, u64, u64, u64);

fn scan(documents: &Documents, patterns: &[Vec<u8>]) -> Vec<Found> {
    let mut found = Vec::new();
    for (number, pattern) in patterns.iter().enumerate() {
        for (id, (_, content)) in (0..).zip(documents) {
            let starts = (0..=content.len()).filter(|&start| content[start..].starts_with(pattern));
            found.extend(starts.map(|at| (number, id, at as u64, (at + pattern.len()) as u64)));
        }
    }
    found
}

fn listed(occurrences: impl Iterator<Item = Occurrence>) -> Vec<Found> {
    occurrences.map(|at| (at.pattern(), at.document().0, at.start(), at.end())).collect()
}

fn sorted(occurrences: impl Iterator<Item = Occurrence>) -> Vec<Found> {
    let mut found = listed(occurrences);
    found.sort();
    found
}

pub(crate) fn check(index: &Index, documents: &Documents, patterns: &[Vec<u8>]) {
    check_documents(index, documents);
    let expected = scan(documents, patterns);
    assert_eq!(listed(index.search(patterns).sorted()), expected);
    assert_eq!(sorted(index.locate_many(patterns)), expected);
    assert_eq!(index.locate_many(patterns).len(), expected.len());

    let mut counts = vec![0; patterns.len()];
    expected.iter().for_each(|found| counts[found.0] += 1);
    assert_eq!(index.count_many(patterns), counts);
    assert_eq!(patterns.iter().map(|pattern| index.count(pattern)).collect::<Vec<_>>(), counts);
    if let Some(first) = patterns.first() {
        assert_eq!(sorted(index.locate(first)), expected[..counts[0] as usize]);
    }

    let limited = index.search(patterns).limit(3);
    assert_eq!(limited.counts(), counts.iter().map(|&count| count.min(3)).collect::<Vec<_>>());
    let limited = listed(limited.sorted());
    assert!(limited.is_sorted_by(|one, other| one < other));
    assert!(limited.iter().all(|found| expected.binary_search(found).is_ok()));
}

fn check_documents(index: &Index, documents: &Documents) {
    assert_eq!(index.document_count(), documents.len() as u64);
    assert_eq!(
        index.symbol_count(),
        documents.iter().map(|(_, text)| text.len() as u64).sum::<u64>()
    );
    assert!(index.document(DocumentId(documents.len() as u64)).is_none());
    let read = |id| (index.document(id).unwrap().name(), index.extract(id, ..).unwrap());
    assert_eq!(&index.documents().map(|found| read(found.id())).collect::<Vec<_>>(), documents);

    let middle = |len: u64| len / 3..len - len / 4;
    let requests: Vec<_> =
        index.documents().map(|found| (found.id(), middle(found.len()))).collect();
    for ((id, range), text) in requests.iter().zip(index.extract_many(&requests).unwrap()) {
        assert_eq!(text, documents[id.0 as usize].1[range.start as usize..range.end as usize]);
    }

    let mut ids = std::collections::BTreeMap::<&[u8], Vec<u64>>::new();
    (0..).zip(documents).for_each(|(id, (name, _))| ids.entry(name).or_default().push(id));
    for (name, ids) in &ids {
        assert_eq!(&index.documents_named(name).map(|found| found.id().0).collect::<Vec<_>>(), ids);
    }
    assert_eq!(index.documents_named("no such name").count(), 0);
    match index.repeated_name() {
        Some(name) => assert!(ids[name.as_slice()].len() > 1),
        None => assert_eq!(ids.len(), documents.len()),
    }
}

pub(crate) fn config(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
