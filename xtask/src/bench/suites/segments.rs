//! Builds with the links of documents, on 90 MB of the kernel's tree; the compaction of eight equal segments; and the work of a build on
//! more threads than there may be cores.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::builds::{Build, EVERY_FILE, ONCE, compare, describe};
use crate::bench::Run;
use crate::bench::programs::Program::{Release, TersaCommand};
use crate::bench::race::Rounds;
use crate::{corpora, shell};

const ROUNDS: Rounds = Rounds { most: 3, seconds: 40.0 };
const FOLDERS: [&str; 4] = ["fs", "kernel", "mm", "net"];
const SEGMENTS: usize = 8;

pub(super) fn run(run: &mut Run) -> Result<()> {
    if run.is_full() && run.filter.takes(["with-docs", "kernel", "time", "tersa"]) {
        with_docs(run)?;
    }
    for corpus in run.texts() {
        if !run.is_quick && run.filter.takes(["compact", &corpus, "time", "tersa"]) {
            compact(run, &corpus)?;
        }
        if !run.is_quick && run.filter.takes(["threads", &corpus, "work", "tersa"]) {
            threads(run, &corpus)?;
        }
    }
    Ok(())
}

fn with_docs(run: &mut Run) -> Result<()> {
    let (tree, folder) = (run.path("kernel")?, shell::cache("indexes/tersa/with-docs")?);
    let inputs = FOLDERS.map(|name| tree.join(name));
    let len = inputs.iter().map(|input| corpora::size(input)).sum::<Result<u64>>()?;
    let budget = format!(" --with docs --memory {}", 4 * len);
    let cases =
        [("tersa-plain", ""), ("tersa-docs", " --with docs"), ("tersa-docs-within-4", &budget)];
    let indexes = cases.map(|(subject, _)| folder.join(subject));
    let builds = cases.iter().zip(&indexes).map(|(&(subject, flags), index)| Build {
        subject,
        program: TersaCommand,
        words: format!("build {}-o {{}} {EVERY_FILE}{flags}", "{} ".repeat(inputs.len())),
        paths: inputs.iter().chain([index]).map(PathBuf::as_path).collect(),
    });
    compare(run, ["with-docs", "kernel"], &Vec::from_iter(builds), (len, ROUNDS), &|_| Ok(()))?;
    describe(run, ["with-docs", "kernel", cases[2].0], &indexes[2])?;
    ensure!(
        last_segment(&indexes[1])? == last_segment(&indexes[2])?,
        "the budget changes the segment"
    );
    shell::remove(&folder)
}

fn compact(run: &mut Run, corpus: &str) -> Result<()> {
    let (text, folder) = (fs::read(run.path(corpus)?)?, shell::cache("indexes/tersa/compact")?);
    let mut parts = Vec::new();
    for (number, content) in text.chunks(text.len().div_ceil(SEGMENTS).max(1)).enumerate() {
        let (file, index) =
            (folder.join(format!("{number}.txt")), folder.join(format!("{number}.tersa")));
        fs::write(&file, content)?;
        let words = format!("build {{}} -o {{}} {EVERY_FILE}");
        Build { subject: "", program: TersaCommand, words, paths: vec![&file, &index] }.run(run)?;
        parts.push(index);
    }

    let cases = [("tersa", TersaCommand), ("release", Release)];
    let indexes = cases.map(|(subject, _)| folder.join(subject));
    for (&(subject, program), index) in cases.iter().zip(&indexes) {
        let merge = Build {
            subject,
            program: TersaCommand,
            words: format!("merge {}-o {{}}", "{} ".repeat(parts.len())),
            paths: parts.iter().chain([index]).map(PathBuf::as_path).collect(),
        };
        let build = Build { subject, program, words: "compact {}".to_owned(), paths: vec![index] };
        let symbols = text.len() as u64;
        compare(run, ["compact", corpus], &[build], (symbols, ROUNDS), &|run| {
            merge.run(run).map(drop)
        })?;
    }
    if indexes.iter().all(|index| index.exists()) {
        ensure!(
            last_segment(&indexes[0])? == last_segment(&indexes[1])?,
            "the release writes another segment"
        );
    }
    shell::remove(&folder)
}

fn threads(run: &mut Run, corpus: &str) -> Result<()> {
    let (text, index) = (run.path(corpus)?, shell::cache("indexes/tersa")?.join("threads"));
    for algorithm in ["merge", "blockwise"] {
        for threads in [2, 8, 16, 32] {
            let subject = &format!("tersa-{algorithm}-{threads}");
            let words = format!(
                "build {{}} -o {{}} {EVERY_FILE} --algorithm {algorithm} --threads {threads}"
            );
            let build = Build { subject, program: TersaCommand, words, paths: vec![&text, &index] };
            compare(run, ["threads", corpus], &[build], (text.metadata()?.len(), ONCE), &|_| {
                Ok(())
            })?;
        }
    }
    shell::remove(&index)
}

fn last_segment(index: &Path) -> Result<Option<Vec<u8>>> {
    let mut files = shell::files_below(index)?.into_iter();
    let last = files.rfind(|file| file.extension().is_some_and(|ending| ending == "segment"));
    Ok(last.map(fs::read).transpose()?)
}
