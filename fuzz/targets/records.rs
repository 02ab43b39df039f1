//! Any bytes as an input file. The first byte chooses the options.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use tempfile::NamedTempFile;
use tersa::corpus::{Documents, Format, Patterns, ReadOptions};

const MAX_LEN: u64 = 1 << 16;

static FILE: LazyLock<NamedTempFile> =
    LazyLock::new(|| NamedTempFile::new().expect("a temporary file"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, content)) = bytes.split_first() else { return };
    fs::write(FILE.path(), content).expect("the input");
    let format = Format::ALL[usize::from(choice % 8) % Format::ALL.len()];
    let mut options = ReadOptions::new().format(format).max_len(MAX_LEN).skip_bad(choice & 8 != 0);
    if choice & 16 != 0 {
        options = options.field("meta.body");
    }
    if choice & 32 != 0 {
        options = options.encoding(if choice & 64 != 0 { "shift_jis" } else { "latin1" });
    }
    for document in
        Documents::open([FILE.path()], &options).expect("it exists").take(1000).flatten()
    {
        let is_clean = |byte: &u8| byte.is_ascii_graphic() && !byte.is_ascii_lowercase();
        assert!(!document.is_sequence() || document.content().iter().all(is_clean));
        assert!(format != Format::Raw || document.content() == content);
    }
    if choice & 128 != 0 {
        for pattern in
            Patterns::open(FILE.path(), format).into_iter().flatten().take(1000).flatten()
        {
            assert!(!pattern.content().is_empty());
        }
    }
});
