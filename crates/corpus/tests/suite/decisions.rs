//! One table of names, contents, neighbours and options, and how each is read.

use std::fs;

use tersa_corpus::{Documents, Format, ReadOptions};

use crate::files::gzip;

const FASTA: &str = ">c\nGATTAC\nAGGCTT\n";
const JSONL: &str = "{\"id\":\"a\",\"text\":\"caf\\u00e9\"}\n";
const QUESTIONS: &str =
    "{\"question\":\"why\",\"answer\":1}\n{\"question\":\"how\",\"answer\":2}\n";
const CSV: &str = "id,text\n1,one\n";
const FAI: &str = "c\t12\t3\t6\t7\n";
const ZIP: &str = "PK\x03\x04\x14\0";

/// Files; what is named, or else their folder; options; and the words that the outcome has. The outcome lists the
/// formats, then each warning or the error after a `!`, and ends with a full stop.
type Case<'a> = (&'a [(&'a str, &'a str)], &'a str, &'a str, &'a [&'a str]);

#[rustfmt::skip]
const CASES: &[Case<'static>] = &[
    // A named file goes by its content first.
    (&[("g.fa", FASTA)], "g.fa", "", &["fasta."]),
    (&[("g.jsonl", FASTA)], "g.jsonl", "", &["fasta!", "looks like"]),
    (&[("r.fa", "@r\nAC\n+\nII\n")], "r.fa", "", &["fastq!"]),
    (&[("s.txt", ">c\nGATTAC\nAGG CTT\n")], "s.txt", "", &["fasta!"]),
    (&[("s.txt", "# made today\n>c\n  1 gattacaggc tt\n")], "s.txt", "", &["fasta!"]),
    (&[("p.txt", ">p\n1 meemgctllf kalwq\n")], "p.txt", "", &["fasta!"]),
    (&[("a.md", "> a quote\nand some more words\n")], "a.md", "", &["text."]),
    (&[("a.md", "# Title\n> note\nhello\n")], "a.md", "", &["text."]),
    (&[("a.txt", ">>> import\nantigravity\n")], "a.txt", "", &["text."]),
    (&[("a.txt", "PAR1 is a receptor\n")], "a.txt", "", &["text."]),
    (&[("a.ini", "[section]\nkey = 1\n")], "a.ini", "", &["text."]),
    (&[("a.log", "[\"main\"] started\n")], "a.log", "", &["text."]),
    (&[("x", "LOCUS       x  4 bp DNA\nORIGIN\n 1 acgt\n//\n")], "x", "", &["genbank."]),
    (&[("a.json", JSONL)], "a.json", "", &["jsonl."]),
    (&[("a.json", "[{\"text\": \"x\"}]")], "a.json", "", &["json."]),
    (&[("a.jsonl", "{\n \"text\": \"x\"\n}\n{\n \"text\": \"y\"\n}\n")], "a.jsonl", "", &["json."]),
    (&[("a.jsonl.gz.gz", JSONL)], "a.jsonl.gz.gz", "", &["jsonl."]),
    (&[("q.txt", "> quote\nTHANKS EVERYONE\n")], "q.txt", "", &["text."]),
    (&[("a.json", "[\"x\", \"y\"]")], "a.json", "", &["json!", "looks like"]),
    (&[("c.json", "{\n \"text\": \"x\"\n}\n")], "c.json", "", &["text!", "a single JSON object"]),
    (&[("c.json", "{\n \"text\": \"x\"\n}\n")], "c.json", "text", &["json."]),
    (&[("bad", "{\"text\":\"a\",}\n{\"text\":\"b\"}\n")], "bad", "", &["text!", "first line is not valid JSON"]),
    (&[("t.seq", "my genes\n>a\nGATTAC\nAGGCTT\n")], "t.seq", "", &["text!", "convert it to FASTA"]),
    // Its extension decides where its content says nothing.
    (&[("empty.fa", "")], "empty.fa", "", &["fasta."]),
    (&[("g.fa", "<html>Not found</html>\n")], "g.fa", "", &["!", "expected a FASTA header"]),
    // Records without the field.
    (&[("q.json", QUESTIONS)], "q.json", "", &["text!", "among [question, answer]"]),
    (&[("q.json", QUESTIONS)], "q.json", "strict", &["!", "q.json:1: there is no field `text` among [question, answer]"]),
    (&[("q.jsonl", QUESTIONS)], "q.jsonl", "", &["!", "q.jsonl:1: there is no field"]),
    (&[("q.json", QUESTIONS)], "q.json", "question", &["jsonl."]),
    (&[("q.json", QUESTIONS)], "q.json", "body", &["!", "q.json:1: there is no field `body`"]),
    (&[("c.json", "{\n \"name\": \"x\"\n}\n")], "c.json", "strict", &["text!", "among [name]"]),
    // Tables are records once a field is named.
    (&[("t.csv", CSV)], "t.csv", "", &["text!", "among [id, text]"]),
    (&[("t.csv", CSV)], "t.csv", "text", &["csv."]),
    (&[("t.txt", "id\ttext\n1\tone\n")], "t.txt", "text", &["tsv."]),
    (&[("t.csv", CSV)], "t.csv", "body", &["!", "no field `body` among [id, text]"]),
    (&[("words", "text\nmore\n")], "words", "text", &["text."]),
    // What cannot be read says so.
    (&[("a.docx", ZIP)], "a.docx", "", &["!", "a zip archive", "unzip"]),
    (&[("r.cram", "CRAM\x03\0")], "r.cram", "", &["!", "CRAM", "samtools"]),
    (&[("g.2bit", "C'A\x1a\0\0")], "g.2bit", "", &["!", "2bit", "twoBitToFa"]),
    (&[("a.lz4", "\x04\"M\x18d")], "a.lz4", "", &["!", "lz4 -d"]),
    (&[("a.parquet", "version https://git-lfs.github.com/spec/v1\n")], "a.parquet", "", &["!", "git lfs pull"]),
    (&[("a.warc.gz", "WARC/1.0\r\n")], "a.warc.gz", "", &["text!", "a WARC file"]),
    (&[("a.txt", "h\0e\0l\0l\0o\0\n\0")], "a.txt", "", &["text!", "utf-16le"]),
    // A chosen format holds.
    (&[("a.zip", ZIP)], "a.zip", "as-text", &["text."]),
    (&[("a.zip", ZIP)], "a.zip", "as-raw", &["raw."]),
    (&[("g.fa", FASTA), ("g.fa.fai", FAI)], "", "as-text", &["text x2."]),
    (&[("g.fa", FASTA), ("g.fa.fai", FAI)], "g.fa g.fa.fai", "as-text", &["text x2."]),
    (&[("g.fa", FASTA), ("g.fa.fai", FAI)], "", "as-fasta", &["fasta!", "side files g.fa.fai."]),
    // Data sets.
    (&[("0.json.gz", JSONL), ("1.json.gz", JSONL)], "", "", &["jsonl x2."]),
    (&[("0.json.gz", JSONL)], "", "text", &["jsonl."]),
    (&[("g.fsa", FASTA)], "", "", &["fasta!"]),
    (&[("a.fa", FASTA), ("b.fq", "@r\nAC\n+\nII\n")], "", "", &["fasta fastq."]),
    (&[("data/0.jsonl", JSONL), ("README.md", "# A\n"), ("info.json", "{\"rows\": 1}")], "", "", &["jsonl!", "README.md, info.json."]),
    (&[("g.fa", FASTA), ("g.fa.fai", FAI), ("g.dict", "@HD\tVN:1.0\n"), ("g.gff3", "x"), ("notes.txt", "x")], "", "", &["fasta!", "g.dict, g.fa.fai, g.gff3, notes.txt."]),
    (&[("g.fna", FASTA), ("report.jsonl", QUESTIONS)], "", "", &["fasta!", "side files report.jsonl."]),
    (&[("0.jsonl", JSONL), ("story.txt", "once")], "", "", &["text jsonl."]),
    (&[("licenses.jsonl", JSONL), ("0.jsonl", JSONL)], "", "", &["jsonl x2."]),
    (&[("0.json.gz", JSONL), ("1.json.gz", QUESTIONS)], "", "", &["!", "1.json.gz:1: there is no field"]),
    (&[("0.json.gz", JSONL), ("1.json.gz", "<html>")], "", "", &["!", "1.json.gz:1: "]),
    (&[("0.json.gz", QUESTIONS), ("README", "x")], "", "", &["text x2!", "among [question, answer]"]),
    (&[("0.json.gz", QUESTIONS), ("README", "x")], "", "strict", &["!", "0.json.gz:1: there is no field"]),
    (&[("a.csv", CSV), ("b.csv", CSV), ("README", "x")], "", "text", &["csv x2!", "README"]),
    (&[("a.zip", ZIP)], "", "", &["text!", "a zip archive"]),
    (&[("0.jsonl", JSONL), ("1.zip", ZIP)], "", "text", &["!", "unzip"]),
    (&[("0.jsonl", JSONL), ("README", "x"), (".ignore", "*.jsonl")], "", "", &["text!", "excludes records such as 0.jsonl"]),
    // Side files among named ones.
    (&[("g.fa", FASTA), ("g.fa.fai", FAI), ("report.txt", "x")], "g.fa g.fa.fai report.txt", "", &["fasta!", "g.fa.fai, report.txt."]),
    (&[("g.fa", FASTA), ("report.jsonl", QUESTIONS)], "g.fa report.jsonl", "", &["fasta!", "side files report.jsonl."]),
    (&[("g.fa", FASTA), ("notes.txt", "x")], "g.fa notes.txt", "", &["text fasta."]),
    (&[("g.fa", FASTA), ("g.fa.fai", FAI), ("other", "x")], "g.fa g.fa.fai", "", &["fasta!", "side files g.fa.fai."]),
    (&[("0.jsonl", JSONL), ("README.md", "x")], "0.jsonl README.md", "", &["jsonl!", "side files README.md."]),
    (&[("0.jsonl", JSONL), ("README.md", "x"), ("other", "x")], "0.jsonl README.md", "", &["text jsonl."]),
    (&[("g.fa.fai", FAI)], "g.fa.fai", "", &["text."]),
    // Source trees.
    (&[("a.md", "> Simplicity.\n\nAnonymous\n"), ("b.md", "more")], "", "", &["text x2"]),
    (&[("languages.json", "[\"en\", \"fr\"]"), ("README.md", "x"), ("a.yaml", "a: b")], "", "", &["text x3"]),
    (&[("load.py", "x"), ("test.json.gz", QUESTIONS)], "", "", &["text x2!", "among [question, answer]"]),
    (&[("load.py", "x"), ("train.json", "[{\"text\": \"x\"}]")], "", "", &["text x2!", "train.json was read as text"]),
    (&[("main.rs", "fn"), ("tests/a.jsonl", JSONL), ("tests/b.fa", FASTA), ("README.md", "x")], "", "", &["text x4!", "a.jsonl was read as text"]),
    (&[("main.py", "x"), ("a.zip", ZIP), ("t.csv", CSV), ("package.json", "{}")], "", "", &["text x4."]),
    (&[("a.txt", "some words"), ("b.txt", "more words"), ("sample", FASTA)], "", "", &["text x3!", "sample was read as text"]),
    (&[("load.py", "x"), ("data/0.jsonl", JSONL)], "", "text", &["jsonl!", "side files load.py."]),
];

