//! `cargo xtask compat`: programs, scripts and indexes that work with the last release work with this tree.

mod commands;
mod inputs;
mod interface;
mod rustdoc;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell;

/// The commit of the last release.
const RELEASE: &str = "8be6162";

/// The folder of the golden files, in the workspace.
const GOLDEN: &str = "crates/tersa/tests/golden";

#[derive(Debug, clap::Args)]
pub(crate) struct Compat {
    /// Run only these checks [default: all]
    checks: Vec<Check>,

    /// Build the released command, and record what it answers to the command lines of xtask/commands.txt
    #[arg(long, conflicts_with = "checks")]
    record: bool,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Check {
    /// The release's golden files are unchanged
    Golden,
    /// The recorded command lines give the same output and exit status
    Commands,
    /// No library crate has broken its public interface
    Interface,
}

impl Compat {
    pub(crate) fn run(self) -> Result<()> {
        let release = unpack_release()?;
        if self.record {
            return commands::record(&release);
        }
        let all = [Check::Golden, Check::Commands, Check::Interface];
        let checks = if self.checks.is_empty() { &all[..] } else { &self.checks };
        for check in checks {
            match check {
                Check::Golden => check_golden_files(&release)?,
                Check::Commands => commands::check()?,
                Check::Interface => interface::check(&release)?,
            }
        }
        Ok(())
    }
}

/// The folder that holds the release's source. The first call takes it from the repository's history.
pub(crate) fn unpack_release() -> Result<PathBuf> {
    let release = shell::cache("compat")?.join(RELEASE);
    if !release.exists() {
        let unpacked = tempfile::tempdir_in(shell::cache("compat")?)?;
        let archive = unpacked.path().join("source.tar");
        let mut git = Command::new("git");
        git.current_dir(shell::workspace()).args(["archive", RELEASE, "--output"]).arg(&archive);
        shell::run(&mut git).with_context(|| {
            format!("the release {RELEASE} is not in this clone; run `git fetch --unshallow`")
        })?;
        shell::run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&unpacked))?;
        fs::rename(unpacked.keep(), &release)?;
    }
    Ok(release)
}

fn check_golden_files(release: &Path) -> Result<()> {
    let files = shell::files_below(&release.join(GOLDEN))?;
    for released in &files {
        let name = released.strip_prefix(release)?;
        let present = fs::read(shell::workspace().join(name)).ok();
        ensure!(
            present == Some(fs::read(released)?),
            "{0} is changed or missing; restore it with `git checkout {RELEASE} -- {0}`",
            name.display()
        );
    }
    eprintln!("The {} golden files of the release are unchanged.", files.len());
    Ok(())
}
