//! Data as it is published: what is read, what is said, and what is kept.

use crate::sandbox::{Sandbox, gzip};

const GENOME: &str = ">c\nGATTAC\nAGGCTT\n";
const RECORD: &str = "{\"id\":\"a\",\"text\":\"caf\\u00e9\"}\n";

impl Sandbox {
    /// Checks the status and the output of a command, and that it says each of `words`. Without words it is silent.
    #[track_caller]
    fn says(&self, arguments: &str, status: i32, output: &str, words: &[&str]) {
        let run = self.run(arguments);
        assert_eq!(
            (run.status, &*String::from_utf8_lossy(&run.stdout)),
            (status, output),
            "{arguments}: {}",
            run.stderr
        );
        let is_said = words.iter().all(|word| run.stderr.contains(word));
        assert!(
            is_said && words.is_empty() == run.stderr.is_empty(),
            "{arguments}: {}",
            run.stderr
        );
    }
}

#[test]
fn shards_and_references_are_read_without_their_side_files() {
    let sandbox = Sandbox::with(&[
        ("d/README.md", "café"),
        ("ref/g.fa", GENOME),
        ("ref/g.fa.fai", "c\t12\t3\t6\t7\n"),
    ]);
    sandbox.write("d/0.json.gz", gzip(RECORD));
    sandbox.says("count d café", 0, "1\tcafé\n", &["README.md"]);
    sandbox.says("count d café --field text", 0, "1\tcafé\n", &["README.md"]);
    sandbox.says("count ref ttacagg", 0, "1\tttacagg\n", &["g.fa.fai"]);
    sandbox.says("build ref/g.fa ref/g.fa.fai -o i", 0, "", &["g.fa.fai", "Read 1 file as fasta"]);
    sandbox.says("count i ttacagg", 0, "1\tttacagg\n", &[]);
}

#[test]
fn a_field_has_to_be_in_some_input() {
    let sandbox = Sandbox::with(&[
        ("train.txt", "a leaked question"),
        ("test.json", "[{\"id\": \"q\", \"question\": \"leaked\", \"answer\": \"yes\"}]"),
        ("test.csv", "question,id\nleaked,q\n"),
    ]);
    sandbox.output("build train.txt -o i");
    sandbox.refuses("build train.txt -o j --field question", &["--field", "no input has fields"]);
    assert!(!sandbox.path("j").exists());
    sandbox.refuses("overlap i train.txt --field question", &["no input has fields"]);
    sandbox.refuses("overlap i test.json", &["[id, question, answer]", "--field"]);
    sandbox.says("count train.txt a --format text --field question", 0, "2\ta\n", &["no effect"]);
    for (index, test) in [("i", "test.json"), ("train.txt", "test.csv")] {
        sandbox.says(
            &format!("overlap {index} {test} --field question --min-length 5"),
            0,
            "q\t0\t6\n",
            &[],
        );
        sandbox.says(&format!("count {index} -f {test} --field question"), 0, "1\tq\n", &[]);
    }
}

#[test]
fn a_field_that_is_blank_throughout_is_warned_of() {
    let sandbox = Sandbox::with(&[
        ("train.txt", "a leaked question"),
        ("blank.csv", "id,text,question\nq,,leaked\nr, ,other\n"),
        ("blank.jsonl", "{\"text\": \"\", \"question\": \"leaked\"}\n"),
        ("blank.json", "[{\"text\": \"\", \"question\": \"leaked\"}]"),
        ("some.csv", "id,text\np,\nq,leaked\nr,\n"),
    ]);
    sandbox.output("build train.txt -o i");
    for file in ["blank.csv", "blank.jsonl", "blank.json"] {
        let words = [file, "is blank", "--field"];
        sandbox.says(&format!("count {file} leaked --field text"), 1, "0\tleaked\n", &words);
        sandbox.says(&format!("overlap i {file} --field text --min-length 5"), 1, "", &words);
    }
    sandbox.says("count some.csv leaked --field text", 0, "1\tleaked\n", &[]);
}

#[test]
fn equal_ids_replace_with_a_warning_or_are_kept() {
    let sandbox = Sandbox::with(&[
        ("a.jsonl", "{\"id\":0,\"text\":\"one\"}"),
        ("b.jsonl", "{\"id\":0,\"text\":\"two\"}"),
    ]);
    for (flags, names, is_warned) in
        [("-q", "0\n", true), ("--append", "0\n0\n", false), ("--qualify", "0\nb.jsonl:0\n", false)]
    {
        sandbox.output("build a.jsonl -o i");
        let said = sandbox.run(&format!("add i b.jsonl {flags}")).stderr;
        assert_eq!(said.contains("--append") && said.contains("--qualify"), is_warned, "{said}");
        assert_eq!(sandbox.output("docs i"), names);
    }
    sandbox.says("add i b.jsonl --qualify -q", 0, "", &[]);
    assert_eq!(sandbox.output("docs i"), "0\nb.jsonl:0\n");
}

#[cfg(unix)]
#[test]
fn a_folder_of_links_names_the_cure() {
    let sandbox = Sandbox::with(&[("blobs/3f9a", RECORD), ("snapshot/.keep", "")]);
    std::os::unix::fs::symlink("../blobs/3f9a", sandbox.path("snapshot/0.jsonl")).unwrap();
    sandbox.refuses("build snapshot -o i", &["--follow"]);
    sandbox.says("count snapshot café --follow", 0, "1\tcafé\n", &[]);
}

