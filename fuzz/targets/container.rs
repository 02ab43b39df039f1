//! Any bytes as a container, and as the one segment of an index. Seed it with the golden segments.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use tempfile::TempDir;
use tersa::store::internal::Container;
use tersa::store::{self, Persist, Sections, Source};
use tersa::{Index, SearchOptions};
use tersa_fuzz::{mend, number};

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().expect("a temporary folder"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(Container::from_bytes(bytes).and_then(|container| container.verify()));
    let mut bytes = bytes.to_vec();
    if mend(&mut bytes).is_some() && Container::from_bytes(&bytes).is_ok() {
        open(&bytes).into_iter().for_each(query);
    }
});

/// The manifest of a folder whose one segment has this checksum in its header.
struct Manifest(usize);

impl Persist for Manifest {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers("segments", &[1, self.0]);
    }

    fn load(source: &Source) -> Result<Self, store::Error> {
        source.numbers("segments").map(|[_, checksum]| Self(checksum))
    }
}

fn open(segment: &[u8]) -> Option<Index> {
    let manifest = store::to_bytes(&Manifest(number(segment, 56)?));
    fs::write(FOLDER.path().join("tersa.manifest"), manifest).ok()?;
    fs::write(FOLDER.path().join("tersa.000001.segment"), segment).ok()?;
    Index::open(FOLDER.path()).ok()
}

fn query(index: Index) {
    drop((
        index.verify(),
        index.parts(),
        index.symbol_count(),
        index.documents_named("prose").count(),
    ));
    let matches =
        index.search_with(&["aBa", "GATTACA", "the q"], &SearchOptions::new().ignore_case(true));
    if matches.counts().iter().all(|&count| count < 1000) {
        drop((matches.documents_with_any(), matches.document_count(), matches.frequencies()));
    }
    matches.limit(3).lines(1, 1).take(20).for_each(drop);
    for document in index.documents().take(8) {
        drop((document.name(), index.extract(document.id(), ..document.len().min(40))));
    }
    drop(index.overlap("abab GATTACA", 4));
    if let Some(tree) = index.tree() {
        for node in tree.preorder(tree.root()).take(20) {
            let _ = (
                tree.parent(node),
                tree.string_depth(node),
                tree.suffix_link(node),
                tree.child(node, b'a'),
            );
        }
    }
}
