//! `dedup` within a budget, on the kernel corpus and on every tenth of its files, beside `repeats --spans` in memory on sources.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::command::Side;
use crate::bench::Run;
use crate::bench::programs::Program::{TersaCommand, Time};
use crate::bench::race::{Rounds, race};
use crate::{corpora, shell};

const SUITE: &str = "dedup";
const CORPUS: &str = "kernel";
const ROUNDS: Rounds = Rounds { most: 3, seconds: 120.0 };
const POLL_INTERVAL: Duration = Duration::from_millis(100);

pub(super) fn run(run: &mut Run) -> Result<()> {
    if !run.is_full() || !run.filter.takes([SUITE, CORPUS, "time", "tersa"]) {
        return Ok(());
    }
    let (kernel, sources) = (run.path(CORPUS)?, run.path("sources")?);
    let subjects = [
        ("tersa", kernel.clone()),
        ("tersa-tenth", tenth(&kernel)?),
        ("tersa-in-memory", sources.clone()),
    ];
    let in_memory = Side::new(
        "tersa",
        TersaCommand,
        "repeats {} --format raw --spans --keep-first --min-length 100",
        &[&sources],
    );
    let (mut peak, mut disk) = (0.0_f64, 0);
    let times = race(subjects.len(), ROUNDS, |number| {
        if number == 2 {
            return Ok(in_memory.time(run, Stdio::null())?.map(|(time, _)| time));
        }
        let (time, its_peak, its_disk) = dedup(run, &subjects[number].1)?;
        (peak, disk) = (peak.max(its_peak), disk.max(its_disk));
        Ok(Some(time))
    })?;
    for ((subject, input), time) in subjects.iter().zip(times.into_iter().flatten()) {
        run.results.add(
            [SUITE, CORPUS, "time", subject],
            time / corpora::size(input)? as f64,
            "ns per byte",
        );
    }
    run.results.add([SUITE, CORPUS, "peak", "tersa"], peak, "MiB");
    run.results.add(
        [SUITE, CORPUS, "disk", "tersa"],
        disk as f64 / corpora::size(&kernel)? as f64,
        "bytes per byte",
    );

    // Both ways must find the same.
    let on_disk = Side::new(
        "tersa",
        TersaCommand,
        "repeats {} --format raw --spans --keep-first --min-length 100 --memory 256M",
        &[&sources],
    );
    let [one, other] = [in_memory, on_disk]
        .map(|side| side.time(run, Stdio::piped()).map(|found| found.map(|(_, rows)| rows)));
    ensure!(one? == other?, "the spans on disk differ from those in memory");
    Ok(())
}

/// The nanoseconds of one run, its peak in MiB, and the most bytes that its temporary files were seen to have.
fn dedup(run: &mut Run, input: &Path) -> Result<(f64, f64, u64)> {
    let (tersa, time) = (
        run.programs.get(TersaCommand)?.context("Tersa has no command")?,
        run.programs.get(Time)?.context("it needs GNU time")?,
    );
    let folder = shell::cache("workloads/dedup")?;
    let [output, temporary, report] = ["output", "temporary", "peak"].map(|name| folder.join(name));
    shell::remove(&output)?;
    let mut command = Command::new(time);
    command
        .args(["-f", "%M", "-o"])
        .args([&report, &tersa])
        .args("dedup -q --memory 1G --format raw --hidden --no-ignore".split(' '));
    let (started, mut disk) = (Instant::now(), 0);
    let mut child =
        command.arg(input).arg("-o").arg(&output).arg("--temp-dir").arg(&temporary).spawn()?;
    while child.try_wait()?.is_none() {
        // Files come and go meanwhile.
        let files = shell::files_below(&temporary).unwrap_or_default();
        disk =
            disk.max(files.iter().flat_map(|file| file.metadata()).map(|found| found.len()).sum());
        std::thread::sleep(POLL_INTERVAL);
    }
    let nanoseconds = started.elapsed().as_nanos() as f64;
    ensure!(child.wait()?.success(), "dedup has failed");
    shell::remove(&output)?;
    Ok((nanoseconds, fs::read_to_string(report)?.trim().parse::<f64>()? / 1024.0, disk))
}

/// A folder with a link to every tenth file of `tree`.
fn tenth(tree: &Path) -> Result<PathBuf> {
    let folder = shell::cache("workloads/dedup")?.join("tenth");
    shell::remove(&folder)?;
    for file in shell::files_below(tree)?.iter().step_by(10) {
        let link = folder.join(file.strip_prefix(tree)?);
        fs::create_dir_all(link.parent().unwrap_or(&folder))?;
        fs::hard_link(file, link)?;
    }
    Ok(folder)
}
