//! Random changes to a stored index, against a plain list of documents.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa::{Builder, Index, Kind, Options, SearchOptions};

use crate::oracle::{Documents, build, check, finish, numbered};

#[derive(Debug, Clone)]
enum Change {
    /// Adds these, and then removes those.
    Update(Documents, Vec<Vec<u8>>),
    Compact,
    /// Joins another index, which has lost its first name, in front or behind.
    Merge(Documents, Options, bool),
    Copy,
}

fn name() -> impl Strategy<Value = Vec<u8>> {
    (0..40u8).prop_map(|number| format!("name {number}").into_bytes())
}

fn documents(most: usize) -> impl Strategy<Value = Documents> {
    vec((name(), vec(prop::sample::select(&b"aabB\n"[..]), 0..30)), 0..most)
}

fn options() -> impl Strategy<Value = Options> {
    let lens = prop::sample::select(&[150, u64::MAX, u64::MAX][..]);
    (prop::sample::select(Kind::ALL), any::<[bool; 4]>(), lens).prop_map(
        |(kind, [docs, tree, text, reverse], len)| {
            let options = Options::new().kind(kind).sample(4).segment_len(len);
            options.with_docs(docs).with_tree(tree).with_text(text).with_reverse(reverse)
        },
    )
}

fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        8 => (documents(4), vec(name(), 0..3)).prop_map(|(added, removed)| Change::Update(added, removed)),
        1 => Just(Change::Compact),
        2 => (documents(12), options(), any::<bool>()).prop_map(|(other, options, is_first)| Change::Merge(other, options, is_first)),
        1 => Just(Change::Copy),
    ]
}

fn apply(change: Change, path: &Path, model: &mut Documents) -> Index {
    let mut builder = Builder::update(path, &Options::new()).unwrap();
    match change {
        Change::Update(added, removed) => {
            model.retain(|(name, _)| added.iter().all(|new| new.0 != *name));
            added.iter().for_each(|(name, content)| builder.add(name, content.clone()).unwrap());
            model.extend(added);
            for name in removed {
                let gone = model.extract_if(.., |document| document.0 == name).count();
                assert_eq!(builder.remove(&name).unwrap(), gone as u64);
            }
            builder.finish().unwrap()
        }
        Change::Compact => {
            let parts = |index: &Index| (index.has_text(), index.has_reverse());
            let before = parts(&Index::open(path).unwrap());
            let index = builder.compact().unwrap();
            assert_eq!(parts(&index), before);
            assert_eq!(index.segment_count(), 1);
            assert!(index.parts().iter().all(|part| part.name() != "removed"));
            index
        }
        Change::Merge(mut other, options, is_first) => {
            drop(builder);
            let mut apart = Builder::new(&options).unwrap();
            apart.add_index(&build(&other, &options)).unwrap();
            if let Some((first, _)) = other.first().cloned() {
                apart.remove(&first).unwrap();
                other.retain(|document| document.0 != first);
            }
            let mut indexes = [Index::open(path).unwrap(), apart.finish().unwrap()];
            indexes.rotate_left(is_first.into());
            model.splice(if is_first { 0..0 } else { model.len()..model.len() }, other);
            let mut builder = Builder::create(path, &Options::new()).unwrap();
            indexes.iter().for_each(|index| builder.add_index(index).unwrap());
            builder.finish().unwrap()
        }
        Change::Copy => {
            drop(builder);
            let copy = path.with_extension("copy");
            Index::open(path).unwrap().save(&copy).unwrap();
            Index::open(copy).unwrap()
        }
    }
}