fn outcome((files, named, options, _): Case<'_>) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        let layers = name.matches(".gz").count();
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, (0..layers).fold(content.as_bytes().to_vec(), |bytes, _| gzip(bytes)))
            .unwrap();
    }
    let options = match (options, options.strip_prefix("as-")) {
        ("", _) => ReadOptions::new(),
        ("strict", _) => ReadOptions::new().strict_json(true),
        (_, Some(format)) => ReadOptions::new().format(format.parse::<Format>().unwrap()),
        (field, None) => ReadOptions::new().field(field),
    };
    let mut documents =
        Documents::open(named.split(' ').map(|name| folder.path().join(name)), &options).unwrap();
    let mut said = match documents.by_ref().find_map(Result::err) {
        Some(error) => format!("! {error}"),
        None => {
            let formats = documents.summary().files().map(|(format, count)| match count {
                1 => format.to_string(),
                _ => format!("{format} x{count}"),
            });
            let warnings =
                documents.summary().warnings().iter().map(|warning| format!("! {warning}"));
            formats.collect::<Vec<_>>().join(" ") + &String::from_iter(warnings)
        }
    };
    said = said
        .replace('\\', "/")
        .replace(&format!("{}/", folder.path().display()).replace('\\', "/"), "");
    said + "."
}

