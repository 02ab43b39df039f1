//! What `build` writes and refuses, and what becomes of a damaged index.

use std::fs;

use crate::sandbox::{Sandbox, gzip};

const SEGMENT: &str = "i.tersa/tersa.000001.segment";

fn built() -> Sandbox {
    let sandbox = Sandbox::with(&[("t.txt", "banana")]);
    sandbox.output("build t.txt -o i.tersa");
    sandbox
}

#[test]
fn the_summary_says_what_was_read_and_skipped() {
    let sandbox = Sandbox::with(&[("t/a", "one"), ("t/.b", "one"), ("t/c.log", "one")]);
    sandbox.write("t/.ignore", "*.log");
    let summary = sandbox.run("build t -o t/i.tersa").stderr;
    for line in ["Read 1 file as text", "ignored files and folders: 3", "Skipped indexes: 1"] {
        assert!(summary.contains(line), "{summary}");
    }
    assert!(!summary.contains('\u{1b}'));
    for (flags, count) in [("--hidden", 2), ("--hidden --no-ignore", 3), ("-g *.log", 1)] {
        assert_eq!(sandbox.run(&format!("build t -o t/i.tersa -q {flags}")).stderr, "");
        assert_eq!(sandbox.output("count t/i.tersa one"), format!("{count}\tone\n"));
    }
}

#[test]
fn bad_input_leaves_the_old_index() {
    let sandbox = built();
    sandbox.write("headless.fa", "ACGT\n");
    sandbox.write("cut.fq", "@a\nAC\n+\nII\n@b\nAC\n");
    sandbox.write("broken.jsonl", "{\"text\":\"a\"}\n{\"text\":\n");
    sandbox.write("cut.fa.gz", &gzip(">a\nACGTACGTTTGACCA\n")[..20]);
    for place in ["missing", "headless.fa:1", "cut.fq:", "broken.jsonl:2", "cut.fa.gz", "i.tersa"] {
        let input = place.split(':').next().unwrap();
        sandbox.refuses(&format!("build t.txt {input} -o i.tersa"), &[place]);
        sandbox.refuses(&format!("build t.txt {input} -o new.tersa"), &[place]);
        assert_eq!(sandbox.output("count i.tersa an"), "2\tan\n");
        assert!(!sandbox.path("new.tersa").exists());
    }
    sandbox.refuses("build t.txt -o i.tersa --sample 0", &["sample"]);
    sandbox.output("verify i.tersa");
}

#[test]
fn nothing_but_an_index_is_overwritten() {
    let sandbox = Sandbox::with(&[("notes.txt", "mine"), ("folder/file", "mine")]);
    sandbox.refuses("build notes.txt -o notes.txt", &["notes.txt", "not a Tersa index"]);
    sandbox.refuses("build notes.txt -o folder", &["folder", "not a Tersa index"]);
    assert_eq!(fs::read(sandbox.path("notes.txt")).unwrap(), b"mine");
    assert_eq!(fs::read_dir(sandbox.path("folder")).unwrap().count(), 1);
}

#[test]
fn a_second_writer_is_refused_while_another_output_is_free() {
    let sandbox = built();
    // This build waits for its input. It holds the lock once it has cleared the stray segment.
    let stray = sandbox.path("i.tersa/tersa.000009.segment");
    fs::write(&stray, "").unwrap();
    let mut first = sandbox.command("build - -o i.tersa").spawn().unwrap();
    while stray.exists() {
        assert!(first.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    sandbox.refuses("build t.txt -o i.tersa", &["another process"]);
    sandbox.output("build t.txt -o other.tersa");
    assert_eq!(sandbox.output("count i.tersa an"), "2\tan\n");
    std::io::Write::write_all(&mut first.stdin.take().unwrap(), b"an").unwrap();
    assert!(first.wait().unwrap().success());
    assert_eq!(sandbox.output("locate i.tersa an"), "<stdin>\t0\t2\tan\n");
    assert_eq!(sandbox.output("count other.tersa an"), "2\tan\n");
}

#[test]
fn a_damaged_index_is_an_error_and_never_text() {
    let sandbox = built();
    let sound = fs::read(sandbox.path(SEGMENT)).unwrap();
    let changed = |at: usize| [&sound[..at], &[!sound[at]], &sound[at + 1..]].concat();
    let cases = [
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (changed(sound.len() - 1), "fails its checksum"),
        (b"some other file, which is long enough to have a header".repeat(2), "not a Tersa index"),
    ];
    for (bytes, cause) in cases {
        sandbox.write(SEGMENT, bytes);
        for command in ["count i.tersa a", "info i.tersa", "verify i.tersa"] {
            sandbox.refuses(command, &["i.tersa", cause]);
        }
    }
    sandbox.write(SEGMENT, &sound);
    sandbox.refuses(&format!("count {SEGMENT} a"), &["name the folder"]);
    fs::remove_file(sandbox.path("i.tersa/tersa.manifest")).unwrap();
    fs::rename(sandbox.path("i.tersa"), sandbox.path("plain")).unwrap();
    sandbox.refuses("count plain a", &["tersa.manifest is missing"]);
    sandbox.refuses("verify t.txt", &["not a Tersa index"]);
}

#[test]
fn an_index_from_a_later_version_asks_for_an_upgrade() {
    let sandbox = built();
    let mut manifest = fs::read(sandbox.path("i.tersa/tersa.manifest")).unwrap();
    manifest[8] = 99;
    let checksum = xxhash_rust::xxh3::xxh3_64(&manifest[..56]);
    manifest[56..64].copy_from_slice(&checksum.to_le_bytes());
    sandbox.write("i.tersa/tersa.manifest", manifest);
    sandbox.refuses("count i.tersa a", &["version 99", "upgrade"]);
}

#[test]
fn every_sorter_writes_the_same_index() {
    let sandbox = built();
    sandbox.output("build t.txt -o dc3.tersa --algorithm dc3");
    let other = fs::read(sandbox.path("dc3.tersa/tersa.000001.segment")).unwrap();
    assert!(other == fs::read(sandbox.path(SEGMENT)).unwrap());
}

#[test]
fn near_copies_are_told_apart_by_their_runs() {
    let mut random = fastrand::Rng::with_seed(1);
    let genome: String = (0..10_000).map(|_| ['A', 'C', 'G', 'T'][random.usize(..4)]).collect();
    let copies: String = (0..250).map(|number| format!(">{number}\n{genome}\n")).collect();
    let sandbox = Sandbox::with(&[("copies.fa", &copies), ("t.txt", "banana")]);
    let suggests =
        |flags: &str| sandbox.run(&format!("build {flags}")).stderr.contains("--kind run-length");
    assert!(suggests("copies.fa -o fm") && !suggests("copies.fa -o runs --kind run-length"));
    assert!(!suggests("t.txt -o banana"));

    // The BWT of `banana` is `annb#aa`.
    assert!(sandbox.run("info banana").stderr.contains("(n / r): about 1.4"));
    assert!(sandbox.output("info banana --runs").contains("\nruns\t5\nsymbols-per-run\t1.400\n"));
    let runs = |arguments: &str| {
        serde_json::from_str::<serde_json::Value>(&sandbox.output(arguments)).unwrap()["runs"]
            .as_u64()
    };
    assert_eq!(runs("info runs --json"), runs("info fm --json --runs"));
    assert!(runs("info runs --json").is_some() && runs("info fm --json").is_none());
}
