//! `sync` and `grep` in a source tree, and `--regex` on its index.

use crate::sandbox::{Sandbox, gzip};

fn tree() -> Sandbox {
    let sandbox = Sandbox::with(&[
        (".git/HEAD", "needle\n"),
        (".gitignore", "build/\n*.log\n"),
        (".hidden.c", "needle in a hidden file\n"),
        ("build/out.c", "needle in a build\n"),
        ("run.log", "needle in a log\n"),
        ("README.md", "# Needles\n\nA needle, and another needle.\nno more"),
        ("src/lib.c", "int needle(void)\n{\n\treturn 0;\n}\n\nint needless;\n-x\n"),
        ("src/a b.py", "def f():\n    return NEEDLE  # naïve café\n"),
        ("src/dos.c", "needle\r\nthread\r\n"),
        ("src/deep/er/z.rs", "fn main() {\n    needle();\n}\n"),
        ("src-old/marked.c", "\u{feff}needle first\n"),
        ("src/empty.c", ""),
    ]);
    let utf16 = "\u{feff}a needle in UTF-16\n".encode_utf16().flat_map(u16::to_le_bytes);
    sandbox.write("src/wide.txt", utf16.collect::<Vec<u8>>());
    sandbox.write("src/packed.c.gz", gzip("needle in an archive\n"));
    sandbox.write("src/latin.c", b"caf\xe9 needle\n");
    sandbox.write("src/blob.bin", b"\0\0needle\0");
    (0..60).for_each(|number| {
        sandbox.write(&format!("src/filler/{number}.c"), format!("int filler{number};\n"))
    });
    sandbox
}

/// The status and the output of a line of the shell, whose standard input is no pipe.
fn outcome(sandbox: &Sandbox, line: &str) -> (i32, String) {
    let run = sandbox.shell(line);
    (run.status, run.stdout.escape_ascii().to_string().replace("\\n", "\n"))
}

#[test]
fn grep_finds_the_index_from_below_and_is_never_stale() {
    let sandbox = tree();
    let unindexed = sandbox.shell("tersa grep -l needle");
    assert_eq!(unindexed.stderr.matches("`tersa sync`").count(), 1, "{}", unindexed.stderr);
    assert!(sandbox.shell("tersa sync").stderr.contains("Wrote .tersa"));
    assert_eq!(std::fs::read(sandbox.path(".tersa/.gitignore")).unwrap(), b"*\n");
    let indexed = sandbox.shell("tersa grep -l needle");
    assert_eq!((indexed.stdout, indexed.stderr.as_str()), (unindexed.stdout, ""));

    let below =
        |flags: &str| outcome(&sandbox, &format!("cd src/deep && tersa grep -n {flags} 'ne+dle'"));
    assert_eq!(below(""), (0, "er/z.rs:2:    needle();\n".into()));
    sandbox.write("src/deep/er/z.rs", "fn main() {}\n");
    sandbox.write("src/deep/new.rs", "nedle\n");
    assert_eq!(
        (below(""), below("--no-check")),
        ((0, "new.rs:1:nedle\n".into()), (1, String::new()))
    );
    assert!(
        sandbox
            .shell("cd src && tersa sync")
            .stderr
            .contains("1 new file, 1 changed and 0 deleted")
    );
    assert_eq!(below("--no-check"), below(""));
    assert!(sandbox.shell("tersa sync .").stderr.contains("is up to date"));
}

#[test]
fn grep_misses_no_file_whatever_the_build_did_with_it() {
    let sandbox = tree();
    sandbox.write("data/rows.jsonl", "{\"text\":\"hay\",\"note\":\"needle\"}\n");
    sandbox.write("data/README.md", "a needle beside the data\n");
    let flags = [
        "needle",
        "-a '(?-u)\\x1f\\x8b'",
        "'(?-u)caf\\xe9'",
        "--hidden needle",
        "--no-ignore needle",
        "-g '*.log' needle",
        "-t c needle",
    ];
    let expected = flags.map(|flags| outcome(&sandbox, &format!("tersa grep -l {flags}")));
    assert!(expected.iter().all(|(status, _)| *status == 0), "{expected:?}");
    for build in [
        ".",
        ". --format raw",
        ". --encoding latin1",
        ". -g '*.rs'",
        ". --format lines",
        "data",
        "src/deep README.md",
    ] {
        assert_eq!(sandbox.shell(&format!("tersa build {build} -o .tersa")).status, 0);
        for check in ["", "--no-check"] {
            let found =
                flags.map(|flags| outcome(&sandbox, &format!("tersa grep -l {check} {flags}")));
            assert_eq!(found, expected, "{build} {check}");
        }
    }
    sandbox.write("build/other.c", "needle");
    sandbox.shell("tersa build . -o .tersa && tersa add .tersa build/out.c");
    assert_eq!(
        outcome(&sandbox, "tersa grep -l --no-check needle build").1,
        "build/other.c\nbuild/out.c\n"
    );
    sandbox.write(".gitignore", "src*\ndata\n");
    assert_eq!(
        outcome(&sandbox, "tersa grep -l needle").1,
        "README.md\nbuild/other.c\nbuild/out.c\nrun.log\n"
    );
}

