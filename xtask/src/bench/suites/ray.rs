//! The kernel's tree on Ray, with workers and actors of one thread each.
//!
//! A build on two workers stands beside one on a single worker. Then a batch of counts goes to two actors, and to two threads of one
//! process that has mapped the same segments.

use std::fs;

use anyhow::{Context, Result};

use super::python::counting;
use crate::bench::Run;
use crate::bench::driver::{Driver, Items};
use crate::bench::programs::Program::Python;
use crate::bench::race::{Agreement, Rounds, race};
use crate::bench::subjects::Subject;
use crate::shell;

const SUITE: &str = "ray";
const CORPUS: &str = "kernel";
const CLUSTER: Subject = Subject::new("tersa-ray", Python, "ray").on_two_threads();

/// Two subjects, each with its task for the driver.
type Pair = [(&'static str, &'static str); 2];

const BUILDS: Pair = [("tersa-1-worker", "build-on-1"), ("tersa-2-workers", "build-on-2")];
const COUNTS: Pair = [("tersa-one-process", "count-here"), ("tersa-2-actors", "count-on-actors")];

pub(super) fn run(run: &mut Run) -> Result<()> {
    let is_chosen = |metric| run.is_full() && run.filter.takes([SUITE, CORPUS, metric, "tersa"]);
    if !is_chosen("build") && !is_chosen("count-many") {
        return Ok(());
    }
    let tree = run.path(CORPUS)?;
    let mut driver = Driver::start(run, CLUSTER, CORPUS, &tree)?.context("Tersa has no driver")?;
    // This brings the tree into the page cache.
    shell::files_below(&tree)?.iter().try_for_each(|file| fs::read(file).map(drop))?;
    for (subject, time) in times(&mut driver, BUILDS, None, Rounds { most: 1, seconds: 1.0 })? {
        run.results.add([SUITE, CORPUS, "build", subject], time / 1e9, "s");
    }

    let workload = counting(&fs::read(run.path("sources")?)?);
    let file = shell::cache("workloads")?.join("items");
    fs::write(&file, &workload.items)?;
    let (items, rounds) =
        (Some((file.as_path(), workload.width)), Rounds { most: 21, seconds: 5.0 });
    for (subject, time) in times(&mut driver, COUNTS, items, rounds)? {
        run.results.add([SUITE, CORPUS, "count-many", subject], time / workload.units as f64, "ns");
    }
    Ok(())
}

/// The nanoseconds of each subject of a `pair`, which must give the same answer.
fn times(
    driver: &mut Driver,
    pair: Pair,
    items: Items<'_>,
    rounds: Rounds,
) -> Result<Vec<(&'static str, f64)>> {
    let mut agreement = Agreement::default();
    let times = race(pair.len(), rounds, |number| {
        let (subject, task) = pair[number];
        driver.ask(task, items)?.map(|reply| agreement.check(subject, reply)).transpose()
    })?;
    Ok(pair.iter().zip(times).filter_map(|(&(subject, _), time)| Some((subject, time?))).collect())
}
