//! The whole of `tersa count -f` beside the library's batch of the same patterns, both on one thread.

use std::fs;
use std::process::Stdio;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::command::is_chosen;
use crate::bench::Run;
use crate::bench::driver::{Driver, Reply, launcher, store};
use crate::bench::oracle::digest;
use crate::bench::programs::Program;
use crate::bench::race::{Agreement, Rounds, race};
use crate::bench::subjects::FM;
use crate::shell;

const METRIC: &str = "count-file";
const ROUNDS: Rounds = Rounds { most: 11, seconds: 5.0 };
const PATTERNS: usize = 1_000_000;
const PATTERN_LEN: usize = 20;

pub(super) fn run(run: &mut Run) -> Result<()> {
    for corpus in run.texts() {
        if is_chosen(run, &corpus, METRIC) {
            measure(run, &corpus)?;
        }
    }
    Ok(())
}

fn measure(run: &mut Run, corpus: &str) -> Result<()> {
    let (path, folder) = (run.path(corpus)?, shell::cache("workloads")?);
    let (text, items, lines) =
        (fs::read(&path)?, folder.join("items"), folder.join("patterns.txt"));
    let patterns = patterns_within_lines(&text, corpus == "dna");
    fs::write(&items, patterns.concat())?;
    fs::write(&lines, patterns.join(&b'\n'))?;

    let mut library = Driver::start(run, FM, corpus, &path)?.context("Tersa has no driver")?;
    library.ask("open", None)?;
    let program = run.programs.get(Program::TersaCommand)?.context("Tersa has no command")?;
    let (index, rows) = (store(FM, corpus)?, folder.join("counts.tsv"));
    let mut agreement = Agreement::default();
    let times = race(2, ROUNDS, |side| {
        if side == 0 {
            let reply = library.ask("count-many", Some((&items, PATTERN_LEN)))?;
            return reply.map(|reply| agreement.check(FM.name, reply)).transpose();
        }
        let mut command = launcher(&program, 1);
        command.args(["count", "--threads=1", "--file-format=lines", "-f"]).args([&lines, &index]);
        command.stdin(Stdio::null()).stdout(fs::File::create(&rows)?);
        let started = Instant::now();
        ensure!(command.status()?.success(), "the command failed");
        let nanoseconds = started.elapsed().as_nanos() as f64;
        let printed = fs::read_to_string(&rows)?;
        let answer = digest(printed.lines().filter_map(|row| row.split('\t').next()?.parse().ok()));
        agreement.check("tersa", Reply { nanoseconds, answer }).map(Some)
    })?;
    for (name, time) in [FM.name, "tersa"].into_iter().zip(times) {
        let time = time.context("a side gave no time")?;
        run.results.add(
            ["command", corpus, METRIC, name],
            time / PATTERNS as f64,
            "ns per pattern",
        );
    }
    Ok(())
}

/// Patterns from `text` that a file can hold as lines, and that have no N if it is a genome.
fn patterns_within_lines(text: &[u8], is_dna: bool) -> Vec<&[u8]> {
    let (mut random, mut patterns) = (fastrand::Rng::with_seed(1), Vec::new());
    let is_usable =
        |&byte: &u8| byte.is_ascii() && !b"\r\n".contains(&byte) && !(is_dna && byte == b'N');
    while patterns.len() < PATTERNS {
        let pattern = &text[random.usize(..=text.len() - PATTERN_LEN)..][..PATTERN_LEN];
        if pattern.iter().all(is_usable) && !pattern.trim_ascii().is_empty() {
            patterns.push(pattern);
        }
    }
    patterns
}
