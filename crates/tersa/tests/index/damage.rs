//! Every kind and structure, with its files cut, flipped, swapped and deleted.

use std::fs;
use std::path::Path;

use tersa::{
    Builder, Error, Index, InexactOptions, Kind, Options, SearchOptions, SmemOptions, store,
};

use crate::files::{documents, segments};
use crate::oracle::{build, numbered};

/// Two segments, the first with large sections and a list of removals.
fn write(path: &Path, kind: Kind) {
    let options = Options::new()
        .kind(kind)
        .with_docs(true)
        .with_tree(true)
        .with_text(true)
        .with_reverse(true);
    let mut builder = Builder::create(path, &options).unwrap();
    builder.add_index(&build(&documents(), &options)).unwrap();
    builder.remove("folder/1").unwrap();
    builder.add_index(&build(&numbered(&["banana\n"]), &options)).unwrap();
    builder.finish().unwrap();
}

/// Checks that the damage is reported and that queries end. Returns whether the index opened.
fn is_noticed_late(path: &Path) -> bool {
    let is_damage = |error: Error| {
        matches!(error, Error::Store(store::Error::Damaged { .. } | store::Error::Foreign { .. }))
    };
    let index = match Index::open(path) {
        Ok(index) => index,
        Err(error) => {
            assert!(is_damage(error));
            return false;
        }
    };
    assert!(is_damage(index.verify().unwrap_err()));
    let matches =
        index.search_with(&[&[9, 1][..], b"a\0"], &SearchOptions::new().ignore_case(true));
    drop((
        matches.counts(),
        matches.document_count(),
        matches.documents_with_all(),
        matches.top_documents(3),
    ));
    matches.limit(20).lines(1, 1).for_each(drop);
    index
        .documents()
        .for_each(|document| drop(index.extract(document.id(), ..document.len().min(2000))));
    drop((index.overlap([0, 1, 2, 3, 4, 5], 2), index.documents_starting_with([0]), index.parts()));

    let inexact = index.search_inexact(&[[9, 1, 0, 2, 7, 4]], &InexactOptions::new().edits(1));
    drop(inexact.map(|matches| matches.limit(20).sorted().count()));
    drop(index.smems(&[[0, 1, 2, 3, 4, 5]], &SmemOptions::new().min_len(2)));

    // Damage to a segment is never passed on under fresh checksums.
    if fs::read(path.join("tersa.manifest"))
        .is_ok_and(|bytes| store::internal::Container::from_bytes(&bytes).unwrap().verify().is_ok())
    {
        assert!(Builder::update(path, &Options::new()).unwrap().compact().is_err());
        assert!(index.save(path.with_extension("copy")).is_err());
    }
    true
}

#[test]
fn cuts_and_flips_are_reported_and_break_no_query() {
    for &kind in Kind::ALL {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index");
        write(&path, kind);
        let mut late = 0;
        for file in segments(&path).into_iter().chain([path.join("tersa.manifest")]) {
            let sound = fs::read(&file).unwrap();
            for at in (0..sound.len()).step_by(sound.len() / 23).chain([sound.len() - 1]) {
                fs::write(&file, &sound[..at]).unwrap();
                assert!(!is_noticed_late(&path), "a cut is noticed at once");
                fs::write(
                    &file,
                    [&sound[..at], &[sound[at] ^ 1 << (at % 8)], &sound[at + 1..]].concat(),
                )
                .unwrap();
                late += usize::from(is_noticed_late(&path));
            }
            fs::write(&file, sound).unwrap();
        }
        assert!(late > 0, "large sections are not read at opening");
    }
}

#[test]
fn swapped_and_deleted_files_are_reported_at_once() {
    for &kind in Kind::ALL {
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), kind);
        let (mut files, spare) = (segments(folder.path()), folder.path().join("spare"));
        files.push(folder.path().join("tersa.manifest"));
        assert_eq!(files.len(), 4);
        for (file, other) in files.iter().zip(files.iter().cycle().skip(1)) {
            fs::rename(file, &spare).unwrap();
            assert!(!is_noticed_late(folder.path()));
            fs::rename(other, file).and_then(|()| fs::rename(&spare, other)).unwrap();
            assert!(!is_noticed_late(folder.path()));
            fs::rename(other, &spare).and_then(|()| fs::rename(file, other)).unwrap();
            fs::rename(&spare, file).unwrap();
        }
        Index::open(folder.path()).unwrap().verify().unwrap();
    }
}
