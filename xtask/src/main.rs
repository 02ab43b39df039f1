//! The project's chores, run as `cargo xtask`.

mod bench;
mod compat;
mod corpora;
mod python;
mod shell;

use std::process::Command;

use anyhow::Result;
use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Measure Tersa beside its peers
    Bench(bench::Bench),
    /// Check that what works with the last release still works
    Compat(compat::Compat),
    /// Download and prepare the corpora of the benchmarks
    Corpora {
        /// Only these [default: all]
        names: Vec<String>,
    },
    /// Run every check that a change must pass
    Ci,
}

fn main() -> Result<()> {
    match Chore::parse() {
        Chore::Bench(bench) => bench.run(),
        Chore::Compat(compat) => compat.run(),
        Chore::Corpora { names } => corpora::prepare_all(&names),
        Chore::Ci => shell::run(&mut Command::new(shell::workspace().join(".ci/run"))),
    }
}
