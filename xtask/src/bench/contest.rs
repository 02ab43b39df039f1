//! Open structures of one corpus, which take tasks in turn.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::Run;
use super::driver::Driver;
use super::race::{Agreement, Rounds, race};
use super::subjects::Subject;
use super::workloads::Workload;
use crate::shell;

const ROUNDS: Rounds = Rounds { most: 11, seconds: 1.5 };

/// What the drivers are asked, and what the figure is called.
#[derive(Debug, Clone)]
pub(super) struct Task {
    pub(super) name: String,
    pub(super) metric: String,
    pub(super) unit: &'static str,
}

impl Task {
    /// A task whose metric has its name, in nanoseconds for each query.
    pub(super) fn each(name: &str) -> Self {
        Self::of(name, "ns")
    }

    /// A task whose metric has its name.
    pub(super) fn of(name: &str, unit: &'static str) -> Self {
        Self { name: name.to_owned(), metric: name.to_owned(), unit }
    }
}

#[derive(Debug)]
pub(super) struct Contest<'a> {
    suite: &'a str,
    pub(super) corpus: &'a str,
    /// Each driver, with the number of the call of [`open`](Self::open) that started it.
    drivers: Vec<(usize, Driver)>,
    texts: usize,
    is_warm: bool,
}

impl<'a> Contest<'a> {
    pub(super) fn new(suite: &'a str, corpus: &'a str) -> Self {
        Self { suite, corpus, drivers: Vec::new(), texts: 0, is_warm: false }
    }

    /// Those of `subjects` that the filter takes for their size or for any of `tasks`.
    pub(super) fn chosen(&self, run: &Run, subjects: &[Subject], tasks: &[Task]) -> Vec<Subject> {
        let metrics = || tasks.iter().map(|task| task.metric.as_str()).chain(["size"]);
        let takes = |metric, name| run.filter.takes([self.suite, self.corpus, metric, name]);
        subjects
            .iter()
            .copied()
            .filter(|one| metrics().any(|metric| takes(metric, one.name)))
            .collect()
    }

    /// Starts `subjects` on a text of so many `symbols`, and records their sizes.
    pub(super) fn open(
        &mut self,
        run: &mut Run,
        subjects: &[Subject],
        text: &Path,
        symbols: u64,
    ) -> Result<()> {
        for &subject in subjects {
            let Some(mut driver) = Driver::start(run, subject, self.corpus, text)? else {
                continue;
            };
            if let Some(reply) = driver.ask("open", None)? {
                let size = 8.0 * reply.answer as f64 / symbols as f64;
                run.results.add(
                    [self.suite, self.corpus, "size", subject.name],
                    size,
                    "bits per symbol",
                );
                self.drivers.push((self.texts, driver));
            }
        }
        self.texts += 1;
        Ok(())
    }

    /// Records the answer to `task`, for each of so many `symbols`.
    pub(super) fn tally(&mut self, run: &mut Run, task: &Task, symbols: u64) -> Result<()> {
        for (_, driver) in &mut self.drivers {
            if let Some(reply) = driver.ask(&task.name, None)? {
                let case = [self.suite, self.corpus, &task.metric, driver.subject.name];
                run.results.add(case, reply.answer as f64 / symbols as f64, task.unit);
            }
        }
        Ok(())
    }

    /// Times `task`. `workload` gives it for the text with that number; only the answers may differ.
    pub(super) fn measure(
        &mut self,
        run: &mut Run,
        task: &Task,
        workload: impl Fn(usize) -> Workload,
    ) -> Result<()> {
        let case = |driver: &Driver| [self.suite, self.corpus, &task.metric, driver.subject.name];
        // More threads help only a batch.
        let is_useful =
            |driver: &Driver| driver.subject.threads == 1 || task.name.ends_with("-many");
        let mut entrants: Vec<_> = self.drivers.iter_mut().collect();
        entrants.retain(|(_, driver)| is_useful(driver) && run.filter.takes(case(driver)));
        if entrants.is_empty() {
            return Ok(());
        }
        let workloads: Vec<Workload> = (0..self.texts).map(workload).collect();
        let (Workload { items, width, units: units @ 1.., .. }, file) =
            (&workloads[0], shell::cache("workloads")?.join("items"))
        else {
            return Ok(());
        };
        fs::write(&file, items)?;
        // The first task reads a mapped index from the disk, which could take up all of its rounds.
        if !self.is_warm {
            for (_, driver) in &mut entrants {
                driver.ask(&task.name, Some((&file, *width)))?;
            }
            self.is_warm = true;
        }

        let mut agreements: Vec<_> =
            workloads.iter().map(|one| Agreement::with_scan(one.expected)).collect();
        let times = race(entrants.len(), ROUNDS, |number| {
            let (text, driver) = &mut *entrants[number];
            let reply = driver.ask(&task.name, Some((&file, *width)))?;
            reply.map(|reply| agreements[*text].check(driver.subject.name, reply)).transpose()
        });
        let times =
            times.with_context(|| format!("in {}/{}/{}", self.suite, self.corpus, task.metric))?;
        for ((_, driver), time) in entrants.into_iter().zip(times) {
            if let Some(time) = time {
                run.results.add(case(driver), time / *units as f64, task.unit);
            }
        }
        Ok(())
    }
}
