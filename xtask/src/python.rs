//! The Python environment of the benchmarks: the peers that index tokens, and our own package.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::shell;

/// The command that runs the driver of the corpus `tokens`.
pub(crate) fn token_driver() -> Result<Command> {
    let mut command = Command::new(environment()?.join("bin/python"));
    command.arg(shell::workspace().join("benches/python/tokens.py"));
    Ok(command)
}

/// Builds the wheel and installs it. It gives a program that runs the package's driver, with only loopback for Ray.
pub(crate) fn install_package() -> Result<PathBuf> {
    let (programs, wheels) = (environment()?.join("bin"), shell::cache("programs")?.join("wheels"));
    shell::remove(&wheels)?;
    let mut build = Command::new(programs.join("maturin"));
    build.args(["build", "--quiet", "--release", "--out"]).arg(&wheels);
    shell::run(build.env("PYO3_PYTHON", programs.join("python")).current_dir(shell::workspace()))?;
    let mut install = Command::new(programs.join("pip"));
    install.args(["install", "--quiet", "--force-reinstall", "--no-deps"]);
    shell::run(install.args(shell::files_below(&wheels)?))?;

    let words = [
        shell::workspace().join(".ci/loopback"),
        programs.join("python"),
        shell::workspace().join("benches/python/package.py"),
    ];
    let words = words.map(|path| path.display().to_string());
    let (launcher, command) =
        (programs.join("drive-package"), shlex::try_join(words.iter().map(String::as_str))?);
    fs::write(&launcher, format!("#!/bin/sh\nexec {command} \"$@\"\n"))?;
    shell::run(Command::new("chmod").arg("+x").arg(&launcher))?;
    Ok(launcher)
}

/// The folder of the environment, which is made on first use.
fn environment() -> Result<PathBuf> {
    let folder = shell::cache("programs")?.join("python");
    let wanted = shell::workspace().join("benches/python/requirements.txt");
    let installed = folder.join("requirements.txt");
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        shell::run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        let mut install = Command::new(folder.join("bin/pip"));
        shell::run(install.args(["install", "--quiet", "--requirement"]).arg(&wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(folder)
}
