//! BED files as people save them, and the qualities of reads.

use tersa_corpus::{Error, Intervals, Patterns, ReadOptions};

fn intervals(content: &[u8]) -> Result<Vec<String>, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.bed"), content).unwrap();
    let describe = |one: tersa_corpus::Interval| {
        format!("{} {:?} {:?}", one.document().escape_ascii(), one.range(), one.strand())
    };
    Intervals::open(folder.path().join("a.bed"))?.map(|interval| interval.map(describe)).collect()
}

#[test]
fn bed_reads_alike_however_it_is_saved() {
    let clean =
        "track name=x\n# comment\nbrowser hide all\nchr1\t0\t5\n\ntrack\t7\t7\tname\t0\t-\textra\n";
    let utf_16: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        clean.to_owned(),
        clean.replace('\n', "\r\n"),
        clean.replace('\t', "  "),
        format!("\u{feff}{}", clean.trim_end()),
    ];
    for content in texts.into_iter().map(String::into_bytes).chain([utf_16]) {
        assert_eq!(intervals(&content).unwrap(), ["chr1 0..5 None", "track 7..7 Some('-')"]);
    }
}

#[test]
fn a_broken_interval_is_an_error_with_its_line() {
    for line in [
        "chr1\t5",
        "chr1\t-1\t5",
        "chr1\t9\t5",
        "chrom\tstart\tend",
        "chr1\t1\t5\tx\t0\tplus",
        "chr1,1,5",
    ] {
        let outcome = intervals(format!("chr1\t0\t1\n{line}\n").as_bytes());
        assert!(matches!(outcome, Err(Error::Record { line: 2, .. })), "{line}");
    }
}

#[test]
fn qualities_are_kept_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("reads.fq");
    std::fs::write(&path, "@r\r\nACG\r\nTA\r\n+\r\n@!#\r\nI~\r\n").unwrap();
    for (keeps, expected) in [(true, &b"@!#I~"[..]), (false, b"")] {
        let read = Patterns::open_with(&path, &ReadOptions::new().qualities(keeps))
            .unwrap()
            .next()
            .unwrap()
            .unwrap();
        assert_eq!((read.content(), read.qualities()), (&b"ACGTA"[..], expected));
    }
}
