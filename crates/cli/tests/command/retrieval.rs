//! `docs` and `search`, in any case and on both strands.

use crate::sandbox::Sandbox;

fn tree() -> Sandbox {
    let files = [
        ("t/a", "one\ntwo two\nthree\nfour\nfive\nTwo"),
        ("t/b", "zero\r\nlast two"),
        ("t/c", "one\0two\ntwo"),
        ("t/d", ""),
    ];
    let sandbox = Sandbox::with(&files);
    sandbox.output("build t -o i.tersa");
    sandbox.output("build t -o docs.tersa --with docs,tree");
    std::fs::remove_dir_all(sandbox.path("t")).unwrap();
    sandbox
}

#[test]
fn docs_are_the_same_with_and_without_their_structures() {
    let sandbox = tree();
    sandbox.write("none", "\n");
    for index in ["i.tersa", "docs.tersa"] {
        let output = |rest: &str| sandbox.output(format!("docs {index} {rest}").trim());
        assert_eq!(output(""), "t/a\nt/b\nt/c\nt/d\n");
        assert_eq!(output("two one"), "t/a\nt/c\n");
        assert_eq!(output("zero five --any"), "t/a\nt/b\n");
        assert_eq!(output("two --not five --not zero"), "t/c\n");
        assert_eq!(output("--not o"), "t/d\n");
        assert_eq!(
            [output("two --count"), output("two one --count"), output("--count")],
            ["3\n", "2\n", "4\n"]
        );
        assert_eq!(output("TWO -i --top 2"), "t/a\t3\nt/c\t2\n");
        assert_eq!(output("o --top 3 --not three"), "t/c\t3\nt/b\t2\n");
        for nothing in ["two six", "six --count", "-f none"] {
            assert_eq!(sandbox.run(&format!("docs {index} {nothing}")).status, 1);
        }
    }
}

#[test]
fn search_prints_each_line_once_as_ripgrep_does() {
    let sandbox = tree();
    assert_eq!(
        sandbox.output("search i.tersa -i two"),
        "t/a:2:two two\nt/a:6:Two\nt/b:2:last two\nt/c: binary file matches\n"
    );
    assert_eq!(
        sandbox.output("search i.tersa Two last three -B 1"),
        "t/a-2-two two\nt/a:3:three\n--\nt/a-5-five\nt/a:6:Two\n--\nt/b-1-zero\r\nt/b:2:last two\n"
    );
    assert_eq!(sandbox.output("search i.tersa -a --hex 00"), "t/c:1:one\0two\n");
    assert_eq!(
        sandbox.output("search i.tersa last --json"),
        "{\"type\":\"match\",\"document\":\"t/b\",\"line\":2,\"text\":\"last two\"}\n"
    );
    assert_eq!(sandbox.run("search i.tersa six").status, 1);
    sandbox.refuses("search i.tersa one\ntwo", &["newline"]);
}

#[test]
fn both_strands_are_counted_located_and_listed() {
    let sandbox = Sandbox::with(&[("g.fa", ">x\nTTRCAA\n>y\nGYAAT\n")]);
    assert_eq!(sandbox.output("count g.fa gyaa --both-strands"), "2\tgyaa\n");
    assert_eq!(
        sandbox.output("locate g.fa GYAA --both-strands"),
        "x\t0\t4\tGYAA\t0\t-\ny\t0\t4\tGYAA\t0\t+\n"
    );
    assert_eq!(sandbox.output("docs g.fa ATT --both-strands"), "y\n");
}
