//! Compressed and encoded streams that are cut, padded or too large.

use std::fs;
use std::io::Write;

use tersa_corpus::{Error, Format, ReadOptions, Skipped, Warning};

use crate::files::{compressed, contents, gzip, read, read_path, refusal};

/// A zstd frame with a window of 2^`window_log` bytes, and one block of 64 KiB for each of `bytes`.
fn zstd_runs(window_log: u8, bytes: &[u8]) -> Vec<u8> {
    let mut frame = vec![0x28, 0xb5, 0x2f, 0xfd, 0, (window_log - 10) << 3];
    for (number, &byte) in (1..).zip(bytes) {
        frame.extend([2 | u8::from(number == bytes.len()), 0, 8, byte]);
    }
    frame
}

#[test]
fn a_cut_stream_is_an_error_or_keeps_its_whole_records() {
    let texts: Vec<String> =
        (0..30_000).map(|number| format!("record {}", number * 7919 % 10_007)).collect();
    let jsonl: String = texts.iter().map(|text| format!("{{\"text\": \"{text}\"}}\n")).collect();
    for bytes in compressed(jsonl.as_bytes()) {
        for len in [12, bytes.len() * 3 / 4, bytes.len() - 9, bytes.len() - 1] {
            for (name, format) in [("a.jsonl", Format::Auto), ("a.txt", Format::Text)] {
                let error = refusal(name, &bytes[..len], &ReadOptions::new().format(format));
                assert!(
                    error.contains(name)
                        && error.contains("damaged or cut short")
                        && !error.contains('{'),
                    "{error}"
                );
            }
            let (kept, summary) =
                read("a.jsonl", &bytes[..len], &ReadOptions::new().skip_bad(true)).unwrap();
            assert!(kept.iter().zip(&texts).all(|((_, content), text)| content == text.as_bytes()));
            assert!(len == 12 || kept.len() > 14_000, "{}", kept.len());
            assert_eq!(summary.skipped().collect::<Vec<_>>(), [(Skipped::Cut, 1)]);
        }
    }
    let short = gzip("{\"text\": \"a\"}\n{\"text\": \"b\"}\n");
    assert_eq!(
        contents("a.json.gz", &short[..short.len() - 5], &ReadOptions::new().skip_bad(true)),
        ["a", "b"]
    );
    let frame = zstd_runs(23, b"a\nb");
    let lines = ReadOptions::new().format(Format::Lines).skip_bad(true);
    assert_eq!(contents("a", &frame[..frame.len() - 1], &lines).len(), 1);
}

#[test]
fn reading_ahead_gives_the_same_records_and_the_same_cut() {
    let lines: Vec<u8> = (b'a'..=b'z').flat_map(|letter| [letter, letter, b'\n']).collect();
    let frame = zstd_runs(17, &lines);
    for (len, is_cut) in [(frame.len(), false), (frame.len() - 6, true)] {
        let options = ReadOptions::new().format(Format::Lines).skip_bad(true);
        let (expected, _) = read("a", &frame[..len], &options).unwrap();
        let options = options.read_ahead(true);
        let (found, summary) = read("a", &frame[..len], &options).unwrap();
        assert!(found == expected);
        assert_eq!(found.len(), 26 - usize::from(is_cut));
        assert_eq!(summary.skipped().any(|skipped| skipped == (Skipped::Cut, 1)), is_cut);
        assert_eq!(read("a", &frame[..len], &options.skip_bad(false)).is_err(), is_cut);
    }
}

#[test]
fn a_damaged_fixture_in_a_source_tree_is_kept_as_bytes() {
    let (folder, cut) = (tempfile::tempdir().unwrap(), gzip("some text")[..15].to_vec());
    fs::write(folder.path().join("cut.jsonl.gz"), &cut).unwrap();
    fs::write(folder.path().join("main.c"), "int").unwrap();
    let (documents, summary) =
        read_path(folder.path(), folder.path(), &ReadOptions::new()).unwrap();
    assert_eq!((documents.len(), &documents[0].1), (2, &cut));
    assert!(
        summary.warnings().iter().any(|warning| matches!(warning, Warning::KeptCompressed { .. }))
    );
}

#[test]
fn gzip_may_end_with_zeros_but_not_with_more() {
    assert_eq!(
        contents(
            "a.gz",
            [gzip("one"), gzip(" two"), vec![0; 100_000]].concat(),
            &ReadOptions::new()
        ),
        ["one two"]
    );
    assert!(
        refusal(
            "a.gz",
            [&gzip("one")[..], b"\0\0and more than a header"].concat(),
            &ReadOptions::new()
        )
        .contains("damaged")
    );
}

#[test]
fn bgzf_without_its_end_block_may_be_cut() {
    let block = |text: &str| {
        let mut encoder =
            flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), Default::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    for (name, text) in [("a.fa.gz", ">a\nAC\n"), ("a.txt.gz", "words")] {
        let warnings =
            |bytes: &[u8]| read(name, bytes, &ReadOptions::new()).unwrap().1.warnings().to_vec();
        assert_eq!(warnings(&[block(text), block("")].concat()), []);
        assert!(matches!(warnings(&block(text))[..], [Warning::NoEndMark { .. }]));
    }
}

#[test]
fn a_window_counts_as_far_as_it_is_filled() {
    let limited = ReadOptions::new().max_buffer(1 << 20);
    let twice = [zstd_runs(27, b"a"), zstd_runs(27, b"b")].concat();
    assert!(contents("a.zst", twice, &limited) == ["a".repeat(1 << 16) + &"b".repeat(1 << 16)]);
    assert_eq!(contents("a.zst", zstd_runs(19, &[b'a'; 64]), &limited)[0].len(), 4 << 20);

    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(2)).unwrap();
    xz.write_all(&vec![b'a'; 1_200_000]).unwrap();
    for (bytes, window) in
        [(zstd_runs(30, &[b'a'; 10_000]), 1 << 30), (xz.finish().unwrap(), 2 << 20)]
    {
        assert!(
            matches!(read("a", &bytes, &limited), Err(Error::TooLarge { needed, .. }) if needed == window)
        );
    }
}

#[test]
fn text_that_is_cut_within_a_character_is_decoded_as_far_as_it_goes() {
    for (name, text, expected) in
        [("a.txt", "\u{feff}café😀", "café"), ("a.fa", "\u{feff}>a\nACGT\n😀", "ACGT")]
    {
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let utf32: Vec<u8> = text.chars().flat_map(|one| u32::from(one).to_be_bytes()).collect();
        for (bytes, lost) in
            [&utf16, &utf32].into_iter().flat_map(|bytes| [(bytes, 1), (bytes, 2), (bytes, 3)])
        {
            let (documents, summary) =
                read(name, &bytes[..bytes.len() - lost], &ReadOptions::new()).unwrap();
            assert_eq!(documents[0].1, expected.as_bytes());
            assert!(matches!(summary.warnings(), [Warning::CutCharacter { .. }]));
        }
    }
}