#[test]
fn grep_goes_on_after_an_error_and_reads_no_output_of_its_own() {
    let sandbox = tree();
    let run = sandbox.shell("tersa grep -c needle absent README.md");
    assert_eq!((run.status, &run.stdout[..]), (2, &b"README.md:1\n"[..]));
    assert!(run.stderr.starts_with("error: absent: "), "{}", run.stderr);
    assert_eq!(outcome(&sandbox, "tersa grep -q needle absent README.md"), (0, String::new()));
    assert_eq!(
        outcome(&sandbox, "echo needle >z.txt; tersa grep -c needle -g '*.txt' >>z.txt; cat z.txt")
            .1,
        "needle\nsrc/wide.txt:1\n"
    );
    assert_eq!(outcome(&sandbox, "echo a needle | tersa grep -o 'n.*'"), (0, "needle\n".into()));
    sandbox.write("patterns", "\u{feff}no more\r\n");
    assert_eq!(sandbox.output("grep -f patterns README.md"), "no more\n");
    sandbox.write("patterns", "no more\n\n");
    assert!(sandbox.run("grep -f patterns README.md").stderr.contains("has an empty line"));
    sandbox.refuses("grep (a .", &["unclosed group\n    (a\n    ^"]);
    sandbox.refuses(r"grep a\nb .", &["-U"]);
    sandbox.refuses("grep -t cobble a .", &["cobble"]);
    sandbox.refuses("grep --index absent.tersa a .", &["absent.tersa"]);
}

#[test]
fn sync_says_what_it_cannot_do() {
    let sandbox = tree();
    let released = concat!(env!("CARGO_MANIFEST_DIR"), "/../tersa/tests/golden/v1/fm.tersa");
    assert_eq!(sandbox.shell(&format!("cp -r '{released}' old.tersa")).status, 0);
    sandbox.refuses("sync old.tersa", &["does not remember its inputs", "build it once more"]);
    let run = sandbox.run("grep --index old.tersa -c needle src/deep");
    assert!(run.status == 0 && run.stderr.contains("every file is read"), "{run:?}");
    sandbox.refuses("sync absent.tersa", &["absent.tersa"]);

    sandbox.output("build src src-old -o both.tersa");
    sandbox.refuses("sync both.tersa --hidden", &["`tersa build`"]);
    std::fs::remove_dir_all(sandbox.path("src-old")).unwrap();
    assert!(sandbox.run("sync both.tersa").stderr.contains("src-old is not there"));
    assert_eq!(sandbox.run("count both.tersa first").status, 1);
}

#[test]
fn a_damaged_index_of_a_tree_names_its_cure() {
    let (sandbox, cure) = (tree(), "rm -r .tersa && tersa sync");
    sandbox.output("sync");
    assert_eq!(sandbox.shell("truncate -s 100 .tersa/*").status, 0);
    sandbox.refuses("sync", &[cure]);
    let run = sandbox.run("grep -c needle src/deep");
    assert!(run.status == 0 && run.stderr.contains(cure), "{run:?}");
    assert_eq!(sandbox.shell(&format!("{cure} && tersa verify .tersa")).status, 0);
}

#[test]
fn a_flag_that_only_ripgrep_has_is_not_taken_for_a_slip() {
    let sandbox = Sandbox::with(&[]);
    let run = sandbox.run("grep --max-depth 1 needle");
    assert!(run.status == 2 && run.stderr.contains("not all of ripgrep's flags"), "{run:?}");
    assert!(!run.stderr.contains("--max-count"), "{run:?}");
    assert!(sandbox.run("locate x --mismatch 1").stderr.contains("--mismatches"));
}

