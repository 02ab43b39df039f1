//! Whole builds of the kernel's tree: under a budget, at two sizes, and of one more megabyte.
//!
//! The two sizes are the start of the tree as one document, sorted blockwise. Each build runs once.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::programs::Program::{TersaCommand, Time};
use crate::{corpora, shell};

const CORPUS: &str = "kernel";
const FLAGS: &str = "--format raw --hidden --no-ignore --threads 2 --quiet";
const MEGABYTE: u64 = 1_000_000;

pub(super) fn run(run: &mut Run) -> Result<()> {
    if !run.is_full() || !run.filter.takes(["scale", CORPUS, "time", "tersa"]) {
        return Ok(());
    }
    let (tree, folder) = (run.path(CORPUS)?, shell::cache("indexes/tersa")?);
    let [unlimited, limited, part] = ["unlimited", "limited", "part"].map(|name| folder.join(name));
    let len = corpora::size(&tree)?;
    for (subject, megabytes) in [("tersa-100-MB", 100), ("tersa-1-GB", 1000)] {
        let text = start_of(&tree, megabytes * MEGABYTE)?;
        build(run, subject, [&text, &part], "--algorithm blockwise", megabytes * MEGABYTE)?;
    }
    build(run, "tersa-unlimited", [&tree, &unlimited], "--algorithm auto", len)?;
    build(run, "tersa-within-1G", [&tree, &limited], "--memory 1G", len)?;

    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    let rows = |index: &Path| {
        shell::output(Command::new(&tersa).arg("locate").arg(index).args(["kmalloc_node", "ü"]))
    };
    ensure!(rows(&unlimited)? == rows(&limited)?, "the budget changes the answers");

    let added = start_of(&tree, MEGABYTE)?;
    measure(run, "tersa-add-1-MB", &["add".as_ref(), unlimited.as_ref(), added.as_ref()], None)?;
    [unlimited, limited, part, added].iter().try_for_each(|path| shell::remove(path))
}

fn build(
    run: &mut Run,
    subject: &str,
    [input, index]: [&Path; 2],
    flags: &str,
    len: u64,
) -> Result<()> {
    let arguments = ["build".as_ref(), input.as_ref(), "-o".as_ref(), index.as_ref()];
    measure(
        run,
        subject,
        &Vec::from_iter(arguments.into_iter().chain(flags.split(' ').map(OsStr::new))),
        Some(len),
    )
}

/// Runs the command once. With the length of its input, the figures are also given per symbol.
fn measure(run: &mut Run, subject: &str, arguments: &[&OsStr], len: Option<u64>) -> Result<()> {
    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    let Some(time) = run.programs.get(Time)? else { return Ok(()) };
    let (report, started) = (shell::cache("workloads")?.join("peak"), Instant::now());
    shell::run(
        Command::new(time)
            .args(["-f", "%M", "-o"])
            .args([&report, &tersa])
            .args(arguments)
            .args(FLAGS.split(' ')),
    )?;
    let seconds = started.elapsed().as_secs_f64();
    let peak = 1024.0 * fs::read_to_string(&report)?.trim().parse::<f64>()?;
    let mut add =
        |metric, value, unit| run.results.add(["scale", CORPUS, metric, subject], value, unit);
    add("whole-time", seconds, "s");
    add("whole-peak", peak / f64::from(1 << 20), "MiB");
    if let Some(len) = len {
        add("time", 1e9 * seconds / len as f64, "ns per symbol");
        add("peak", peak / len as f64, "bytes per symbol");
    }
    Ok(())
}

/// A file with the first `len` bytes of the files of `tree`, end to end.
fn start_of(tree: &Path, len: u64) -> Result<PathBuf> {
    let path = shell::cache("workloads")?.join("start");
    let (mut output, mut left) = (File::create(&path)?, len as usize);
    for file in shell::files_below(tree)? {
        let bytes = if left == 0 { break } else { fs::read(file)? };
        output.write_all(&bytes[..bytes.len().min(left)])?;
        left -= bytes.len().min(left);
    }
    output.sync_all()?;
    Ok(path)
}
