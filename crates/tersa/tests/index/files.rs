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
