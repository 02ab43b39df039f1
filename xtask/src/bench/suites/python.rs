//! The Python package beside the library, on the same stored index. Times are for each pattern, of 20 symbols.
//!
//! `count` takes `bytes`, and `count-many` an Arrow array. Under Python the library has one thread, so the two threads are Python's own.

use std::fs;

use anyhow::Result;

use crate::bench::Run;
use crate::bench::contest::{Contest, Task};
use crate::bench::programs::Program::Python;
use crate::bench::subjects::{FM, Subject};
use crate::bench::workloads::{Query, Sampler, Workload};

const SUBJECTS: [Subject; 4] = [
    // It comes first, since it builds the index.
    FM,
    // What a second thread gives on this machine without Python.
    Subject::ours("tersa-fm-2-threads", FM.argument).on_two_threads(),
    Subject::new("tersa-python", Python, FM.argument),
    Subject::new("tersa-python-2-threads", Python, FM.argument).on_two_threads(),
];

const PATTERNS: usize = 100_000;
const PATTERN_LEN: usize = 20;

pub(super) fn run(run: &mut Run) -> Result<()> {
    if run.is_quick {
        return Ok(());
    }
    let tasks = ["count", "count-many"].map(Task::each);
    for corpus in run.texts() {
        let mut contest = Contest::new("python", &corpus);
        if contest.chosen(run, &SUBJECTS, &tasks).is_empty() {
            continue;
        }
        let path = run.path(&corpus)?;
        let text = fs::read(&path)?;
        contest.open(run, &SUBJECTS, &path, text.len() as u64)?;
        for task in &tasks {
            contest.measure(run, task, |_| counting(&text))?;
        }
    }
    Ok(())
}

/// A batch of patterns from `text`, with their counts there.
pub(super) fn counting(text: &[u8]) -> Workload {
    let is_dna = text.iter().all(|symbol| b"ACGTN".contains(symbol));
    let sampler = Sampler { text, is_dna, symbol_width: 1, effort: PATTERNS * PATTERN_LEN };
    let workload = sampler.workload(Query::Count { len: PATTERN_LEN }, text);
    Workload { units: (workload.items.len() / PATTERN_LEN) as u64, ..workload }
}
