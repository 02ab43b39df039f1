//! Reads and guides against a genome: whole processes, both strands, all hits.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::command::Side;
use crate::bench::Run;
use crate::bench::programs::Program::{self, Bowtie, Bwa, Razers, TersaCommand, Yara};
use crate::bench::race::{Rounds, race};
use crate::{corpora, shell};

const SUITE: &str = "reads";
const CORPUS: &str = "dna";
const ROUNDS: Rounds = Rounds { most: 11, seconds: 40.0 };
const JOBS: [&str; 7] =
    ["mismatches-1", "mismatches-2", "mismatches-3", "guides", "edits-3", "smems", "extract"];
/// The peers put random bases in place of N, so their sites and SMEMs may differ in so small a share.
const TOLERATED_SHARE: f64 = 0.001;

/// The hits in a program's output, in a form that all programs share.
type Hits = HashSet<String>;

struct Contestant<'a> {
    side: Side,
    read: Box<dyn Fn(&str) -> Hits + 'a>,
}

struct Files {
    corpus: PathBuf,
    ours: PathBuf,
    theirs: PathBuf,
    dna: Vec<u8>,
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let is_chosen =
        |run: &Run, job: &str| run.is_full() && run.filter.takes([SUITE, CORPUS, job, "tersa"]);
    if !JOBS.iter().any(|job| is_chosen(run, job)) {
        return Ok(());
    }
    let files = Files {
        corpus: run.path("reads")?,
        ours: shell::cache("indexes/tersa/reads")?,
        theirs: shell::cache("indexes/peers/reads")?,
        dna: fs::read(run.path(CORPUS)?)?,
    };
    build_ours(run, &files)?;
    for job in JOBS {
        if is_chosen(run, job) {
            let contestants = contestants(run, job, &files)?;
            compete(run, job, &contestants)
                .with_context(|| format!("in {SUITE}/{CORPUS}/{job}"))?;
        }
    }
    Ok(())
}

fn build_ours(run: &mut Run, files: &Files) -> Result<()> {
    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    for (subject, parts) in
        [("tersa-default", &[][..]), ("tersa-both", &["--with", "text,reverse"])]
    {
        let index = files.ours.join(subject);
        if !index.exists() {
            let reference = files.corpus.join("reference.fa");
            shell::run(
                Command::new(&tersa)
                    .args(["build", "--quiet", "-o"])
                    .args([&index, &reference])
                    .args(parts),
            )?;
        }
        let bits = 8.0 * corpora::size(&index)? as f64 / files.dna.len() as f64;
        run.results.add([SUITE, CORPUS, "size", subject], bits, "bits");
    }
    Ok(())
}

/// The prefix of the index of `peer`, which is built once if the peer is installed.
fn index_of(run: &mut Run, peer: Program, files: &Files) -> Result<PathBuf> {
    let (name, words) = match peer {
        Bowtie => ("bowtie", "bowtie-build --quiet REFERENCE index"),
        Bwa => ("bwa", "bwa index -p index REFERENCE"),
        _ => ("yara", "yara_indexer REFERENCE -o index"),
    };
    let (folder, reference) = (files.theirs.join(name), files.corpus.join("reference.fa"));
    if run.programs.get(peer)?.is_some() && !folder.exists() {
        let part = folder.with_extension("part");
        fs::create_dir_all(&part)?;
        let mut words = words
            .split(' ')
            .map(|word| if word == "REFERENCE" { &reference } else { Path::new(word) });
        shell::output(
            Command::new(words.next().context("no program")?).args(words).current_dir(&part),
        )?;
        fs::rename(part, &folder)?;
    }
    Ok(folder.join("index"))
}

