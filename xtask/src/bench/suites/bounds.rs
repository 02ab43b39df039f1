//! What no index can beat: the entropy of its text, and the time that a read from memory takes.
//!
//! `depth` is the cache lines of digits that a step of `fm` reads on average. `line` is a random read from the mapped
//! index that waits for the one before, and `line-many` is one of 32 that are under way at once. So `depth` times `line` is
//! what memory allows a step of `count`, and `depth` times `line-many` a step of `count-many`.
//!
//! The size beside the entropies includes 1.1 bits per symbol of samples.

use anyhow::Result;

use crate::bench::Run;
use crate::bench::contest::{Contest, Task};
use crate::bench::subjects::Subject;
use crate::bench::workloads::Workload;

pub(super) fn run(run: &mut Run) -> Result<()> {
    let entropies = ["H0", "H1", "H2", "H3", "H4", "H5"].map(|name| Task::of(name, "bits"));
    let depth = [Task::of("depth", "lines per step")];
    let reads = ["line", "line-many"].map(Task::each);
    for corpus in run.texts() {
        let fm = Subject::ours("tersa-fm", "memory");
        measure(run, Contest::new("memory", &corpus), fm, &depth, &reads)?;
        let small = Subject::ours("tersa-fm-small", "entropy");
        measure(run, Contest::new("entropy", &corpus), small, &entropies, &[])?;
    }
    Ok(())
}

fn measure(
    run: &mut Run,
    mut contest: Contest<'_>,
    subject: Subject,
    tallied: &[Task],
    timed: &[Task],
) -> Result<()> {
    if contest.chosen(run, &[subject], &[tallied, timed].concat()).is_empty() {
        return Ok(());
    }
    let path = run.path(contest.corpus)?;
    let (len, count) = (path.metadata()?.len(), if run.is_quick { 20_000 } else { 1_000_000 });
    contest.open(run, &[subject], &path, len)?;
    tallied.iter().try_for_each(|task| contest.tally(run, task, len))?;
    let lines = |_| Workload::of_numbers(count, |random| random.u64(..));
    timed.iter().try_for_each(|task| contest.measure(run, task, lines))
}
