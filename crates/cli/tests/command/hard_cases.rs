//! Inputs on which other indexes have failed, through the command and for every kind, against a scan.

use std::fmt::Write;

use tersa::Kind;

use crate::sandbox::Sandbox;

type Bytes = Vec<u8>;

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The document, start and end of each occurrence, as `locate` prints them.
fn scan(documents: &[Bytes], patterns: &[&[u8]]) -> String {
    let mut rows = String::new();
    for pattern in patterns {
        for (number, text) in documents.iter().enumerate() {
            for start in (0..text.len()).filter(|&start| text[start..].starts_with(pattern)) {
                writeln!(rows, "t/{number:05}\t{start}\t{}", start + pattern.len()).unwrap();
            }
        }
    }
    rows
}

fn written(documents: &[Bytes]) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    documents
        .iter()
        .enumerate()
        .for_each(|(number, text)| sandbox.write(&format!("t/{number:05}"), text));
    sandbox
}

fn located(sandbox: &Sandbox, index: &str, patterns: &[&[u8]], flags: &str) -> String {
    let patterns: Vec<String> = patterns.iter().map(|pattern| hex(pattern)).collect();
    let run = sandbox.run(&format!("locate {index} --hex {}{flags}", patterns.join(" ")));
    assert_eq!(run.status, i32::from(run.stdout.is_empty()), "{}", run.stderr);
    let rows = String::from_utf8(run.stdout).unwrap();
    rows.lines().map(|row| row.rsplit_once('\t').unwrap().0.to_owned() + "\n").collect()
}

#[track_caller]
fn check(documents: &[impl AsRef<[u8]>], patterns: &[&[u8]]) {
    let documents: Vec<Bytes> = documents.iter().map(|text| text.as_ref().to_vec()).collect();
    let (sandbox, expected) = (written(&documents), scan(&documents, patterns));
    let algorithms = ["merge", "blockwise", "dc3", "auto", "auto"].iter().cycle();
    let kinds = Kind::ALL.iter().map(|kind| kind.name()).chain([
        "fm",
        "grossi-vitter --epsilon 1",
        "grossi-vitter --epsilon 0.1",
    ]);
    for (kind, algorithm) in kinds.zip(algorithms) {
        sandbox.output(&format!("build t -o i --format raw --kind {kind} --algorithm {algorithm}"));
        assert!(located(&sandbox, "i", patterns, "") == expected, "{kind} by {algorithm}");
        let last = documents.len() - 1;
        assert!(sandbox.run(&format!("extract i t/{last:05}")).stdout == documents[last]);
    }
}

#[test]
fn nul_and_all_other_bytes() {
    check(&[[0, 1, 0, 0, 2, 0, 0]], &[&[0, 0]]);
    let all: Bytes = (0..=255).collect();
    check(
        &[all.clone(), all.iter().rev().copied().collect(), all],
        &[&[0], &[255], &[254, 255], &[255, 255]],
    );
}

#[test]
fn ends_of_texts_and_documents() {
    check(&["xxxyyy"], &[b"yy", b"xx", b"z"]);
    check(&["ab"], &[b"ab", b"aba"]);
    check(&["left", "over"], &[b"tov", b"t", b"o"]);
    check(&["a", "", "a", "ab", ""], &[b"a", b"aa"]);
    check(&["naïve café"], &["é".as_bytes()]);
}

#[test]
fn an_absent_symbol_and_a_boundary_in_every_command() {
    let sandbox = Sandbox::with(&[
        ("t/a", "CCCCGGG"),
        ("q", "AAGA"),
        ("u/1", "left"),
        ("u/2", "ovar"),
        ("tov", "tov"),
    ]);
    for command in [
        "count t AGG",
        "search t -i AGG",
        "docs t AGG --both-strands",
        "overlap t q --min-length 2",
        "mums t q -l 2",
        "overlap u tov --min-length 3",
        "mums u tov -l 3",
        "repeats u",
        "common u",
    ] {
        assert_eq!(sandbox.run(command).status, 1, "{command}");
    }
}

/// Each text is a document here. The library's tests give each an index of its own.
#[test]
fn tiny_texts() {
    let texts = (0..=12).flat_map(|len| {
        (0..1 << len).map(move |bits| (0..len).map(|at| b'a' + (bits >> at & 1) as u8).collect())
    });
    check(&texts.collect::<Vec<Bytes>>(), &[b"abba", b"aaaaaaaaaaaa", b"bbbbbbbbbbbbb"]);
    for text in ["", "a", "ab", "aa"] {
        check(&[text], &[b"a", b"ab"]);
    }
}

