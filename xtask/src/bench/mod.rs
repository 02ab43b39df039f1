//! `cargo xtask bench`: Tersa beside its peers, on the same work, in turn.

mod contest;
mod driver;
mod filter;
mod oracle;
mod plot;
mod programs;
mod race;
mod report;
mod results;
mod subjects;
mod suites;
mod targets;
mod workloads;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use self::filter::Filter;
use self::programs::Programs;
use self::results::Results;
use crate::{corpora, shell};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  cargo xtask bench --quick
  cargo xtask bench query/dna count tersa-fm,genedex
  cargo xtask bench --file my-text query")]
pub(crate) struct Bench {
    /// Run only the cases whose name, SUITE/CORPUS/METRIC/SUBJECT, holds each of these words. In a
    /// word, commas divide alternatives, and $ is the end of the name
    filter: Vec<String>,

    /// Use small generated texts, and end within a minute once the drivers are compiled
    #[arg(long)]
    quick: bool,

    /// Use this file as the text; may be repeated
    #[arg(long)]
    file: Vec<PathBuf>,

    /// Query the indexes of Tersa from the last run, and do not build them anew
    #[arg(long)]
    keep: bool,

    /// Report the figures in this earlier results.json for the cases that are not run
    #[arg(long, value_name = "FILE")]
    over: Option<PathBuf>,
}

/// What the suites share.
struct Run {
    filter: Filter,
    is_quick: bool,
    /// The users' own texts, if there are any.
    files: Vec<(String, PathBuf)>,
    programs: Programs,
    results: Results,
}

impl Bench {
    pub(crate) fn run(self) -> Result<()> {
        let files = self.file.iter().map(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let found = path.canonicalize().ok().filter(|found| found.is_file());
            let found = found.with_context(|| format!("{} is not a file", path.display()))?;
            Ok((format!("file-{name}"), found))
        });
        let mut run = Run {
            filter: Filter::new(self.filter),
            is_quick: self.quick,
            files: files.collect::<Result<_>>()?,
            programs: Programs::default(),
            results: Results::default(),
        };
        let earlier = self.over.as_deref().map(read).transpose()?.unwrap_or_default();
        if !self.keep {
            shell::remove(&shell::cache("indexes/tersa")?)?;
        }
        for (name, _) in &run.files {
            shell::remove(&shell::cache("indexes/peers")?.join(name))?;
        }
        // What was measured before a failure is still reported.
        let outcome = suites::ALL.iter().try_for_each(|suite| suite(&mut run));
        let results = run.results.over(earlier);
        ensure!(outcome.is_err() || !results.is_empty(), "no case passes the filter");
        write(&results)?;
        outcome
    }
}

impl Run {
    /// The names of the single texts to measure on.
    fn texts(&self) -> Vec<String> {
        let names: &[&str] = if self.is_quick { &corpora::QUICK } else { &corpora::STANDARD };
        match self.files.is_empty() {
            true => names.iter().map(|&name| name.to_owned()).collect(),
            false => self.files.iter().map(|(name, _)| name.clone()).collect(),
        }
    }

    /// Whether the corpora are the real ones, so that suites with corpora of their own run too.
    fn is_full(&self) -> bool {
        !self.is_quick && self.files.is_empty()
    }

    fn path(&self, corpus: &str) -> Result<PathBuf> {
        let file = self.files.iter().find(|(name, _)| name == corpus);
        file.map_or_else(|| corpora::prepare(corpus), |(_, path)| Ok(path.clone()))
    }
}

fn read(path: &Path) -> Result<Results> {
    let mut json: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
    Ok(serde_json::from_value(json["measurements"].take())?)
}

fn write(results: &Results) -> Result<()> {
    let (folder, ratios) = (shell::cache("results")?, targets::evaluate(results));
    let tables = report::markdown(results, &ratios);
    fs::write(folder.join("results.md"), &tables)?;
    let json = serde_json::json!({ "measurements": results, "targets": ratios });
    fs::write(folder.join("results.json"), format!("{json:#}\n"))?;
    plot::draw_all(results, &folder)?;
    println!("{tables}");
    eprintln!("The tables, the JSON and the plots are in {}", folder.display());
    Ok(())
}