/// Every answer is that of a scan, or of a fresh index of the same documents.
fn compare(index: &Index, model: &Documents) {
    let patterns = ["a", "", "ab", "Ba", "aab\n", "x"].map(|pattern| pattern.as_bytes().to_vec());
    check(index, model, &patterns);
    crate::inexact::check(index, model, &[b"abaB".to_vec(), b"aab\naBab".to_vec()], false);
    let answers = |index: &Index| {
        let each = patterns.iter().map(|pattern| {
            let matches = index.search(&[pattern]);
            let mut listed: Vec<_> = matches.list_documents().collect();
            listed.sort();
            let anchored = [
                index.documents_starting_with(pattern),
                index.documents_ending_with(pattern),
                index.documents_equal_to(pattern),
            ];
            (
                matches.document_count(),
                listed,
                matches.documents_with_none(),
                matches.frequencies(),
                anchored,
            )
        });
        let both = index.search_with(&["bb", "aaa"], &SearchOptions::new().ignore_case(true));
        let queries: Vec<Vec<u8>> = (0..9u64)
            .map(|seed| {
                let mut random = fastrand::Rng::with_seed(seed);
                (0..60).map(|_| b"aabB\n"[random.usize(..5)]).collect()
            })
            .collect();
        (
            each.collect::<Vec<_>>(),
            (both.documents_with_all(), both.documents_with_any(), both.counts()),
            both.lines(1, 0).map(Result::unwrap).collect::<Vec<_>>(),
            (
                index.overlap_many(&queries, 5),
                index.repeats(4, 10).unwrap(),
                index.analyze().unwrap().longest_common_substring(2),
            ),
        )
    };
    assert_eq!(answers(index), answers(&build(model, &Options::new())));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_changes_answer_as_a_list(mut model in documents(30), options in options(), changes in vec(change(), 1..10)) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index");
        finish(Builder::create(&path, &options).unwrap(), &model);
        for change in changes {
            compare(&apply(change, &path, &mut model), &model);
            let reopened = Index::open(&path).unwrap();
            reopened.verify().unwrap();
            check(&reopened, &model, &[b"ab".to_vec()]);
        }
    }
}

#[test]
fn additions_keep_the_segments_few_and_are_indexed_few_times() {
    let folder = tempfile::tempdir().unwrap();
    let options = Options::new().kind(Kind::Sadakane).sample(8).with_docs(true);
    finish(Builder::create(folder.path(), &options).unwrap(), &numbered(&["large".repeat(20_000)]));
    let (sender, indexed) = std::sync::mpsc::channel();
    for number in 1..=128u32 {
        let (mut builder, sender) =
            (Builder::update(folder.path(), &Options::new()).unwrap(), sender.clone());
        builder.on_progress(move |progress| {
            if let tersa::Progress::Indexing { bytes, .. } = progress {
                sender.send(bytes).unwrap();
            }
        });
        builder.add(number.to_string(), [b'x'; 99]).unwrap();
        let index = builder.finish().unwrap();
        assert!(index.segment_count() as u32 <= 2 + number.ilog2());
    }
    assert!(indexed.try_iter().sum::<u64>() <= 128 * 100 * 8);
    assert!(folder.path().join("tersa.000001.segment").exists());
    let index = Builder::update(folder.path(), &Options::new()).unwrap().compact().unwrap();
    assert_eq!((index.kind(), index.sample(), index.has_docs()), (Kind::Sadakane, Some(8), true));
}

#[test]
fn a_small_removal_and_a_merge_sort_nothing() {
    for &kind in Kind::ALL {
        let mut random = fastrand::Rng::with_seed(5);
        let mut text = |len| (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect::<Vec<u8>>();
        let mut model = numbered(&[text(150_000), text(70_000), text(0), text(150_000)]);
        let whole = build(&model, &Options::new().kind(kind));
        let mut builder = Builder::new(&Options::new()).unwrap();
        builder.on_progress(|progress| panic!("{progress:?}"));
        builder.add_index(&whole).unwrap();
        model.drain(1..3).for_each(|(name, _)| assert_eq!(builder.remove(name).unwrap(), 1));
        builder.add_index(&whole).unwrap();
        let index = builder.finish().unwrap();
        let holds = |pattern: &[u8]| {
            model
                .iter()
                .flat_map(|(_, text)| text.windows(5))
                .filter(|&window| window == pattern)
                .count() as u64
        };
        assert_eq!(index.count("GATTA"), holds(b"GATTA") + whole.count("GATTA"));
        assert_eq!(index.count(""), 300_002 + whole.count(""));
    }
}

#[test]
fn patterns_are_folded_once_only_sequences_are_left() {
    let mut builder = Builder::new(&Options::new()).unwrap();
    builder.add_sequence("genome", "acgt".repeat(100)).unwrap();
    builder.add("notes", "plain").unwrap();
    builder.remove("notes").unwrap();
    assert_eq!(builder.finish().unwrap().count("acg"), 100);
}
