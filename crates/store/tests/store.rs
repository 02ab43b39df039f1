//! Containers and folders against damage, foreign files and other writers.

use std::fs;
use std::path::Path;

use tersa_store::internal::{Container, Folder, Transaction};
use tersa_store::{Array, Error, Feature, Persist, Sections, Source, to_bytes as bytes_of};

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

/// A pair in a container of its own, in a file that requires a feature.
struct Outer(Pair);

impl Persist for Outer {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::Tray);
        sections.nested("words", &self.0);
    }

    fn load(source: &Source) -> Result<Self, Error> {
        source.nested("words").map(Self)
    }
}

/// Flips a bit of the header, and mends the header's checksum.
fn with_header_bit(mut bytes: Vec<u8>, bit: usize) -> Vec<u8> {
    bytes[bit / 8] ^= 1 << (bit % 8);
    let checksum = xxhash_rust::xxh3::xxh3_64(&bytes[..56]);
    bytes[56..64].copy_from_slice(&checksum.to_le_bytes());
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
fn a_later_version_or_an_unknown_feature_needs_a_newer_tersa() {
    let (plain, with_feature) = (bytes_of(&pair(5)), bytes_of(&Outer(pair(5))));
    assert_eq!((plain[8], &plain[32..56]), (1, &[0; 24][..]));
    assert_eq!((with_feature[8], with_feature[32]), (2, 1 << 3));

    let message = |bytes: Vec<u8>| {
        let error = Container::from_bytes(&bytes).unwrap_err();
        assert!(matches!(error, Error::TooNew { .. }), "{error}");
        error.to_string()
    };
    let later = message(with_header_bit(with_feature.clone(), 8 * 8));
    assert!(later.contains("needs a newer Tersa") && later.contains("version 3"), "{later}");
    for feature in [63, 64, 191] {
        for bytes in [&plain, &with_feature] {
            let unknown = message(with_header_bit(bytes.clone(), 32 * 8 + feature));
            assert!(unknown.contains(&format!("feature number {feature}")), "{unknown}");
        }
    }
}

#[test]
fn a_sound_file_of_another_structure_is_not_damaged() {
    let root = tempfile::tempdir().unwrap();
    commit(root.path(), &[1]);
    let errors = [
        tersa_store::from_bytes::<Pair>(&bytes_of(&Outer(pair(5)))).err(),
        tersa_store::from_bytes::<Outer>(&bytes_of(&pair(50))).err(),
        tersa_store::open::<Pair>(root.path()).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::WrongStructure { .. })), "{error:?}");
    }
}

#[test]
fn every_way_out_gives_the_same_bytes_and_every_way_in_reads_them() {
    let (folder, value) = (tempfile::tempdir().unwrap(), Outer(pair(300_000)));
    let (bytes, mut written) = (bytes_of(&value), Vec::new());
    tersa_store::write_to(&value, &mut written).unwrap();
    tersa_store::save(&value, folder.path().join("outer")).unwrap();
    assert!(written == bytes && fs::read(folder.path().join("outer")).unwrap() == bytes);

    assert!(tersa_store::from_bytes::<Outer>(&bytes).unwrap().0.1 == value.0.1);
    let mut flipped = bytes.clone();
    *flipped.last_mut().unwrap() ^= 1;
    assert!(matches!(tersa_store::from_bytes::<Outer>(&flipped), Err(Error::Damaged { .. })));
}

#[test]
fn the_bytes_of_an_owner_are_copied_only_if_they_are_not_aligned() {
    struct Tail(Vec<u8>, usize);
    impl AsRef<[u8]> for Tail {
        fn as_ref(&self) -> &[u8] {
            &self.0[self.1..]
        }
    }
    let bytes = bytes_of(&pair(5));
    for misalignment in [0, 1, 8, 32] {
        let mut buffer: Vec<u8> = Vec::with_capacity(bytes.len() + 128);
        let start = buffer.as_ptr().align_offset(64) + misalignment;
        buffer.resize(start, 0);
        buffer.extend(&bytes);
        let addresses = buffer.as_ptr_range();
        let loaded: Pair = tersa_store::from_owner(Tail(buffer, start)).unwrap();
        assert_eq!(loaded.1, pair(5).1);
        assert_eq!(addresses.contains(&loaded.0.as_ptr()), misalignment == 0);
    }
}

#[test]
fn an_array_gives_its_vector_back_unless_it_is_shared() {
    let items = vec![1u32, 2, 3];
    let address = items.as_ptr();
    let array = Array::from(items);
    let copy = array.clone().into_vec();
    assert!(copy == [1, 2, 3] && copy.as_ptr() != address);
    let original = array.into_vec();
    assert_eq!(original.as_ptr(), address);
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
    assert!(damage().contains("not the file"));
    fs::remove_file(&first).unwrap();
    assert!(damage().contains("000001.segment is missing"));
    fs::remove_file(root.path().join("tersa.manifest")).unwrap();
    assert!(damage().contains("manifest is missing"));
}
