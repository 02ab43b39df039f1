//! Whole runs of a command that writes an index, with their time and their peak of memory.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use crate::bench::Run;
use crate::bench::programs::Program::{self, Time};
use crate::bench::race::{Rounds, race};
use crate::shell;

pub(super) const ONCE: Rounds = Rounds { most: 1, seconds: 1.0 };
/// What makes every file of a tree one document.
pub(super) const EVERY_FILE: &str = "--format raw --hidden --no-ignore";

/// One contestant. Its `words` are divided by spaces, and each `{}` among them stands for the next of `paths`.
pub(super) struct Build<'a> {
    pub(super) subject: &'a str,
    pub(super) program: Program,
    pub(super) words: String,
    pub(super) paths: Vec<&'a Path>,
}

impl Build<'_> {
    /// Runs it on two threads. Gives its nanoseconds and its peak in bytes, unless a program is missing.
    pub(super) fn run(&self, run: &mut Run) -> Result<Option<(f64, f64)>> {
        let (Some(time), Some(program)) =
            (run.programs.get(Time)?, run.programs.get(self.program)?)
        else {
            return Ok(None);
        };
        let mut paths = self.paths.iter().map(|path| path.as_os_str());
        let argument =
            |word| if word == "{}" { paths.next().unwrap_or_default() } else { OsStr::new(word) };
        let (report, mut command) = (shell::cache("workloads")?.join("peak"), Command::new(time));
        command.args(["-f", "%M", "-o"]).args([&report, &program]);
        command.args(self.words.split(' ').map(argument)).args(["--threads", "2", "--quiet"]);

        let started = Instant::now();
        shell::run(&mut command)?;
        let nanoseconds = started.elapsed().as_nanos() as f64;
        Ok(Some((nanoseconds, 1024.0 * fs::read_to_string(&report)?.trim().parse::<f64>()?)))
    }
}

/// Runs `builds` in turn, each after `reset`. Their figures are recorded as wholes, and for each of so many `symbols`.
pub(super) fn compare(
    run: &mut Run,
    [suite, corpus]: [&str; 2],
    builds: &[Build<'_>],
    (symbols, rounds): (u64, Rounds),
    reset: &dyn Fn(&mut Run) -> Result<()>,
) -> Result<()> {
    let mut peaks = vec![0.0; builds.len()];
    let times = race(builds.len(), rounds, |number| {
        reset(run)?;
        let Some((time, peak)) = builds[number].run(run)? else { return Ok(None) };
        peaks[number] = peak.max(peaks[number]);
        Ok(Some(time))
    })?;
    for ((build, time), peak) in builds.iter().zip(times).zip(peaks) {
        let Some(time) = time else { continue };
        let mut add = |metric, value, unit| {
            run.results.add([suite, corpus, metric, build.subject], value, unit)
        };
        add("whole-time", time / 1e9, "s");
        add("whole-peak", peak / f64::from(1 << 20), "MiB");
        add("time", time / symbols as f64, "ns per symbol");
        add("peak", peak / symbols as f64, "bytes per symbol");
    }
    Ok(())
}

/// Records the segments of `index`, and gives all that `tersa info` says of it.
pub(super) fn describe(
    run: &mut Run,
    [suite, corpus, subject]: [&str; 3],
    index: &Path,
) -> Result<serde_json::Value> {
    let tersa = run.programs.get(Program::TersaCommand)?.unwrap_or_default();
    let info = shell::output(Command::new(tersa).args(["info", "--json", "--quiet"]).arg(index))?;
    let info: serde_json::Value = serde_json::from_slice(&info)?;
    run.results.add(
        [suite, corpus, "segments", subject],
        info["segments"].as_f64().unwrap_or(f64::NAN),
        "segments",
    );
    Ok(info)
}
