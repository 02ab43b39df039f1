//! Rows, their order and the exit status.

use std::io::Read;

use crate::sandbox::{Sandbox, gzip};

fn fruit() -> Sandbox {
    let sandbox = Sandbox::with(&[("t/b.txt", "ananas\n"), ("t/a.txt", "banana"), ("t/c", "")]);
    sandbox.output("build t -o i.tersa");
    sandbox
}

#[test]
fn an_index_and_its_files_give_the_same_rows() {
    let sandbox = fruit();
    for index in ["i.tersa", "t"] {
        let output = |command, rest| sandbox.output(&format!("{command} {index} {rest}"));
        assert_eq!(output("count", "ana x aa"), "4\tana\n0\tx\n0\taa\n");
        let rows = "t/b.txt\t5\t7\ts\\n\nt/a.txt\t2\t5\tnan\nt/b.txt\t1\t4\tnan\n";
        assert_eq!(output("locate", "s\n nan"), rows);
        assert_eq!(output("locate", "a n --limit 3").lines().count(), 6);
        assert_eq!(output("extract", "t/b.txt"), "ananas\n");
        assert_eq!(output("extract", "t/c"), "");
        for (range, text) in [("1..3", "an"), ("4..", "na"), ("..1", "b"), ("6..6", "")] {
            assert_eq!(sandbox.output(&format!("extract {index} t/a.txt --range {range}")), text);
        }
    }
}

#[test]
fn the_status_tells_found_from_absent_from_wrong() {
    let sandbox = fruit();
    let absent = sandbox.run("count i.tersa x");
    assert_eq!((absent.status, absent.stdout), (1, b"0\tx\n".to_vec()));
    assert_eq!(sandbox.run("locate i.tersa x").status, 1);
    sandbox.refuses("count i.tersa a ", &["empty"]);
    sandbox.refuses("count i.tersa", &["PATTERN"]);
    sandbox.refuses("count i.tersa --hex 6", &["`6` is not hexadecimal"]);
    sandbox.refuses("count i.tersa -f none.txt", &["none.txt"]);
    sandbox.refuses("count i.tersa a --hidden", &["already an index"]);
    sandbox.refuses("count - -f -", &["only once"]);
    sandbox.refuses("count none.tersa a", &["none.tersa"]);
    sandbox.refuses("extract i.tersa a.txt", &["no document called `a.txt`", "t/a.txt"]);
    sandbox.refuses("extract i.tersa t/a.txt --range 2..7", &["ends at 6"]);
    sandbox.refuses("extract i.tersa t/a.txt --range 3..2", &["before it starts"]);
}

#[test]
#[cfg(unix)]
fn odd_bytes_stay_text() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("t/a\tb\\\u{1b}\u{9b}é", b"\0\x01\0\0\xff\0\0");
    let name = r"t/a\tb\\\x1b\xc2\x9bé";
    assert_eq!(
        sandbox.output("locate t --hex 0000"),
        format!("{name}\t2\t4\t\\x00\\x00\n{name}\t5\t7\t\\x00\\x00\n")
    );
    assert_eq!(sandbox.run(&format!("extract t {name}")).stdout, b"\0\x01\0\0\xff\0\0");
    assert_eq!(
        sandbox.output("locate t --hex FF --json"),
        "{\"document\":\"t/a\\tb\\\\\\u001b\\u009bé\",\"start\":4,\"end\":5,\
         \"pattern\":\"\u{fffd}\",\"pattern_hex\":\"ff\"}\n"
    );
    sandbox.refuses("count no\u{1b}[2J a", &[r"no\x1b[2J"]);
}

#[test]
fn sequences_are_named_by_their_records() {
    let sandbox = Sandbox::with(&[("reads.fq", "@r1 x\ngc\n+\nII\n@r2\nCGT\n+\nIII\n")]);
    sandbox.write("g.fa.gz", gzip(">one \r\nac\r\n\r\ngt\r\n>empty\r\n>n\r\nNNNN\r\n>two\r\nGGCC"));
    sandbox.output("build g.fa.gz -o g.tersa");
    assert_eq!(sandbox.output("locate g.tersa -f reads.fq"), "two\t1\t3\tr1\none\t1\t4\tr2\n");
    assert_eq!(sandbox.output("count g.tersa acg"), "1\tacg\n");
    assert_eq!(sandbox.output("extract g.tersa one"), "ACGT");
    assert_eq!(
        sandbox.run_with("count g.tersa N -f -", "GG\r\n\nT").stdout,
        b"4\tN\n1\tGG\n1\tT\n"
    );
}

#[test]
fn a_guess_at_a_pattern_file_is_told() {
    let sandbox = Sandbox::with(&[("t", "x >= 0"), ("p", ">= 0\nx\n")]);
    assert!(sandbox.run("count t -f p").stderr.contains("--file-format"));
    assert_eq!(sandbox.output("count t -f p --file-format lines"), "1\t>= 0\n1\tx\n");
    sandbox.write("latin", b"caf\xe9\n");
    assert!(sandbox.run("count t -f latin").stderr.contains("not UTF-8"));
}

