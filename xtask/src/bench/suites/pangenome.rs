//! The run-length kind on near copies of a genome, beside `fm-small`.

use std::fs;

use anyhow::{Context, Result};

use super::builds::{Build, ONCE, compare, describe};
use crate::bench::Run;
use crate::bench::contest::Contest;
use crate::bench::driver::store;
use crate::bench::programs::Program::TersaCommand;
use crate::bench::subjects::{FM_SMALL, Subject};
use crate::bench::workloads::{Query, Sampler, Workload};

const SUITE: &str = "copies";
const RUN_LENGTH: Subject = Subject::ours("tersa-run-length", "run-length");

pub(super) fn run(run: &mut Run) -> Result<()> {
    if !run.is_full() || !run.filter.takes([SUITE, "pangenome", "", "tersa"]) {
        return Ok(());
    }
    build(run, "pangenome", FM_SMALL)?;
    let bits = build(run, "pangenome", RUN_LENGTH)?;
    query(run)?;
    let more_bits = build(run, "pangenome-10", RUN_LENGTH)?;
    run.results.add(
        [SUITE, "pangenome-10", "growth", RUN_LENGTH.name],
        more_bits / bits,
        "of the bits per run",
    );
    Ok(())
}

/// Builds the index where the subject's driver will open it. Gives its bits for each run, if it knows those.
fn build(run: &mut Run, corpus: &str, subject: Subject) -> Result<f64> {
    let (text, index) = (run.path(corpus)?, store(subject, corpus)?);
    let budget = if corpus == "pangenome" { "" } else { " --memory 1G" };
    let words = format!("build {{}} -o {{}} --kind {}{budget}", subject.argument);
    let build =
        Build { subject: subject.name, program: TersaCommand, words, paths: vec![&text, &index] };
    compare(run, [SUITE, corpus], &[build], (text.metadata()?.len(), ONCE), &|_| Ok(()))?;

    let info = describe(run, [SUITE, corpus, subject.name], &index)?;
    let bytes = info["bytes"].as_f64().context("an index has a size")?;
    run.results.add([SUITE, corpus, "whole-size", subject.name], bytes / 1e6, "MB");
    let Some(runs) = info["runs"].as_f64() else { return Ok(f64::NAN) };
    run.results.add([SUITE, corpus, "runs", subject.name], runs / 1e6, "million");
    run.results.add([SUITE, corpus, "run-size", subject.name], 8.0 * bytes / runs, "bits per run");
    Ok(8.0 * bytes / runs)
}

fn query(run: &mut Run) -> Result<()> {
    let (path, mut contest) = (run.path("pangenome")?, Contest::new(SUITE, "pangenome"));
    let fasta = fs::read(&path)?;
    let sequences = Vec::from_iter(fasta.split(|&byte| byte == b'\n').skip(1).step_by(2));
    // No pattern holds an N.
    let text = sequences.join(&b'N');
    contest.open(run, &[RUN_LENGTH, FM_SMALL], &path, text.len() as u64)?;

    for query in
        [Query::Count { len: 20 }, Query::Count { len: 100 }, Query::Locate, Query::Extract]
    {
        // The drivers extract from the first document.
        let source = if matches!(query, Query::Extract) { sequences[0] } else { &text };
        let Workload { items, width, units, expected } =
            Sampler { text: source, is_dna: true, symbol_width: 1, effort: 1_000_000 }
                .workload(query, &text);
        // They give places within documents, which a scan of the whole text does not tell.
        let expected = expected.filter(|_| !matches!(query, Query::Locate));
        for task in query.tasks() {
            contest.measure(run, &task, |_| Workload {
                items: items.clone(),
                width,
                units,
                expected,
            })?;
        }
    }
    Ok(())
}