#[test]
fn a_copy_of_a_tree_has_its_own_index() {
    let sandbox = Sandbox::with(&[("p/a.c", "one"), ("p/b.c", "two")]);
    let copied = outcome(
        &sandbox,
        "tersa sync p && cp -a p q && cd q && rm *.c && echo new >n.c && tersa sync && tersa docs .tersa",
    );
    assert_eq!(copied, (0, "./n.c\n".into()));
    assert_eq!(outcome(&sandbox, "rm q/.tersa/* && tersa sync q && tersa docs q/.tersa"), copied);
    let run = sandbox.shell("tersa build p -o p/.tersa && cp -a p r && tersa sync r");
    assert!(run.stderr.contains("and not the folder that holds it"), "{}", run.stderr);
}

#[test]
fn sync_waits_for_another_writer_and_can_pass_over_a_broken_shard() {
    let sandbox = Sandbox::with(&[("d/a.jsonl", "{\"text\":\"ant\"}\n")]);
    sandbox.output("build d -o i");
    sandbox.write("d/b.jsonl", "{\"text\":\"bee\"}\n{\"te");
    sandbox.refuses("sync i", &["b.jsonl:2", "--skip-bad"]);

    let writer = tersa::Builder::update(sandbox.path("i"), &tersa::Options::new()).unwrap();
    let mut waiting = sandbox.command("sync i --skip-bad").spawn().unwrap();
    let mut said = std::io::BufRead::lines(std::io::BufReader::new(waiting.stderr.take().unwrap()));
    assert!(said.next().unwrap().unwrap().starts_with("Waiting"));
    drop(writer);
    assert!(
        said.any(|line| line.unwrap().contains("skipped broken records: 1"))
            && waiting.wait().unwrap().success()
    );
    assert_eq!(sandbox.output("count i ant bee"), "1\tant\n1\tbee\n");
}

#[test]
fn the_queries_take_regular_expressions() {
    let sandbox = tree();
    sandbox.output("build src -o src.tersa");
    assert_eq!(
        sandbox.output(r"count src.tersa --regex filler\d{2} (?i)^\s*return"),
        "50\tfiller\\\\d{2}\n2\t(?i)^\\\\s*return\n"
    );
    assert_eq!(
        sandbox.output("locate src.tersa --regex --limit 1 -i CAFÉ$"),
        "src/a b.py\t37\t42\tCAFÉ$\n"
    );
    assert_eq!(
        sandbox.output(r"docs src.tersa --regex needle\( ^\}$ --not int\b"),
        "src/deep/er/z.rs\n"
    );
    assert_eq!(sandbox.output(r"docs src.tersa --regex needles* --top 1"), "src/lib.c\t2\n");
    let lines =
        sandbox.output(r"search src.tersa --regex \bneedle\b -g *.c -g !dos.c -g !lat* -A 1");
    assert_eq!(lines, "src/lib.c:1:int needle(void)\nsrc/lib.c-2-{\n");
    assert_eq!(
        sandbox.output("search src.tersa main() -g !filler"),
        "src/deep/er/z.rs:1:fn main() {\n"
    );
    assert!(
        sandbox
            .run("search src.tersa needle -g lib/*")
            .stderr
            .contains("--glob leaves no document")
    );

    let hinted = |arguments: &str| sandbox.run(arguments).stderr.contains("carriage return");
    assert!(
        hinted("count src/dos.c --regex needle$") && hinted("search src/dos.c --regex needle$")
    );
    assert!(
        !hinted(r"count src/dos.c --regex needle\r?$")
            && !hinted("count src/lib.c --regex needle$")
    );

    sandbox.write("g.fa", ">c\nTTCAGCAG\nCAGTTCTGCTG\n");
    assert_eq!(
        sandbox.output("locate g.fa --regex --both-strands (cag){2,}"),
        "c\t2\t11\t(cag){2,}\t0\t+\nc\t13\t19\t(cag){2,}\t0\t-\n"
    );
    sandbox.refuses("count src.tersa --regex ok a{2,1}", &["\n    a{2,1}\n     ^^^^^"]);
    sandbox.refuses("count g.fa --regex --mismatches 1 ACGT", &["--regex does not go with"]);
    sandbox.refuses("locate g.fa --regex --sam ACGT", &["--sam"]);
}

