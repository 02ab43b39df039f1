//! Files as people have them.

use std::fs;

use tersa_corpus::{Error, Format, Patterns, ReadOptions, Skipped, Warning};

use crate::files::{compressed, encodings, named, read, read_path, savings};

#[test]
fn records_read_the_same_however_they_are_saved() {
    let fasta = "; notes\n>one first\nacgt\nAC  \n; more\n>empty \n> three\n NNNN\n";
    let fastq = "@one first\nacgt\nAC\n+\n@III\nII\n@empty\n\n+\n\n@three\nNNNN\n+three\n+III\n";
    let sequences = named(&[("one", "ACGTAC"), ("empty", ""), ("three", "NNNN")]);
    let jsonl = "{\"id\": \"é\", \"text\": \"a\\n\\u00e9\"}\n{\"text\": \"\", \"id\": 7}\n";
    let objects = named(&[("é", "a\né"), ("7", "")]);
    for (name, text, expected) in
        [("a.fa", fasta, &sequences), ("a.FQ.gz", fastq, &sequences), ("a.jsonl", jsonl, &objects)]
    {
        for bytes in savings(text) {
            for name in [name, "unknown"] {
                let (documents, summary) = read(name, &bytes, &ReadOptions::new()).unwrap();
                assert_eq!(&documents, expected, "{name}: {}", bytes.escape_ascii());
                assert_eq!(summary.warnings().len(), usize::from(name == "unknown"));
            }
        }
    }
}

#[test]
fn text_keeps_its_line_ends_and_raw_keeps_every_byte() {
    let text = "> a quote\r\nand café\rBZh9\n".repeat(5_000);
    for bytes in encodings(&text) {
        assert!(read("a.md", &bytes, &ReadOptions::new()).unwrap().0 == named(&[("a.md", &text)]));
        let raw = read("a.fa", &bytes, &ReadOptions::new().format(Format::Raw)).unwrap();
        assert!(raw.0 == [("a.fa".into(), bytes)]);
    }
}

#[test]
fn lines_and_objects_without_an_id_are_named_by_their_place() {
    let lines = read("a", b"one\r\n\r\n two \r\n", &ReadOptions::new().format(Format::Lines));
    assert_eq!(lines.unwrap().0, named(&[("a:1", "one"), ("a:3", " two ")]));
    let nested = b"{\"meta\": {\"body\": \"x\"}}\n{\"meta.body\": \"y\"}";
    let objects = read("a.jsonl", nested, &ReadOptions::new().field("meta.body"));
    assert_eq!(objects.unwrap().0, named(&[("a.jsonl:1", "x"), ("a.jsonl:2", "y")]));
}

#[test]
fn text_that_is_not_utf8_is_kept_with_a_warning_or_decoded_on_request() {
    for bytes in [&b"caf\xe9"[..], b"\xff\xfe\x00\xd8x"] {
        let (documents, summary) = read("a", bytes, &ReadOptions::new()).unwrap();
        assert_eq!(documents[0].1, bytes);
        assert!(matches!(summary.warnings(), [Warning::NotUtf8 { .. }]));
    }
    for format in [Format::Text, Format::Lines] {
        let decoded =
            |label| read("a", b"caf\xe9", &ReadOptions::new().format(format).encoding(label));
        assert_eq!(decoded("latin1").unwrap().0[0].1, "café".as_bytes());
        assert!(decoded("shift_jis").unwrap_err().to_string().contains("not valid Shift_JIS"));
        assert!(matches!(decoded("klingon"), Err(Error::UnknownEncoding(_))));
    }
}

#[test]
fn a_broken_record_is_an_error_with_its_line_unless_it_may_be_skipped() {
    let deep = format!("{}\n{{\"text\": \"A\"}}", "[".repeat(100_000));
    let cases = [
        ("a.fa", "ACGT\nAC\n>b\nA\n", "a.fa:1: expected a FASTA header"),
        ("a.fa", ">a\nAC>joined\nG\n>b\nA\n", "a.fa:2: a sequence cannot hold `>`"),
        ("a.fq", "@b\nA\n+\nI\n@a\nACGT\n+\nII", "a.fq:8: a FASTQ record has 4 symbols but 2"),
        ("a.fq", "@b\nA\n+\nI\n@a\nAC", "a.fq:6: the FASTQ record is cut short"),
        ("a.fq", "@a\nAC\n@b\nA\n+\nI\n", "a.fq:3: the FASTQ record before this one has no `+`"),
        ("a.jsonl", "{\"text\": \"A\"}\n{\"text\": ", "a.jsonl:2: the line is not valid JSON"),
        ("a.jsonl", "{\"body\": 1, \"id\": 2}\n{\"text\": \"A\"}", "`text` among [body, id]"),
        ("a.jsonl", "{\"text\": null}\n{\"text\": \"A\"}", "a.jsonl:1: the field `text` is null"),
        ("a.jsonl", &deep, "a.jsonl:1: the JSON is nested deeper than the limit"),
    ];
    for (name, text, expected) in cases {
        let error = read(name, text.as_bytes(), &ReadOptions::new()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
        let lenient = ReadOptions::new().skip_bad(true);
        let (documents, summary) = read(name, text.as_bytes(), &lenient).unwrap();
        assert_eq!((documents.len(), &documents[0].1[..]), (1, &b"A"[..]), "{expected}");
        assert_eq!(summary.skipped().collect::<Vec<_>>(), [(Skipped::Broken, 1)]);
    }
}

#[test]
fn folders_are_walked_in_order_and_nothing_is_dropped_silently() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    for name in ["b.rs", "a/z.txt", "a/y.fa", ".hidden", "built/out", "index/part"] {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), ">x\nA").unwrap();
    }
    fs::write(root.join(".ignore"), "built").unwrap();
    let options = ReadOptions::new().skip_indexes(|path| path.ends_with("index"));
    let names = |options: &ReadOptions| {
        let (documents, _) = read_path(root, root, options).unwrap();
        documents.into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(&options), "a/y.fa a/z.txt b.rs");
    assert_eq!(names(&options.clone().hidden(true)), ".hidden .ignore a/y.fa a/z.txt b.rs");
    assert_eq!(names(&options.clone().no_ignore(true)), "a/y.fa a/z.txt b.rs built/out");
    assert_eq!(names(&options.clone().glob("!*.txt")), "a/y.fa b.rs");
    assert_eq!(names(&options.clone().glob("*.fa")), "x");
    assert!(matches!(read_path(root, root, &options.clone().glob("{")), Err(Error::Glob(_))));

    let mut expected = vec![(Skipped::Filtered, 3), (Skipped::Index, 1)];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(root, root.join("a/loop")).unwrap();
        std::os::unix::net::UnixListener::bind(root.join("socket")).unwrap();
        expected.splice(1..1, [(Skipped::Link, 1), (Skipped::Special, 1)]);
    }
    let (_, summary) = read_path(root, root, &options).unwrap();
    assert_eq!(summary.skipped().collect::<Vec<_>>(), expected);
    assert_eq!(summary.files().collect::<Vec<_>>(), [(Format::Text, 3)]);
    assert!(matches!(summary.warnings(), [Warning::RecordsAsText { .. }]));
    assert!(matches!(read_path(root, &root.join("missing"), &options), Err(Error::Io { .. })));
}

