//! English cut into word ids: a large alphabet. A pattern is five words.

use std::fs;

use anyhow::Result;

use crate::bench::Run;
use crate::bench::contest::Contest;
use crate::bench::programs::Program::Sdsl;
use crate::bench::subjects::Subject;
use crate::bench::workloads::{Query, Sampler};

const QUERIES: [Query; 2] = [Query::Count { len: 20 }, Query::Locate];
const SUBJECTS: [Subject; 3] = [
    Subject::ours("tersa-sadakane", "words:sadakane:32"),
    Subject::ours("tersa-gv-1/2", "words:grossi-vitter:0.5"),
    Subject::new("sdsl-sada", Sdsl, "sada-words"),
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    let mut contest = Contest::new("query", "words");
    let subjects = contest.chosen(run, &SUBJECTS, QUERIES.map(Query::tasks).as_flattened());
    if subjects.is_empty() || !run.is_full() {
        return Ok(());
    }
    let path = run.path("words")?;
    let text = fs::read(&path)?;
    contest.open(run, &subjects, &path, text.len() as u64 / 4)?;
    let sampler = Sampler { text: &text, is_dna: false, symbol_width: 4, effort: 1_000_000 };
    for query in QUERIES {
        for task in query.tasks() {
            contest.measure(run, &task, |_| sampler.workload(query, &text))?;
        }
    }
    Ok(())
}
