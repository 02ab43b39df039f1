//! Saving, opening and damage.

use std::fs;
use std::path::{Path, PathBuf};

use tersa::{Builder, Error, Index, Options, ReadOptions, store};

use crate::oracle::{Documents, build, check, finish, numbered};

pub(crate) fn documents() -> Documents {
    let mut random = fastrand::Rng::with_seed(3);
    let mut text = || (0..60_000).map(|_| random.u8(..).min(random.u8(..))).collect::<Vec<_>>();
    numbered(&[text(), text(), text(), text(), text()])
}

pub(crate) fn segments(index: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(index).unwrap().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "segment");
    paths.sort();
    paths
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_on_the_way_to_the_disk() {
    let (folder, documents) = (tempfile::tempdir().unwrap(), documents());
    let options = Options::new().segment_len(200_000);
    let saved = folder.path().join("saved");
    build(&documents, &options).save(&saved).unwrap();
    let read = |path: &Path| segments(path).iter().map(|at| fs::read(at).unwrap()).collect();
    let expected: Vec<Vec<u8>> = read(&saved);
    assert_eq!(expected.len(), 2);

    for threads in [1, 2, 7] {
        let path = folder.path().join(threads.to_string());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let index = pool.install(|| finish(Builder::create(&path, &options).unwrap(), &documents));
        assert!(read(&path) == expected);
        let files =
            fs::read_dir(&path).unwrap().map(|file| file.unwrap().metadata().unwrap().len());
        assert_eq!(index.size_in_bytes(), files.sum::<u64>());
    }
    check(&Index::open(&saved).unwrap(), &documents, &[vec![0], vec![1, 2]]);
}

#[test]
fn an_index_in_one_file_is_the_same_index() {
    let (folder, mut documents) = (tempfile::tempdir().unwrap(), documents());
    let path = |name: &str| folder.path().join(name);
    let mut builder = Builder::new(&Options::new()).unwrap();
    builder.add_index(&build(&documents, &Options::new().segment_len(250_000))).unwrap();
    builder.remove(documents.remove(1).0).unwrap();
    let index = builder.finish().unwrap();
    assert!(index.parts().iter().any(|part| part.name() == "removed"));

    let bytes = index.to_bytes();
    index.write_to(fs::File::create(path("file")).unwrap()).unwrap();
    let opened = Index::open(path("file")).unwrap();
    opened.verify().unwrap();
    assert_eq!(opened.size_in_bytes(), bytes.len() as u64);
    opened.save(path("folder")).unwrap();
    for same in [opened, Index::open(path("folder")).unwrap(), Index::from_bytes(&bytes).unwrap()] {
        check(&same, &documents, &[vec![1, 2]]);
        assert!(same.to_bytes() == bytes);
        assert!(same == index && same != build(&documents, &Options::new()));
    }
    assert_eq!(Index::open(path("file")).unwrap().format_version(), 2);
    assert!(matches!(
        Builder::update(path("file"), &Options::new()),
        Err(Error::NotAFolder { .. })
    ));

    // Damage is not hidden by the checksums of the file around it.
    let segment = &segments(&path("folder"))[0];
    let mut damaged = fs::read(segment).unwrap();
    damaged[100_000] ^= 1;
    fs::write(segment, damaged).unwrap();
    let refused = Index::from_bytes(&Index::open(path("folder")).unwrap().to_bytes());
    assert!(matches!(refused, Err(Error::Store(store::Error::Damaged { .. }))));
}

#[test]
fn no_file_of_ours_is_taken_for_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let bytes = store::to_bytes(&tersa::bits::PackedInts::new(&[1]));
    fs::write(&path, &bytes).unwrap();
    assert!(matches!(Index::open(&path), Err(Error::NotAnIndex { .. })));
    for (len, is_ours) in [(bytes.len(), true), (bytes.len() - 1, true), (8, true), (0, false)] {
        fs::write(&path, &bytes[..len]).unwrap();
        assert_eq!(Index::is_at(&path), is_ours, "{len}");
    }
}

#[test]
fn a_build_that_fails_leaves_the_old_index() {
    let folder = tempfile::tempdir().unwrap();
    let (path, documents) = (folder.path().join("index"), numbered(&["banana"]));
    build(&documents, &Options::new()).save(&path).unwrap();

    let mut builder = Builder::create(&path, &Options::new().segment_len(1)).unwrap();
    builder.add("one", "ananas").unwrap();
    builder.add("two", "ananas").unwrap();
    let missing = builder.add_files([folder.path().join("missing")], &ReadOptions::new());
    assert!(matches!(missing, Err(Error::Input(_))));
    let own = builder.add_files([&path], &ReadOptions::new());
    assert!(matches!(own, Err(Error::IndexAsInput { .. })));
    let second = Builder::create(&path, &Options::new());
    assert!(matches!(second, Err(Error::Store(store::Error::Locked { .. }))));
    drop(builder);

    assert_eq!(segments(&path).len(), 1);
    check(&Index::open(&path).unwrap(), &documents, &[b"an".to_vec()]);
    assert!(matches!(Index::open(&segments(&path)[0]), Err(Error::NotTheFolder { .. })));
}