#[test]
fn documents_of_one_name_stay_reachable() {
    let sandbox = Sandbox::with(&[("g.fa", ">x\nAC\n>x\nGT\n")]);
    assert!(sandbox.run("build g.fa -o g.tersa").stderr.contains("warning: names such as `x`"));
    sandbox.refuses("extract g.tersa x", &["--nth"]);
    sandbox.refuses("extract g.tersa x --nth 3", &["from 1 to 2"]);
    assert_eq!(sandbox.output("extract g.tersa x --nth 2"), "GT");
}

#[test]
fn many_patterns_keep_their_order_on_any_threads_and_processor() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = |len| (0..len).map(|_| random.char('a'..'h')).collect::<String>();
    let (document, patterns) = (text(70_000), (0..40_000).map(|_| text(6)).collect::<Vec<_>>());
    let mut starts = std::collections::HashMap::<&str, Vec<usize>>::new();
    (0..document.len() - 5)
        .for_each(|at| starts.entry(&document[at..at + 6]).or_default().push(at));
    let mut expected = String::new();
    for pattern in &patterns {
        for start in starts.get(pattern.as_str()).into_iter().flatten() {
            expected += &format!("t\t{start}\t{}\t{pattern}\n", start + 6);
        }
    }
    let sandbox = Sandbox::with(&[("t", &document), ("p", &patterns.join("\n"))]);
    sandbox.output("build t -o i.tersa");
    for (threads, cpu) in [(1, "portable"), (2, "avx2"), (7, "avx512")] {
        let run = |arguments: &str| {
            let mut command = sandbox.command(&format!("{arguments} --threads {threads}"));
            command.env("TERSA_CPU", cpu).output().unwrap().stdout
        };
        assert!(run("locate i.tersa -f p") == expected.as_bytes());
        assert!(run("extract i.tersa t") == document.as_bytes());
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let sandbox = Sandbox::with(&[("t", &"a".repeat(100_000))]);
    let mut child = sandbox.command("locate t a").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn info_accounts_for_every_byte() {
    let sandbox = fruit();
    let rows = sandbox.output("info i.tersa");
    assert!(rows.starts_with("documents\t3\nsymbols\t13\nkind\tfm\nsample\t32\n"), "{rows}");
    let report: serde_json::Value = sandbox.output("info i.tersa --json").parse().unwrap();
    let parts =
        report["parts"].as_array().unwrap().iter().map(|part| part["bytes"].as_u64().unwrap());
    let files = std::fs::read_dir(sandbox.path("i.tersa")).unwrap();
    let on_disk: u64 = files.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    assert_eq!((parts.sum::<u64>(), report["bytes"].as_u64()), (on_disk, Some(on_disk)));
}

#[test]
fn every_kind_gives_the_same_rows() {
    let sandbox = fruit();
    for kind in tersa::Kind::ALL {
        sandbox.output(&format!("build t -o k.tersa --kind {kind}"));
        assert_eq!(sandbox.output("locate k.tersa a na"), sandbox.output("locate t a na"));
        assert_eq!(sandbox.output("extract k.tersa t/b.txt"), "ananas\n");
        assert!(sandbox.output("info k.tersa").contains(&format!("kind\t{kind}\n")));
    }
}

#[test]
fn info_shows_levels_and_entropies() {
    let sandbox = Sandbox::with(&[("t", &"aabb".repeat(1000))]);
    sandbox.output("build t -o i.tersa --kind grossi-vitter --epsilon 1/2");
    let rows = sandbox.output("info i.tersa --entropy 2");
    let levels = rows.lines().filter_map(|row| row.strip_prefix("level\t")?.split('\t').nth(2));
    assert_eq!(levels.collect::<Vec<_>>(), ["1", "4", "16"]);
    assert!(rows.ends_with("H0\t1.000\nH1\t1.000\nH2\t0.000\n"), "{rows}");
    for epsilon in ["0", "-1", "1.5", "nan"] {
        sandbox.refuses(&format!("build t -o i.tersa --epsilon {epsilon}"), &["epsilon must"]);
    }
    assert!(sandbox.run("build t -o i.tersa --epsilon 1").stderr.contains("no effect"));
}

#[test]
fn every_command_has_help_with_an_example_and_a_man_page() {
    let sandbox = Sandbox::with(&[]);
    let (help, script) = (sandbox.output("--help"), sandbox.output("completions bash"));
    let listed =
        help.lines().take_while(|&line| line != "Options:").filter(|line| line.starts_with("  "));
    let commands: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"locate") && help.contains("\nSearch:\n  count "));
    sandbox.output("man -o pages/man1");
    for command in commands {
        let help = sandbox.output(&format!("{command} --help"));
        assert!(help.split_once("Example").unwrap().1.contains(&format!("tersa {command} ")));
        assert!(script.contains(command));
        let page = std::fs::read_to_string(sandbox.path(&format!("pages/man1/tersa-{command}.1")))
            .unwrap();
        assert!(page.contains(&format!(".TH tersa-{command} 1")) && page.contains("\nExample"));
    }
    assert!(sandbox.output("man").contains(".SS Search\n.TP\ntersa\\-count(1)"));
    assert!(sandbox.output("man dedup").contains("tersa dedup [OPTIONS] \\-\\-output <FOLDER>"));
    assert!(sandbox.output("man locate").contains("mismatches"));
    sandbox.refuses("man nothing", &["no command", "--help"]);
}
