//! Whole processes, on files in the page cache.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::driver::{Driver, store};
use crate::bench::programs::Program::{Ripgrep, TersaCommand};
use crate::bench::race::{Rounds, race};
use crate::bench::subjects::FM;
use crate::shell;

const SUITE: &str = "command";
const ROUNDS: Rounds = Rounds { most: 31, seconds: 3.0 };
/// No line of the corpus holds it twice, so its lines are as many as its occurrences.
const IDENTIFIER: &str = "kmem_cache_alloc_node";

pub(super) fn run(run: &mut Run) -> Result<()> {
    let corpus = "sources";
    let is_chosen = |name: &str| run.filter.takes([SUITE, corpus, "count", name]);
    if !run.texts().iter().any(|name| name == corpus) || !is_chosen("tersa") {
        return Ok(());
    }
    let text = run.path(corpus)?;
    Driver::start(run, FM, corpus, &text)?.context("Tersa has no driver")?.ask("open", None)?;
    let index = store(FM, corpus)?;

    let mut contestants: Vec<(&str, Command)> = Vec::new();
    for (name, program, arguments) in [
        ("tersa", TersaCommand, [Path::new("count"), &index, Path::new(IDENTIFIER)]),
        ("ripgrep", Ripgrep, [Path::new("-cF"), Path::new(IDENTIFIER), &text]),
    ] {
        if let Some(program) = run.programs.get(program)? {
            let mut command = Command::new(program);
            command.args(arguments);
            contestants.push((name, command));
        }
    }
    let mut expected = None;
    let times = race(contestants.len(), ROUNDS, |number| {
        let started = Instant::now();
        let output = String::from_utf8(shell::output(&mut contestants[number].1)?)?;
        let time = started.elapsed().as_nanos() as f64;
        let count: u64 = output.split_whitespace().next().unwrap_or_default().parse()?;
        ensure!(*expected.get_or_insert(count) == count, "tersa and rg give different counts");
        Ok(Some(time))
    })?;
    for ((name, _), time) in contestants.iter().zip(times.into_iter().flatten()) {
        run.results.add([SUITE, corpus, "count", name], time / 1e6, "ms");
    }
    Ok(())
}
