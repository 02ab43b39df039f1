//! Size against the time of a suffix array lookup, as ε and the sampling vary.

use anyhow::Result;

use crate::bench::Run;
use crate::bench::contest::{Contest, Task};
use crate::bench::subjects::{SDSL_PLAIN, SDSL_SADA, Subject};
use crate::bench::workloads::Workload;

const LEVELLED: [Subject; 5] = [
    Subject::ours("tersa-gv-1", "bytes:grossi-vitter:1"),
    Subject::ours("tersa-gv-1/2", "bytes:grossi-vitter:0.5"),
    Subject::ours("tersa-gv-1/3", "bytes:grossi-vitter:0.33"),
    Subject::ours("tersa-gv-1/4", "bytes:grossi-vitter:0.25"),
    Subject::ours("tersa-gv-1/5", "bytes:grossi-vitter:0.2"),
];

const OTHERS: [Subject; 9] = [
    Subject::ours("tersa-fm-32", "bytes:fm:32"),
    Subject::ours("tersa-fm-8", "bytes:fm:8"),
    Subject::ours("tersa-fm-2", "bytes:fm:2"),
    Subject::ours("tersa-sadakane-32", "bytes:sadakane:32"),
    Subject::ours("tersa-sadakane-8", "bytes:sadakane:8"),
    Subject::ours("tersa-sadakane-2", "bytes:sadakane:2"),
    Subject::ours("tersa-plain", "bytes:plain:1"),
    SDSL_PLAIN,
    SDSL_SADA,
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    for corpus in run.texts() {
        measure(run, &corpus, &[&LEVELLED[..], &OTHERS].concat())?;
    }
    if run.is_full() { measure(run, "binary", &LEVELLED) } else { Ok(()) }
}

fn measure(run: &mut Run, corpus: &str, subjects: &[Subject]) -> Result<()> {
    let (mut contest, tasks) =
        (Contest::new("lookup", corpus), ["lookup", "lookup-many"].map(Task::each));
    let subjects = contest.chosen(run, subjects, &tasks);
    if subjects.is_empty() {
        return Ok(());
    }
    let path = run.path(corpus)?;
    let (len, count) = (path.metadata()?.len(), if run.is_quick { 2_000 } else { 50_000 });
    contest.open(run, &subjects, &path, len)?;
    let rows = |_| Workload::of_numbers(count, |random| random.u64(..=len));
    tasks.iter().try_for_each(|task| contest.measure(run, task, rows))
}
