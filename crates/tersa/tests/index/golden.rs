//! Stored indexes of every format version, which must open whole for ever.

use std::path::{Path, PathBuf};

use tersa::{Builder, Index, Kind, Options};

use crate::oracle::{Documents, build, check, finish};

/// What the golden indexes hold. It must never change.
fn documents() -> Documents {
    let mut state = 1u64;
    let mut text = |len: usize, symbols: &[u8]| -> Vec<u8> {
        let mut next = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            symbols[(state >> 33) as usize % symbols.len()]
        };
        (0..len).map(|_| next()).collect()
    };
    let mut documents = vec![
        (b"genome".to_vec(), text(36_000, b"AAACCGGTTT")),
        (b"empty".to_vec(), Vec::new()),
        (b"prose".to_vec(), text(4_000, b"the quick brown fox\n")),
        (b"\xff\tbytes".to_vec(), (0..=255).collect()),
    ];
    documents.extend((0..20).map(|n| (format!("notes/{}", n % 19).into_bytes(), text(n, b"ab"))));
    documents
}

fn path(version: u32, kind: Kind) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/v{version}/{kind}.tersa"))
}

/// Each kind, with each format version that brought a layout of it.
fn layouts() -> impl Iterator<Item = (u32, Kind)> {
    let first = Kind::ALL.iter().filter(|&&kind| kind != Kind::RunLength).map(|&kind| (1, kind));
    first.chain([(2, Kind::FmSmall), (2, Kind::RunLength)])
}

fn write_if_missing(version: u32, kind: Kind) {
    if !path(version, kind).exists() {
        let options = Options::new().kind(kind).segment_len(40_100).with_docs(true);
        let builder = Builder::create(path(version, kind), &options).unwrap();
        assert_eq!(finish(builder, &documents()).segment_count(), 2);
    }
}

fn tree_path(version: u32) -> PathBuf {
    path(version, Kind::Fm).with_file_name("tree.tersa")
}

fn removals_path(version: u32) -> PathBuf {
    path(version, Kind::Fm).with_file_name("removals.tersa")
}

fn genome_path(version: u32) -> PathBuf {
    path(version, Kind::Fm).with_file_name("genome.tersa")
}

/// What `fm` lays out flat.
fn genome() -> Documents {
    vec![documents().remove(0), (b"gap".to_vec(), [&[b'N'; 500][..], b"GATTACA"].concat())]
}

const REMOVED: [&[u8]; 3] = [b"empty", b"prose", b"notes/0"];

#[test]
fn golden_indexes_open_whole() {
    let patterns: [&[u8]; 6] = [b"ACGTA", b"GATTACA", b"he", b"\0\x01", b"ab", b"absent"];
    for (version, kind) in layouts() {
        if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() {
            write_if_missing(version, kind);
        }
        let index = Index::open(path(version, kind)).unwrap();
        index.verify().unwrap();
        assert_eq!(
            (index.kind(), index.format_version(), index.segment_count()),
            (kind, version, 2)
        );
        check(&index, &documents(), &patterns.map(<[u8]>::to_vec));

        let fresh = build(&documents(), &Options::new());
        for pattern in patterns {
            let [stored, expected] = [&index, &fresh].map(|index| index.search(&[pattern]));
            assert_eq!(stored.document_count(), expected.document_count());
            assert_eq!(stored.list_documents().count(), expected.documents_with_any().len());
            assert!(
                stored.lines(1, 1).map(Result::unwrap).eq(expected.lines(1, 1).map(Result::unwrap))
            );
        }
        assert!(
            index
                .documents()
                .map(|one| one.is_binary())
                .eq(fresh.documents().map(|one| one.is_binary()))
        );
    }
}

#[test]
fn the_golden_tree_opens_whole() {
    let index = Index::open(tree_path(1)).unwrap();
    let (tree, fresh) =
        (index.tree().unwrap(), build(&documents()[1..].to_vec(), &Options::new().with_tree(true)));
    let expected = fresh.tree().unwrap();
    assert_eq!(tree.to_dot(), expected.to_dot());
    assert_eq!(index.repeats(5, 20).unwrap(), fresh.analyze().unwrap().repeats(5, 20));
}

#[test]
fn the_golden_genome_opens_whole() {
    let index = Index::open(genome_path(1)).unwrap();
    index.verify().unwrap();
    check(&index, &genome(), &[b"GATTACA".to_vec(), b"NNG".to_vec(), b"NN".to_vec()]);
}

#[test]
fn the_golden_removals_open_whole() {
    let (index, mut left) = (Index::open(removals_path(1)).unwrap(), documents());
    index.verify().unwrap();
    left.retain(|(name, _)| !REMOVED.contains(&name.as_slice()));
    check(&index, &left, &[b"ab".to_vec(), b"he".to_vec(), b"GATT".to_vec()]);
    assert!(index.parts().iter().any(|part| part.name() == "removed"));
}

#[test]
fn the_golden_index_in_one_file_opens_whole() {
    let path = path(2, Kind::Fm).with_file_name("one-file.tersa");
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path.exists() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        tersa::store::save(&Index::open(removals_path(1)).unwrap(), &path).unwrap();
    }
    let (index, mut documents) = (Index::open(path).unwrap(), documents());
    index.verify().unwrap();
    documents.retain(|(name, _)| !REMOVED.contains(&name.as_slice()));
    check(&index, &documents, &[b"ab".to_vec(), b"he".to_vec()]);
}

/// The genome's text is packed, and the other's is in compressed blocks. An earlier release ignores both parts.
#[test]
fn the_golden_text_and_reverse_open_whole() {
    let path = path(2, Kind::Fm).with_file_name("text-reverse.tersa");
    let mut documents = genome();
    documents.push((b"refrain".to_vec(), documents[0].1[..900].repeat(20)));
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path.exists() {
        let options = Options::new().with_text(true).with_reverse(true).segment_len(40_000);
        finish(Builder::create(&path, &options).unwrap(), &documents);
    }
    let index = Index::open(path).unwrap();
    index.verify().unwrap();
    assert_eq!((index.has_text(), index.has_reverse(), index.format_version()), (true, true, 1));
    let patterns = [b"GATTACA".to_vec(), b"NNNGATT".to_vec(), documents[0].1[100..130].to_vec()];
    check(&index, &documents, &patterns);
    crate::inexact::check(&index, &documents, &patterns, false);
}

/// Its samples are sparse, its newlines are counted in long blocks, and its reversed text is of the same kind.
#[test]
fn the_golden_near_copies_open_whole() {
    let path = path(2, Kind::Fm).with_file_name("copies.tersa");
    let mut text = documents().remove(2).1[..1_000].to_vec();
    let mut next = |number: usize| {
        text[number * 37 % 1_000] = b'X';
        (format!("draft {number}").into_bytes(), text.repeat(4))
    };
    let documents: Documents = (0..30).map(&mut next).collect();
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path.exists() {
        let options = Options::new().kind(Kind::RunLength).with_reverse(true);
        finish(Builder::create(&path, &options).unwrap(), &documents);
    }
    let (index, fresh) = (Index::open(path).unwrap(), build(&documents, &Options::new()));
    index.verify().unwrap();
    let patterns = [documents[9].1[325..345].to_vec(), documents[29].1[70..76].to_vec()];
    check(&index, &documents, &patterns);
    crate::inexact::check(&index, &documents, &patterns[..1], false);
    let lines =
        |index: &Index| Vec::from_iter(index.search(&patterns).lines(1, 0).map(Result::unwrap));
    assert!(lines(&index) == lines(&fresh));
}
