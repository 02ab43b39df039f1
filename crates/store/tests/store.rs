//! Containers and folders against damage, foreign files and other writers.

use std::fs;
use std::path::Path;

use tersa_store::internal::{Array, Container, Folder, Sections, Source, Transaction};
use tersa_store::{Error, Persist};

struct Pair(Array<u8>, Array<u64>);

impl Persist for Pair {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.array("bytes", &self.0);
        sections.array("words", &self.1);
    }

    fn load(source: &Source) -> Result<Self, Error> {
        Ok(Self(source.array("bytes")?, source.array("words")?))
    }
}

fn pair(words: u64) -> Pair {
    Pair(b"odd".to_vec().into(), (0..words).collect())
}

fn bytes_of(value: &Pair) -> Vec<u8> {
    let mut bytes = Vec::new();
    Sections::of(value).write_to(&mut bytes).unwrap();
    bytes
}

fn commit(path: &Path, segments: &[u64]) {
    let mut transaction = Transaction::begin(path).unwrap();
    let written: Vec<_> =
        segments.iter().map(|&words| transaction.write(&pair(words)).unwrap()).collect();
    transaction.commit(&written).unwrap();
}

fn content(folder: &Folder) -> Vec<usize> {
    folder.segments().iter().map(|segment| segment.load::<Pair>().unwrap().1.len()).collect()
}

fn names(path: &Path) -> Vec<String> {
    let entries = fs::read_dir(path).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn sections_come_back_aligned() {
    let folder = tempfile::tempdir().unwrap();
    for words in [0, 1, 600_000] {
        tersa_store::save(&pair(words), folder.path().join("pair")).unwrap();
        let mapped: Pair = tersa_store::open(folder.path().join("pair")).unwrap();
        assert_eq!((&*mapped.0, &*mapped.1), (&b"odd"[..], &*pair(words).1));
        assert_eq!(mapped.1.as_ptr() as usize % 64, 0);
        assert_eq!(mapped.size_in_bytes(), 3 + 8 * words);
    }
    assert_eq!(names(folder.path()), ["pair"]);
}

#[test]
fn every_flipped_bit_and_every_cut_is_reported() {
    let bytes = bytes_of(&pair(5));
    for bit in 0..bytes.len() * 8 {
        let mut altered = bytes.clone();
        altered[bit / 8] ^= 1 << (bit % 8);
        match Container::from_bytes(&altered).and_then(|container| container.verify()) {
            Err(Error::Foreign { .. }) => assert!(bit < 64),
            other => assert!(matches!(other, Err(Error::Damaged { .. })), "bit {bit}: {other:?}"),
        }
    }
    for len in 0..bytes.len() {
        let error = Container::from_bytes(&bytes[..len]).unwrap_err();
        assert!(error.to_string().contains("cut short"), "{error}");
    }
}

#[test]
fn small_sections_are_checked_on_load_and_large_ones_by_verify() {
    for (words, loads) in [(8192, false), (8193, true)] {
        let mut bytes = bytes_of(&pair(words));
        *bytes.last_mut().unwrap() ^= 1;
        let container = Container::from_bytes(&bytes).unwrap();
        assert_eq!(container.load::<Pair>().is_ok(), loads);
        assert!(container.verify().unwrap_err().to_string().contains("`words`"));
    }
}

#[test]
fn a_later_version_is_too_new_and_not_damaged() {
    let mut bytes = bytes_of(&pair(5));
    bytes[8] += 1;
    let checksum = xxhash_rust::xxh3::xxh3_64(&bytes[..56]);
    bytes[56..64].copy_from_slice(&checksum.to_le_bytes());
    assert!(matches!(Container::from_bytes(&bytes), Err(Error::TooNew { .. })));
}

#[test]
fn a_commit_replaces_the_segments_and_spares_open_readers() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("index");
    commit(&path, &[1, 2]);
    fs::write(path.join("notes"), "mine").unwrap();
    let old = Folder::open(&path).unwrap();
    commit(&path, &[3]);
    assert_eq!((content(&old), content(&Folder::open(&path).unwrap())), (vec![1, 2], vec![3]));
    assert_eq!(names(&path), ["notes", "tersa.000003.segment", "tersa.lock", "tersa.manifest"]);
}

#[test]
fn readers_during_commits_see_one_whole_state() {
    let root = tempfile::tempdir().unwrap();
    commit(root.path(), &[0, 0]);
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| (1..40).for_each(|round| commit(root.path(), &[round, round])));
        while !writer.is_finished() {
            let state = content(&Folder::open(root.path()).unwrap());
            assert_eq!(state[0], state[1]);
        }
    });
}

#[test]
fn an_abandoned_transaction_leaves_no_trace() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("index");
    Transaction::begin(&path).unwrap().write(&pair(1)).unwrap();
    assert!(!path.exists());
    commit(&path, &[2]);
    let before = names(&path);
    Transaction::begin(&path).unwrap().write(&pair(3)).unwrap();
    assert_eq!((names(&path), content(&Folder::open(&path).unwrap())), (before, vec![2]));
}

#[test]
fn other_files_and_other_writers_are_refused() {
    let root = tempfile::tempdir().unwrap();
    let notes = root.path().join("notes");
    fs::write(&notes, "mine").unwrap();
    for path in [&notes, root.path()] {
        assert!(matches!(Transaction::begin(path), Err(Error::Occupied { .. })));
        assert!(matches!(Folder::open(path), Err(Error::Foreign { .. })));
    }
    assert_eq!(names(root.path()), ["notes"]);
    let _first = Transaction::begin(root.path().join("index")).unwrap();
    assert!(matches!(Transaction::begin(root.path().join("index")), Err(Error::Locked { .. })));
}

#[test]
fn a_swapped_or_missing_file_is_damage() {
    let root = tempfile::tempdir().unwrap();
    commit(root.path(), &[1, 2]);
    let damage = || Folder::open(root.path()).unwrap_err().to_string();
    let [first, second] = [1, 2].map(|n| root.path().join(format!("tersa.00000{n}.segment")));
    fs::copy(&second, &first).unwrap();
    assert!(damage().contains("not the segment"));
    fs::remove_file(&first).unwrap();
    assert!(damage().contains("000001.segment is missing"));
    fs::remove_file(root.path().join("tersa.manifest")).unwrap();
    assert!(damage().contains("manifest is missing"));
}
