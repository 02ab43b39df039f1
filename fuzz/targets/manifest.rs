//! Any bytes as the manifest of a golden index with removals. Seed it with that index's manifest.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use tempfile::TempDir;
use tersa::Index;
use tersa_fuzz::{golden, mend};

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = TempDir::new().expect("a temporary folder");
    for file in fs::read_dir(golden("removals.tersa")).expect("the golden index").flatten() {
        fs::copy(file.path(), folder.path().join(file.file_name())).expect("a copy");
    }
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut mended = bytes.to_vec();
    mend(&mut mended);
    for manifest in [bytes, &mended] {
        fs::write(FOLDER.path().join("tersa.manifest"), manifest).expect("a manifest");
        if let Ok(index) = Index::open(FOLDER.path()) {
            assert_eq!(index.count("ab"), index.locate("ab").fold(0, |count, _| count + 1));
            assert_eq!(index.document_count(), index.documents().count() as u64);
        }
    }
});
