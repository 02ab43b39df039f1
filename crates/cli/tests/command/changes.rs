//! `add`, `remove`, `compact` and `merge`.

use crate::sandbox::Sandbox;

#[test]
fn changes_show_in_every_answer() {
    let sandbox =
        Sandbox::with(&[("t/a", "old apple"), ("t/b", &"pear ".repeat(40)), ("t/c\td", "apple")]);
    sandbox.output("build t -o i --with docs --kind sadakane");
    sandbox.write("t/a", "new apple");
    assert!(sandbox.run("add i t/a").stderr.contains("Added 1 document, in place of 1"));
    assert_eq!(sandbox.output("search i apple"), "t/c\\td:1:apple\nt/a:1:new apple\n");
    assert_eq!(sandbox.run("count i old").status, 1);

    sandbox.refuses("remove i t/b nothing", &["no document called `nothing`"]);
    assert!(sandbox.run("remove i t/c\\td t/c\td").stderr.contains("Removed 1 document"));
    let rows = || {
        ["count i apple pear", "docs i --count apple", "docs i", "repeats i --top 3"]
            .map(|query| sandbox.output(query))
    };
    let before = rows();
    assert_eq!(before[..3], ["1\tapple\n40\tpear\n", "1\n", "t/b\nt/a\n"]);
    assert!(sandbox.output("info i").contains("part\tremoved"));

    std::fs::remove_dir_all(sandbox.path("t")).unwrap();
    sandbox.output("compact i");
    let info = sandbox.output("info i");
    assert!(
        info.contains("kind\tsadakane")
            && info.contains("segments\t1")
            && !info.contains("removed")
    );
    assert_eq!(rows(), before);

    sandbox.output("remove i t/a t/b");
    assert_eq!(sandbox.run("docs i").status, 1);
    assert!(sandbox.output("info i").contains("kind\tsadakane"));
}

#[test]
fn merged_indexes_answer_as_one() {
    let sandbox = Sandbox::with(&[("a.fa", ">a\nGATTACAGGCC\n"), ("b.fa", ">b\nTTGATTACAG\n")]);
    sandbox.output("build a.fa -o a");
    sandbox.output("build b.fa -o b --kind plain");
    sandbox.output("build a.fa b.fa -o both");
    sandbox.output("merge a b -o a");
    for query in [
        "locate {} gatt",
        "common {}",
        "repeats {}",
        "mums {} b.fa -l 3 --mode maxmatch",
        "overlap {} b.fa --min-length 9",
    ] {
        assert_eq!(
            sandbox.output(&query.replace("{}", "a")),
            sandbox.output(&query.replace("{}", "both"))
        );
    }
    assert!(sandbox.run("merge a b -o twice").stderr.contains("`b` are repeated"));
    sandbox.refuses("merge a b.fa -o new", &["b.fa", "not a Tersa index"]);
    assert!(!sandbox.path("new").exists());
}

#[test]
fn only_an_index_is_changed() {
    let sandbox = Sandbox::with(&[("folder/file", "mine")]);
    for command in ["add {} folder/file", "remove {} file", "compact {}"] {
        sandbox.refuses(&command.replace("{}", "folder"), &["not a Tersa index"]);
        sandbox.refuses(&command.replace("{}", "missing"), &["missing"]);
    }
    assert_eq!(std::fs::read_dir(sandbox.path("folder")).unwrap().count(), 1);
    assert!(!sandbox.path("missing").exists());
}

#[test]
fn too_little_memory_is_an_error_that_says_how_much_is_needed() {
    let sandbox = Sandbox::with(&[("big", &"abc".repeat(1 << 20))]);
    sandbox.refuses("build big -o i --memory 33M", &["`big` needs 3", "MiB", "--memory"]);
    sandbox.refuses("build big -o i --memory 1M", &["big needs", "--memory"]);
    sandbox.refuses("build big -o i --memory much", &["512M"]);
    sandbox.output("build big -o i --memory 40M");
    for command in ["repeats i", "repeats big", "common i", "mums i big", "info i --entropy 1"] {
        sandbox
            .refuses(&format!("{command} --memory 40M"), &["sorting all documents together needs"]);
    }
}

#[test]
fn an_edited_file_replaces_all_its_lines_and_standard_input_replaces_none() {
    let sandbox =
        Sandbox::with(&[("l", "one\ntwo\nthree\n"), ("l:1x", "three"), ("g.fa", ">g\nACGT")]);
    sandbox.output("build l l:1x --format lines -o i");
    sandbox.write("l", "three\n");
    sandbox.output("add i l --format lines");
    ["first", "second"]
        .iter()
        .for_each(|text| assert_eq!(sandbox.run_with("add i -", text).status, 0));
    assert_eq!(sandbox.output("docs i"), "l:1x:1\nl:1\n<stdin>\n<stdin>\n");

    sandbox.output("build g.fa -o g");
    assert!(sandbox.run("add g l").stderr.contains("lower case need -i"));
}
