//! Inexact patterns, SAM, SMEMs and regions.

use crate::sandbox::Sandbox;

const GENOME: &str = ">chr1\nTTGATTACAGGCTTAACCGTAGCATCGG\n>chr2\nccNNtgtaatcgg\n>empty\n";

/// The genome as the indexes `bare` and `full`.
fn genome() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("g.fa", GENOME),
        ("r.fq", "@a\nGATTACA\n+\nABCDEFG\n@b x\nGGGGGGGGG\n+\nIIIIIIIII\n"),
    ]);
    sandbox.output("build g.fa -o bare");
    sandbox.output("build g.fa -o full --with text,reverse");
    sandbox
}

/// The output of `command`, in which `INDEX` stands for either index.
#[track_caller]
fn output(sandbox: &Sandbox, command: &str) -> String {
    let [bare, full] =
        ["bare", "full"].map(|index| sandbox.output(&command.replace("INDEX", index)));
    assert_eq!(bare, full);
    bare
}

#[test]
fn inexact_patterns_are_counted_located_and_listed() {
    let sandbox = genome();
    let output = |command| output(&sandbox, command);
    assert_eq!(output("locate INDEX GATCACA --mismatches 1"), "chr1\t2\t9\tGATCACA\t1\t+\n");
    assert_eq!(output("locate INDEX GATACAGGC --edits 1"), "chr1\t2\t12\tGATACAGGC\t1\t+\n");
    assert_eq!(output("locate INDEX GAYTACA --iupac"), "chr1\t2\t9\tGAYTACA\n");
    assert_eq!(output("count INDEX GATTACAG --mismatches 1 --both-strands"), "2\tGATTACAG\n");
    assert_eq!(
        output("count INDEX GATTACAG --mismatches 1 --both-strands --best"),
        "1\tGATTACAG\n"
    );
    assert_eq!(
        output("count INDEX GATTACAG --edits 1 --both-strands --fixed-end 1"),
        "1\tGATTACAG\n"
    );
    assert_eq!(
        output("locate INDEX GATCACA --mismatches 1 --both-strands --limit 1").lines().count(),
        1
    );
    assert_eq!(
        output("docs INDEX GATCACA --mismatches 1 --both-strands --not GGCTTATCC"),
        "chr2\n"
    );
    assert_eq!(
        output("locate INDEX GATCACA --mismatches 1 --json"),
        "{\"document\":\"chr1\",\"start\":2,\"end\":9,\"pattern\":\"GATCACA\",\"distance\":1,\"strand\":\"+\"}\n"
    );
    assert_eq!(sandbox.run("count full GGGGGGGGG --edits 2").status, 1);
}

#[test]
fn what_has_no_sensible_answer_is_refused() {
    let sandbox = genome();
    sandbox.refuses(
        "count full -f r.fq --mismatches 7",
        &["`a`", "matches everywhere", "fewer errors"],
    );
    sandbox.refuses("count full GATTACA --edits 3 --max-steps 1", &["`GATTACA`", "--max-steps"]);
    sandbox.refuses("count full GATTACA --edits 1 --mismatches 1", &["cannot be used with"]);
    sandbox.refuses("count full GATTACA --best", &["--mismatches"]);
    sandbox.refuses("locate full GATTACA --sam --json", &["--sam"]);
    sandbox.write("p.fa", ">p\nMEELFFKQ\n");
    sandbox.refuses("locate p.fa MEEL --sam", &["DNA and RNA"]);
    sandbox.refuses("smems p.fa p.fa --both-strands", &["proteins"]);
    sandbox.write("twice.fa", ">a\nACGT\n>a\nACGT\n");
    sandbox.refuses("locate twice.fa ACGT --sam", &["`a`", "names that differ"]);
}

#[test]
fn hopeless_reads_can_be_skipped_and_reads_of_n_get_a_warning() {
    let sandbox = genome();
    sandbox.write("short.fa", ">short\nAC\n>long\nGATCACAGG\n");
    let run = sandbox.run("count full -f short.fa --edits 2 --skip-hopeless");
    assert_eq!((run.status, &run.stdout[..]), (0, &b"1\tlong\n"[..]));
    assert!(run.stderr.contains("skipped `short`"));
    assert!(
        sandbox
            .output("locate full -f short.fa --edits 2 --skip-hopeless --sam")
            .contains("\nshort\t4\t")
    );

    sandbox.write("gap.fa", format!(">gap\nACGT{}\n", "N".repeat(40)));
    assert!(sandbox.run("count gap.fa -f gap.fa").stderr.contains("`gap` is mostly N"));
}