#[track_caller]
fn check(case: Case<'_>) {
    let (said, words) = (outcome(case), case.3);
    assert!(
        said.starts_with(words[0]) && words.iter().all(|word| said.contains(word)),
        "{case:?}: {said}"
    );
}

#[test]
fn data_is_read_as_what_it_is_or_the_user_is_told() {
    CASES.iter().copied().for_each(check);
}

#[test]
fn a_first_record_of_any_length_is_seen() {
    for len in (65_500..65_540).chain([70_000, 300_000]) {
        let record = format!(
            "{{\"id\": \"{}\", \"flag\": true, \"text\": \"x\"}}",
            "é".repeat(len / 2 - 20) + &"e".repeat(len % 2)
        );
        let record = record.replacen("id", "title", 1);
        check((&[("a.json", &format!("{record}\n{record}\n"))], "a.json", "", &["jsonl."]));
        check((&[("a.json", &format!("[{record},{record}]"))], "", "", &["json."]));
    }
}

#[test]
fn a_tar_archive_is_known_by_its_first_header() {
    let archive = format!("{:\0<257}ustar\0{:\0<249}", "a.txt", "00");
    check((&[("a.tar.gz", &archive)], "a.tar.gz", "", &["text!", "a tar archive", "tar -xf"]));
}

#[cfg(unix)]
#[test]
fn links_are_followed_on_request() {
    use std::os::unix::fs::symlink;
    let folder = tempfile::tempdir().unwrap();
    let snapshot = folder.path().join("snapshot");
    fs::create_dir(&snapshot).unwrap();
    fs::write(folder.path().join("3f9a"), JSONL).unwrap();
    for (target, name) in [("../3f9a", "0.jsonl"), ("missing", "dangling"), (".", "circle")] {
        symlink(target, snapshot.join(name)).unwrap();
    }
    for (follow, count, words) in
        [(false, 0, "0.jsonl were skipped"), (true, 1, "nowhere or in a circle")]
    {
        let mut documents =
            Documents::open([&snapshot], &ReadOptions::new().follow(follow)).unwrap();
        assert_eq!(documents.by_ref().map(Result::unwrap).count(), count);
        assert!(documents.summary().warnings()[0].to_string().contains(words));
        assert_eq!(
            documents.summary().skipped().map(|(_, count)| count).sum::<u64>(),
            3 - count as u64
        );
    }
}