#[test]
fn a_pattern_that_was_meant_otherwise_gets_a_hint_and_the_same_rows() {
    let sandbox = Sandbox::with(&[
        ("g.fa", GENOME),
        ("R1.fq", "@r\nTTAC\n+\nIIII\n"),
        ("R2.fq", ""),
        ("lib/a", "needle a.*b"),
    ]);
    sandbox.says("locate g.fa -f R1.fq R2.fq", 0, "c\t2\t6\tr\n", &["`R2.fq`", "-f before each"]);
    sandbox.refuses("locate g.fa -f R1.fq R2.fq --sam", &["`R2.fq`", "-f before each"]);
    sandbox.says(
        "count lib/a needle lib/",
        0,
        "1\tneedle\n0\tlib/\n",
        &["`lib/`", "taken as a pattern"],
    );
    sandbox.says("locate g.fa R1.fq", 1, "", &["-f reads patterns"]);
    sandbox.says("count g.fa GAUUACA", 1, "0\tGAUUACA\n", &["--iupac"]);
    sandbox.says("count g.fa GATYACA", 1, "0\tGATYACA\n", &["--iupac"]);
    sandbox.says("search lib nee.*le", 1, "", &["--regex"]);
    for (quiet, status, output) in [
        ("count g.fa GATYACA -q", 1, "0\tGATYACA\n"),
        ("count lib a.*b", 0, "1\ta.*b\n"),
        ("docs g.fa AAAA", 1, ""),
    ] {
        sandbox.says(quiet, status, output, &[]);
    }
}

#[test]
fn lists_of_primers_are_sequences_and_code_is_lines() {
    let sandbox = Sandbox::with(&[
        ("g.fa", GENOME),
        ("primers", "GATT  \nfwd\tTTACAGG\n"),
        ("session", ">>> import\nos\n"),
        ("notes", ">>> import os, GATT "),
    ]);
    sandbox.says("count g.fa -f primers", 0, "1\tGATT\n1\tfwd\n", &[]);
    sandbox.says("count notes -f primers", 1, "0\tGATT  \n0\tfwd\\tTTACAGG\n", &[]);
    sandbox.says("count notes -f session", 0, "1\t>>> import\n1\tos\n", &[]);
}

#[test]
fn the_other_strand_follows_the_molecule() {
    let sandbox = Sandbox::with(&[
        ("p.faa", ">p\nMEEMGCTLLF\n"),
        ("r.fa", ">r\nCCUUGGUUCC\n"),
        ("mixed.fa", ">c\nGATTACA\n>p\nMEEMGCTLLF\n"),
        ("q.fa", ">q\nAACCAAGG\n"),
        ("both.fa", &format!(">r\nCCUUGGUUCC\n>d\nCCTTGGTTCC\n>stray\nE{}\n", "N".repeat(50))),
    ]);
    for command in [
        "locate p.faa --both-strands AGCK",
        "docs p.faa --both-strands AGCK",
        "mums p.faa p.faa -b",
    ] {
        sandbox.refuses(command, &["proteins", "no strands"]);
    }
    sandbox.says("locate r.fa --both-strands AACCAAGG", 0, "r\t0\t8\tAACCAAGG\t0\t-\n", &[]);
    sandbox.says("docs mixed.fa --both-strands AATC", 0, "c\n", &["some sequences are proteins"]);
    sandbox.says("docs both.fa --both-strands AACCAAGG", 0, "r\nd\n", &[]);
    assert!(sandbox.output("mums r.fa q.fa -r -l 8").ends_with("8\n"));
}

#[test]
fn what_could_give_a_false_zero_or_a_false_hit_is_told() {
    let sandbox = Sandbox::with(&[
        ("empty.fa", ""),
        ("d/.ignore", "b.jsonl\n"),
        ("d/a.jsonl", RECORD),
        ("d/b.jsonl", RECORD),
        ("mixed.fa", ">c\nGATTACA\n>p\nMEEPLLFEEPLLF\n"),
        ("q.tsv", "id\ttext\n1\t\"one\n2\ttwo\"\n"),
    ]);
    sandbox.says("count q.tsv two --field text", 0, "1\ttwo\n", &["q.tsv:2", "look like rows"]);
    sandbox.says("count empty.fa A", 1, "0\tA\n", &["no records"]);
    sandbox.says("count d café", 0, "1\tcafé\n", &["b.jsonl", "--no-ignore"]);
    sandbox.says("count mixed.fa --both-strands TGTAATC", 0, "1\tTGTAATC\n", &["proteins"]);
}

#[test]
fn a_table_of_primers_needs_no_field() {
    let sandbox = Sandbox::with(&[("g.fa", GENOME), ("p.csv", "name,sequence\np,GATTACA\n")]);
    sandbox.says("count g.fa -f p.csv", 0, "1\tp\n", &[]);
}

#[test]
fn a_file_without_patterns_gets_a_warning() {
    let sandbox = Sandbox::with(&[("t", "banana"), ("blank", "\r\n\r\n")]);
    sandbox.says("count t -f blank", 1, "", &["hold no pattern"]);
}
