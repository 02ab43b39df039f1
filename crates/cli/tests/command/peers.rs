//! The command against the programs that biologists use, on a bacterium's sequence with repeats added.

use std::collections::BTreeSet;

use fastrand::Rng;
use tersa::Strand;

use crate::sandbox::Sandbox;

type Rows = BTreeSet<Vec<String>>;

fn base(random: &mut Rng) -> u8 {
    b"ACGT"[random.usize(..4)]
}

fn mutated(random: &mut Rng, source: &[u8], errors: usize, has_indels: bool) -> Vec<u8> {
    let mut sequence = source.to_vec();
    for _ in 0..errors {
        let at = random.usize(..sequence.len());
        match random.u8(..4) {
            0 if has_indels => sequence.insert(at, base(random)),
            1 if has_indels => drop(sequence.remove(at)),
            _ => sequence[at] = base(random),
        }
    }
    if random.bool() { Strand::Reverse.of(&sequence).into_owned() } else { sequence }
}

/// Writes `g.fa`, its indexes `bare` and `full`, and `r.fq` with reads of these `lens`. Each record of the genome is a
/// segment of `bare`.
fn genome_and_reads(lens: std::ops::Range<usize>, has_indels: bool) -> Sandbox {
    let path = format!(
        "{}/mummer/H_pylori26695_Eslice.fasta",
        std::env::var("TERSA_REFERENCE_DIR").unwrap()
    );
    let fasta = std::fs::read_to_string(path).unwrap().to_uppercase();
    let bases: Vec<u8> =
        fasta.lines().skip(1).flat_map(str::bytes).filter(|base| b"ACGT".contains(base)).collect();
    let (random, sandbox, mut repeats) = (&mut Rng::with_seed(1), Sandbox::with(&[]), Vec::new());
    for copy in 0..60 {
        repeats.extend(mutated(random, &bases[copy % 3 * 500..][..400], 6, true));
        repeats.extend(bases[copy..copy + 1 + copy % 7].repeat(20));
    }
    for (name, sequence) in [("slice", &bases), ("repeats", &repeats)] {
        let lines: Vec<_> = sequence.chunks(70).map(String::from_utf8_lossy).collect();
        sandbox.write(&format!("{name}.fa"), format!(">{name} comment\n{}\n", lines.join("\n")));
    }
    let mut reads = String::new();
    for number in 0..1_500 {
        let (source, len) =
            (if number % 2 == 0 { &bases } else { &repeats }, random.usize(lens.clone()));
        let start = random.usize(..source.len() - len);
        let read =
            String::from_utf8(mutated(random, &source[start..start + len], number % 5, has_indels))
                .unwrap();
        let qualities: String = (0..read.len()).map(|_| random.char('!'..='J')).collect();
        reads += &format!("@r{number}\n{read}\n+\n{qualities}\n");
    }
    sandbox.write("r.fq", reads);
    run(&sandbox, "cat slice.fa repeats.fa > g.fa && tersa build g.fa -o full --with text,reverse");
    run(&sandbox, "tersa build slice.fa -o bare && tersa add bare repeats.fa");
    sandbox
}

#[track_caller]
fn run(sandbox: &Sandbox, line: &str) -> String {
    let run = sandbox.shell(line);
    assert_eq!(run.status, 0, "{line}: {}", run.stderr);
    String::from_utf8(run.stdout).unwrap()
}

/// These `columns` of each row, of which no two are equal.
fn rows(output: &str, columns: &[usize]) -> Rows {
    let cut = |line: &str| {
        columns.iter().map(|&column| line.split('\t').nth(column).unwrap().to_owned()).collect()
    };
    let rows: Rows = output.lines().map(cut).collect();
    assert!(rows.len() > 300 && rows.len() == output.lines().count());
    rows
}

