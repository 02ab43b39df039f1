//! Whole commands on inputs that could be slow: compressed records, and a periodic query.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::programs::Program::{TersaCommand, WriteShards};
use crate::bench::race::{Rounds, race};
use crate::shell;

const ROUNDS: Rounds = Rounds { most: 11, seconds: 40.0 };
const CORPUS: &str = "english";
/// Each subject, with its file and its format. Lines of one file are the fastest way to read plain text.
const SHARDS: [(&str, &str, &str); 3] = [
    ("tersa-text", "shard.txt", "lines"),
    ("tersa-jsonl-zstd", "shard.jsonl.zst", "auto"),
    ("tersa-parquet-zstd", "shard.parquet", "auto"),
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    if !run.is_full() {
        return Ok(());
    }
    builds(run, "long-documents", 4000)?;
    builds(run, "short-documents", 200)?;
    periodic_overlap(run)
}

/// Builds of the same documents, of `len` bytes each, from each format.
fn builds(run: &mut Run, metric: &str, len: usize) -> Result<()> {
    if !SHARDS.iter().any(|(subject, ..)| run.filter.takes(["inputs", CORPUS, metric, subject])) {
        return Ok(());
    }
    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    let writer = run.programs.get(WriteShards)?.context("there is no writer of shards")?;
    let folder = shell::cache("workloads/shards")?;
    shell::run(Command::new(writer).arg(run.path(CORPUS)?).arg(len.to_string()).arg(&folder))?;

    let mut answers = Vec::new();
    let times = race(SHARDS.len(), ROUNDS, |number| {
        let (_, file, format) = SHARDS[number];
        let time =
            timed(&tersa, &folder, &["build", file, "--format", format, "-o", "index", "--quiet"])?;
        answers.push(shell::output(
            Command::new(&tersa).current_dir(&folder).args(["count", "index", "e", "the"]),
        )?);
        Ok(Some(time))
    })?;
    ensure!(
        answers.iter().all(|answer| *answer == answers[0]),
        "the formats give different answers"
    );
    for ((subject, ..), time) in SHARDS.iter().zip(times.into_iter().flatten()) {
        run.results.add(["inputs", CORPUS, metric, subject], time / 1e6, "ms");
    }
    shell::remove(&folder)
}

/// `overlap` of four million `a` with a run of `a` that is one short of the least length.
fn periodic_overlap(run: &mut Run) -> Result<()> {
    const LENS: [(&str, usize); 3] =
        [("tersa-100", 100), ("tersa-1000", 1000), ("tersa-100000", 100_000)];
    if !run.filter.takes(["inputs", "periodic", "overlap", "tersa"]) {
        return Ok(());
    }
    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    let folder = shell::cache("workloads/periodic")?;
    fs::write(folder.join("query"), "a".repeat(4_000_000))?;
    let times = race(LENS.len(), ROUNDS, |number| {
        let len = LENS[number].1;
        fs::write(folder.join("text"), "a".repeat(len - 1))?;
        let started = Instant::now();
        let arguments = ["overlap", "text", "query", "--min-length", &len.to_string()];
        let status = Command::new(&tersa).current_dir(&folder).args(arguments).status()?;
        ensure!(status.code() == Some(1), "`overlap` should find nothing ({status})");
        Ok(Some(started.elapsed().as_nanos() as f64))
    })?;
    for ((subject, _), time) in LENS.iter().zip(times.into_iter().flatten()) {
        run.results.add(["inputs", "periodic", "overlap", subject], time / 1e6, "ms");
    }
    shell::remove(&folder)
}

/// The nanoseconds of one command in `folder`.
fn timed(program: &Path, folder: &Path, arguments: &[&str]) -> Result<f64> {
    let started = Instant::now();
    shell::run(Command::new(program).current_dir(folder).args(arguments))?;
    Ok(started.elapsed().as_nanos() as f64)
}
