//! Whole runs of a command that writes an index, with their time and their peak of memory.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, bail};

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

/// What one run has taken.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Figures {
    nanoseconds: f64,
    /// The nanoseconds of all threads together.
    work: f64,
    /// In bytes.
    peak: f64,
}

impl Build<'_> {
    /// Runs it, on two threads unless its words name others. Gives its figures unless a program is missing.
    pub(super) fn run(&self, run: &mut Run) -> Result<Option<Figures>> {
        let (Some(time), Some(program)) =
            (run.programs.get(Time)?, run.programs.get(self.program)?)
        else {
            return Ok(None);
        };
        let mut paths = self.paths.iter().map(|path| path.as_os_str());
        let argument =
            |word| if word == "{}" { paths.next().unwrap_or_default() } else { OsStr::new(word) };
        let (report, mut command) = (shell::cache("workloads")?.join("peak"), Command::new(time));
        command.args(["-f", "%M %U %S", "-o"]).args([&report, &program]);
        command.args(self.words.split(' ').map(argument)).arg("--quiet");
        if !self.words.contains("--threads") {
            command.args(["--threads", "2"]);
        }

        let started = Instant::now();
        shell::run(&mut command)?;
        let nanoseconds = started.elapsed().as_nanos() as f64;
        let report = fs::read_to_string(&report)?;
        let fields = report.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let &[kibibytes, user, system] = &fields[..] else {
            bail!("GNU time has reported {report}")
        };
        Ok(Some(Figures { nanoseconds, work: 1e9 * (user + system), peak: 1024.0 * kibibytes }))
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
    let mut runs = vec![Vec::new(); builds.len()];
    let times = race(builds.len(), rounds, |number| {
        reset(run)?;
        let figures = builds[number].run(run)?;
        runs[number].extend(figures);
        Ok(figures.map(|figures| figures.nanoseconds))
    })?;
    for ((build, time), runs) in builds.iter().zip(times).zip(runs) {
        let peak = runs.iter().map(|one| one.peak).fold(0.0, f64::max);
        let work = runs.iter().map(|one| one.work).fold(f64::INFINITY, f64::min);
        let Some(time) = time else { continue };
        let mut add = |metric, value, unit| {
            run.results.add([suite, corpus, metric, build.subject], value, unit)
        };
        add("whole-time", time / 1e9, "s");
        add("whole-peak", peak / f64::from(1 << 20), "MiB");
        add("time", time / symbols as f64, "ns per symbol");
        add("work", work / symbols as f64, "ns per symbol");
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
