//! Indexes of tokens, `next`, `dedup`, and the reports of `overlap`.

use std::path::Path;
use std::time::Duration;

use crate::sandbox::Sandbox;

const NOTICE: &str = "Tous droits réservés";

fn with_tokenizer() -> Sandbox {
    let tokenizer = include_str!("../../../../docs/guides/corpus/tokenizer.json");
    Sandbox::with(&[
        ("t.json", tokenizer),
        ("d/a", "the owl hunts the bat"),
        ("d/b", "so the owl sleeps é"),
    ])
}

fn raw(ids: &[u32], width: usize) -> Vec<u8> {
    ids.iter().flat_map(|id| id.to_le_bytes()[..width].to_vec()).collect()
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn text_is_tokenized_for_each_query_and_each_change() {
    let sandbox = with_tokenizer();
    let shell = |line: &str| String::from_utf8(sandbox.shell(line).stdout).unwrap();
    sandbox.output("build d -o i.tersa --tokenizer t.json --with docs");
    assert_eq!(shell("tersa count i.tersa ' owl' ' the owl'"), "2\t owl\n1\t the owl\n");
    assert_eq!(shell("tersa count d --tokenizer t.json ' owl'"), "2\t owl\n");
    assert_eq!(shell("tersa docs i.tersa ' owl' --not ' bat'"), "d/b\n");
    assert_eq!(shell("tersa next i.tersa ' owl' | sort"), "1\t0.5\t hunts\n1\t0.5\t sleeps\n");
    assert_eq!(shell("tersa next i.tersa ' sleeps ' | cut -f3"), "\\xc3\n");
    assert_eq!(sandbox.output("extract i.tersa d/b"), "so the owl sleeps é");
    let ids = sandbox.output("extract i.tersa d/b --ids --range 2..4").trim().replace(' ', ",");
    assert_eq!(
        sandbox.output(&format!("locate i.tersa --ids {ids}")),
        format!("d/b\t2\t4\t{ids}\n")
    );
    assert!(sandbox.run("count i.tersa owl").stderr.contains("` owl` has 2 occurrences"));
    assert!(sandbox.run("count i.tersa 270,301").stderr.contains("--ids"));
    assert!(sandbox.output("info i.tersa").contains("holds\ttokens\n"));

    std::fs::remove_file(sandbox.path("t.json")).unwrap();
    sandbox.write("d/c", "At night the owl");
    sandbox.write("e", "a hollow owl");
    for change in [
        "sync i.tersa",
        "add i.tersa e",
        "remove i.tersa d/a",
        "merge i.tersa i.tersa -o j.tersa",
        "compact j.tersa",
        "verify j.tersa",
    ] {
        sandbox.output(change);
    }
    assert_eq!(shell("tersa count j.tersa ' owl'"), "6\t owl\n");
    assert_eq!(
        shell("echo 'At night the owl hunts' | tersa overlap i.tersa - --min-length 3 --sources"),
        "<stdin>\t0\t4\td/c\t0\n"
    );
}

#[test]
fn raw_ids_of_both_widths_are_cut_at_their_separator() {
    let sandbox = Sandbox::with(&[("q", "9, 7 8 5")]);
    // The first id has the bytes that gzip starts with.
    for (width, format, large) in [(2, "tokens-u16", 65_535), (4, "tokens-u32", 250_000)] {
        sandbox.write("ids", raw(&[0x8b1f, 7, 8, large, 0, 0, 7, 8, 5, 7, 8, large, 0], width));
        sandbox.output(&format!("build ids -o i.tersa --format {format} --separator 0"));
        assert_eq!(
            sandbox.output("next i.tersa --ids 7,8"),
            format!("2\t0.666667\t{large}\n1\t0.333333\t5\n")
        );
        assert_eq!(
            sandbox.output("next i.tersa --ids 1,5,7 --backoff --json"),
            "{\"count\":1,\"probability\":1.0,\"token\":8,\"id\":8}\n"
        );
        assert_eq!(
            sandbox.output("next i.tersa --ids 8,5 --each"),
            "0\t0\t3\t10\t0.3\t8\n1\t1\t1\t3\t0.333333\t5\n"
        );
        assert_eq!(sandbox.output("extract i.tersa ids:1"), format!("35615 7 8 {large}\n"));
        assert_eq!(
            sandbox.output("overlap i.tersa q --ids --min-length 3 --summary"),
            "q\t4\t3\t0.75\n"
        );
        assert_eq!(
            sandbox.output(&format!("overlap i.tersa ids --format {format} --min-length 5")),
            "ids\t6\t12\n"
        );
        assert_eq!(sandbox.run(&format!("next i.tersa --ids {large}")).status, 1);
    }
}

#[test]
fn slips_with_tokens_name_their_cure() {
    let sandbox = with_tokenizer();
    sandbox.write("wide", raw(&Vec::from_iter(1_000..1_100), 4));
    sandbox.write("odd", [1, 2, 3]);
    sandbox.output("build d -o bytes.tersa");
    sandbox.output("build d -o text.tersa --tokenizer t.json");
    assert!(
        sandbox.run("build wide -o ids.tersa --format tokens-u16").stderr.contains("tokens-u32")
    );
    assert!(
        sandbox
            .run("build wide -o ids.tersa --format tokens-u32 --separator 7")
            .stderr
            .contains("separator 7")
    );
    sandbox.write(
        "words.json",
        r#"{"model": {"type": "WordLevel", "vocab": {"?": 0}, "unk_token": "?"}}"#,
    );
    assert!(
        sandbox
            .run("count d --tokenizer words.json crab")
            .stderr
            .contains("cannot spell all of `crab`")
    );
    sandbox.write("long", "a".repeat(3 << 20));
    for (arguments, words) in [
        ("build long -o x.tersa --tokenizer words.json --memory 100M --threads 2", "no word ends"),
        ("count ids.tersa owl", "--ids"),
        ("count ids.tersa --ids 1,x", "`x` is no token id"),
        ("count ids.tersa --ids ,", "no tokens"),
        ("count bytes.tersa --ids 1", "holds bytes"),
        ("count text.tersa -i owl", "holds tokens"),
        ("search text.tersa owl", "holds tokens"),
        ("repeats text.tersa --spans", "holds tokens"),
        ("merge text.tersa bytes.tersa -o x.tersa", "holds bytes"),
        ("merge bytes.tersa text.tersa -o x.tersa", "holds tokens"),
        ("add ids.tersa d", "no tokenizer"),
        ("add bytes.tersa wide --format tokens-u32", "holds bytes"),
        ("add bytes.tersa d --tokenizer t.json", "not built with"),
        ("add text.tersa wide --format tokens-u32", "the id 1000"),
        ("build d -o x.tersa --tokenizer d/a", "no tokenizer.json"),
        ("build d -o x.tersa --tokenizer t.json --with text", "only extra"),
        ("build d -o x.tersa --separator 1", "--format tokens-u16"),
        ("build odd -o x.tersa --format tokens-u16", "ends within an id"),
        ("build t.json -o x.tersa --format tokens-u16", "in place of token ids"),
        ("dedup d -o out --tokenizer t.json", "compares bytes"),
    ] {
        sandbox.refuses(arguments, &[words]);
    }
}

#[test]
fn the_next_token_of_an_index_of_bytes_is_a_byte() {
    let sandbox = Sandbox::with(&[("a", "banana\tband")]);
    assert_eq!(sandbox.output("next a a"), "3\t0.75\tn\n1\t0.25\t\\t\n");
    assert_eq!(sandbox.output("next a xxan --backoff --top 1"), "2\t0.666667\ta\n");
    assert_eq!(sandbox.output("next a --ids 98"), "2\t1\t97\n");
    assert!(sandbox.run("next a xxan").stderr.contains("--backoff"));
    assert_eq!(sandbox.output("next a a\tband --backoff --top 1"), "4\t0.363636\ta\n");
    sandbox.write("q.jsonl", "{\"id\": \"q\", \"text\": \"b\"}\n{\"id\": \"r\", \"text\": \"?\"}");
    assert_eq!(sandbox.output("next a -f q.jsonl"), "q\t2\t1\ta\n");
    assert_eq!(
        sandbox.output("next a -f q.jsonl --each"),
        "q\t0\t0\t2\t11\t0.181818\tb\nr\t0\t0\t0\t11\t0\t?\n"
    );
}

#[test]
fn overlap_says_how_much_has_leaked_and_from_where() {
    let sandbox = Sandbox::with(&[
        ("t/a", "ùn été très"),
        ("t/b", "-ùn été très chaud"),
        ("q", "ún été très chaud?"),
        ("r", "ÉTÉ TRÈS, CHAUD"),
    ]);
    assert_eq!(sandbox.output("overlap t q r --min-length 8 --sources"), "q\t2\t21\tt/b\t3\n");
    sandbox.write("q", "ʹn été très");
    assert_eq!(sandbox.output("overlap t q --min-length 8"), "q\t1\t15\n");
    assert_eq!(
        sandbox.output("overlap t q --min-length 8 --whole-characters --sources"),
        "q\t2\t15\tt/a\t2\n"
    );
    assert_eq!(
        sandbox.output("overlap t r --min-length 6 -i --sources"),
        "r\t0\t11\tt/a\t4\nr\t12\t18\tt/b\t16\n"
    );
    assert_eq!(
        sandbox.run("overlap t r --min-length 6 --summary --sources --json").stdout,
        b"{\"query\":\"r\",\"length\":18,\"covered\":0,\"fraction\":0.0,\"source\":null,\"source_start\":null}\n"
    );
}

#[test]
fn spans_are_the_same_beyond_the_memory() {
    let mut random = fastrand::Rng::with_seed(1);
    let lines: Vec<String> =
        (0..60_000).map(|_| format!("{} {NOTICE} {}\n", random.u16(..), random.u8(..))).collect();
    let sandbox =
        Sandbox::with(&[("t/a", &lines[..40_000].concat()), ("t/b", &lines[40_000..].concat())]);
    sandbox.output("build t -o i.tersa");
    for keep in ["", " --keep-first"] {
        let expected = sandbox.output(&format!("repeats t --spans --min-length 30{keep}"));
        for source in ["t", "i.tersa"] {
            assert!(
                sandbox.output(&format!(
                    "repeats {source} --spans --min-length 30{keep} --memory 40M --temp-dir tmp"
                )) == expected
            );
            assert!(sandbox.path("tmp").exists() && names_in(&sandbox.path("tmp")).is_empty());
        }
    }
    assert_eq!(
        sandbox
            .run_with(
                "repeats - --spans --min-length 2 --keep-first --whole-characters",
                "éa ©a èb"
            )
            .stdout,
        b"<stdin>\t6\t8\n"
    );
}

#[test]
fn dedup_tells_what_it_has_cut_and_refuses_what_would_lose_data() {
    let records = format!("{{\"body\": \"{NOTICE}\"}}\n{{\"body\": \"{NOTICE}!\"}}\n");
    let sandbox =
        Sandbox::with(&[("in/a.jsonl", &records), ("in/README.md", NOTICE), ("b.json", &records)]);
    sandbox.refuses("dedup in -o in/out --field body", &["among the inputs"]);
    ["a.c", "b.c", "c.c"]
        .iter()
        .for_each(|name| sandbox.write(&format!("tree/{name}"), NOTICE.repeat(2)));
    sandbox.write("tree/d.jsonl", records.replace("body", "text"));
    sandbox.refuses("dedup tree -o out", &["d.jsonl", "--format text"]);
    sandbox.write("c.csv", format!("id,text\n1,{NOTICE}\n"));
    sandbox.refuses("dedup c.csv -o out", &["c.csv", "broken by cuts"]);
    sandbox.write("set/load.py", "print()");
    sandbox.write("set/d.csv", format!("id,text\n1,{NOTICE}\n"));
    sandbox.refuses("dedup set -o out", &["d.csv", "broken by cuts"]);
    sandbox.write("set/load.py", NOTICE.repeat(2));
    sandbox.output("dedup set -o code");
    sandbox.refuses("dedup - -o out", &["save it as a file"]);
    sandbox.refuses("dedup b.json -o out", &["no field `text`", "--field"]);
    sandbox.refuses("dedup in/README.md -o out --field body", &["no input has fields"]);
    sandbox.refuses("dedup in -o out --drop 50", &["between 0 and 1"]);
    sandbox.refuses("dedup in -o out --memory 10M", &["--memory"]);
    assert!(names_in(&sandbox.path("out")).is_empty());

    let run = sandbox.run("dedup in -o out --field body --min-length 10");
    assert!(
        run.stderr.contains("Cut 22 B (48.9%) in 1 stretch out of 1 document"),
        "{}",
        run.stderr
    );
    assert_eq!(names_in(&sandbox.path("out")), ["a.jsonl"]);
    assert!(
        std::fs::read_to_string(sandbox.path("out/a.jsonl"))
            .unwrap()
            .ends_with("\"}\n{\"body\": \"!\"}\n")
    );

    assert!(!run.stderr.contains("from elsewhere"), "{}", run.stderr);
    std::fs::rename(sandbox.path("in/a.jsonl"), sandbox.path("in/b.jsonl")).unwrap();
    let run = sandbox.run("dedup in -o out --field body");
    assert!(run.stderr.contains("1 file from elsewhere, such as out/a.jsonl"), "{}", run.stderr);
}

#[test]
fn a_kill_or_a_full_disk_leaves_no_half_of_a_file() {
    let mut random = fastrand::Rng::with_seed(2);
    let text: String = std::iter::repeat_with(|| random.alphabetic()).take(6_000_000).collect();
    let (sandbox, clean) =
        (Sandbox::with(&[("a.txt", &(text.clone() + "." + &text[..500]))]), text + ".");
    for signal in ["TERM", "KILL"] {
        let mut child = sandbox.command("dedup a.txt -o out").spawn().unwrap();
        while !names_in(&sandbox.path("out"))
            .iter()
            .any(|name| names_in(&sandbox.path("out").join(name)).len() > 1)
        {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(1));
        }
        sandbox.shell(&format!("kill -{signal} {}", child.id()));
        let (status, mut left) = (child.wait().unwrap(), names_in(&sandbox.path("out")));
        assert_eq!(status.code(), None);
        left.retain(|name| {
            name != "a.txt" || std::fs::read_to_string(sandbox.path("out/a.txt")).unwrap() != clean
        });
        assert_eq!(left.len(), usize::from(signal == "KILL"), "{left:?}");
        assert!(left.iter().all(|name| name.starts_with('.')));
        let _ = std::fs::remove_file(sandbox.path("out/a.txt"));
    }
    // No file may pass 1 MiB. The temporary ones of a run of one letter do not, and with this length nothing is cut.
    sandbox.write("b.txt", "b".repeat(3 << 20));
    for (arguments, words) in [
        ("a.txt", "--temp-dir"),
        ("b.txt --min-length 4000000 --memory 4G", "cannot write out/b.txt"),
    ] {
        let run =
            sandbox.shell(&format!("trap '' XFSZ; ulimit -f 2048; tersa dedup -o out {arguments}"));
        assert!(run.status == 2 && run.stderr.contains(words), "{}", run.stderr);
        assert!(names_in(&sandbox.path("out")).is_empty());
    }
    sandbox.output("dedup a.txt -o out");
    assert!(std::fs::read_to_string(sandbox.path("out/a.txt")).unwrap() == clean);
}

