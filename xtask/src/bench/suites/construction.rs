//! The time and peak memory of sorting and building, each in a fresh process.

use anyhow::{Context, Result};

use super::tree::{CST_SADA, CST_SCT3, FAST, SMALL};
use crate::bench::Run;
use crate::bench::driver::Driver;
use crate::bench::programs::Program::RustPeers;
use crate::bench::race::{Agreement, Rounds, race};
use crate::bench::subjects::{
    FM, FM_SMALL, GENEDEX, GROSSI_VITTER, PLAIN, SADAKANE, SDSL_PLAIN, Subject,
};

const ROUNDS: Rounds = Rounds { most: 5, seconds: 8.0 };

const BLOCKWISE: Subject = Subject::ours("tersa-blockwise", "fm,algorithm=blockwise");
const SAIS: Subject = Subject::ours("tersa-sais", "fm,algorithm=sais");
const WITH_TREE: Subject = Subject::ours("tersa-with-tree", "fm,with=tree");
const LIBSAIS: Subject = Subject::new("libsais", RustPeers, "libsais");
const LIBSAIS_2: Subject = Subject::new("libsais-2-threads", RustPeers, "libsais").on_two_threads();

/// Each suite's name ends with its task.
const SUITES: [(&str, &[Subject]); 4] = [
    (
        "tree-build",
        &[
            SMALL.on_two_threads(),
            FAST.on_two_threads(),
            WITH_TREE.on_two_threads(),
            CST_SADA,
            CST_SCT3,
        ],
    ),
    (
        "build",
        &[
            FM.on_two_threads(),
            Subject { name: "tersa-blockwise-1-thread", ..BLOCKWISE },
            BLOCKWISE.on_two_threads(),
            SAIS.on_two_threads(),
            FM_SMALL.on_two_threads(),
            SADAKANE.on_two_threads(),
            GROSSI_VITTER.on_two_threads(),
            Subject::ours("tersa-gv-1/5", "grossi-vitter,epsilon=0.2").on_two_threads(),
            PLAIN.on_two_threads(),
            GENEDEX.on_two_threads(),
            SDSL_PLAIN,
        ],
    ),
    (
        "sort",
        &[
            Subject::ours("tersa-dc3", "dc3"),
            Subject::ours("tersa-dc3-2-threads", "dc3").on_two_threads(),
            LIBSAIS,
            LIBSAIS_2,
        ],
    ),
    (
        "lcp",
        &[
            Subject::ours("tersa", "lcp"),
            Subject::ours("tersa-2-threads", "lcp").on_two_threads(),
            LIBSAIS,
            LIBSAIS_2,
        ],
    ),
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    for (suite, subjects) in SUITES {
        for corpus in run.texts() {
            let is_chosen = |subject: &&Subject| {
                ["time", "peak"]
                    .iter()
                    .any(|metric| run.filter.takes([suite, &corpus, metric, subject.name]))
            };
            let subjects: Vec<Subject> = subjects.iter().filter(is_chosen).copied().collect();
            if !subjects.is_empty() {
                measure(run, suite, &corpus, &subjects)
                    .with_context(|| format!("in {suite}/{corpus}"))?;
            }
        }
    }
    Ok(())
}

fn measure(run: &mut Run, suite: &str, corpus: &str, subjects: &[Subject]) -> Result<()> {
    let (text, task) = (run.path(corpus)?, suite.rsplit('-').next().unwrap_or(suite));
    let len = text.metadata()?.len() as f64;
    let (mut agreement, mut peaks) = (Agreement::default(), vec![None; subjects.len()]);
    let rounds = if run.is_quick { Rounds { most: 1, ..ROUNDS } } else { ROUNDS };
    let times = race(subjects.len(), rounds, |number| {
        let Some(mut driver) = Driver::start(run, subjects[number], corpus, &text)? else {
            return Ok(None);
        };
        let Some(reply) = driver.ask(task, None)? else { return Ok(None) };
        // The plain kind is allowed what it stores on top.
        let allowance = if subjects[number].name == PLAIN.name { reply.answer as f64 } else { 0.0 };
        peaks[number] = driver.peak().map(|peak| peak - allowance);
        // The answer of a build is its size, and its index is checked by the queries.
        match task {
            "build" => Ok(Some(reply.nanoseconds)),
            _ => agreement.check(subjects[number].name, reply).map(Some),
        }
    })?;
    for ((subject, time), peak) in subjects.iter().zip(times).zip(peaks) {
        for (metric, value, unit) in
            [("time", time, "ns per symbol"), ("peak", peak, "bytes per symbol")]
        {
            if let Some(value) = value {
                run.results.add([suite, corpus, metric, subject.name], value / len, unit);
            }
        }
    }
    Ok(())
}
