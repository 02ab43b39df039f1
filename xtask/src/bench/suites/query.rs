//! The size of each index, and the speed of count, locate and extract.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::bench::Run;
use crate::bench::driver::Driver;
use crate::bench::programs::Program::{QuadFm, RustPeers, Sdsl};
use crate::bench::race::{Agreement, Rounds, race};
use crate::bench::subjects::{FM, GENEDEX, SDSL_PLAIN, Subject};
use crate::bench::workloads::{Query, Sampler, Workload};
use crate::shell;

const SUITE: &str = "query";
const ROUNDS: Rounds = Rounds { most: 7, seconds: 1.0 };

const SUBJECTS: &[Subject] = &[
    FM,
    Subject::ours("tersa-fm-2-threads", "fm").on_two_threads(),
    Subject::ours("tersa-fm-avx2", "fm").on_cpu("avx2"),
    Subject::ours("tersa-fm-portable", "fm").on_cpu("portable"),
    GENEDEX,
    Subject::new("quad-fm", QuadFm, "quad-fm"),
    Subject::new("fm-index", RustPeers, "fm-index"),
    SDSL_PLAIN,
    Subject::new("sdsl-hybrid", Sdsl, "hybrid"),
    Subject::new("sdsl-rrr", Sdsl, "rrr"),
    Subject::new("sdsl-sada", Sdsl, "sada"),
];

/// A text, and the open indexes of it.
struct Group {
    text: Vec<u8>,
    drivers: Vec<Driver>,
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    for corpus in run.texts() {
        let metrics =
            Query::ALL.iter().flat_map(|query| [query.names(false).1, query.names(true).1]);
        let metrics: Vec<String> = metrics.chain(["size".to_owned()]).collect();
        let is_chosen = |subject: &&Subject| {
            metrics.iter().any(|metric| run.filter.takes([SUITE, &corpus, metric, subject.name]))
        };
        let subjects: Vec<Subject> = SUBJECTS.iter().filter(is_chosen).copied().collect();
        if !subjects.is_empty() {
            measure(run, &corpus, subjects).with_context(|| format!("in {SUITE}/{corpus}"))?;
        }
    }
    Ok(())
}

fn measure(run: &mut Run, corpus: &str, subjects: Vec<Subject>) -> Result<()> {
    let path = run.path(corpus)?;
    let (bases_only, general): (Vec<_>, _) = subjects.iter().partition(|one| one.program == QuadFm);
    let mut groups = vec![open(run, corpus, path, &general)?];
    let text = groups[0].text.clone();
    let is_dna = text.iter().all(|symbol| b"ACGTN".contains(symbol));
    if is_dna && !bases_only.is_empty() {
        let path = shell::cache("workloads")?.join("bases");
        fs::write(&path, text.iter().copied().filter(|&base| base != b'N').collect::<Vec<_>>())?;
        groups.push(open(run, corpus, path, &bases_only)?);
    }

    let sampler =
        Sampler { text: &text, is_dna, effort: if run.is_quick { 20_000 } else { 1_000_000 } };
    for query in Query::ALL {
        let mut workloads: Vec<Workload> = Vec::new();
        for is_batched in [false, true] {
            let (task, metric) = query.names(is_batched);
            let mut entrants: Vec<(usize, &mut Driver)> = Vec::new();
            let mut texts: Vec<&[u8]> = Vec::new();
            for (number, Group { text, drivers }) in groups.iter_mut().enumerate() {
                texts.push(text);
                entrants.extend(drivers.iter_mut().map(|driver| (number, driver)));
            }
            entrants.retain(|(_, driver)| {
                (is_batched || driver.subject.threads == 1)
                    && run.filter.takes([SUITE, corpus, &metric, driver.subject.name])
            });
            if !entrants.is_empty() && workloads.is_empty() {
                workloads = texts.iter().map(|text| sampler.workload(query, text)).collect();
            }
            let times = compete(&task, &workloads, &mut entrants)?;
            for ((_, driver), time) in entrants.iter().zip(times) {
                if let Some(time) = time {
                    run.results.add(
                        [SUITE, corpus, &metric, driver.subject.name],
                        time,
                        query.unit(),
                    );
                }
            }
        }
    }
    Ok(())
}

/// Starts `subjects` on the text at `path`, and records their sizes.
fn open(run: &mut Run, corpus: &str, path: PathBuf, subjects: &[Subject]) -> Result<Group> {
    let (text, mut drivers) = (fs::read(&path)?, Vec::new());
    ensure!(text.len() >= Sampler::MIN_LEN, "the text is shorter than {} bytes", Sampler::MIN_LEN);
    for &subject in subjects {
        let Some(mut driver) = Driver::start(run, subject, corpus, &path)? else { continue };
        if let Some(reply) = driver.ask("open", None)? {
            let size = 8.0 * reply.answer as f64 / text.len() as f64;
            run.results.add([SUITE, corpus, "size", subject.name], size, "bits per symbol");
            drivers.push(driver);
        }
    }
    Ok(Group { text, drivers })
}

/// The time per unit of each entrant, which is the number of its group and its driver. The groups'
/// workloads differ only in their answers.
fn compete(
    task: &str,
    workloads: &[Workload],
    entrants: &mut [(usize, &mut Driver)],
) -> Result<Vec<Option<f64>>> {
    let Some(workload) = workloads.first().filter(|first| first.units > 0) else {
        return Ok(Vec::new());
    };
    let file = shell::cache("workloads")?.join("items");
    fs::write(&file, &workload.items)?;
    let times = race(entrants.len(), ROUNDS, |number| {
        let (group, driver) = &mut entrants[number];
        let Some(reply) = driver.ask(task, Some((&file, workload.width)))? else { return Ok(None) };
        let time =
            Agreement::with_scan(workloads[*group].expected).check(driver.subject.name, reply);
        time.map(Some).with_context(|| format!("at {task}"))
    })?;
    Ok(times.into_iter().map(|time| Some(time? / workload.units as f64)).collect())
}