/// The output of one of the scripts in `tests/peers`.
fn python(sandbox: &Sandbox, script: &str, argument: &str) -> Vec<u8> {
    let run = sandbox.shell(&format!(
        "python3 '{}/tests/peers/{script}.py' {argument}",
        env!("CARGO_MANIFEST_DIR")
    ));
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR, and a Python with tests/peers/requirements.txt"]
fn reference_counts_and_distributions_equal_those_of_tokengrams() {
    let sandbox = Sandbox::with(&[]);
    let answers = python(&sandbox, "tokens", "\"$TERSA_REFERENCE_DIR/pizzachili/dblp.txt\"");
    type Answer = (String, u64, Vec<(u32, u64)>);
    let answers: Vec<Answer> = serde_json::from_slice(&answers).unwrap();
    sandbox.output("build documents.jsonl -o i.tersa --tokenizer tokenizer.json");
    sandbox.write(
        "contexts",
        answers.iter().map(|(context, ..)| format!("{context}\n")).collect::<String>(),
    );
    let counts: String =
        answers.iter().map(|(context, count, _)| format!("{count}\t{context}\n")).collect();
    assert!(sandbox.output("count i.tersa --ids -f contexts") == counts);

    let index = tersa::TokenIndex::open(sandbox.path("i.tersa")).unwrap();
    for (context, _, next) in &answers {
        let ids: Vec<u32> = context.split(' ').map(|id| id.parse().unwrap()).collect();
        assert_eq!(index.next_tokens(&ids).counts(), next, "{context}");
    }
    assert!(
        answers.iter().any(|answer| answer.1 == 0)
            && answers.iter().any(|answer| answer.2.len() > 100)
    );
}

#[test]
#[ignore = "needs a Python with tests/peers/requirements.txt"]
fn reference_pyarrow_reads_its_cleaned_tables() {
    python(&Sandbox::with(&[]), "tables", "");
}
