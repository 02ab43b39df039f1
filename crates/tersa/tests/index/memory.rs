//! Builds and analyses under a budget.

use tersa::{Builder, Error, Options};

use crate::oracle::{build, check, finish, numbered};

const MIB: u64 = 1 << 20;

#[test]
fn a_segment_starts_only_where_the_budget_forces_it() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut text = |len| (0..len).map(|_| random.u8(b'a'..=b'p')).collect::<Vec<u8>>();
    let documents = numbered(&[text(300_000), text(300_000), text(1_100_000), text(200_000)]);
    let folder = tempfile::tempdir().unwrap();
    // The first budget does not hold the index, and the second does not hold a build of the whole text.
    for (memory, segments) in [(32 * MIB + 2_350_000, 3), (35 * MIB, 1), (37 * MIB, 1)] {
        let builder = Builder::create(folder.path(), &Options::new().memory(memory)).unwrap();
        let index = finish(builder, &documents);
        assert_eq!(index.segment_count(), segments);
        check(&index, &documents, &[b"abc".to_vec()]);
    }
}

#[test]
fn what_cannot_fit_is_refused_with_what_it_needs() {
    let mut builder = Builder::new(&Options::new().memory(33 * MIB)).unwrap();
    builder.add("small", "banana").unwrap();
    let Err(Error::Memory { what, needed, .. }) = builder.add("large", "ab".repeat(600_000)) else {
        panic!()
    };
    assert!(what.contains("large"));
    assert_eq!(builder.finish().unwrap().count("an"), 2);

    let documents = vec![(b"large".to_vec(), b"ab".repeat(600_000))];
    let index = build(&documents, &Options::new().memory(needed));
    assert!(matches!(index.repeats(1, 1), Err(Error::Memory { .. })));
    assert!(matches!(index.entropies(1), Err(Error::Memory { .. })));
    assert_eq!(index.with_memory(64 * MIB).repeats(1, 1).unwrap()[0].len(), 1_199_998);
}

#[test]
fn a_builder_analyzes_across_its_segments() {
    let mut builder = Builder::new(&Options::new().segment_len(1)).unwrap();
    ["one banana", "gone", "two bananas"].iter().for_each(|text| builder.add(text, *text).unwrap());
    builder.remove("gone").unwrap();
    let analysis = builder.analyze().unwrap();
    assert_eq!((analysis.document_count(), analysis.longest_repeat().unwrap().len()), (2, 7));
}

#[test]
fn the_text_and_the_reverse_count_in_the_budget() {
    let needed = |options: Options| match Builder::new(&options.memory(33 * MIB))
        .unwrap()
        .add("large", "acgt".repeat(900_000))
    {
        Err(Error::Memory { needed, .. }) => needed,
        outcome => panic!("{outcome:?}"),
    };
    let bare = needed(Options::new());
    assert!(needed(Options::new().with_text(true)) >= bare + 900_000);
    assert!(needed(Options::new().with_reverse(true)) >= bare + 3_000_000);
}