#[test]
fn the_parts_last_through_every_change() {
    let sandbox = genome();
    sandbox.write("more.fa", ">chr3\nGATCACATT\n");
    for change in [
        "add full more.fa",
        "remove full chr2",
        "compact full",
        "merge full bare -o full",
        "verify full",
    ] {
        sandbox.output(change);
        let info = sandbox.output("info full");
        assert!(
            ["with\ttext\nwith\treverse\n", "part\tstored-text\t", "part\treverse\t"]
                .iter()
                .all(|row| info.contains(row))
        );
        assert!(sandbox.output("docs full GATTACAT --mismatches 1").contains("chr3"), "{change}");
    }
}

#[test]
fn sam_has_a_record_for_each_hit_and_for_each_read_without_one() {
    let sandbox = genome();
    let sam = output(&sandbox, "locate INDEX -f r.fq --both-strands --sam");
    let expected = [
        "@HD\tVN:1.6\tSO:unsorted\tGO:query",
        "@SQ\tSN:chr1\tLN:28",
        "@SQ\tSN:chr2\tLN:13",
        concat!("@PG\tID:tersa\tPN:tersa\tVN:", env!("CARGO_PKG_VERSION")),
        "a\t0\tchr1\t3\t255\t7M\t*\t0\t0\tGATTACA\tABCDEFG\tNM:i:0\tMD:Z:7\tNH:i:2\tZD:i:0",
        "a\t272\tchr2\t5\t255\t7M\t*\t0\t0\tTGTAATC\tGFEDCBA\tNM:i:0\tMD:Z:7\tNH:i:2\tZD:i:0",
        "b\t4\t*\t0\t0\t*\t*\t0\t0\tGGGGGGGGG\tIIIIIIIII",
    ];
    assert_eq!(sam.lines().collect::<Vec<_>>(), expected);

    // Its own SAM gives the same reads back, with their qualities.
    sandbox.write("again.sam", &sam);
    assert_eq!(sandbox.output("locate full -f again.sam --both-strands --sam"), sam);
    sandbox.write("odd.fa", ">@x\x1by\nGATTACA\n");
    assert!(sandbox.output("locate full -f odd.fa --sam").contains("\n%40x%1By\t0\tchr1\t3\t"));
}

#[test]
fn smems_come_with_their_places() {
    let sandbox = genome();
    sandbox.write("q.fa", ">q\nGATTACATGCTACG\n");
    let output = |command| output(&sandbox, command);
    assert_eq!(output("smems INDEX q.fa --min-length 5"), "q\t0\t7\t1\n");
    assert_eq!(
        output("smems INDEX q.fa -l 5 --both-strands --locate 9"),
        "q\t0\t7\t2\tchr1:2:+\tchr2:4:-\nq\t6\t14\t1\tchr1:17:-\n"
    );
    assert!(
        output("smems INDEX q.fa -l 5 --locate 1 --json")
            .ends_with(",\"places\":[{\"document\":\"chr1\",\"start\":2,\"strand\":\"+\"}]}\n")
    );
    assert_eq!(output("smems INDEX q.fa -l 6 --statistics"), "q\t0\t7\nq\t1\t6\n");
    assert_eq!(output("overlap INDEX q.fa --min-length 5 --both-strands"), "q\t0\t14\n");
    assert_eq!(sandbox.run("smems full q.fa").status, 1);
}

#[test]
fn regions_are_printed_as_fasta() {
    let sandbox = genome();
    assert_eq!(
        output(&sandbox, "extract INDEX --region chr1:3-9 chr2:12"),
        ">chr1:3-9\nGATTACA\n>chr2:12\nGG\n"
    );
    assert!(sandbox.run("extract full --region chr2:12-99").stderr.contains("past the end"));
    sandbox.refuses("extract full --region chr9:1-2", &["`chr9:1-2`", "`chr1`"]);
    sandbox.refuses("extract full --region chr1:0-2", &["counting from 1"]);
    sandbox.refuses("extract full --region chr1:5-2", &["ends before"]);

    let run = sandbox.run_with(
        "extract full --bed -",
        "chr2\t4\t11\ta\t0\t-\nchr9\t0\t1\nchr1\t0\t99\nchr1\t0\t2\n",
    );
    assert_eq!(
        (run.status, &run.stdout[..]),
        (2, &b">chr2:4-11(-)\nGATTACA\n>chr1:0-2()\nTT\n"[..])
    );
    assert!(
        ["line 2", "line 3", "left out 2 intervals"].iter().all(|words| run.stderr.contains(words))
    );
}
