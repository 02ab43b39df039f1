//! Whole builds of the kernel's tree: by the release, under a budget, at two sizes, and of one more megabyte.
//!
//! The two sizes are the start of the tree as one document, sorted blockwise. Each build runs once.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::builds::{Build, EVERY_FILE, ONCE, compare, describe};
use crate::bench::Run;
use crate::bench::programs::Program::{self, Release, TersaCommand};
use crate::{corpora, shell};

const SUITE: &str = "scale";
const CORPUS: &str = "kernel";
const MEGABYTE: u64 = 1_000_000;

pub(super) fn run(run: &mut Run) -> Result<()> {
    let is_chosen =
        |run: &Run, subject| run.is_full() && run.filter.takes([SUITE, CORPUS, "time", subject]);
    let folder = shell::cache("indexes/tersa")?;
    let [unlimited, limited, other] =
        ["unlimited", "limited", "other"].map(|name| folder.join(name));
    for (subject, megabytes) in [("tersa-100-MB", 100), ("tersa-1-GB", 1000)] {
        if is_chosen(run, subject) {
            let text = start_of(&run.path(CORPUS)?, megabytes * MEGABYTE)?;
            build(run, (subject, TersaCommand), [&text, &other], "--algorithm blockwise")?;
        }
    }
    if !is_chosen(run, "tersa-unlimited") {
        return shell::remove(&other);
    }
    let tree = run.path(CORPUS)?;
    build(run, ("release", Release), [&tree, &other], "--algorithm auto")?;
    build(run, ("tersa-unlimited", TersaCommand), [&tree, &unlimited], "--algorithm auto")?;
    build(run, ("tersa-within-1G", TersaCommand), [&tree, &limited], "--memory 1G")?;
    describe(run, [SUITE, CORPUS, "tersa-within-1G"], &limited)?;

    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    let rows = |index: &Path| {
        shell::output(Command::new(&tersa).arg("locate").arg(index).args(["kmalloc_node", "ü"]))
    };
    ensure!(rows(&unlimited)? == rows(&limited)?, "the budget changes the answers");

    let (added, words) = (start_of(&tree, MEGABYTE)?, format!("add {{}} {{}} {EVERY_FILE}"));
    let add = Build {
        subject: "tersa-add-1-MB",
        program: TersaCommand,
        words,
        paths: vec![&unlimited, &added],
    };
    compare(run, [SUITE, CORPUS], &[add], (MEGABYTE, ONCE), &|_| Ok(()))?;
    [unlimited, limited, other, added].iter().try_for_each(|path| shell::remove(path))
}

fn build(
    run: &mut Run,
    (subject, program): (&str, Program),
    paths: [&Path; 2],
    flags: &str,
) -> Result<()> {
    let words = format!("build {{}} -o {{}} {flags} {EVERY_FILE}");
    let build = Build { subject, program, words, paths: paths.to_vec() };
    // Reading the input first brings it back into the page cache, which an earlier build may have emptied.
    let read = |_: &mut Run| {
        shell::files_below(paths[0])?.iter().try_for_each(|file| Ok(fs::read(file).map(drop)?))
    };
    compare(run, [SUITE, CORPUS], &[build], (corpora::size(paths[0])?, ONCE), &read)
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
