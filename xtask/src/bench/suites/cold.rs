//! What a query reads from the disk, if nothing of the kernel's index is cached. It needs GNU dd and time.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::programs::Program::{TersaCommand, Time};
use crate::shell;

const CORPUS: &str = "kernel";
/// It occurs 360 times.
const PATTERN: &str = "memzero_explicit";
const BLOCKS_PER_MEBIBYTE: f64 = 2048.0;

pub(super) fn run(run: &mut Run) -> Result<()> {
    let mut commands = vec!["count", "locate", "search"];
    commands.retain(|command| run.filter.takes(["cold", CORPUS, command, "tersa"]));
    if !run.is_full() || commands.is_empty() {
        return Ok(());
    }
    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    let Some(time) = run.programs.get(Time)? else { return Ok(()) };
    let (index, report) =
        (shell::cache("indexes/tersa")?.join("cold"), shell::cache("workloads")?.join("blocks"));
    if !index.exists() {
        let mut build = Command::new(&tersa);
        shell::run(
            build
                .arg("build")
                .arg(run.path(CORPUS)?)
                .args(["--no-ignore", "--quiet", "-o"])
                .arg(&index),
        )?;
    }
    for command in commands {
        let warm = shell::output(Command::new(&tersa).arg(command).arg(&index).arg(PATTERN))?;
        for file in shell::files_below(&index)? {
            shell::drop_from_cache(&file)?;
        }
        let mut measured = Command::new(&time);
        measured
            .args(["-f", "%I", "-o"])
            .args([&report, &tersa])
            .arg(command)
            .arg(&index)
            .arg(PATTERN);
        ensure!(shell::output(&mut measured)? == warm, "the cache changes the answer");
        let blocks: f64 = fs::read_to_string(&report)?.trim().parse()?;
        ensure!(blocks > 0.0, "the index could not be dropped from the cache");
        run.results.add(["cold", CORPUS, command, "tersa"], blocks / BLOCKS_PER_MEBIBYTE, "MiB");
    }
    Ok(())
}