#[test]
fn a_scan_prints_groups_and_binary_documents_once_across_its_parts() {
    let long = "hay\nneedle\nhay\nhay\n".repeat(20_000);
    let sandbox = Sandbox::with(&[("d/a.txt", &long), ("d/b.txt", &format!("\0{long}"))]);
    let groups = (0..20_000).map(|group| {
        format!("d/a.txt:{}:needle\nd/a.txt-{}-hay\n--\n", 4 * group + 2, 4 * group + 3)
    });
    assert!(
        sandbox.output("search d needle -A 1")
            == groups.collect::<String>() + "d/b.txt: binary file matches\n"
    );
}

/// Each is run with each of the patterns.
const FLAGS: &[&str] = &[
    "",
    "-n",
    "-N --column",
    "-i",
    "-S",
    "-i -s",
    "-w",
    "-x",
    "-w -x",
    "-v",
    "-F",
    "-l",
    "--files-without-match",
    "-c",
    "-c -o",
    "-c -v",
    "--count-matches",
    "-o",
    "-o -n --column",
    "-m 1",
    "-m 1 -A 2",
    "-A 1",
    "-B 2 -n",
    "-C 1 -A 0",
    "-g '*.c'",
    "-g '!src/**'",
    "-g '*.log'",
    "-g '*.none'",
    "-t c",
    "-T c",
    "-t py -t rust",
    "-a",
    "-q",
    "-0",
    "-0 -l",
    "-U",
    "--column",
    "--vimgrep",
    "--heading",
    "--heading -C 1",
    "--heading --no-heading",
    "--color always -n",
    "--color always -l",
    "--color always --heading -o",
    "--color never",
    "--json",
    "-c --json",
    "--json -l",
    "--json -C 1 -U",
    "-H",
    "-I",
    "-I -c",
    "--hidden -g '!.tersa'",
    "--no-ignore",
    "-e return",
    "-f patterns.txt",
];
const PATTERNS: &[&str] = &[
    "needle",
    "Needle",
    r"needle\(\w*\)",
    r"^\s*return \w+;?$",
    "caf.",
    r"(?-u:\xe9)",
    "filler[1-3]7|-x",
    r"\{\n\s+",
    "^$",
    "absent",
];
const PATHS: &[&str] = &[
    "",
    ".",
    "src",
    "src/ README.md",
    "src/lib.c",
    "src/blob.bin",
    "build",
    "absent src/deep",
    "- <README.md",
];

/// JSON without its times, and without the totals of the files and bytes that were read.
fn without_figures((status, output): (i32, String)) -> (i32, String) {
    let is_summary = |line: &&str| line.contains("elapsed_total");
    let lines = output.lines().map(|line| {
        line.split("\\\"stats\\\"").next().filter(|line| !is_summary(line)).unwrap_or("summary")
    });
    (status, lines.collect::<Vec<_>>().join("\n"))
}

#[test]
#[ignore = "needs ripgrep 15 or later"]
fn reference_grep_prints_what_ripgrep_prints() {
    let sandbox = tree();
    assert!(
        sandbox.shell("rg --version").stdout.get(8..10).is_some_and(|major| major >= &b"15"[..]),
        "it needs ripgrep 15"
    );
    sandbox.write("patterns.txt", "thread\nfiller5.\n");
    assert_eq!(sandbox.shell("tersa sync").status, 0);
    sandbox.write("src/filler/3.c", "a needle since the sync\n");

    let by_pattern = FLAGS
        .iter()
        .flat_map(|flags| PATTERNS.iter().map(move |pattern| format!("{flags} -e '{pattern}'")));
    let by_path = PATHS.iter().flat_map(|paths| {
        ["", "-c", "-l", "-C 1", "-m 0", "--vimgrep"].map(|flags| format!("{flags} needle {paths}"))
    });
    for arguments in by_pattern.chain(by_path) {
        let [ours, theirs] = ["tersa grep", "rg --no-config"].map(|program| {
            without_figures(outcome(&sandbox, &format!("{program} --sort path {arguments}")))
        });
        assert_eq!(ours, theirs, "{arguments}");
    }
}
