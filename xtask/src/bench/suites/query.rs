//! The size of each index, and the speed of count, locate and extract.
//!
//! `count` takes patterns of 20 symbols cut from the text, `count-8` and `count-100` those of other lengths, and
//! `count-absent` those with one symbol changed. `locate` takes patterns with at most 1,000 occurrences, and
//! `locate-frequent` those with more. On a processor without AVX-512, `tersa-fm` and `tersa-fm-avx2` run the
//! same code, so their gap shows the noise.

use std::fs;

use anyhow::{Result, ensure};

use crate::bench::Run;
use crate::bench::contest::Contest;
use crate::bench::programs::Program::{QuadFm, ReleaseDriver, RustPeers, Sdsl};
use crate::bench::subjects::{
    FM, FM_SMALL, FM_WITH_TEXT, GENEDEX, GROSSI_VITTER, PLAIN, RELEASE, SADAKANE, SDSL_PLAIN,
    SDSL_SADA, Subject,
};
use crate::bench::workloads::{Query, Sampler};
use crate::shell;

const SDSL_HYBRID: Subject = Subject::new("sdsl-hybrid", Sdsl, "hybrid");
const SDSL_RRR: Subject = Subject::new("sdsl-rrr", Sdsl, "rrr");

const SUBJECTS: &[Subject] = &[
    FM,
    Subject::ours("tersa-fm-2-threads", "fm").on_two_threads(),
    Subject::ours("tersa-fm-avx2", "fm").on_cpu("avx2"),
    Subject::ours("tersa-fm-portable", "fm").on_cpu("portable"),
    FM_WITH_TEXT,
    FM_SMALL,
    SADAKANE,
    GROSSI_VITTER,
    PLAIN,
    Subject::new(RELEASE, ReleaseDriver, "fm"),
    GENEDEX,
    Subject::new("genedex-flat", RustPeers, "genedex-flat"),
    Subject::new("quad-fm", QuadFm, "quad-fm"),
    Subject::new("fm-index", RustPeers, "fm-index"),
    SDSL_PLAIN,
    SDSL_HYBRID,
    SDSL_RRR,
    SDSL_SADA,
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    run.texts().iter().try_for_each(|corpus| measure(run, corpus, SUBJECTS))?;
    let smallest = [FM, FM_SMALL, SDSL_HYBRID, SDSL_RRR];
    if run.is_full() { measure(run, "strains", &smallest) } else { Ok(()) }
}

fn measure(run: &mut Run, corpus: &str, subjects: &[Subject]) -> Result<()> {
    let mut contest = Contest::new("query", corpus);
    let mut subjects = contest.chosen(run, subjects, Query::ALL.map(Query::tasks).as_flattened());
    subjects.retain(|subject| !(run.is_quick && subject.name == RELEASE));
    if subjects.is_empty() {
        return Ok(());
    }
    let path = run.path(corpus)?;
    let mut texts = vec![fs::read(&path)?];
    ensure!(
        texts[0].len() >= Sampler::MIN_LEN,
        "{corpus} is shorter than {} bytes",
        Sampler::MIN_LEN
    );
    let (bases_only, general): (Vec<_>, Vec<_>) =
        subjects.iter().partition(|one| one.program == QuadFm);
    contest.open(run, &general, &path, texts[0].len() as u64)?;

    let is_dna = texts[0].iter().all(|symbol| b"ACGTN".contains(symbol));
    if is_dna && !bases_only.is_empty() {
        texts.push(texts[0].iter().copied().filter(|&base| base != b'N').collect());
        let path = shell::cache("workloads")?.join("bases");
        fs::write(&path, &texts[1])?;
        contest.open(run, &bases_only, &path, texts[1].len() as u64)?;
    }

    let effort = if run.is_quick { 20_000 } else { 1_000_000 };
    let sampler = Sampler { text: &texts[0], is_dna, symbol_width: 1, effort };
    for query in Query::ALL {
        for task in query.tasks() {
            contest.measure(run, &task, |text| sampler.workload(query, &texts[text]))?;
        }
    }
    Ok(())
}