fn contestants<'a>(run: &mut Run, job: &str, files: &'a Files) -> Result<Vec<Contestant<'a>>> {
    let queries = files.corpus.join(if job == "guides" { "guides.fa" } else { "reads.fq" });
    let ours = |words: &str, read: fn(&str, &[u8]) -> Hits| -> Vec<Contestant<'a>> {
        let subjects = [
            ("tersa-both", "tersa-both", 1),
            ("tersa-both-2-threads", "tersa-both", 2),
            ("tersa-default", "tersa-default", 1),
        ];
        let contestant = |(name, index, threads): (&'static str, &str, u8)| Contestant {
            side: Side::new(
                name,
                TersaCommand,
                &format!("{words} --threads {threads}"),
                &[&files.ours.join(index), &queries],
            ),
            read: Box::new(move |output| read(output, &files.dna)),
        };
        subjects.map(contestant).into()
    };
    let peer = |name, program, words: &str, index: &Path, read: fn(&str) -> Hits| Contestant {
        side: Side::new(name, program, words, &[index, &queries]),
        read: Box::new(read),
    };
    let mut all;
    match job {
        "extract" => {
            all = ours("extract {} dna", |text, dna| {
                Hits::from([(text.as_bytes() == dna).to_string()])
            })
        }
        "smems" => {
            all = ours("smems {} {} --both-strands", |rows, _| {
                rows.lines().map(String::from).collect()
            });
            all.push(peer(
                "bwa",
                Bwa,
                "fastmap -l 19 -w 0 {} {}",
                &index_of(run, Bwa, files)?,
                smems_of_bwa,
            ));
        }
        "edits-3" => {
            let strands = |rows: &str, _: &[u8]| {
                columns(rows).map(|row| format!("{} {}", row[3], row[5])).collect()
            };
            all = ours("locate {} -f {} --both-strands --edits 3", strands);
            let words = "-e 3 -s 3 -y full -sa record -t 1 {} {}";
            all.push(peer("yara", Yara, words, &index_of(run, Yara, files)?, strands_in_sam));
            let (sam, reference) =
                (shell::cache("workloads")?.join("razers3.sam"), files.corpus.join("reference.fa"));
            let side = Side::new(
                "razers3",
                Razers,
                "-i 97 -rr 100 -m 1000000 -tc 0 -o {} {} {}",
                &[&sam, &reference, &queries],
            );
            all.push(Contestant {
                side,
                read: Box::new(move |_| {
                    strands_in_sam(&fs::read_to_string(&sam).unwrap_or_default())
                }),
            });
        }
        _ => {
            let (errors, format) =
                job.strip_prefix("mismatches-").map_or(("3", "-f"), |errors| (errors, "-q"));
            all = ours(
                &format!("locate {{}} -f {{}} --both-strands --mismatches {errors}"),
                places_without_n,
            );
            let places = |rows: &str| {
                columns(rows).map(|row| format!("{} {} {}", row[0], row[1], row[3])).collect()
            };
            all.push(peer(
                "bowtie",
                Bowtie,
                &format!("{format} -v {errors} -a -x {{}} {{}}"),
                &index_of(run, Bowtie, files)?,
                places,
            ));
        }
    }
    Ok(all)
}

/// Times the `contestants`, and holds the hits of each one's first run to those of the first contestant.
fn compete(run: &mut Run, job: &str, contestants: &[Contestant<'_>]) -> Result<()> {
    let (mut expected, mut is_checked) = (None, vec![false; contestants.len()]);
    let times = race(contestants.len(), ROUNDS, |number| {
        let Contestant { side, read } = &contestants[number];
        // Reading the output would take several times as long as `extract` takes to write it.
        let stdout = if is_checked[number] { Stdio::null() } else { Stdio::piped() };
        let Some((nanoseconds, output)) = side.time(run, stdout)? else { return Ok(None) };
        if !std::mem::replace(&mut is_checked[number], true) {
            let hits = read(str::from_utf8(&output)?);
            let expected: &Hits = expected.get_or_insert_with(|| hits.clone());
            let may_differ = matches!(job, "edits-3" | "smems") && !side.name.starts_with("tersa");
            let tolerated = if may_differ { TOLERATED_SHARE * expected.len() as f64 } else { 0.0 };
            let differing = hits.symmetric_difference(expected).count();
            ensure!(
                !hits.is_empty() && differing as f64 <= tolerated,
                "{} differs in {differing} hits",
                side.name
            );
        }
        Ok(Some(nanoseconds))
    })?;
    for (Contestant { side, .. }, time) in contestants.iter().zip(times) {
        if let Some(time) = time {
            run.results.add([SUITE, CORPUS, job, side.name], time / 1e6, "ms");
        }
    }
    Ok(())
}

fn columns(rows: &str) -> impl Iterator<Item = Vec<&str>> {
    rows.lines().map(|row| row.split('\t').collect())
}

/// bowtie leaves out the hits that touch an N.
fn places_without_n(rows: &str, dna: &[u8]) -> Hits {
    let is_clean = |row: &Vec<&str>| {
        let [start, end] = [row[1], row[2]].map(|offset| offset.parse().unwrap_or(0));
        dna[start..end].iter().all(|base| b"ACGT".contains(base))
    };
    columns(rows).filter(is_clean).map(|row| format!("{} {} {}", row[3], row[5], row[1])).collect()
}

/// Programs draw the lines between sites differently, so only the strands on which a read matches are compared.
fn strands_in_sam(sam: &str) -> Hits {
    let mut strands = Hits::new();
    for row in columns(sam).filter(|row| !row[0].starts_with('@')) {
        match row[1].parse().unwrap_or(4) & 20 {
            0 => strands.insert(format!("{} +", row[0])),
            16 => strands.insert(format!("{} -", row[0])),
            _ => continue,
        };
    }
    strands
}

fn smems_of_bwa(output: &str) -> Hits {
    let (mut smems, mut read) = (Hits::new(), "");
    for row in columns(output) {
        match row[..] {
            ["SQ", name, ..] => read = name,
            ["EM", start, end, count, ..] => {
                smems.insert([read, start, end, count].join("\t"));
            }
            _ => {}
        }
    }
    smems
}
