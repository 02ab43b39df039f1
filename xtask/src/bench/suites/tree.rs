//! The suffix trees, on the parents of random leaves.

use anyhow::Result;

use crate::bench::Run;
use crate::bench::contest::{Contest, Task};
use crate::bench::programs::Program::Sdsl;
use crate::bench::subjects::Subject;
use crate::bench::workloads::Workload;

pub(super) const SMALL: Subject = Subject::ours("tersa-small", "tree:sadakane:small");
pub(super) const FAST: Subject = Subject::ours("tersa-fast", "tree:sadakane:fast");
pub(super) const CST_SADA: Subject = Subject::new("sdsl-cst-sada", Sdsl, "cst-sada");
pub(super) const CST_SCT3: Subject = Subject::new("sdsl-cst-sct3", Sdsl, "cst-sct3");
const SAMPLED: Subject = Subject::ours("tersa-sampled-32", "sampled-tree");

/// Each task, and its number of queries.
const TASKS: [(&str, usize); 5] =
    [("parent", 200_000), ("depth", 20_000), ("link", 50_000), ("lca", 50_000), ("child", 10_000)];

pub(super) fn run(run: &mut Run) -> Result<()> {
    for corpus in run.texts() {
        let (mut contest, tasks) =
            (Contest::new("tree", &corpus), TASKS.map(|task| Task::each(task.0)));
        let subjects = contest.chosen(run, &[SMALL, FAST, SAMPLED, CST_SADA, CST_SCT3], &tasks);
        if subjects.is_empty() {
            continue;
        }
        let path = run.path(&corpus)?;
        let len = path.metadata()?.len();
        contest.open(run, &subjects, &path, len)?;
        for (task, (_, count)) in tasks.iter().zip(TASKS) {
            let count = if run.is_quick { count / 50 } else { count };
            contest
                .measure(run, task, |_| Workload::of_numbers(count, |random| random.u64(..=len)))?;
        }
    }
    Ok(())
}