/// Both indexes must give the `expected` rows.
#[track_caller]
fn compare(sandbox: &Sandbox, command: &str, columns: &[usize], expected: &Rows) {
    for index in ["bare", "full"] {
        let found = rows(&sandbox.output(&command.replace("INDEX", index)), columns);
        assert_eq!(found.symmetric_difference(expected).next(), None, "{command} in {index}");
    }
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR and bowtie"]
fn reference_bowtie_has_the_same_hits() {
    let sandbox = genome_and_reads(14..120, false);
    run(&sandbox, "bowtie-build --quiet g.fa bowtie");
    for errors in 0..=3 {
        let counted = r#"awk -F '\t' -v OFS='\t' '{ print $1, $2, $3, $4, gsub(">", "", $8) }'"#;
        let expected = rows(
            &run(&sandbox, &format!("bowtie -v {errors} -a -x bowtie r.fq | {counted}")),
            &[0, 1, 2, 3, 4],
        );
        compare(
            &sandbox,
            &format!("locate INDEX -f r.fq --both-strands --mismatches {errors}"),
            &[3, 5, 0, 1, 4],
            &expected,
        );
    }
    let best = rows(&run(&sandbox, "bowtie -v 3 -a --best --strata -x bowtie r.fq"), &[0, 1, 2, 3]);
    compare(
        &sandbox,
        "locate INDEX -f r.fq --both-strands --mismatches 3 --best",
        &[3, 5, 0, 1],
        &best,
    );
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR and seqkit"]
fn reference_seqkit_has_the_same_degenerate_hits() {
    let (sandbox, mut random) = (genome_and_reads(20..21, false), Rng::with_seed(2));
    let mut primers = String::new();
    for number in 0..60 {
        let letters = b"ACGTACGTACGTACGTRYSWKMBDHVNN";
        let primer: String = (0..random.usize(8..15))
            .map(|_| char::from(letters[random.usize(..letters.len())]))
            .collect();
        primers += &format!(">p{number}\n{primer}\n");
    }
    sandbox.write("p.fa", primers);
    let expected = rows(&run(&sandbox, "seqkit locate -d --bed -f p.fa g.fa"), &[0, 1, 2, 3, 5]);
    compare(&sandbox, "locate INDEX -f p.fa --both-strands --iupac", &[0, 1, 2, 3, 5], &expected);
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR and bwa"]
fn reference_bwa_has_the_same_smems() {
    let sandbox = genome_and_reads(30..300, true);
    // bwa joins the records end to end, so a match could cross from one to the next.
    run(&sandbox, "bwa index -p bwa g.fa");
    for len in [12, 19, 40] {
        let named =
            r#"awk -v OFS='\t' '$1 == "SQ" { name = $2 } $1 == "EM" { print name, $2, $3, $4 }'"#;
        let expected = rows(
            &run(&sandbox, &format!("bwa fastmap -l {len} -w 0 bwa r.fq | {named}")),
            &[0, 1, 2, 3],
        );
        compare(
            &sandbox,
            &format!("smems INDEX r.fq --both-strands --min-length {len}"),
            &[0, 1, 2, 3],
            &expected,
        );
    }
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR, razers3, samtools and bedtools"]
fn reference_razers_finds_no_other_site() {
    // At 96% identity, these lengths allow three edits.
    let sandbox = genome_and_reads(80..95, true);
    run(&sandbox, "razers3 -i 96 -rr 100 -m 1000000 -tc 0 -o razers.sam g.fa r.fq");
    let sites = run(&sandbox, "samtools view -b razers.sam | bedtools bamtobed -ed");
    assert!(sites.lines().count() > 3_000);
    let parse = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        (
            [3, 0, 5].map(|column| cells[column].to_owned()),
            [1, 2, 4].map(|column| cells[column].parse::<u64>().unwrap()),
        )
    };
    for index in ["bare", "full"] {
        let ours: BTreeSet<_> = sandbox
            .output(&format!("locate {index} -f r.fq --both-strands --edits 3"))
            .lines()
            .map(parse)
            .collect();
        for (key, [start, end, distance]) in sites.lines().map(parse) {
            let mut near = ours.range(
                (key.clone(), [start.saturating_sub(6), 0, 0])..(key.clone(), [start + 7, 0, 0]),
            );
            assert!(
                near.any(|(_, row)| row[0] < end && row[2] <= distance),
                "{key:?} {start} in {index}"
            );
        }
    }
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR and samtools"]
fn reference_samtools_sorts_the_sam_and_confirms_its_tags() {
    let sandbox = genome_and_reads(20..200, true);
    run(
        &sandbox,
        "sed -e '2~9s/A/N/' -e '3~11s/G/R/' g.fa > n.fa && sed -e '2~8s/A/N/' -e '2~12s/G/R/' r.fq > n.fq",
    );
    run(&sandbox, "samtools import -0 n.fq -o n.bam");
    for flags in [
        "-f n.fq",
        "-f n.fq --mismatches 3",
        "-f n.bam --edits 4",
        "-f n.fq --edits 3 --iupac --fixed-end 5",
    ] {
        run(
            &sandbox,
            &format!(
                "tersa locate n.fa {flags} --both-strands --sam > ours.sam && samtools sort -o ours.bam ours.sam"
            ),
        );
        let confirmed = sandbox.shell("samtools calmd --no-PG ours.bam n.fa");
        assert_eq!((confirmed.status, &confirmed.stderr[..]), (0, ""), "{flags}");
        assert!(
            confirmed.stdout == run(&sandbox, "samtools view -h --no-PG ours.bam").as_bytes(),
            "{flags}"
        );
        assert!(run(&sandbox, "samtools fastq ours.sam") == run(&sandbox, "cat n.fq"), "{flags}");
        assert!(
            run(&sandbox, "samtools view -c -F 260 ours.bam").trim().parse::<u32>().unwrap() > 30
        );
    }
}

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR, samtools and bedtools"]
fn reference_regions_are_printed_as_samtools_and_bedtools_do() {
    let sandbox = genome_and_reads(20..200, false);
    let regions = "slice:1-1 slice:1k-1.5k slice:1,001-1,120 repeats repeats:30000 {slice}:5-200 repeats:20000-9999999";
    let expected = run(&sandbox, &format!("samtools faidx g.fa {regions}"));
    assert!(sandbox.output(&format!("extract full --region {regions}")) == expected);

    run(
        &sandbox,
        "tersa locate bare -f r.fq --both-strands --mismatches 1 > six.bed && cut -f 1-3 six.bed > three.bed",
    );
    for bed in ["six.bed", "three.bed"] {
        let expected = run(&sandbox, &format!("bedtools getfasta -s -fi g.fa -bed {bed}"));
        assert!(
            expected.len() > 10_000
                && sandbox.output(&format!("extract bare --bed {bed}")) == expected,
            "{bed}"
        );
    }
}