#[test]
fn patterns_are_lines_or_records() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("patterns");
    let cases: [(&str, &[&str]); 4] = [
        ("one\n two\n", &["one", " two"]),
        (">= 0\n@app.route\n", &[">= 0", "@app.route"]),
        (">a\nac\ngt\n>empty\n>b\nT\n", &["ACGT", "T"]),
        ("@a\nAC\n+\nII\n", &["AC"]),
    ];
    for (text, expected) in cases {
        for bytes in savings(text) {
            fs::write(&path, bytes).unwrap();
            let patterns = Patterns::open(&path, Format::Auto).unwrap();
            let found = patterns.map(|p| String::from_utf8(p.unwrap().into_parts().1).unwrap());
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn what_is_past_a_limit_is_refused_without_reading_on() {
    let limited = ReadOptions::new().max_len(100_000);
    let long = "A".repeat(100_001);
    let files = [
        ("text", long.clone()),
        ("wrapped.fa", format!(">name\n{}", "ACGT\n".repeat(25_001))),
        ("line.fq", format!("@name\n{long}")),
        ("line.jsonl", format!("{{\"text\":\"{long}\"}}")),
    ];
    for (name, text) in files {
        // The stream is cut long after the limit, which would be another error.
        let [gzip, ..] = compressed(format!("{text}{}", long.repeat(20)).as_bytes());
        for bytes in [text.as_bytes(), &gzip[..gzip.len() - 9]] {
            let refusal = read(name, bytes, &limited.clone().skip_bad(true));
            assert!(matches!(refusal, Err(Error::TooLong { limit: 100_000, .. })), "{name}");
        }
    }
    assert_eq!(read("text", &long.as_bytes()[1..], &limited).unwrap().0[0].1.len(), 100_000);

    let nested =
        |depth| format!("{{\"text\":\"\",\"deep\":{}{}}}", "[".repeat(depth), "]".repeat(depth));
    assert!(read("a.jsonl", nested(126).as_bytes(), &ReadOptions::new()).is_ok());
    for (name, text) in [
        ("a.jsonl", nested(127)),
        ("a.jsonl", nested(1_000_000)),
        ("a.jsonl", format!("{{\"text\":\"\",\"id\":\"{long}\"}}")),
        ("a.fa", format!(">{long}\nACGT")),
    ] {
        let message = read(name, text.as_bytes(), &ReadOptions::new()).unwrap_err().to_string();
        assert!(message.contains(":1: ") && message.contains("limit"), "{message}");
    }
}

#[test]
fn plain_lines_are_the_patterns_that_the_iterator_gives() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("patterns.txt");
    let lines = "GATTACA\nacgt\r\nGAT TACA\n \n\nAC\rGT\nf1\tGGATTACAGGA\n# note\ncafé\nTTT\n";
    std::fs::write(&path, lines.repeat(3_000) + "LAST").unwrap();
    for expect in [|_: &mut Patterns| (), Patterns::expect_bases] {
        let [mut slow, mut fast] = [(); 2].map(|()| Patterns::open(&path, Format::Lines).unwrap());
        [&mut slow, &mut fast].into_iter().for_each(expect);
        let expected = Vec::from_iter(slow.by_ref().map(Result::unwrap));
        let (mut found, mut plain_count) = (0, 0);
        while let Some(pattern) = fast.next() {
            // The name has the number of the line.
            assert_eq!(pattern.unwrap(), expected[found]);
            found += 1;
            fast.take_plain_lines(2, |line| {
                assert_eq!(line, expected[found].content());
                (found, plain_count) = (found + 1, plain_count + 1);
            });
        }
        assert_eq!(found, expected.len());
        assert_eq!(format!("{:?}", fast.summary()), format!("{:?}", slow.summary()));
        assert!(plain_count >= 3_000);
    }
}
