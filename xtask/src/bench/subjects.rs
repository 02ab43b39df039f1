//! The contestants.

use super::programs::Program;

/// One structure with one set of options, in one program.
#[derive(Debug, Clone, Copy)]
pub(super) struct Subject {
    /// Its name in the results. Ours start with `tersa`.
    pub(super) name: &'static str,
    pub(super) program: Program,
    /// What its driver knows it as.
    pub(super) argument: &'static str,
    pub(super) threads: u32,
    /// The value of `TERSA_CPU`, to measure a slower code path.
    pub(super) cpu: Option<&'static str>,
}

impl Subject {
    pub(super) const fn new(name: &'static str, program: Program, argument: &'static str) -> Self {
        Self { name, program, argument, threads: 1, cpu: None }
    }

    pub(super) const fn ours(name: &'static str, argument: &'static str) -> Self {
        Self::new(name, Program::Tersa, argument)
    }

    pub(super) const fn on_two_threads(self) -> Self {
        Self { threads: 2, ..self }
    }

    pub(super) const fn on_cpu(self, cpu: &'static str) -> Self {
        Self { cpu: Some(cpu), ..self }
    }
}

pub(super) fn is_ours(name: &str) -> bool {
    name.starts_with("tersa")
}

/// The name of the last release, which is neither ours nor a peer.
pub(super) const RELEASE: &str = "release";

pub(super) const FM: Subject = Subject::ours("tersa-fm", "fm");
pub(super) const FM_SMALL: Subject = Subject::ours("tersa-fm-small", "fm-small");
pub(super) const FM_WITH_TEXT: Subject = Subject::ours("tersa-fm-with-text", "fm,with=text");
pub(super) const SADAKANE: Subject = Subject::ours("tersa-sadakane", "sadakane");
pub(super) const GROSSI_VITTER: Subject = Subject::ours("tersa-gv-1/2", "grossi-vitter");
pub(super) const PLAIN: Subject = Subject::ours("tersa-plain", "plain");
pub(super) const SDSL_SADA: Subject = Subject::new("sdsl-sada", Program::Sdsl, "sada");
pub(super) const GENEDEX: Subject = Subject::new("genedex", Program::RustPeers, "genedex");
pub(super) const SDSL_PLAIN: Subject = Subject::new("sdsl-plain", Program::Sdsl, "plain");
