//! Searching a source tree, beside ripgrep. Both take every file as the bytes that it is.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::command::{Side, compare, is_chosen, record_with_time};
use crate::bench::Run;
use crate::bench::driver::Driver;
use crate::bench::programs::Program::{Ripgrep, TersaCommand};
use crate::bench::race::{Agreement, Rounds, race};
use crate::bench::subjects::Subject;
use crate::{corpora, shell};

const CORPUS: &str = "kernel";
const EVERY_FILE: &str = "--hidden --no-ignore";
const RARE: &str = "kmem_cache_alloc_node";

/// A command, the name of a pattern, and the pattern.
const CASES: [(&str, &str, &str); 8] = [
    ("docs", "rare", RARE),
    ("docs", "common", "e"),
    ("docs", "absent", "tersa_absent"),
    ("docs", "non-ascii", "ü"),
    ("search", "rare", RARE),
    ("search", "common", "spin_lock_irqsave"),
    ("search", "absent", "tersa_absent"),
    ("search", "non-ascii", "Müller"),
];

/// Patterns with from one to thousands of occurrences in each of their files.
const LISTED: [(&str, &str); 5] = [
    ("rare", RARE),
    ("few", "spin_lock_irqsave"),
    ("some", "pr_debug("),
    ("many", "skb"),
    ("dense", "__SHIFT      "),
];
const PLANS: [Subject; 3] = [
    Subject::ours("tersa", "documents:planned").on_two_threads(),
    Subject::ours("tersa-list", "documents:list").on_two_threads(),
    Subject::ours("tersa-locate", "documents:locate").on_two_threads(),
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    for (command, name, pattern) in CASES {
        let metric = format!("{command}-{name}");
        if !is_chosen(run, CORPUS, &metric) {
            continue;
        }
        let (tree, index) = (run.path(CORPUS)?, index(run)?);
        let flags = if command == "docs" { "-alF" } else { "-anF --no-heading --with-filename" };
        let own_flags = if command == "docs" { "" } else { " -a" };
        let sides = [
            Side::new(
                "tersa",
                TersaCommand,
                &format!("{command}{own_flags} {{}} {pattern}"),
                &[&index],
            ),
            Side::new(
                "ripgrep",
                Ripgrep,
                &format!("{flags} {EVERY_FILE} -E none {pattern} {{}}"),
                &[&tree],
            ),
        ];
        compare(run, [CORPUS, &metric], &sides, |row| row)?;
        if name == "rare" {
            record_with_time(
                run,
                [CORPUS, &format!("{metric}-faults")],
                &sides[..1],
                ("%R", 1.0, "page faults"),
            )?;
        }
    }
    if is_chosen(run, CORPUS, "docs-count") {
        let side = Side::new("tersa", TersaCommand, "docs --count {} e", &[&index(run)?]);
        compare(run, [CORPUS, "docs-count"], &[side], |row| row)?;
    }
    LISTED.iter().try_for_each(|(name, pattern)| list(run, &format!("list-{name}"), pattern))
}

/// Times the plans for one pattern in the library, on an open index.
fn list(run: &mut Run, metric: &str, pattern: &str) -> Result<()> {
    if !is_chosen(run, CORPUS, metric) {
        return Ok(());
    }
    let (index, file) = (index(run)?, shell::cache("workloads")?.join("items"));
    fs::write(&file, pattern)?;
    let start =
        |&plan: &Subject| Driver::start(run, plan, CORPUS, &index)?.context("Tersa has no driver");
    let (mut drivers, mut agreement) =
        (PLANS.iter().map(start).collect::<Result<Vec<_>>>()?, Agreement::default());
    let times = race(PLANS.len(), Rounds { most: 15, seconds: 3.0 }, |number| {
        let reply = drivers[number].ask("documents", Some((&file, pattern.len())))?;
        reply.map(|reply| agreement.check(PLANS[number].name, reply)).transpose()
    })?;
    for (plan, time) in PLANS.iter().zip(times.into_iter().flatten()) {
        run.results.add(["command", CORPUS, metric, plan.name], time / 1e6, "ms");
    }
    Ok(())
}

/// The index of the tree, with documents. Its sizes are recorded when it is built.
fn index(run: &mut Run) -> Result<PathBuf> {
    let (tree, index) = (run.path(CORPUS)?, shell::cache("indexes/tersa")?.join("kernel.tersa"));
    let tersa = run.programs.get(TersaCommand)?.context("Tersa has no command")?;
    if !index.exists() {
        let flags = format!("--format raw --with docs {EVERY_FILE}");
        shell::run(
            Command::new(&tersa)
                .arg("build")
                .args([&tree, Path::new("-o"), &index])
                .args(flags.split(' ')),
        )?;
    }
    if run.results.get(["command", CORPUS, "size", "tersa"]).is_none() {
        let info: serde_json::Value = serde_json::from_slice(&shell::output(
            Command::new(tersa).args(["info", "--json"]).arg(&index),
        )?)?;
        let mut parts = info["parts"].as_array().into_iter().flatten();
        let docs = parts
            .find(|part| part["name"] == "docs")
            .and_then(|part| part["bytes"].as_f64())
            .context("it has no docs")?;
        // Reading the tree also brings it back into the page cache, which the build has emptied.
        let lens =
            shell::files_below(&tree)?.into_iter().map(|file| Ok(fs::read(file)?.len() as f64));
        let len = lens.sum::<Result<f64>>()?;
        run.results.add(
            ["command", CORPUS, "size", "tersa"],
            (corpora::size(&index)? as f64 - docs) / len,
            "of the text",
        );
        run.results.add(
            ["command", CORPUS, "docs-size", "tersa"],
            8.0 * docs / len,
            "bits per symbol",
        );
    }
    Ok(index)
}
