//! An index of tokens, beside infini-gram and tokengrams. Builds have all threads, and Tersa's queries one.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use super::command::Side;
use crate::bench::Run;
use crate::bench::driver::Reply;
use crate::bench::programs::Program::{DriveTokens, Python, TersaCommand};
use crate::bench::race::{Agreement, Rounds, race};
use crate::{corpora, python, shell};

const SUITE: &str = "tokens";
const SUBJECTS: [&str; 4] = ["tersa", "tokengrams", "infini-gram", "tersa-python"];
const TASKS: [&str; 5] = ["build", "count", "next-5", "next-1", "predict"];
const ROUNDS: Rounds = Rounds { most: 3, seconds: 15.0 };

pub(super) fn run(run: &mut Run) -> Result<()> {
    if !run.is_full() || !TASKS.iter().any(|task| run.filter.takes([SUITE, SUITE, task, "tersa"])) {
        return Ok(());
    }
    let (corpus, indexes) = (run.path(SUITE)?, shell::cache("indexes/tersa/tokens")?);
    let ours = run.programs.get(DriveTokens)?.context("Tersa has no driver")?;
    run.programs.get(Python)?;
    // The others need the indexes that the first task builds.
    for task in TASKS
        .into_iter()
        .filter(|&task| task == "build" || run.filter.takes([SUITE, SUITE, task, "tersa"]))
    {
        let mut agreement = Agreement::default();
        let times = race(SUBJECTS.len(), ROUNDS, |number| {
            let (subject, index) = (SUBJECTS[number], indexes.join(SUBJECTS[number]));
            if task == "build" {
                shell::remove(&index)?;
                fs::create_dir(&index)?;
            }
            let mut command =
                if number == 0 { Command::new(&ours) } else { python::token_driver()? };
            let output = shell::output(
                command.args((number > 0).then_some(subject)).args([&corpus, &index]).arg(task),
            )?;
            // The peers print lines of their own.
            let result =
                str::from_utf8(&output)?.lines().find_map(|line| line.strip_prefix("result "));
            let Some((nanoseconds, answer)) = result.and_then(|line| line.split_once(' ')) else {
                return Ok(None);
            };
            match (nanoseconds.parse()?, answer.parse()) {
                (nanoseconds, Ok(answer)) => {
                    agreement.check(subject, Reply { nanoseconds, answer }).map(Some)
                }
                (nanoseconds, Err(_)) => Ok(Some(nanoseconds)),
            }
        });
        for (subject, time) in
            SUBJECTS.into_iter().zip(times.with_context(|| format!("in {SUITE}/{task}"))?)
        {
            let (divisor, unit) = if task == "build" { (1e9, "s") } else { (1e3, "µs") };
            if let Some(time) = time {
                run.results.add([SUITE, SUITE, task, subject], time / divisor, unit);
            }
        }
    }
    from_text(run, &corpus, &indexes)
}

/// Builds from the text, and records the sizes: ours with its tokenizer, names and inventory.
fn from_text(run: &mut Run, corpus: &Path, indexes: &Path) -> Result<()> {
    let (index, ids) = (indexes.join("from-text"), corpora::size(&corpus.join("ids"))?);
    let paths: [&Path; 3] =
        [&corpus.join("documents.jsonl"), &corpus.join("tokenizer.json"), &index];
    if let Some((time, _)) =
        Side::new("tersa", TersaCommand, "build {} --tokenizer {} -o {}", &paths)
            .time(run, Stdio::null())?
    {
        run.results.add([SUITE, SUITE, "build-from-text", "tersa"], time / 1e9, "s");
    }
    // tokengrams searches the file of ids.
    let sizes = [
        corpora::size(&index)?,
        ids + corpora::size(&indexes.join(SUBJECTS[1]))?,
        corpora::size(&indexes.join(SUBJECTS[2]))?,
    ];
    for (subject, size) in SUBJECTS.into_iter().zip(sizes) {
        run.results.add(
            [SUITE, SUITE, "size", subject],
            size as f64 / (ids / 2) as f64,
            "bytes per token",
        );
    }
    Ok(())
}
