//! `repeats`, `common`, `overlap` and `mums`.

use crate::sandbox::Sandbox;

#[test]
fn files_an_index_and_a_tree_give_the_same_rows() {
    let sandbox =
        Sandbox::with(&[("t/a", "a cat sat"), ("t/b", "the cat sang"), ("q", "my cat sank")]);
    sandbox.output("build t -o i.tersa");
    sandbox.output("build t -o tree.tersa --with tree");
    assert!(sandbox.output("info tree.tersa").contains("with\ttree\n"));
    for index in ["t", "i.tersa", "tree.tersa"] {
        let output = |command, rest| sandbox.output(&format!("{command} {index} {rest}"));
        assert_eq!(output("repeats", "--min-length 2"), "7\t2\tt/a\t1\n2\t3\tt/a\t3\n");
        assert_eq!(output("repeats", "--top 1"), "7\t2\tt/a\t1\n");
        assert_eq!(output("repeats", "--spans --min-length 3"), "t/a\t1\t8\nt/b\t3\t10\n");
        assert_eq!(output("repeats", "--spans --keep-first --min-length 3"), "t/b\t3\t10\n");
        assert_eq!(output("common", "--min-docs 2"), "7\tt/a\t1\n7\tt/b\t3\n");
        assert_eq!(output("overlap", "q --min-length 5"), "q\t2\t10\n");
        for nothing in ["repeats {} --min-length 8", "common {} --min-docs 3", "overlap {} q"] {
            assert_eq!(sandbox.run(&nothing.replace("{}", index)).status, 1);
        }
    }
    sandbox.refuses("repeats t --min-length 0", &["at least 1"]);
    sandbox.refuses("overlap t i.tersa", &["is an index"]);
    sandbox.refuses("overlap i.tersa none", &["none", "check the path"]);
}

#[test]
fn mums_are_printed_as_mummer_does() {
    let sandbox = Sandbox::with(&[
        ("r.fa", ">r1 x\nggACGTTGCAnn\n>other\nTTTAGGCATT\n"),
        ("q.fa", ">q\nCACGTTGCCTAC\n"),
    ]);
    assert_eq!(
        sandbox.output("mums r.fa q.fa -l 6 -b -c"),
        "> q\n  r1            3         2         7\n> q Reverse\n  other         3        11         6\n"
    );
    assert_eq!(
        sandbox.output("mums r.fa q.fa -l 6 -r"),
        "> q Reverse\n  other         3         2         6\n"
    );
    assert_eq!(sandbox.output("mums q.fa q.fa -l 6"), "> q\n       1         1        12\n");
    assert_eq!(
        sandbox.output("mums q.fa q.fa -l 6 -F"),
        "> q\n  q         1         1        12\n"
    );
    assert_eq!(sandbox.run("mums r.fa q.fa").status, 1);
    sandbox.refuses("mums r.fa q.fa -c", &["--both-strands"]);
    sandbox.refuses("mums r.fa q.fa -b -r", &["cannot be used with"]);
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR"]
fn reference_mums_of_helicobacter() {
    let (sandbox, folder) = (Sandbox::with(&[]), std::env::var("TERSA_REFERENCE_DIR").unwrap());
    let read = |name| std::fs::read_to_string(format!("{folder}/mummer/{name}")).unwrap();
    sandbox.write("r.fa", read("H_pylori26695_Eslice.fasta"));
    sandbox.write("q.fa", read("H_pyloriJ99_Eslice.fasta"));
    assert!(sandbox.output("mums r.fa q.fa -b -c") == read("mummer.mums"));
}

#[test]
#[ignore = "needs MUMmer 3"]
fn reference_mummer_gives_the_same_rows_with_any_flags() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut piece =
        |_| (0..random.usize(20..200)).map(|_| b"ACGTacgt"[random.usize(..8)]).collect();
    let mut pieces: Vec<Vec<u8>> = (0..30).map(&mut piece).collect();
    pieces.extend([vec![b'N'; 40], vec![b'n'; 25], b"CA".repeat(30), b"RYKMSWBDHV".repeat(2)]);
    let mut fasta = |name: &str| {
        let mut bytes = Vec::new();
        for record in 0..3 {
            bytes.extend(format!(">{name}{} comment\n", "x".repeat(record)).bytes());
            for _ in 0..14 {
                let strand =
                    if random.bool() { tersa::Strand::Forward } else { tersa::Strand::Reverse };
                bytes.extend(
                    [&strand.of(&pieces[random.usize(..pieces.len())]), &b"\n"[..]].concat(),
                );
            }
        }
        bytes
    };
    let sandbox = Sandbox::with(&[]);
    sandbox.write("r.fa", fasta("ref"));
    sandbox.write("q.fa", fasta("query"));
    // Under one header, MUMmer's order for one query position is that of its tree.
    let sections = |output: &str| {
        let mut sections: Vec<Vec<String>> =
            output.split('>').map(|part| part.lines().map(String::from).collect()).collect();
        sections.iter_mut().for_each(|rows| rows.sort());
        sections
    };
    for mode in ["mum", "mumreference", "maxmatch"] {
        for flags in
            ["-l 20", "-l 8 -b", "-l 12 -b -c -n", "-l 15 -r -F", "-l 9 -n", "-l 20 -b -L -s"]
        {
            let mut mummer = std::process::Command::new("mummer");
            mummer
                .arg(format!("-{mode}"))
                .args(flags.split(' '))
                .args(["r.fa", "q.fa", "r.fa"].map(|name| sandbox.path(name)));
            let expected = String::from_utf8(mummer.output().unwrap().stdout).unwrap();
            let found = sandbox.output(&format!("mums -{mode} {flags} r.fa q.fa r.fa"));
            assert!(expected.lines().count() > 10);
            assert_eq!(sections(&found), sections(&expected), "{mode} {flags}");
        }
    }
}
