//! Segments that are joined, against those that are built at once.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa::{Algorithm, Builder, Index, Kind, LineOptions, Options};

use crate::oracle::{Documents, build, check, finish, numbered};

const MIB: u64 = 1 << 20;

/// The bytes of the only segment in a folder.
fn segment(folder: &Path) -> Vec<u8> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let segments = Vec::from_iter(
        paths.filter(|path| path.extension().is_some_and(|ending| ending == "segment")),
    );
    assert_eq!(segments.len(), 1);
    std::fs::read(&segments[0]).unwrap()
}

fn sorted_at_once(documents: &Documents, options: &Options) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    finish(
        Builder::create(
            folder.path(),
            &options.clone().memory(u64::MAX).algorithm(Algorithm::Blockwise),
        )
        .unwrap(),
        documents,
    );
    segment(folder.path())
}

/// Versions of a text of lines, each with one change.
fn versions(count: usize, len: usize) -> Documents {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = Vec::from_iter((0..len).map(|_| b"abcdefgh \n"[random.usize(..10)]));
    let mut next = |_| {
        text[random.usize(..len)] = b'X';
        text.clone()
    };
    numbered(&Vec::from_iter((0..count).map(&mut next)))
}

#[test]
fn a_text_that_does_not_fit_is_built_in_one_segment_if_its_index_does() {
    let (documents, folder) = (versions(60, 30_000), tempfile::tempdir().unwrap());
    for (kind, memory) in [(Kind::Fm, 34 * MIB + MIB / 2), (Kind::RunLength, 37 * MIB)] {
        let options = Options::new().kind(kind).memory(memory);
        let (mut builder, (sender, lens)) =
            (Builder::create(folder.path(), &options).unwrap(), std::sync::mpsc::channel());
        builder.on_progress(move |progress| {
            if let tersa::Progress::Indexing { bytes, .. } = progress {
                sender.send(bytes).unwrap();
            }
        });
        assert_eq!(finish(builder, &documents).segment_count(), 1);
        let lens = Vec::from_iter(lens.try_iter());
        assert!(lens.len() > 2 && lens[0] < 60 * 30_000, "{kind}: {lens:?}");
        assert!(segment(folder.path()) == sorted_at_once(&documents, &options), "{kind}");
    }
}

#[test]
fn the_run_length_kind_finds_lines_far_from_its_samples() {
    let documents = versions(300, 2_000);
    let [runs, fm] =
        [Kind::RunLength, Kind::Fm].map(|kind| build(&documents, &Options::new().kind(kind)));
    let newlines = |index: &Index| {
        index.parts().iter().find(|part| part.name() == "newlines").unwrap().size_in_bytes()
    };
    assert!(runs.size_in_bytes() < fm.size_in_bytes() / 5 && newlines(&runs) < newlines(&fm) / 2);
    assert_eq!(runs.run_count(), fm.run_count());
    assert!((fm.symbols_per_run() / runs.symbols_per_run() - 1.0).abs() < 0.15);

    check(&runs, &documents, &[b"XX".to_vec(), documents[7].1[500..520].to_vec()]);
    let lines = |index: &Index| {
        let found = index.search_lines(&["X[ab]X"], &LineOptions::new().regex(true).context(1, 1));
        Vec::from_iter(found.unwrap())
    };
    assert!(lines(&runs) == lines(&fm) && !lines(&fm).is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_joined_segment_has_the_bytes_of_a_built_one(
        groups in vec((vec(vec(prop::sample::select(&b"aabB\n\0"[..]), 0..300), 1..9), prop::sample::select(Kind::ALL)), 1..5),
        removed in vec(0..30usize, 0..6),
        [docs, tree, text, reverse] in any::<[bool; 4]>(),
    ) {
        let options = Options::new().sample(5).with_docs(docs).with_tree(tree).with_text(text).with_reverse(reverse);
        let mut documents = numbered(&Vec::from_iter(groups.iter().flat_map(|group| &group.0)));
        let folder = tempfile::tempdir().unwrap();
        let (mut builder, mut first) = (Builder::create(folder.path(), &options).unwrap(), 0);
        for (contents, kind) in &groups {
            builder.add_index(&build(&documents[first..][..contents.len()].to_vec(), &options.clone().kind(*kind))).unwrap();
            first += contents.len();
        }
        // Some removals are listed already, and the others come with the compaction.
        let merging = Options::new().algorithm(Algorithm::Merge);
        for (turn, number) in removed.iter().enumerate() {
            if turn == 2 {
                builder.finish().unwrap();
                builder = Builder::update(folder.path(), &merging).unwrap();
            }
            let name = format!("folder/{}", number + 1).into_bytes();
            builder.remove(&name).unwrap();
            documents.retain(|document| document.0 != name);
        }
        if removed.len() <= 2 {
            builder.finish().unwrap();
            builder = Builder::update(folder.path(), &merging).unwrap();
        }
        builder.compact().unwrap();
        prop_assert!(segment(folder.path()) == sorted_at_once(&documents, &options.kind(groups[0].1)));
    }
}
