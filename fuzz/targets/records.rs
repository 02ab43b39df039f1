//! Any bytes as an input file. The first two bytes choose the format and the options.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use tempfile::NamedTempFile;
use tersa::corpus::{Documents, Format, Patterns, ReadOptions};

const MAX_LEN: u64 = 1 << 16;
const MAX_BUFFER: u64 = 1 << 22;

static FILE: LazyLock<NamedTempFile> =
    LazyLock::new(|| NamedTempFile::new().expect("a temporary file"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[format, choice], content)) = bytes.split_first_chunk() else { return };
    fs::write(FILE.path(), content).expect("the input");
    let format = Format::ALL[usize::from(format) % Format::ALL.len()];
    let fields: [&[&str]; 4] = [&[], &["text"], &["messages.content", "meta.body"], &["messages.0.content"]];
    let mut options = ReadOptions::new().format(format).max_len(MAX_LEN).max_buffer(MAX_BUFFER);
    options = options.fields(fields[usize::from(choice % 4)].iter().copied());
    options = options.strict_json(choice & 4 != 0).skip_bad(choice & 8 != 0);
    if choice & 16 != 0 {
        options = options.id_field("n");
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
        let Ok(mut patterns) = Patterns::open_with(FILE.path(), &options) else { return };
        if choice & 64 != 0 {
            if choice & 8 == 0 { patterns.expect_bases() } else { patterns.expect_peptides() }
        }
        for pattern in patterns.take(1000).flatten() {
            assert!(!pattern.content().is_empty());
        }
    }
});
