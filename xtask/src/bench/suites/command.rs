//! Whole processes, on files in the page cache.

use std::ffi::OsString;
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::driver::{Driver, Reply, store};
use crate::bench::programs::Program::{self, Mummer, Ripgrep, TersaCommand};
use crate::bench::race::{Agreement, Rounds, race};
use crate::bench::subjects::FM;
use crate::shell;

const SUITE: &str = "command";
const ROUNDS: Rounds = Rounds { most: 31, seconds: 3.0 };
/// No line of the corpus holds it twice, so its lines are as many as its occurrences.
const IDENTIFIER: &str = "kmem_cache_alloc_node";

/// One side of a comparison.
pub(super) struct Side {
    pub(super) name: &'static str,
    program: Program,
    arguments: Vec<OsString>,
}

impl Side {
    /// `words` are divided by spaces, and each `{}` among them stands for the next of `paths`.
    pub(super) fn new(name: &'static str, program: Program, words: &str, paths: &[&Path]) -> Self {
        let mut paths = paths.iter().map(|path| path.as_os_str());
        let argument = |word: &str| {
            if word == "{}" { paths.next().unwrap_or_default().to_owned() } else { word.into() }
        };
        Self { name, program, arguments: words.split(' ').map(argument).collect() }
    }

    /// Its nanoseconds, and what it has written if `stdout` is a pipe, unless its program is missing.
    pub(super) fn time(&self, run: &mut Run, stdout: Stdio) -> Result<Option<(f64, Vec<u8>)>> {
        let Some(program) = run.programs.get(self.program)? else { return Ok(None) };
        let started = Instant::now();
        let output = Command::new(program)
            .args(&self.arguments)
            .stdin(Stdio::null())
            .stdout(stdout)
            .output()?;
        let nanoseconds = started.elapsed().as_nanos() as f64;
        ensure!(
            matches!(output.status.code(), Some(0 | 1)),
            "{}: {}",
            self.name,
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(Some((nanoseconds, output.stdout)))
    }
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    if is_chosen(run, "sources", "count") {
        let text = run.path("sources")?;
        Driver::start(run, FM, "sources", &text)?
            .context("Tersa has no driver")?
            .ask("open", None)?;
        let sides = [
            Side::new(
                "tersa",
                TersaCommand,
                &format!("count {{}} {IDENTIFIER}"),
                &[&store(FM, "sources")?],
            ),
            Side::new("ripgrep", Ripgrep, &format!("-cF {IDENTIFIER} {{}}"), &[&text]),
        ];
        compare(run, ["sources", "count"], &sides, |row| {
            row.split(|&byte| byte == b'\t').next().unwrap_or(row)
        })?;
    }
    if is_chosen(run, "ecoli", "mums") {
        let folder = run.path("ecoli")?;
        let files: [&Path; 2] = [&folder.join("reference.fasta"), &folder.join("query.fasta")];
        let sides = [
            Side::new("tersa", TersaCommand, "mums -b -c -n -l 20 {} {}", &files),
            Side::new("mummer", Mummer, "-mum -b -c -n -l 20 {} {}", &files),
        ];
        compare(run, ["ecoli", "mums"], &sides, |row| row)?;
        record_with_time(run, ["ecoli", "mums-peak"], &sides, ("%M", 1024.0, "MiB"))?;
    }
    Ok(())
}

pub(super) fn is_chosen(run: &Run, corpus: &str, metric: &str) -> bool {
    run.is_full() && run.filter.takes([SUITE, corpus, metric, "tersa"])
}

/// Times `sides`, whose rows must be the same in any order once each is cut to its `essence`.
pub(super) fn compare(
    run: &mut Run,
    [corpus, metric]: [&str; 2],
    sides: &[Side],
    essence: fn(&[u8]) -> &[u8],
) -> Result<()> {
    let mut agreement = Agreement::default();
    let times = race(sides.len(), ROUNDS, |number| {
        let Some((nanoseconds, stdout)) = sides[number].time(run, Stdio::piped())? else {
            return Ok(None);
        };
        let hash =
            |row: &[u8]| BuildHasherDefault::<DefaultHasher>::default().hash_one(essence(row));
        let answer = stdout.split(|&byte| byte == b'\n').map(hash).fold(0, u64::wrapping_add);
        agreement.check(sides[number].name, Reply { nanoseconds, answer }).map(Some)
    });
    for (side, time) in
        sides.iter().zip(times.with_context(|| format!("in {SUITE}/{corpus}/{metric}"))?)
    {
        if let Some(time) = time {
            run.results.add([SUITE, corpus, metric, side.name], time / 1e6, "ms");
        }
    }
    Ok(())
}

/// Runs each of `sides` once more, under GNU time, and records one of its fields over a divisor.
pub(super) fn record_with_time(
    run: &mut Run,
    [corpus, metric]: [&str; 2],
    sides: &[Side],
    (field, divisor, unit): (&str, f64, &'static str),
) -> Result<()> {
    let report = shell::cache("workloads")?.join("peak");
    for side in sides {
        let (Some(time), Some(program)) =
            (run.programs.get(Program::Time)?, run.programs.get(side.program)?)
        else {
            continue;
        };
        Command::new(time)
            .args(["-f", field, "-o"])
            .args([&report, &program])
            .args(&side.arguments)
            .output()?;
        let value: f64 = fs::read_to_string(&report)?.trim().parse()?;
        run.results.add([SUITE, corpus, metric, side.name], value / divisor, unit);
    }
    Ok(())
}