#[test]
fn ten_thousand_documents_of_up_to_three_bytes() {
    let mut random = fastrand::Rng::with_seed(1);
    let texts: Vec<Bytes> =
        (0..10_000).map(|_| (0..random.u8(..4)).map(|_| random.u8(b'a'..b'd')).collect()).collect();
    check(&texts, &[b"a", b"cb", b"abc"]);
}

#[test]
fn periodic_texts() {
    let mut fibonacci = (b"a".to_vec(), b"ab".to_vec());
    while fibonacci.1.len() < 40_000 {
        fibonacci = (fibonacci.1.clone(), [fibonacci.1, fibonacci.0].concat());
    }
    let thue_morse: Bytes = (0..40_000u32).map(|at| b'a' + at.count_ones() as u8 % 2).collect();
    check(&["CACACACACA"], &[b"CACA"]);
    check(&[&fibonacci.1, &thue_morse], &[&fibonacci.1[..500], &thue_morse[..500], b"bbb"]);
}

#[test]
fn one_letter_ten_million_times() {
    let sandbox = Sandbox::with(&[("t", &"a".repeat(10_000_000))]);
    sandbox.output("build t -o i --algorithm blockwise");
    assert_eq!(sandbox.output("count i aaa"), "9999998\taaa\n");
    assert_eq!(sandbox.output("locate i aaa --limit 1000").lines().count(), 1000);
}

/// A separator follows the text, so these put the number of rows at each boundary. A text of one letter, or
/// with one other at an end, gives bit vectors without variety.
#[test]
fn lengths_at_boundaries() {
    let mut random = fastrand::Rng::with_seed(2);
    for len in [32, 128, 224, 256, 1 << 15].into_iter().flat_map(|boundary| boundary - 2..=boundary)
    {
        let text: Bytes = (0..len).map(|_| random.u8(b'a'..b'f')).collect();
        check(&[&text], &[&text[..3], &text[len - 3..]]);
    }
    for text in ["a".repeat(600), "a".repeat(600) + "b", "b".to_owned() + &"a".repeat(600)] {
        check(&[text], &[b"b", b"aa", b"ab"]);
    }
}

#[test]
fn records_and_last_lines() {
    let saved = ">1 \r\nacgt\r\n\r\n>2\r\nNNNN\r\n>empty\r\n>3\r\nGG\r\ncc";
    let sandbox = Sandbox::with(&[("r.fa", saved), ("t/a", "x\nend"), ("t/b", "end")]);
    for kind in Kind::ALL {
        sandbox.output(&format!("build r.fa -o r.index --kind {kind}"));
        assert_eq!(sandbox.output("locate r.index GC"), "3\t1\t3\tGC\n");
        assert_eq!(sandbox.output("docs r.index"), "1\n2\nempty\n3\n");
        sandbox.output(&format!("build t -o t.index --kind {kind}"));
        assert_eq!(sandbox.output("search t.index end"), "t/a:2:end\nt/b:1:end\n");
    }
}

#[test]
fn thread_and_segment_seams() {
    let mut random = fastrand::Rng::with_seed(3);
    let documents: Vec<Bytes> =
        (0..5).map(|_| (0..30_000).map(|_| random.u8(b'a'..b'e')).collect()).collect();
    let (sandbox, patterns): (_, [&[u8]; 2]) = (written(&documents), [b"abc", b"dddddd"]);
    (0..5).for_each(|number| drop(sandbox.output(&format!("build t/{number:05} -o {number}"))));
    sandbox.output("merge 0 1 2 3 4 -o five");
    let bytes =
        |index: &str| std::fs::read(sandbox.path(index).join("tersa.000001.segment")).unwrap();
    for (threads, algorithm) in [(1, "blockwise"), (2, "merge"), (7, "merge"), (7, "blockwise")] {
        let (index, flag) = (format!("{algorithm}-{threads}"), format!(" --threads {threads}"));
        sandbox.output(&format!("build t -o {index} --algorithm {algorithm}{flag}"));
        assert!(bytes(&index) == bytes("blockwise-1"));
        for index in [index.as_str(), "five"] {
            assert!(located(&sandbox, index, &patterns, &flag) == scan(&documents, &patterns));
        }
    }
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR"]
fn reference_calgary() {
    let folder = std::path::PathBuf::from(std::env::var_os("TERSA_REFERENCE_DIR").unwrap());
    let files = ["geo", "obj2", "pic"]
        .map(|name| std::fs::read(folder.join("calgary").join(name)).unwrap());
    // The last is nearly the longest run in `pic`. Every row repeats its pattern, so shorter runs print gigabytes.
    check(&files, &[&[0, 255], &[255, 255, 255], &files[1][1000..1004], &[0; 36_300]]);
}
